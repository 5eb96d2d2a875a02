//! The box in front of the view.

use ratatui::layout::Rect;
use ratatui::widgets::{Block, Widget};

use super::pen::{Canvas, cut, padded};
use crate::app::dialog::{Body, Dialog};
use crate::app::layout::DialogLayout;
use crate::app::settings::theme::Part;
use crate::report::page::layout::wrap;
use crate::report::{Report, Row, Style, Text};

pub fn draw(dialog: &Dialog, layout: &DialogLayout, canvas: &mut Canvas) {
    let frame = layout.frame.intersection(canvas.buffer.area);
    // One column more, or half of a wide character could be left at the edge.
    canvas.clear(Rect { x: frame.x.saturating_sub(1), width: frame.width.saturating_add(2), ..frame });
    Block::bordered().render(frame, canvas.buffer);
    let mut pen = canvas.row(padded(frame), 0);
    pen.put(&format!(" {} ", cut(&dialog.title, pen.room().saturating_sub(2))), Part::Title);

    let top = dialog.top.min(layout.lines.len().saturating_sub(layout.text.height.into()));
    canvas.lines(layout.text, &layout.lines[top..], None);
    if top + usize::from(layout.text.height) < layout.lines.len() {
        canvas
            .row(padded(frame), usize::from(frame.height).saturating_sub(1))
            .put_right(" PgDn for more ", Part::Faint);
    }

    match &dialog.body {
        Body::Answers { answers, selected } => {
            for (row, answer) in answers.iter().enumerate() {
                let mut pen = canvas.row(layout.body, row);
                pen.put(if row == *selected { "> " } else { "  " }, Part::Text)
                    .put(&answer.keys[..1], Part::Key)
                    .skip(2);
                pen.put(&cut(&answer.label, pen.room()), if row == *selected { Part::Cursor } else { Part::Text });
            }
        }
        Body::Input { field, error, .. } => {
            canvas.row(layout.body, 0).put("> ", Part::Faint).field(field, true);
            let error = Report::of(error.iter().map(|error| Row::new(Text::span(error, Style::Warning))));
            let below = Rect { y: layout.body.y + 1, height: layout.body.height.saturating_sub(1), ..layout.body };
            canvas.lines(below, &wrap(&error, below.width.into()).lines, None);
        }
    }
}
