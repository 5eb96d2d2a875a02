//! `view(&App, &mut Frame)`, one file per pane or dialog. Nothing here changes the app.

mod details;
mod dialog;
mod entry;
mod footer;
mod loading;
mod menu;
mod page;
mod palette;
mod panel;
mod pen;
mod search;
#[cfg(test)]
mod tests;

use ratatui::Frame;

pub use loading::loading;

use crate::app::App;
use crate::app::screens::Screen;
use pen::Canvas;

pub fn view(app: &App, frame: &mut Frame) {
    let cx = &app.context;
    let layout = app.layout();
    let area = frame.area();
    let canvas = &mut Canvas { buffer: frame.buffer_mut(), theme: &cx.settings.theme };
    canvas.clear(area);
    match &app.screen {
        Screen::Menu(menu) => menu::draw(cx, menu, &layout, canvas),
        Screen::Search(search) => search::draw(cx, search, &layout, canvas),
        Screen::Page(page) => page::draw(cx, page, &layout, canvas),
        Screen::Palette(palette) => palette::draw(cx, palette, &layout, canvas),
    }
    if let Some(pane) = layout.details {
        details::draw(cx, &app.details, pane, canvas);
    }
    footer::draw(app, &layout, canvas);
    if let Some((dialog, dialog_layout)) = cx.dialog.as_ref().zip(layout.dialog.as_ref()) {
        canvas.dim(ratatui::layout::Rect { height: layout.tour.y, ..area });
        dialog::draw(dialog, dialog_layout, canvas);
    }
}
