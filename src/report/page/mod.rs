//! What a report is made of: sections of rows of typed spans.

mod cut;
mod fold;
pub mod layout;
mod spans;

use std::fmt;

pub use cut::{cut, cut_start};
pub use fold::Fold;
pub(crate) use spans::text;
pub use spans::{Style, Text};

use crate::kconfig::model::SymbolId;
use crate::reason::upgrade::Item;

/// Where a report is shown. A command gives the commands to run next, and the menu has keys for those.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    Command,
    Menu,
}

/// What can be selected in the menu.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Symbol(SymbolId),
    /// One of the page's own buttons, such as a plan.
    Button(usize),
    /// Of the upgrade report, with the option that it is about.
    Item(Item, Option<SymbolId>),
    Fold(Fold),
}

/// Which parts of a row can be selected.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Selection {
    /// Each symbol that it names.
    #[default]
    Symbols,
    Whole(Target),
    Nothing,
}

/// Rows with the same number of cells are aligned. Only the last cell wraps.
#[derive(Debug, Clone, Default)]
pub struct Row {
    /// In columns.
    pub indent: usize,
    pub cells: Vec<Text>,
    pub selection: Selection,
    /// It is a run of names, which is wrapped even where other rows are not.
    pub is_list: bool,
    /// The members of that run, if it is all that the row has.
    pub items: Vec<Text>,
    pub guide: Option<Guide>,
}

/// The branches of a tree before a row's first line, and before its later lines. Both have the same width.
#[derive(Debug, Clone)]
pub struct Guide {
    pub first: String,
    pub rest: String,
}

impl Row {
    pub fn new(text: impl Into<Text>) -> Self {
        Self::cells([text.into()])
    }

    pub fn cells(cells: impl IntoIterator<Item = Text>) -> Self {
        Self { cells: cells.into_iter().collect(), ..Self::default() }
    }

    pub fn list(items: impl IntoIterator<Item = Text>) -> Self {
        let items: Vec<Text> = items.into_iter().collect();
        Self { is_list: true, items: items.clone(), ..Self::new(Text::join(items, " ")) }
    }

    pub fn bullet(text: impl Into<Text>) -> Self {
        Self::cells([Text::span("-", Style::Faint), text.into()])
    }

    pub fn indented(self, indent: usize) -> Self {
        Self { indent: self.indent + indent, ..self }
    }

    pub fn selecting(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Section {
    pub heading: Option<Row>,
    pub rows: Vec<Row>,
}

/// Displays as plain text.
#[derive(Debug, Clone, Default)]
pub struct Report {
    /// None is empty. A blank line stands between two.
    pub sections: Vec<Section>,
}

impl Report {
    /// One line of text.
    pub fn saying(text: impl Into<Text>) -> Self {
        Self::of([Row::new(text)])
    }

    /// One section, without a heading.
    pub fn of(rows: impl IntoIterator<Item = Row>) -> Self {
        let mut report = Self::default();
        report.add_rows(rows);
        report
    }

    pub fn is_empty(&self) -> bool {
        self.sections.is_empty()
    }

    /// Adds a section, unless it has no rows.
    pub fn add(&mut self, heading: impl Into<Text>, rows: impl IntoIterator<Item = Row>) {
        let heading = Row::new(heading.into().styled(Style::Heading)).selecting(Selection::Nothing);
        self.add_section(Some(heading), rows);
    }

    /// Adds a section without a heading, unless it has no rows.
    pub fn add_rows(&mut self, rows: impl IntoIterator<Item = Row>) {
        self.add_section(None, rows);
    }

    pub fn add_section(&mut self, heading: Option<Row>, rows: impl IntoIterator<Item = Row>) {
        let rows: Vec<Row> = rows.into_iter().collect();
        if !rows.is_empty() {
            self.sections.push(Section { heading, rows });
        }
    }

    pub fn append(&mut self, other: Self) {
        self.sections.extend(other.sections);
    }

    /// The headings and rows as one run, with nothing between the sections.
    pub fn into_rows(self) -> Vec<Row> {
        let mut all = Vec::new();
        for Section { heading, rows } in self.sections {
            let indent = if heading.is_some() { layout::INDENT } else { 0 };
            all.extend(heading);
            all.extend(rows.into_iter().map(|row| row.indented(indent)));
        }
        all
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = layout::for_printing(self).lines;
        let text = |line: &layout::Line| line.iter().map(|piece| piece.text.as_str()).collect::<String>();
        f.write_str(&lines.iter().map(text).collect::<Vec<_>>().join("\n"))
    }
}
