//! Folding the long lists of a report by menu, for the pages of the menu.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{Report, Row, Selection, Style, Target, Text, text};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{NodeId, SymbolId};
use crate::kconfig::text::counted;

/// A list with no more options than this stays as it is.
const MAX_UNFOLDED: usize = 12;
/// Fewer options of one menu are not worth a fold.
const MIN_FOLDED: usize = 3;

/// Identifies a fold while the rest of the report changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fold {
    /// Counts the long lists of the report.
    list: usize,
    menu: NodeId,
}

struct Folder<'a> {
    config: &'a Config,
    open: &'a FxHashSet<Fold>,
    lists: usize,
}

impl Report {
    pub fn folded(mut self, config: &Config, open: &FxHashSet<Fold>) -> Self {
        let mut folder = Folder { config, open, lists: 0 };
        for section in &mut self.sections {
            let mut rows = Vec::new();
            let is_same_table = |a: &Row, b: &Row| a.indent == b.indent && option_of(a).and(option_of(b)).is_some();
            for run in section.rows.chunk_by(is_same_table) {
                match run {
                    [row] if row.items.len() > MAX_UNFOLDED => rows.extend(folder.list(row)),
                    _ if run.len() > MAX_UNFOLDED => rows.extend(folder.table(run)),
                    _ => rows.extend_from_slice(run),
                }
            }
            section.rows = rows;
        }
        self
    }
}

/// The option that a row of a table is about.
fn option_of(row: &Row) -> Option<SymbolId> {
    let is_table_row = row.cells.len() > 2 && row.guide.is_none();
    if is_table_row { row.cells[0].symbols().next() } else { None }
}

impl Folder<'_> {
    fn by_menu<T>(&self, members: impl Iterator<Item = (Option<SymbolId>, T)>) -> BTreeMap<NodeId, Vec<T>> {
        let mut menus: BTreeMap<NodeId, Vec<T>> = BTreeMap::new();
        for (option, member) in members {
            let node = option.and_then(|option| self.config.shown_node(option));
            menus.entry(node.map_or(NodeId::ROOT, |node| self.config.model()[node].page)).or_default().push(member);
        }
        menus
    }

    fn title(&self, menu: NodeId) -> Text {
        if menu == NodeId::ROOT { "Main menu:".into() } else { text![self.config.model().title(menu), ":"] }
    }

    /// The fold's own row, and the rows inside it if it is open.
    fn fold(&self, menu: NodeId, title: Text, count: usize, inside: Vec<Row>) -> Vec<Row> {
        let fold = Fold { list: self.lists, menu };
        let is_open = self.open.contains(&fold);
        let indent = inside.first().map_or(0, |row| row.indent);
        let sign = Text::span(if is_open { "▾ " } else { "▸ " }, Style::Key);
        let own = Row::new(text![sign, title, Text::span(format!(" {}", counted(count, "option")), Style::Faint)]);
        let mut rows = vec![own.indented(indent).selecting(Selection::Whole(Target::Fold(fold)))];
        if is_open {
            rows.extend(inside.into_iter().map(|row| row.indented(2)));
        }
        rows
    }

    fn table(&mut self, rows: &[Row]) -> Vec<Row> {
        self.lists += 1;
        let mut loose = Vec::new();
        let mut folds = Vec::new();
        for (menu, rows) in self.by_menu(rows.iter().map(|row| (option_of(row), row.clone()))) {
            if rows.len() < MIN_FOLDED {
                loose.extend(rows);
            } else {
                folds.extend(self.fold(menu, self.title(menu), rows.len(), rows));
            }
        }
        [folds, loose].concat()
    }

    /// A list that starts with a label becomes one fold under that.
    fn list(&mut self, row: &Row) -> Vec<Row> {
        self.lists += 1;
        let like_row = |items: Vec<Text>| Row::list(items).indented(row.indent).selecting(row.selection);
        if let Some((label, items)) = row.items.split_first()
            && label.symbols().next().is_none()
        {
            return self.fold(NodeId::ROOT, label.clone(), items.len(), vec![like_row(items.to_vec())]);
        }
        let mut loose = Vec::new();
        let mut rows = Vec::new();
        for (menu, items) in self.by_menu(row.items.iter().map(|item| (item.symbols().next(), item.clone()))) {
            if items.len() < MIN_FOLDED {
                loose.extend(items);
            } else {
                rows.extend(self.fold(menu, self.title(menu), items.len(), vec![like_row(items)]));
            }
        }
        if !loose.is_empty() {
            rows.push(like_row(loose));
        }
        rows
    }
}
