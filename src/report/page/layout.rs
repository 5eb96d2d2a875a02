//! Aligning a report's columns, and wrapping its rows into lines.

use rustc_hash::FxHashMap;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Report, Row, Selection, Style, Target, Text, cut_start};

/// Of the rows under a heading.
pub const INDENT: usize = 2;
const GAP: usize = 2;
/// A wider cell does not widen its column. It pushes the rest of its own row on.
const MAX_COLUMN: usize = 36;
/// Where a command wraps a list of names.
pub const PRINTED_WIDTH: usize = 100;

/// A run of text in one style.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Piece {
    pub text: String,
    pub style: Style,
    /// Its place in [`Wrapped::targets`].
    pub target: Option<usize>,
}

pub type Line = Vec<Piece>;

#[derive(Debug, Default)]
pub struct Wrapped {
    pub lines: Vec<Line>,
    /// Each with the line that it starts on.
    pub targets: Vec<(Target, usize)>,
    /// The places in `targets` of those that are whole rows, in ascending order.
    pub whole_rows: Vec<usize>,
}

/// Wraps every row.
pub fn wrap(report: &Report, width: usize) -> Wrapped {
    lay_out(report, |_| width)
}

/// Wraps only lists of names, so that a sentence can be found with grep and a command can be copied.
pub fn for_printing(report: &Report) -> Wrapped {
    lay_out(report, |row| if row.is_list { PRINTED_WIDTH } else { usize::MAX / 2 })
}

fn lay_out(report: &Report, width_of: impl Fn(&Row) -> usize) -> Wrapped {
    let mut wrapped = Wrapped::default();
    let mut ends =
        column_ends(report.sections.iter().flat_map(|it| &it.rows).filter(|row| row.cells.len() > 2), &width_of);
    for (position, section) in report.sections.iter().enumerate() {
        if position > 0 {
            wrapped.lines.push(Line::new());
        }
        // A label is aligned within its section, and a table across all of them.
        ends.extend(column_ends(section.rows.iter().filter(|row| row.cells.len() == 2), &width_of));
        if let Some(heading) = &section.heading {
            add_row(&mut wrapped, heading, 0, &FxHashMap::default(), width_of(heading));
        }
        let indent = if section.heading.is_some() { INDENT } else { 0 };
        for row in &section.rows {
            add_row(&mut wrapped, row, indent, &ends, width_of(row));
        }
    }
    for line in &mut wrapped.lines {
        while line.pop_if(|piece| piece.text.trim_end().is_empty()).is_some() {}
        if let Some(last) = line.last_mut() {
            last.text.truncate(last.text.trim_end().len());
        }
    }
    wrapped
}

/// By the number of cells in a row and the position of one: the width of that column.
type Columns = FxHashMap<(usize, usize), usize>;

fn column_ends<'a>(rows: impl Iterator<Item = &'a Row>, width_of: impl Fn(&Row) -> usize) -> Columns {
    let mut columns = Columns::default();
    for row in rows {
        for (position, cell) in row.cells.iter().enumerate() {
            let widest = columns.entry((row.cells.len(), position)).or_default();
            let width = cell.width() + if position == 0 { guide_width(row) } else { 0 };
            if width <= (MAX_COLUMN + guide_width(row)).min(width_of(row) * 2 / 5 + guide_width(row) / 2) {
                *widest = width.max(*widest);
            }
        }
    }
    columns
}

fn guide_width(row: &Row) -> usize {
    row.guide.as_ref().map_or(0, |guide| guide.first.width())
}

fn add_row(wrapped: &mut Wrapped, row: &Row, indent: usize, columns: &Columns, width: usize) {
    let indent = (indent + row.indent).min(width / 3);
    wrapped.lines.push(Line::new());
    let first_target = wrapped.targets.len();
    let mut writer = Writer { wrapped, width: width.max(8), hanging: indent, column: 0, row, first_target };
    writer.put(&" ".repeat(indent), Style::Plain, None);
    // A very deep tree loses its outermost branches, and not the room for its text.
    if let Some(guide) = &row.guide {
        writer.put(&cut_start(&guide.first, width / 2), Style::Faint, None);
        writer.hanging = writer.column;
    }
    let margin = writer.column;
    let Some((last, leading)) = row.cells.split_last() else { return };
    let mut start = indent;
    for (position, cell) in leading.iter().enumerate() {
        writer.write(cell);
        let column = columns.get(&(row.cells.len(), position)).copied().unwrap_or(0);
        // A marker is followed by one blank, and a column that is empty in every row takes no room.
        let gap = if row.cells.len() == 2 && column <= 3 { column.min(1) } else { GAP.min(2 * column) };
        start += column + gap;
        let padding = start.saturating_sub(writer.column).max(if cell.is_empty() { 0 } else { gap.max(1) });
        writer.put(&" ".repeat(padding), Style::Plain, writer.whole_target());
    }
    writer.hanging = if start <= width * 2 / 3 { start.max(margin) } else { margin + INDENT };
    writer.write(last);
}

