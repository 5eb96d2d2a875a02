//! The title, and under it where the user is.

use super::pen::{Canvas, cut, cut_start, padded};
use crate::app::layout::Layout;
use crate::app::settings::theme::Part;
use crate::app::views::menu::{Filter, Menu};
use crate::app::views::search::Focus;
use crate::app::{App, Indexing, View};
use crate::kconfig::model::NodeId;
use crate::kconfig::text::counted;

pub fn draw(app: &App, layout: &Layout, canvas: &mut Canvas) {
    let mut pen = canvas.row(padded(layout.title), 0);
    if !app.document.changes.is_empty() {
        pen.put_right(&format!("  {}", counted(app.document.changes.len(), "change")), Part::Changed);
    }
    pen.put_right(if app.is_provisional() { "  provisional" } else { "" }, Part::Changed);
    if let Indexing::Loading(Some(percent)) = app.indexing() {
        pen.put_right(&format!("  indexing drivers: {percent}%"), Part::Changed);
    }
    pen.put_right(&format!("  {}", cut_start(&app.document.file.name, pen.room() / 2)), Part::Faint);
    pen.put(&cut(&app.model().title(NodeId::ROOT), pen.room()), Part::Text);

    let mut pen = canvas.row(padded(layout.subtitle), 0);
    let height = usize::from(layout.list.height);
    match &app.view {
        View::Menu(menu) => {
            if menu.rows.len() > height {
                pen.put_right(&format!("  {}/{}", menu.cursor.position + 1, menu.rows.len()), Part::Faint);
            }
            pen.put_right(if app.shows_hidden { "  with hidden" } else { "" }, Part::Faint);
            // The way here is faint, so that the open menu's own title stands out.
            let place = cut_start(&place(app, menu), pen.room());
            let (way, title) = place.split_at(place.rfind(" > ").map_or(0, |at| at + 3));
            pen.put(way, Part::Faint).put(title, Part::Title);
        }
        View::Search(search) => {
            if !search.query.is_empty() {
                pen.put_right(&format!("  {}", counted(search.hits.len(), "hit")), Part::Faint);
            }
            pen.put("Search: ", Part::Title)
                .field(&search.field, search.focus != Focus::Results && app.dialog.is_none());
        }
        View::Reader(reader) => {
            let lines = reader.text.lines.len();
            if lines > height {
                pen.put_right(&format!("  {}%", 100 * (reader.top + height).min(lines) / lines), Part::Faint);
            }
            pen.put(&cut(&reader.topic.title(app), pen.room()), Part::Title);
        }
        View::Palette(palette) => pen.put("Command: ", Part::Title).field(&palette.field, true),
    }
}

fn place(app: &App, menu: &Menu) -> String {
    let model = app.model();
    match menu.filter {
        Filter::All if menu.is_outline() => "Whole tree".into(),
        Filter::All if menu.page == NodeId::ROOT => "Main menu".into(),
        Filter::All => model.full_path(menu.page).join(" > "),
        filter => format!("Whole tree, only what is {}", filter.describe()),
    }
}
