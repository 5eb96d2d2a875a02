//! The pane about the entry under the cursor: what it is, what changing it would do, and what is inside it.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::entry::{label, marker};
use super::pen::{Canvas, cut, padded};
use crate::app::Action;
use crate::app::context::Context;
use crate::app::document::preview::Preview;
use crate::app::screens::menu::page_rows;
use crate::app::settings::theme::Part;
use crate::kconfig::eval::Change;
use crate::kconfig::model::{NodeId, SymbolId};
use crate::report::page::layout::{Line, Piece, wrap};
use crate::report::{self, Report, Row, Selection, Style, Text, entry, names, text};

type Lines = Vec<Line>;

/// What the pane may still show. Characters are limited because each one is sent at every move of the cursor.
struct Room {
    width: usize,
    lines: usize,
    characters: usize,
}

impl Room {
    fn wrapped(&self, rows: impl IntoIterator<Item = Row>) -> Lines {
        wrap(&Report::of(rows.into_iter().map(|row| row.selecting(Selection::Nothing))), self.width).lines
    }

    /// The first lines, as many as fit, but `at_least` while there are rows for them.
    fn take(&mut self, mut lines: Lines, at_least: usize) -> Lines {
        let mut count = 0;
        for line in lines.iter().take(self.lines) {
            let length: usize = line.iter().map(|piece| piece.text.trim().len()).sum();
            if length > self.characters && count >= at_least {
                break;
            }
            self.characters = self.characters.saturating_sub(length);
            count += 1;
        }
        self.lines -= count;
        lines.truncate(count);
        lines
    }
}

fn piece(text: impl Into<String>, style: Style) -> Piece {
    Piece { text: text.into(), style, target: None }
}

pub fn draw(cx: &Context, node: Option<NodeId>, area: Rect, canvas: &mut Canvas) {
    let is_beside = area.x > 0;
    let inside = if is_beside {
        canvas.fill(Rect { width: 1, ..area }, "│", Part::Rule);
        canvas.fill(Rect::new(area.x, area.y.saturating_sub(1), 1, 1), "┬", Part::Rule);
        padded(Rect { x: area.x + 1, width: area.width.saturating_sub(1), ..area })
    } else {
        canvas.fill(Rect { height: 1, ..area }, "─", Part::Rule);
        padded(Rect { y: area.y + 1, height: area.height.saturating_sub(1), ..area })
    };
    let Some(node) = node else { return };
    let config = cx.config();
    let model = cx.model();
    let is_long = cx.settings.long_details;
    let characters = if is_long { usize::MAX } else { cx.settings.details_characters };
    let mut room = Room { width: inside.width.into(), lines: inside.height.into(), characters };
    // With rows to spare, the parts are set off by blank lines.
    let is_spacious = room.lines >= 16;
    room.lines -= if is_spacious { 5 } else { 0 };
    let max_named = if is_long { 8 } else { 2 };

    // The parts are given room in order of importance, and then shown in reading order.
    let mut heading = vec![entry::heading(config, &cx.document.saved, node)];
    if is_long && is_spacious {
        heading.push(Row::new(Text::span(model.place(model[node].at), Style::Place)));
    }
    let heading = room.take(room.wrapped(heading), 1);
    let option = model[node].symbol().filter(|&symbol| model.is_option(symbol) && model[node].prompt.is_some());
    let ahead = match &cx.document.preview {
        Some(it) => preview(it, &cx.settings.keymap.label(Action::Cycle), max_named),
        None => option.and_then(|symbol| report::why::lock(config, symbol)).map(Row::new).into_iter().collect(),
    };
    let ahead = room.take(room.wrapped(ahead), 6);
    let inside_page = contents(cx, node, &mut room);
    let built = match cx.built_by(node) {
        Some(facts) if is_long => entry::built_in_full(&facts, max_named),
        Some(facts) => vec![entry::built_in_brief(&facts)],
        None => Vec::new(),
    };
    // One more part needs one more blank line.
    room.lines = room.lines.saturating_sub(usize::from(is_spacious && !built.is_empty()));
    let built = room.take(room.wrapped(built), 2);
    let all_help = room.wrapped(entry::help(config, node).into_iter().take(room.lines + 1));
    let help_lines = all_help.len();
    let mut help = room.take(all_help, usize::from(inside_page.is_empty()));
    if help.len() < help_lines {
        while help.pop_if(|line| line.is_empty()).is_some() {}
        if let Some(last) = help.last_mut().and_then(|line| line.last_mut()) {
            last.text = cut(&format!("{}…", last.text), room.width);
        }
    }
    let mut relations = Lines::new();
    if is_long || cx.document.preview.is_none() {
        relations = room.take(room.wrapped(entry::relations(config, node, max_named)), 0);
    }

    let mut text = heading;
    for part in [ahead, inside_page, built, help, relations].into_iter().filter(|part| !part.is_empty()) {
        if is_spacious {
            text.push(Line::new());
        }
        text.extend(part);
    }
    canvas.lines(inside, &text, None);
    if is_spacious && text.len() + 1 < inside.height.into() {
        let mut pen = canvas.row(inside, usize::from(inside.height) - 1);
        for (action, word) in
            [(Action::Help, "full help"), (Action::LongDetails, if is_long { "less" } else { "more" })]
        {
            pen.put(&format!("{} {word}", cx.settings.keymap.label(action)), Part::Faint).skip(3);
        }
    }
}

