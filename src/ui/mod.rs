//! `view(&App, &mut Frame)`, one file per pane or dialog. Nothing here changes the app.

mod details;
mod dialog;
mod entry;
mod footer;
mod header;
mod loading;
mod menu;
mod palette;
mod pen;
mod reader;
mod search;
#[cfg(test)]
mod tests;

use ratatui::Frame;

pub use loading::loading;

use crate::app::settings::theme::Part;
use crate::app::{App, View};
use pen::Canvas;

pub fn view(app: &App, frame: &mut Frame) {
    let (layout, area) = (app.layout(), frame.area());
    let canvas = &mut Canvas { buffer: frame.buffer_mut(), theme: &app.settings.theme };
    canvas.clear(area);
    header::draw(app, &layout, canvas);
    canvas.fill(layout.rule, "─", Part::Rule);
    match &app.view {
        View::Menu(menu) => menu::draw(app, menu, layout.list, canvas),
        View::Search(search) => search::draw(app, search, layout.list, canvas),
        View::Reader(reader) => reader::draw(reader, layout.list, canvas),
        View::Palette(palette) => palette::draw(app, palette, layout.list, canvas),
    }
    if let Some(area) = layout.details {
        details::draw(app, area, area.x > 0, canvas);
    }
    footer::draw(app, &layout, canvas);
    if let Some((dialog, layout)) = app.dialog.as_ref().zip(layout.dialog.as_ref()) {
        dialog::draw(dialog, layout, canvas);
    }
}
