//! A page of text.

use super::panel::Panel;
use super::pen::{Canvas, padded};
use crate::app::context::Context;
use crate::app::layout::Layout;
use crate::app::screens::pages::PageScreen;
use crate::app::settings::theme::Part;

pub fn draw(cx: &Context, page: &PageScreen, layout: &Layout, canvas: &mut Canvas) {
    let reader = &page.reader;
    let length = reader.text.lines.len();
    let end = (reader.top + usize::from(layout.list.height)).min(length);
    let position =
        if end < length || reader.top > 0 { format!("{}-{end} of {length}", reader.top + 1) } else { String::new() };
    Panel { path: &[page.page.title(cx)], position, top: reader.top, length }.draw(layout, canvas);

    let is_whole_row = reader.text.whole_rows.binary_search(&reader.selected).is_ok();
    for (row, line) in reader.text.lines[reader.top.min(end)..end].iter().enumerate() {
        let mut pen = canvas.row(padded(layout.list), row);
        if is_whole_row && line.iter().any(|piece| piece.target == Some(reader.selected)) {
            pen.bar(Part::Cursor);
        }
        pen.line(line, Some(reader.selected));
    }
}
