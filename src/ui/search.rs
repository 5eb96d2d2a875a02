//! The hits of a search.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::entry::{label, marker, state_mark};
use super::pen::{Canvas, cut, cut_start, padded};
use crate::app::Indexing;
use crate::app::context::Context;
use crate::app::screens::search::{LINES_PER_HIT, Search};
use crate::app::settings::theme::Part;
use crate::report::page::layout::wrap;
use crate::report::{self, Report, Row, Style, Text};

pub fn draw(cx: &Context, search: &Search, area: Rect, canvas: &mut Canvas) {
    let config = cx.config();
    let model = cx.model();
    if search.hits.is_empty() {
        let message = |text: &str| Report::of([Row::new(Text::span(text, Style::Faint)).indented(2)]);
        let report = match &search.note {
            Some(note) => message(&report::search::note(note)),
            None if search.query.is_empty() => report::search::guide(cx.has_drivers),
            None if search.awaits_drivers && matches!(&cx.drivers, Indexing::Loading(_)) => {
                message("Reading the drivers...")
            }
            None => message("Nothing matches"),
        };
        let inside = padded(area);
        canvas.lines(inside, &wrap(&report, inside.width.into()).lines, None);
    }
    let shown = search.hits.iter().enumerate().skip(search.cursor.top).take(usize::from(area.height) / LINES_PER_HIT);
    for (slot, (position, hit)) in shown.enumerate() {
        let node = hit.node;
        let option = model[node].symbol().filter(|&symbol| model.is_option(symbol));
        let is_selected = position == search.cursor.position;
        let mut pen = canvas.row(area, slot * LINES_PER_HIT);
        pen.gutter(is_selected);
        let (mark, part) = state_mark(cx, option);
        pen.put_right(mark, part);
        if let Some(state) = report::search::state(config, hit) {
            pen.put_right(&format!("  {state}"), Part::Faint);
        }
        let plain = if hit.is_available { Part::Text } else { Part::Faint };
        let (text, part) = marker(config, node, pen.room() / 4);
        let arrow = if model[node].is_page() { "  --->" } else { "" };
        pen.put(&text, part).skip(1);
        let title = cut(&label(config, node), pen.room().saturating_sub(arrow.len()));
        let matches = search.query.highlights(&title);
        pen.put_matched(&title, if is_selected { Part::Cursor } else { plain }, &matches).put(arrow, Part::Faint);

        let mut pen = canvas.row(area, slot * LINES_PER_HIT + 1);
        pen.skip(7).put_right(" ", Part::Text);
        if let Some(symbol) = option {
            let name = cut(&model.name(symbol), pen.room());
            pen.put_matched(
                &name,
                if hit.is_available { Part::Link } else { plain },
                &search.query.highlights_in_name(&name),
            )
            .skip(2);
        }
        if let Some(remark) = report::search::remark(config, &search.query, hit) {
            pen.put(&cut(&remark, pen.room()), plain);
            continue;
        }
        let path =
            Some(model.menu_path(node).join(" > ")).filter(|path| path.width() > 0).unwrap_or("Main menu".into());
        pen.put(&cut_start(&path, pen.room()), Part::Faint);
    }
}
