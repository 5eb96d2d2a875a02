//! The commands that match what has been typed.

use super::panel::{self, Panel};
use super::pen::Canvas;
use crate::app::context::Context;
use crate::app::layout::Layout;
use crate::app::screens::palette::Palette;
use crate::app::settings::theme::Part;
use crate::report::page::cut;

pub fn draw(cx: &Context, palette: &Palette, layout: &Layout, canvas: &mut Canvas) {
    let length = palette.actions.len();
    let position = panel::position(palette.cursor, length);
    Panel { path: &["Command".into()], position, top: palette.cursor.top, length }.draw(layout, canvas);
    panel::field(":", &palette.field, true, layout, canvas);
    if palette.actions.is_empty() {
        canvas.row(layout.list, 0).skip(3).put("No command matches", Part::Faint);
    }
    for (line, (position, &action)) in palette.actions.iter().enumerate().skip(palette.cursor.top).enumerate() {
        let mut pen = canvas.row(layout.list, line);
        pen.skip(1).cursor(position == palette.cursor.position).skip_right(1);
        let key = cx.settings.keymap.keys(action).next().map(|key| key.to_string()).unwrap_or_default();
        pen.put(&format!("{:<14}", action.name()), Part::Link).put(&format!("{key:<10}"), Part::Key);
        pen.put(&cut(action.description(), pen.room()), Part::Text);
    }
}
