//! The commands that match what has been typed.

use ratatui::layout::Rect;

use super::pen::{Canvas, cut};
use crate::app::context::Context;
use crate::app::screens::palette::Palette;
use crate::app::settings::theme::Part;

pub fn draw(cx: &Context, palette: &Palette, area: Rect, canvas: &mut Canvas) {
    let area = Rect { width: area.width.min(80), ..area };
    if palette.actions.is_empty() {
        canvas.row(area, 0).skip(3).put("No command matches", Part::Faint);
    }
    for (line, (position, &action)) in palette.actions.iter().enumerate().skip(palette.cursor.top).enumerate() {
        let is_selected = position == palette.cursor.position;
        let mut pen = canvas.row(area, line);
        pen.gutter(is_selected).put_right(&format!("  {} ", cx.settings.keymap.label(action)), Part::Key);
        pen.put(&cut(action.description(), pen.room()), if is_selected { Part::Cursor } else { Part::Text });
    }
}
