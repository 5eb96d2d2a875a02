//! The text of the details pane: what the entry under the cursor is, what changing it would do, and what is inside it.

use ratatui::layout::Rect;

use super::action::Action;
use super::command::Route;
use super::context::Context;
use super::screens::behaviour::Behaviour;
use super::screens::menu::page_rows;
use super::tasks::bulk;
use crate::kconfig::model::NodeId;
use crate::kconfig::text::counted;
use crate::report::page::layout::{Line, Piece, wrap};
use crate::report::{self, Report, Row, Selection, Style, Text, entry, names, text};

/// With so many rows, the parts are set off by blank lines.
const SPACIOUS: u16 = 14;
const MAX_CONTENTS: usize = 200;

#[derive(Default)]
pub struct Details {
    pub title: String,
    pub lines: Vec<Line>,
    /// The first line that is shown.
    pub top: usize,
    /// A key that moves the cursor is being held. The pane is left empty, so that a slow link carries only the list.
    pub is_paused: bool,
    entry: Option<NodeId>,
    /// The preview for marked rows is kept while they and the config's revision stay the same.
    marked: Option<(u64, Vec<NodeId>, Vec<Row>)>,
}

impl Details {
    pub fn scroll(&mut self, lines: isize, area: Rect) {
        let last = self.lines.len().saturating_sub(area.height.into());
        self.top = self.top.saturating_add_signed(lines).min(last);
    }

    pub fn update(&mut self, screen: &dyn Behaviour, area: Rect, cx: &Context) {
        let entry = if self.is_paused { None } else { screen.entry(cx) };
        if entry != self.entry {
            self.top = 0;
        }
        self.entry = entry;
        self.title.clear();
        self.lines.clear();
        let Some(node) = entry else { return };

        let marked = screen.marked();
        let parts = if marked.is_empty() {
            self.title = entry::subject(cx.model(), node);
            parts(node, screen, area, cx)
        } else {
            self.title = format!("{} marked", counted(marked.len(), "row"));
            vec![self.bulk_preview(marked, cx)]
        };
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            if area.height >= SPACIOUS && !self.lines.is_empty() {
                self.lines.push(Line::new());
            }
            let rows = part.into_iter().map(|row| row.selecting(Selection::Nothing));
            self.lines.extend(wrap(&Report::of(rows), area.width.into()).lines);
        }
        if let Some(characters) = cx.settings.details_characters
            && !cx.settings.long_details
        {
            self.limit(characters);
        }
        self.scroll(0, area);
    }

    fn bulk_preview(&mut self, marked: Vec<NodeId>, cx: &Context) -> Vec<Row> {
        self.marked.take_if(|(revision, nodes, _)| *revision != cx.revision || *nodes != marked);
        let (.., rows) = self.marked.get_or_insert_with(|| (cx.revision, marked.clone(), bulk::preview(cx, &marked)));
        rows.clone()
    }

    /// Keeps whole lines, and at least one.
    fn limit(&mut self, characters: usize) {
        let mut total = 0;
        let exceeds = |line: &Line| {
            total += line.iter().map(|piece| piece.text.trim().len()).sum::<usize>();
            total > characters
        };
        if let Some(count) = self.lines.iter().position(exceeds) {
            self.lines.truncate(count.max(1));
            self.lines.push(vec![Piece { text: "…".into(), style: Style::Faint, target: None }]);
        }
    }
}

/// In the order of importance, since a small pane shows only the first.
fn parts(node: NodeId, screen: &dyn Behaviour, area: Rect, cx: &Context) -> Vec<Vec<Row>> {
    let config = cx.config();
    let model = cx.model();
    let is_long = cx.settings.long_details;
    let max_named = if is_long { 20 } else { usize::from(area.height / 5).clamp(2, 9) };
    let built = cx.built_by(node);
    let option = model[node].symbol().filter(|&symbol| model.is_option(symbol));

    let takes = screen.route() == Some(Route::Differences);
    let lists = &cx.document.file.remembered.lists;
    let mut heading = Vec::new();
    if option.is_some() && model[node].prompt.is_some() && area.height >= SPACIOUS {
        heading.push(Row::new(Text::span(model.title(node), Style::Heading)));
    }
    heading.extend(option.map(|option| Row::new(entry::facts(config, &cx.document.saved, option))));
    if let Some((other, option)) = cx.other.as_ref().zip(option)
        && other.differs(config, option)
    {
        let value = names::current(&other.config, option);
        let hint = if takes { Text::default() } else { text![" (", key(cx, Action::Take), " takes it)"] };
        heading.push(Row::new(text![value, " in ", &other.name, hint]));
    }
    heading.extend(screen.remarks(cx));

    let ahead = match (&cx.document.preview, option) {
        (Some(preview), _) => {
            let deed =
                if takes { " takes that".into() } else { text![" sets ", preview.after.tri(preview.edit.symbol)] };
            let lead = text![key(cx, Action::Cycle), deed];
            let effects = entry::Consequences {
                edited: &[preview.edit.symbol],
                changes: &preview.transaction.changes,
                shown: &preview.shown,
                hidden: &preview.hidden,
            };
            let mut rows = entry::preview(model, lead, &effects, max_named);
            let breaches = report::requirements::breaches(lists, config, &preview.after);
            // Right after the first row, so that a small pane shows them.
            rows.splice(1..1, breaches.into_iter().map(|row| row.indented(2)));
            rows
        }
        (_, Some(option)) if model[node].prompt.is_some() => {
            Vec::from_iter(report::why::lock(config, option).map(Row::new))
        }
        _ => Vec::new(),
    };
    let built = match built {
        Some(facts) if is_long => entry::built_in_full(&facts, max_named),
        Some(facts) => vec![entry::built_in_brief(&facts)],
        None => Vec::new(),
    };
    let place = Row::new(Text::span(model.place(model[node].at), Style::Place));
    let help = entry::help(config, node);
    let relations = entry::relations(config, node, 2 * max_named);
    vec![heading, ahead, built, help, contents(node, area, cx), relations, vec![place]]
}

fn key(cx: &Context, action: Action) -> Text {
    Text::span(cx.settings.keymap.label(action), Style::Key)
}

/// The rows of the entry's own menu, as they are now.
fn contents(node: NodeId, area: Rect, cx: &Context) -> Vec<Row> {
    let config = cx.config();
    let model = cx.model();
    let mut rows = if model[node].is_page() { page_rows(&cx.document, node) } else { Vec::new() };
    if !cx.settings.long_details {
        rows.retain(|row| row.depth == 0);
    }
    let line = |row: &super::screens::menu::Row| {
        let marker = entry::marker(config, row.node, 10);
        let indent = " ".repeat(1 + 2 * row.depth.min(4));
        let arrow = if model[row.node].is_page() { "  --->" } else { "" };
        let room = usize::from(area.width).saturating_sub(marker.width() + indent.len() + arrow.len());
        let label = report::page::cut(&entry::label(config, row.node), room);
        Row::new(text![marker, indent, label, Text::span(arrow, Style::Faint)])
    };
    let mut lines: Vec<Row> = rows.iter().take(MAX_CONTENTS).map(line).collect();
    if rows.len() > MAX_CONTENTS {
        lines.push(Row::new(Text::span(format!("and {} more", rows.len() - MAX_CONTENTS), Style::Faint)).indented(4));
    }
    lines
}
