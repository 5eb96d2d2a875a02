//! The title, and under it where the user is.

use super::pen::{Canvas, cut, cut_start, padded};
use crate::app::context::Context;
use crate::app::layout::Layout;
use crate::app::screens::Screen;
use crate::app::screens::menu::{Filter, Menu};
use crate::app::screens::search::Focus;
use crate::app::settings::theme::Part;
use crate::app::{App, Indexing};
use crate::kconfig::model::NodeId;
use crate::kconfig::text::counted;

pub fn draw(app: &App, layout: &Layout, canvas: &mut Canvas) {
    let cx = &app.context;
    let mut pen = canvas.row(padded(layout.title), 0);
    if !cx.document.changes.is_empty() {
        pen.put_right(&format!("  {}", counted(cx.document.changes.len(), "change")), Part::Changed);
    }
    pen.put_right(if cx.freshness.is_provisional() { "  provisional" } else { "" }, Part::Changed);
    if let Indexing::Loading(Some(percent)) = &cx.drivers {
        pen.put_right(&format!("  indexing drivers: {percent}%"), Part::Changed);
    }
    pen.put_right(&format!("  {}", cut_start(&cx.document.file.name, pen.room() / 2)), Part::Faint);
    pen.put(&cut(&cx.model().title(NodeId::ROOT), pen.room()), Part::Text);

    let mut pen = canvas.row(padded(layout.subtitle), 0);
    let height = usize::from(layout.list.height);
    match &app.screen {
        Screen::Menu(menu) => {
            if menu.rows.len() > height {
                pen.put_right(&format!("  {}/{}", menu.cursor.position + 1, menu.rows.len()), Part::Faint);
            }
            pen.put_right(if cx.shows_hidden { "  with hidden" } else { "" }, Part::Faint);
            // Dim the breadcrumb, so that the open menu's own title stands out.
            let place = cut_start(&place(cx, menu), pen.room());
            let (way, title) = place.split_at(place.rfind(" > ").map_or(0, |at| at + 3));
            pen.put(way, Part::Faint).put(title, Part::Title);
        }
        Screen::Search(search) => {
            if !search.query.is_empty() {
                pen.put_right(&format!("  {}", counted(search.hits.len(), "hit")), Part::Faint);
            }
            pen.put("Search: ", Part::Title)
                .field(&search.field, search.focus != Focus::Results && cx.dialog.is_none());
        }
        Screen::Page(page) => {
            let reader = &page.reader;
            let lines = reader.text.lines.len();
            if lines > height {
                pen.put_right(&format!("  {}%", 100 * (reader.top + height).min(lines) / lines), Part::Faint);
            }
            pen.put(&cut(&page.page.title(cx), pen.room()), Part::Title);
        }
        Screen::Palette(palette) => pen.put("Command: ", Part::Title).field(&palette.field, true),
    }
}

fn place(cx: &Context, menu: &Menu) -> String {
    let model = cx.model();
    match menu.filter {
        Filter::All if menu.is_outline() => "Whole tree".into(),
        Filter::All if menu.page == NodeId::ROOT => "Main menu".into(),
        Filter::All => model.full_path(menu.page).join(" > "),
        filter => format!("Whole tree, only what is {}", filter.describe()),
    }
}
