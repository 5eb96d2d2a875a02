//! A page of text.

use ratatui::layout::Rect;

use super::pen::{Canvas, padded};
use crate::app::views::reader::Reader;

pub fn draw(reader: &Reader, area: Rect, canvas: &mut Canvas) {
    canvas.lines(padded(area), reader.text.lines.get(reader.top..).unwrap_or_default(), Some(reader.selected));
}