/// What pressing `key` would do, naming at most `max` symbols of each kind.
fn preview(preview: &Preview, key: &str, max: usize) -> Vec<Row> {
    let model = preview.after.model();
    let symbol = preview.edit.symbol;
    // That picking a member of a choice drops another goes without saying.
    let is_news = |other: SymbolId| {
        other != symbol && (model[symbol].member_of.is_none() || model[other].member_of != model[symbol].member_of)
    };
    // A string or number that only comes or goes with its prompt is listed under that.
    let changes = preview.transaction.changes.iter();
    let [off, on, changed] =
        Change::by_kind(changes.filter(|it| is_news(it.symbol) && it.old.is_some() && it.new.is_some()));
    let kinds = [
        ("turns on", Style::Good, on),
        ("turns off", Style::Warning, off),
        ("changes", Style::Changed, changed),
        ("shows", Style::Faint, preview.shown.clone()),
        ("hides", Style::Faint, preview.hidden.clone()),
    ];
    let mut rows = Vec::new();
    for (verb, style, mut symbols) in kinds.into_iter().filter(|(.., symbols)| !symbols.is_empty()) {
        // Options with a prompt are named first, since those are the ones that a person knows.
        symbols.sort_by_key(|&it| model.prompt_node(it).is_none());
        rows.push(Row::cells([Text::span(verb, style), names::symbols(model, &symbols, max)]).indented(2));
    }
    let rest = if rows.is_empty() { ", and nothing else changes" } else { ", which" };
    rows.insert(0, Row::new(text![Text::span(key, Style::Key), " sets ", preview.after.tri(symbol), rest]));
    rows
}

/// The first rows of the entry's own menu, as they are now.
fn contents(cx: &Context, node: NodeId, room: &mut Room) -> Lines {
    let config = cx.config();
    let model = cx.model();
    let mut rows = if model[node].is_page() { page_rows(&cx.document, node) } else { Vec::new() };
    if !cx.settings.long_details {
        rows.retain(|row| row.depth == 0);
    }
    let lines = rows.iter().take(room.lines).map(|row| {
        let (sign, part) = marker(config, row.node, 10);
        let indent = " ".repeat(1 + 2 * row.depth.min(4));
        let arrow = if model[row.node].is_page() { "  --->" } else { "" };
        let title = cut(&label(config, row.node), room.width.saturating_sub(sign.width() + indent.len() + arrow.len()));
        let sign = piece(sign, if part == Part::Enabled { Style::Good } else { Style::Plain });
        vec![sign, piece(format!("{indent}{title}"), Style::Plain), piece(arrow, Style::Faint)]
    });
    let mut lines = room.take(lines.collect(), 3);
    if lines.len() < rows.len() && (room.lines > 0 || lines.pop().is_some()) {
        room.lines = room.lines.saturating_sub(1);
        lines.push(vec![piece(format!("    and {} more", rows.len() - lines.len()), Style::Faint)]);
    }
    lines
}
