//! Paragraphs with links, and wrapping them into lines.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::topics::upgrade::Item;
use crate::app::settings::theme::Part;
use crate::kconfig::model::SymbolId;
use crate::reason::{Phrase, Sentence};

/// What can be selected in a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Symbol(SymbolId),
    Plan(usize),
    /// Of the upgrade report, with the option that it is about.
    Item(Item, Option<SymbolId>),
}

#[derive(Debug, Clone, Default)]
pub struct Paragraph {
    pub indent: usize,
    /// Stands before the first line. Later lines start where the text does.
    pub label: String,
    pub label_part: Part,
    pub text: Phrase,
    pub part: Part,
    pub links: Links,
}

/// Which parts of a paragraph can be selected.
#[derive(Debug, Clone, Copy, Default)]
pub enum Links {
    #[default]
    Each,
    Whole(Target),
    None,
}

impl Paragraph {
    pub fn new(text: impl Into<Phrase>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn styled(text: impl Into<Phrase>, part: Part) -> Self {
        Self { part, ..Self::new(text) }
    }

    pub fn labelled(label: impl Into<String>, text: impl Into<Phrase>) -> Self {
        Self { label: label.into(), label_part: Part::Faint, ..Self::new(text) }
    }

    pub fn indented(self, indent: usize) -> Self {
        Self { indent, ..self }
    }

    pub fn with_links(self, links: Links) -> Self {
        Self { links, ..self }
    }
}

impl From<Sentence> for Paragraph {
    fn from(Sentence { depth, phrase }: Sentence) -> Self {
        match depth.checked_sub(1) {
            Some(inner) => Self::labelled("- ", phrase).indented(2 * inner),
            None => Self::new(phrase),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fragment {
    pub text: String,
    pub part: Part,
    /// Its place in [`Wrapped::targets`].
    pub target: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Wrapped {
    pub lines: Vec<Vec<Fragment>>,
    /// Each with the line that it starts on.
    pub targets: Vec<(Target, usize)>,
}

struct LineWrapper<'a> {
    lines: &'a mut Vec<Vec<Fragment>>,
    width: usize,
    hanging: usize,
    column: usize,
}

impl LineWrapper<'_> {
    fn break_line(&mut self) {
        self.lines.push(vec![Fragment { text: " ".repeat(self.hanging), part: Part::Text, target: None }]);
        self.column = self.hanging;
    }

    fn put(&mut self, text: &str, part: Part, target: Option<usize>) {
        self.column += text.width();
        let Some(line) = self.lines.last_mut() else { return };
        match line.last_mut() {
            Some(last) if (last.part, last.target) == (part, target) => last.text.push_str(text),
            _ => line.push(Fragment { text: text.to_owned(), part, target }),
        }
    }

    /// Starts a new line for text of this width, if it fits there and not here.
    fn make_room(&mut self, length: usize) {
        if length > 0 && self.column + length > self.width && self.hanging + length <= self.width {
            self.break_line();
        }
    }

    /// Returns the line that the word starts on. One that is longer than a line is broken anywhere.
    fn word(&mut self, word: &str, part: Part, target: Option<usize>) -> usize {
        let length = word.trim_end().width();
        self.make_room(length);
        let first_line = self.lines.len() - 1;
        if self.column + length <= self.width || length == 0 {
            self.put(word, part, target);
            return first_line;
        }
        for character in word.chars() {
            if self.column + character.width().unwrap_or(0) > self.width
                && self.column > self.hanging
                && character != ' '
            {
                self.break_line();
            }
            self.put(character.encode_utf8(&mut [0; 4]), part, target);
        }
        first_line
    }
}

pub fn wrap(paragraphs: &[Paragraph], width: usize) -> Wrapped {
    let mut wrapped = Wrapped::default();
    for paragraph in paragraphs {
        let indent = paragraph.indent.min(width / 3);
        wrapped.lines.push(Vec::new());
        let hanging = (indent + paragraph.label.width()).min(width / 2);
        let mut wrapper = LineWrapper { lines: &mut wrapped.lines, width: width.max(8), hanging, column: 0 };
        wrapper.put(&" ".repeat(indent), Part::Text, None);
        wrapper.put(&paragraph.label, paragraph.label_part, None);
        let first_target = wrapped.targets.len();
        // A link and the punctuation around it are separate pieces, but belong on one line.
        let plain: String = paragraph.text.pieces().map(|piece| piece.text).collect();
        let (mut unbroken, mut is_after_blank) = (plain.split_inclusive(' '), true);
        for piece in paragraph.text.pieces() {
            let (target, position) = match paragraph.links {
                Links::Each => (piece.link.map(Target::Symbol), wrapped.targets.len()),
                Links::Whole(target) => (Some(target), first_target),
                Links::None => (None, 0),
            };
            let part = if piece.link.is_some() && !matches!(paragraph.links, Links::None) {
                Part::Link
            } else {
                paragraph.part
            };
            for word in piece.text.split_inclusive(' ') {
                if std::mem::replace(&mut is_after_blank, word.ends_with(' ')) {
                    wrapper.make_room(unbroken.next().map_or(0, |run| run.trim_end().width()));
                }
                let line = wrapper.word(word, part, target.map(|_| position));
                wrapped
                    .targets
                    .extend(target.filter(|_| position == wrapped.targets.len()).map(|target| (target, line)));
            }
        }
    }
    wrapped
}

/// Help is broken into lines for 80 columns. This joins those that only continue a paragraph.
pub fn reflow(lines: impl IntoIterator<Item = String>) -> Vec<(usize, String)> {
    const FULL_LINE: usize = 45;
    let mut paragraphs: Vec<(usize, String)> = Vec::new();
    let mut may_continue = false;
    for line in lines {
        let text = line.trim_start();
        let indent = line.len() - text.len();
        let first_word = text.split(' ').next().unwrap_or_default();
        let is_item = ["-", "*", "o", "+"].contains(&first_word)
            || first_word.strip_suffix(['.', ')']).is_some_and(|it| it.parse::<u8>().is_ok());
        let is_table = text.contains("   ");
        match paragraphs.last_mut() {
            Some((start, paragraph))
                if may_continue
                    && !text.is_empty()
                    && !is_item
                    && !is_table
                    && (*start..*start + 4).contains(&indent) =>
            {
                paragraph.push(' ');
                paragraph.push_str(text);
            }
            _ => paragraphs.push((indent, text.to_owned())),
        }
        may_continue = line.len() >= FULL_LINE && !is_table;
    }
    paragraphs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kconfig::demo;
    use crate::reason::link;

    #[test]
    fn a_link_is_not_parted_from_its_punctuation() {
        let model = demo::model().unwrap();
        let net = link(&model, model.find(b"NET").unwrap());
        let lines = wrap(&[Paragraph::new(format!("it needs ({net}), too"))], 13).lines;
        let lines: Vec<String> = lines.iter().map(|line| line.iter().map(|it| &*it.text).collect()).collect();
        assert_eq!(lines, ["it needs ", "(NET), too"]);
    }
}
