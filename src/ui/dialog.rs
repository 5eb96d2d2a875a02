//! The box in front of the view.

use ratatui::layout::Rect;
use ratatui::widgets::Borders;

use super::panel;
use super::pen::Canvas;
use crate::app::dialog::{Body, Dialog, Offer};
use crate::app::layout::DialogLayout;
use crate::app::settings::theme::Part;
use crate::kconfig::text::printable;
use crate::report::page::layout::wrap;
use crate::report::page::{cut, cut_start};
use crate::report::{Report, Row, Style, Text};

pub fn draw(dialog: &Dialog, layout: &DialogLayout, canvas: &mut Canvas) {
    let frame = layout.frame.intersection(canvas.buffer.area);
    // One column more, or half of a wide character could be left at the edge.
    canvas.clear(Rect { x: frame.x.saturating_sub(1), width: frame.width.saturating_add(2), ..frame });
    panel::frame(frame, Borders::ALL, Part::Focus, canvas);
    let mut pen = canvas.row(panel::top_line(frame), 0);
    pen.put(&format!(" {} ", cut(&dialog.title, pen.room().saturating_sub(2))), Part::Title);

    let top = dialog.top.min(layout.lines.len().saturating_sub(layout.text.height.into()));
    canvas.lines(layout.text, &layout.lines[top..]);
    panel::scrollbar(frame, layout.text, top, layout.lines.len(), Part::Focus, canvas);
    if top + usize::from(layout.text.height) < layout.lines.len() {
        canvas.row(panel::bottom_line(frame), 0).put_right(" PgDn for more ", Part::Faint);
    }

    match &dialog.body {
        Body::Answers { answers, selected } => {
            for (row, answer) in answers.iter().enumerate() {
                let mut pen = canvas.row(layout.body, row);
                pen.cursor(row == *selected).put(&answer.keys[..1], Part::Key).skip(2);
                pen.put(&cut(&answer.label, pen.room()), Part::Text);
            }
        }
        Body::Input { field, error, offers, .. } => {
            canvas.row(layout.body, 0).put("> ", Part::Focus).field(field, true);
            let below = Rect { y: layout.body.y + 1, height: layout.body.height.saturating_sub(1), ..layout.body };
            match error {
                Some(error) => {
                    let error = Report::of([Row::new(Text::span(error, Style::Warning))]);
                    canvas.lines(below, &wrap(&error, below.width.into()).lines);
                }
                None => draw_offers(offers, &field.bytes(), below, frame, canvas),
            }
        }
    }
}

/// Scrolled to the one that is in the field.
fn draw_offers(offers: &[Offer], typed: &[u8], area: Rect, frame: Rect, canvas: &mut Canvas) {
    let height = usize::from(area.height);
    let selected = offers.iter().position(|offer| offer.text == typed);
    let top = selected.map_or(0, |selected| (selected + 1).saturating_sub(height));
    for (row, (position, offer)) in offers.iter().enumerate().skip(top).take(height).enumerate() {
        let mut pen = canvas.row(area, row);
        pen.skip(2).put_right(offer.note, Part::Faint).skip_right(2);
        let part = if Some(position) == selected { Part::Marked } else { Part::Faint };
        pen.put(&cut_start(&printable(&offer.text), pen.room()), part);
    }
    if offers.len() > height {
        canvas.row(panel::bottom_line(frame), 0).put_right(&format!(" {} files ", offers.len()), Part::Faint);
    }
}
