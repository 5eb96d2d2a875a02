//! The frame around a list or a text: its title, its scrollbar, and how far it is scrolled.

use ratatui::layout::{Margin, Rect};
use ratatui::widgets::{Block, BorderType, Borders, Scrollbar, ScrollbarOrientation, ScrollbarState};
use ratatui::widgets::{StatefulWidget, Widget};
use unicode_width::UnicodeWidthStr;

use super::pen::Canvas;
use crate::app::input::field::Field;
use crate::app::layout::Layout;
use crate::app::screens::cursor::Cursor;
use crate::app::settings::theme::Part;
use crate::report::page::{cut, cut_start};

/// Between the menus of a path.
pub const SEPARATOR: &str = " › ";

pub fn frame(area: Rect, borders: Borders, part: Part, canvas: &mut Canvas) {
    let block = Block::new().borders(borders).border_type(BorderType::Rounded).border_style(canvas.theme.style(part));
    block.render(area.intersection(canvas.buffer.area), canvas.buffer);
}

/// The part of a frame's top line that text may cover.
pub fn top_line(frame: Rect) -> Rect {
    Rect { height: frame.height.min(1), ..frame }.inner(Margin::new(2, 0))
}

pub fn bottom_line(frame: Rect) -> Rect {
    Rect { y: frame.bottom().saturating_sub(1), ..top_line(frame) }
}

/// In the frame's right edge, beside `rows`, if there is more than they show.
pub fn scrollbar(frame: Rect, rows: Rect, top: usize, length: usize, part: Part, canvas: &mut Canvas) {
    let track = Rect { x: frame.right().saturating_sub(1), width: 1, ..rows }.intersection(canvas.buffer.area);
    let height = usize::from(track.height);
    if length <= height || track.is_empty() {
        return;
    }
    let bar = Scrollbar::new(ScrollbarOrientation::VerticalRight).begin_symbol(None).end_symbol(None);
    let bar = bar.track_symbol(None).thumb_symbol("┃").thumb_style(canvas.theme.style(part));
    let mut state = ScrollbarState::new(length - height + 1).position(top).viewport_content_length(height);
    bar.render(track, canvas.buffer, &mut state);
}

/// `4 of 42`, or nothing for an empty list.
pub fn position(cursor: Cursor, length: usize) -> String {
    if length == 0 { String::new() } else { format!("{} of {length}", cursor.position + 1) }
}

/// The panel that takes the keys.
pub struct Panel<'a> {
    /// What leads to it. The last part is its own title.
    pub path: &'a [String],
    pub position: String,
    /// The first row that is shown, and how many there are.
    pub top: usize,
    pub length: usize,
}

impl Panel<'_> {
    pub fn draw(&self, layout: &Layout, canvas: &mut Canvas) {
        let area = layout.frame;
        frame(area, if layout.is_roomy { Borders::ALL } else { Borders::TOP }, Part::Focus, canvas);
        if layout.is_roomy {
            scrollbar(area, layout.list, self.top, self.length, Part::Focus, canvas);
        }
        let position = if self.position.is_empty() { String::new() } else { format!(" {} ", self.position) };
        if layout.is_roomy {
            canvas.row(bottom_line(area), 0).put_right(&position, Part::Faint);
        }
        let mut pen = canvas.row(top_line(area), 0);
        if !layout.is_roomy {
            pen.put_right(&position, Part::Faint);
        }
        let Some((title, way)) = self.path.split_last() else { return };
        let title = cut(title, pen.room().saturating_sub(2));
        let way: String = way.iter().flat_map(|part| [part, SEPARATOR]).collect();
        let room = pen.room().saturating_sub(title.width() + 2);
        let way = if room > SEPARATOR.len() { cut_start(&way, room) } else { String::new() };
        pen.put(" ", Part::Text).put(&way, Part::Faint).put(&title, Part::Title).put(" ", Part::Text);
    }
}

/// The text field at the top of a panel, after the key that opens it.
pub fn field(sign: &str, field: &Field, has_focus: bool, layout: &Layout, canvas: &mut Canvas) {
    let mut pen = canvas.row(layout.field, 0);
    pen.skip(1).put(sign, Part::Focus).skip(1).put_right(" ", Part::Text).field(field, has_focus);
}
