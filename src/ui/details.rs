//! The pane about the entry under the cursor.

use ratatui::widgets::Borders;

use super::panel;
use super::pen::Canvas;
use crate::app::Action;
use crate::app::context::Context;
use crate::app::details::Details;
use crate::app::layout::PaneLayout;
use crate::app::settings::theme::Part;
use crate::report::page::cut;

/// Of the line that the pane shares with the list above it, for the list's own position.
const POSITION_WIDTH: usize = 18;

pub fn draw(cx: &Context, details: &Details, pane: PaneLayout, canvas: &mut Canvas) {
    let mut frame = pane.frame;
    if pane.is_beside {
        panel::frame(frame, Borders::ALL, Part::Rule, canvas);
    } else {
        canvas.row(frame, 0).put("├", Part::Focus).put_right("┤", Part::Focus);
        frame.y += 1;
        frame.height = frame.height.saturating_sub(1);
        panel::frame(frame, Borders::ALL - Borders::TOP, Part::Rule, canvas);
    }
    let mut pen = canvas.row(panel::top_line(pane.frame), 0);
    if !details.title.is_empty() {
        let room = pen.room().saturating_sub(if pane.is_beside { 2 } else { 2 + POSITION_WIDTH });
        pen.put(" ", Part::Text).put(&cut(&details.title, room), Part::Link).put(" ", Part::Text);
    }

    let length = details.lines.len();
    canvas.lines(pane.text, &details.lines[details.top.min(length)..]);
    panel::scrollbar(frame, pane.text, details.top, length, Part::Rule, canvas);
    if length > pane.text.height.into() {
        let keys = [Action::DetailsUp, Action::DetailsDown].map(|action| cx.settings.keymap.label(action)).join(" ");
        canvas.row(panel::bottom_line(frame), 0).put_right(&format!(" {keys} scroll "), Part::Faint);
    }
}
