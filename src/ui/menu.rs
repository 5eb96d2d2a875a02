//! The list of entries.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::entry::{label, marker, state_mark};
use super::pen::{Canvas, Pen, cut};
use crate::app::Action;
use crate::app::context::Context;
use crate::app::screens::menu::{Filter, Menu, Row};
use crate::app::settings::theme::Part;
use crate::kconfig::eval::Listed;
use crate::kconfig::model::{Entry, NodeId};
use crate::reason::why::strongest_selectors;

pub fn draw(cx: &Context, menu: &Menu, area: Rect, canvas: &mut Canvas) {
    if menu.rows.is_empty() {
        let text = match menu.filter {
            Filter::All => {
                format!("Nothing is visible here ({} shows hidden entries)", cx.settings.keymap.label(Action::Hidden))
            }
            filter => format!("Nothing is {}", filter.describe()),
        };
        canvas.row(area, 0).skip(3).put(&text, Part::Faint);
    }
    for (line, (position, &row)) in
        menu.rows.iter().enumerate().skip(menu.cursor.top).take(area.height.into()).enumerate()
    {
        entry(cx, menu, row, position == menu.cursor.position, &mut canvas.row(area, line));
    }
}

/// What follows the prompt of an entry that has a page.
fn arrow(cx: &Context, menu: &Menu, node: NodeId) -> &'static str {
    let config = cx.config();
    let model = cx.model();
    let has_entries = || cx.shows_hidden || model.children(node).any(|child| Listed::default().includes(config, child));
    if !model[node].is_page() || menu.is_unfolded(node) {
        ""
    } else if has_entries() || matches!(model[node].entry, Entry::Choice(_)) {
        "  --->"
    } else {
        "  ----"
    }
}

fn entry(cx: &Context, menu: &Menu, Row { node, depth }: Row, is_selected: bool, pen: &mut Pen) {
    let config = cx.config();
    let model = cx.model();
    let option = model[node].symbol().filter(|&symbol| model.is_option(symbol));
    // An option that is on keeps its row, prompt or not, while an entry under it is visible.
    let is_hidden = !Listed::default().includes(config, node);
    pen.gutter(is_selected);
    let (mark, part) = state_mark(cx, option);
    pen.put_right(mark, part);

    let text = marker(config, node, pen.room() / 3);
    let label = label(config, node);
    let indent = (2 * depth).min(pen.room() / 4);
    let novelty = if option.is_some_and(|it| config.is_new(it)) && !cx.document.file.is_optional_and_absent() {
        " (NEW)"
    } else {
        ""
    };
    let arrow = arrow(cx, menu, node);
    let needed = text.0.width() + 1 + indent + label.width() + novelty.len() + arrow.len();

    // A note is dropped if the prompt needs the room, but a symbol name that was asked for is only cut.
    let selected = option.filter(|&it| config.state(it).floor.is_on() && config.tri(it).is_on());
    let selector = selected.and_then(|symbol| strongest_selectors(config, symbol).first().copied());
    let shows_name = cx.settings.symbol_names && model[node].prompt.is_some();
    let note = match (option, selector) {
        (Some(symbol), _) if shows_name => {
            cut(&model.name(symbol), pen.room().saturating_sub(needed + 2).max(pen.room() / 3))
        }
        (_, Some(selector)) => Some(format!("by {}", model.name(selector)))
            .filter(|it| needed + it.width() + 2 <= pen.room())
            .unwrap_or_default(),
        _ if model[node].prompt.is_none() => "no prompt".into(),
        _ if is_hidden => "hidden".into(),
        _ => String::new(),
    };
    if !note.is_empty() {
        pen.put_right(&format!("  {note}"), Part::Faint);
    }

    pen.put(&text.0, if is_hidden { Part::Faint } else { text.1 }).skip(1 + indent);
    let is_quiet = is_hidden || model[node].entry == Entry::Comment;
    let part = if is_selected {
        Part::Cursor
    } else if is_quiet {
        Part::Faint
    } else if model[node].is_page() {
        Part::Menu
    } else {
        Part::Text
    };
    pen.put(&cut(&label, pen.room().saturating_sub(novelty.len() + arrow.len())), part);
    pen.put(novelty, Part::Faint).put(arrow, Part::Faint);
}
