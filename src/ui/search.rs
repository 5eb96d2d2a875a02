//! The hits of a search.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::entry::{label, marker, state_mark};
use super::pen::{Canvas, cut, cut_start, padded};
use crate::app::Indexing;
use crate::app::context::Context;
use crate::app::screens::search::{LINES_PER_HIT, Search};
use crate::app::settings::theme::Part;
use crate::kconfig::eval::Listed;
use crate::reason::why::{Access, access};
use crate::report::page::layout::wrap;
use crate::report::{self, Report, Row, Style, Text};
use crate::search::Query;

pub fn draw(cx: &Context, search: &Search, area: Rect, canvas: &mut Canvas) {
    let config = cx.config();
    let model = cx.model();
    if search.hits.is_empty() {
        let text = match &search.note {
            Some(note) => note,
            None if search.query.is_empty() => {
                "Type words from a name, a prompt or the help, or a module, a file or an id"
            }
            None if search.awaits_drivers && matches!(&cx.drivers, Indexing::Loading(_)) => "Reading the drivers...",
            None => "Nothing matches",
        };
        let inside = padded(area);
        canvas.lines(
            inside,
            &wrap(&Report::of([Row::new(Text::span(text, Style::Faint)).indented(2)]), inside.width.into()).lines,
            None,
        );
    }
    let mut matcher = Query::matcher();
    let shown = search.hits.iter().enumerate().skip(search.cursor.top).take(usize::from(area.height) / LINES_PER_HIT);
    for (slot, (position, &node)) in shown.enumerate() {
        let option = model[node].symbol().filter(|&symbol| model.is_option(symbol));
        let is_selected = position == search.cursor.position;
        let mut pen = canvas.row(area, slot * LINES_PER_HIT);
        pen.gutter(is_selected);
        let (mark, part) = state_mark(cx, option);
        pen.put_right(mark, part);
        let is_listed = Listed::default().includes(config, node);
        if let Some(access) = access(config, node) {
            let access = report::why::access(if is_listed { Access::Locked } else { access });
            pen.put_right(&format!("  {access}"), Part::Faint);
        }
        let (text, part) = marker(config, node, pen.room() / 4);
        let arrow = if model[node].is_page() { "  --->" } else { "" };
        pen.put(&text, part).skip(1);
        let title = cut(&label(config, node), pen.room().saturating_sub(arrow.len()));
        let matches = search.query.highlights(&title, &mut matcher);
        pen.put_matched(&title, if is_selected { Part::Cursor } else { Part::Text }, &matches).put(arrow, Part::Faint);

        let mut pen = canvas.row(area, slot * LINES_PER_HIT + 1);
        pen.skip(7).put_right(" ", Part::Text);
        if let Some(symbol) = option {
            let name = cut(&model.name(symbol), pen.room());
            pen.put_matched(&name, Part::Link, &search.query.highlights(&name, &mut matcher)).skip(2);
        }
        if let Some(reason) = &search.reasons[position] {
            pen.put(&cut(reason, pen.room()), Part::Text);
            continue;
        }
        let path =
            Some(model.menu_path(node).join(" > ")).filter(|path| path.width() > 0).unwrap_or("Main menu".into());
        pen.put(&cut_start(&path, pen.room()), Part::Faint);
    }
}
