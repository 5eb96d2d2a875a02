//! `view(&App, &mut Frame)`, one file per pane or dialog. Nothing here changes the app.

mod details;
mod dialog;
mod entry;
mod footer;
mod header;
mod loading;
mod menu;
mod page;
mod palette;
mod pen;
mod search;
#[cfg(test)]
mod tests;

use ratatui::Frame;

pub use loading::loading;

use crate::app::App;
use crate::app::screens::Screen;
use crate::app::settings::theme::Part;
use pen::Canvas;

pub fn view(app: &App, frame: &mut Frame) {
    let cx = &app.context;
    let layout = app.layout();
    let area = frame.area();
    let canvas = &mut Canvas { buffer: frame.buffer_mut(), theme: &cx.settings.theme };
    canvas.clear(area);
    header::draw(app, &layout, canvas);
    canvas.fill(layout.rule, "─", Part::Rule);
    match &app.screen {
        Screen::Menu(menu) => menu::draw(cx, menu, layout.list, canvas),
        Screen::Search(search) => search::draw(cx, search, layout.list, canvas),
        Screen::Page(page) => page::draw(page, layout.list, canvas),
        Screen::Palette(palette) => palette::draw(cx, palette, layout.list, canvas),
    }
    if let Some(area) = layout.details {
        details::draw(cx, app.entry(), area, canvas);
    }
    footer::draw(app, &layout, canvas);
    if let Some((dialog, layout)) = cx.dialog.as_ref().zip(layout.dialog.as_ref()) {
        dialog::draw(dialog, layout, canvas);
    }
}