struct Writer<'a> {
    wrapped: &'a mut Wrapped,
    width: usize,
    /// Where the row's later lines start.
    hanging: usize,
    column: usize,
    row: &'a Row,
    first_target: usize,
}

impl Writer<'_> {
    /// The row's own target, once it has been started.
    fn whole_target(&self) -> Option<usize> {
        let is_started = self.wrapped.targets.len() > self.first_target;
        (is_started && matches!(self.row.selection, Selection::Whole(_))).then_some(self.first_target)
    }

    fn break_line(&mut self) {
        let guide = self.row.guide.as_ref().map(|guide| cut_start(&guide.rest, self.hanging));
        let style = if guide.is_some() { Style::Faint } else { Style::Plain };
        let text = format!("{:<1$}", guide.unwrap_or_default(), self.hanging);
        self.wrapped.lines.push(vec![Piece { text, style, target: None }]);
        self.column = self.hanging;
    }

    fn put(&mut self, text: &str, style: Style, target: Option<usize>) {
        self.column += text.width();
        let Some(line) = self.wrapped.lines.last_mut() else { return };
        match line.last_mut() {
            Some(last) if last.style == style && last.target == target => last.text.push_str(text),
            _ => line.push(Piece { text: text.to_owned(), style, target }),
        }
    }

    /// Starts a new line for text of this width, if it fits there and not here.
    fn make_room(&mut self, length: usize) {
        if length > 0 && self.column + length > self.width && self.hanging + length <= self.width {
            self.break_line();
        }
    }

    fn write(&mut self, text: &Text) {
        // A link and the punctuation around it are separate spans, but belong on one line.
        let plain = text.to_string();
        let mut unbroken_runs = plain.split_inclusive(' ');
        let mut is_after_space = true;
        for span in text.spans() {
            let (target, position) = match (self.row.selection, span.style) {
                (Selection::Symbols, Style::Symbol(symbol)) => {
                    (Some(Target::Symbol(symbol)), self.wrapped.targets.len())
                }
                (Selection::Whole(target), _) => (Some(target), self.first_target),
                _ => (None, 0),
            };
            for word in span.text.split_inclusive(' ') {
                if is_after_space {
                    self.make_room(unbroken_runs.next().map_or(0, |run| run.trim_end().width()));
                }
                is_after_space = word.ends_with(' ');
                self.make_room(word.trim_end().width());
                if let Some(target) = target
                    && position == self.wrapped.targets.len()
                {
                    self.wrapped.targets.push((target, self.wrapped.lines.len() - 1));
                    if matches!(self.row.selection, Selection::Whole(_)) {
                        self.wrapped.whole_rows.push(position);
                    }
                }
                self.word(word, span.style, target.and(Some(position)));
            }
        }
    }

    /// A word that is longer than a line is broken anywhere.
    fn word(&mut self, word: &str, style: Style, target: Option<usize>) {
        let length = word.trim_end().width();
        if length == 0 || self.column + length <= self.width {
            return self.put(word, style, target);
        }
        for character in word.chars() {
            let overflows = self.column + character.width().unwrap_or(0) > self.width;
            if overflows && self.column > self.hanging && character != ' ' {
                self.break_line();
            }
            self.put(character.encode_utf8(&mut [0; 4]), style, target);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kconfig::model::SymbolId;
    use crate::report::page::text;

    fn lines(report: &Report, width: usize) -> Vec<String> {
        wrap(report, width).lines.iter().map(|line| line.iter().map(|it| &*it.text).collect()).collect()
    }

    #[test]
    fn a_link_stays_on_one_line_with_its_punctuation() {
        let report = Report::saying(text!["it needs (", Text::span("NET", Style::Symbol(SymbolId::YES)), "), too"]);
        assert_eq!(lines(&report, 13), ["it needs", "(NET), too"]);
    }

    #[test]
    fn columns_line_up_and_the_last_one_wraps() {
        let row = |cells: [&str; 3]| Row::cells(cells.map(Text::from));
        let mut report = Report::default();
        report.add("One", [row(["A", "n", "first option here"])]);
        report.add("Two", [row(["LONG", "y", "next"])]);
        assert_eq!(
            lines(&report, 24),
            ["One", "  A     n  first option", "           here", "", "Two", "  LONG  y  next"]
        );
    }
}
