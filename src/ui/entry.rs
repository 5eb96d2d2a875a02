//! The row of an entry, in a menu or among the hits of a search.

use unicode_width::UnicodeWidthStr;

use super::pen::Pen;
use crate::app::context::Context;
use crate::app::settings::Names;
use crate::app::settings::theme::Part;
use crate::kconfig::model::{Entry, NodeId};
use crate::report::page::cut;
use crate::report::{entry, names};

/// A row that is wider keeps its names near its prompts.
const MAX_PROMPT_COLUMN: usize = 72;
const MIN_WIDTH_FOR_NAMES: usize = 60;
const GAP: usize = 2;

/// The positions, in characters, to highlight in a text.
pub type Highlighter<'a> = &'a dyn Fn(&str) -> Vec<usize>;

pub struct EntryRow<'a> {
    pub node: NodeId,
    pub depth: usize,
    pub is_selected: bool,
    pub is_marked: bool,
    pub is_dim: bool,
    /// Stands where the cursor's sign does, for a key that jumps to the row.
    pub number: Option<usize>,
    /// After the prompt: `(NEW)`, `--->`.
    pub suffix: String,
    /// In a menu it takes the place of a name that was not asked for.
    pub note: String,
    pub names: Names,
    /// Of the column for names and notes.
    pub side_width: usize,
    /// Among hits, a row that is off does not recede: it may be the very one that is wanted.
    pub is_hit: bool,
    pub in_prompt: Highlighter<'a>,
    pub in_name: Highlighter<'a>,
}

impl EntryRow<'_> {
    pub fn draw(&self, cx: &Context, pen: &mut Pen) {
        let config = cx.config();
        let model = cx.model();
        let node = self.node;
        let option = model[node].symbol().filter(|&symbol| model.is_option(symbol));
        let width = pen.room();
        match option {
            Some(option) if cx.document.is_changed(option) => pen.put("▎", Part::Changed),
            Some(option) if cx.freshness.may_change(option) => pen.put("~", Part::Faint),
            _ => pen.skip(1),
        };
        if self.is_selected {
            pen.bar(Part::Cursor);
        }
        match self.number {
            _ if self.is_selected => pen.put(if self.is_marked { ">●" } else { "> " }, Part::Text),
            _ if self.is_marked => pen.put("● ", Part::Marked),
            Some(number) => pen.put(&format!("{number} "), Part::Faint),
            None => pen.skip(2),
        };
        pen.skip_right(1);

        if let Some((other, option)) = cx.other.as_ref().zip(option)
            && other.differs(config, option)
        {
            let value = cut(&names::current(&other.config, option).to_string(), width / 4);
            pen.put_right(&format!("  vs {value}"), Part::Marked);
        }
        for span in entry::marker(config, node, width / 3).spans() {
            pen.put(&span.text, if self.is_dim { Part::Faint } else { Part::of(span.style, false) });
        }
        pen.skip(1 + (2 * self.depth).min(width / 4));

        let label = entry::label(config, node);
        let needed = label.width() + self.suffix.width();
        // A row without a prompt has its name as its label.
        let named = if model[node].prompt.is_some() { option } else { None };
        let name = named.map(|option| model.name(option)).unwrap_or_default();
        let is_forced = self.names == Names::Always;
        let column = width.saturating_sub(self.side_width + 1).min(MAX_PROMPT_COLUMN);
        let column = column.saturating_sub(pen.used() + GAP).min(pen.room());
        let (side, side_part) = match self.names {
            Names::Always => {
                if !self.note.is_empty() && column + name.width() + 2 * GAP + self.note.width() <= pen.room() {
                    pen.put_right(&self.note, Part::Faint).skip_right(GAP);
                }
                (name.into_owned(), if self.is_dim { Part::Faint } else { Part::Link })
            }
            _ if !self.note.is_empty() => (self.note.clone(), Part::Faint),
            Names::WhereTheyFit if needed <= column && width >= MIN_WIDTH_FOR_NAMES => (name.into_owned(), Part::Faint),
            Names::WhereTheyFit | Names::Never => (String::new(), Part::Faint),
        };

        // The side text starts in one column, or earlier if it is long and the prompt is short.
        let start = column.min(pen.room().saturating_sub(GAP + side.width()));
        let label_room = if !side.is_empty() && is_forced {
            start.max(needed.min(column * 3 / 4))
        } else if !side.is_empty() && needed + GAP + side.width() <= pen.room() {
            start.max(needed)
        } else {
            pen.room()
        };
        let label = cut(&label, label_room.saturating_sub(self.suffix.width()));
        pen.put_matched(&label, self.label_part(cx), &(self.in_prompt)(&label)).put(&self.suffix, Part::Faint);
        pen.skip(label_room.saturating_sub(label.width() + self.suffix.width()) + GAP);
        let side = cut(&side, pen.room());
        pen.put_matched(&side, side_part, &(self.in_name)(&side));
    }

    fn label_part(&self, cx: &Context) -> Part {
        let model = cx.model();
        let node = &model[self.node];
        let is_off =
            |symbol| model.is_option(symbol) && model[symbol].kind.is_logic() && !cx.config().tri(symbol).is_on();
        if self.is_marked {
            Part::Marked
        } else if self.is_dim || node.entry == Entry::Comment {
            Part::Faint
        } else if !self.is_hit && node.symbol().is_some_and(is_off) {
            Part::Off
        } else if node.is_page() {
            Part::Menu
        } else {
            Part::Text
        }
    }
}
