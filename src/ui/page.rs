//! A page of text.

use ratatui::layout::Rect;

use super::pen::{Canvas, padded};
use crate::app::screens::pages::PageScreen;

pub fn draw(page: &PageScreen, area: Rect, canvas: &mut Canvas) {
    let reader = &page.reader;
    canvas.lines(padded(area), reader.text.lines.get(reader.top..).unwrap_or_default(), Some(reader.selected));
}
