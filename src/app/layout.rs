//! Where things are on the screen. Scrolling and the mouse need that as much as drawing does.

use ratatui::layout::{self, Constraint, Margin, Rect};

use super::context::{Context, Status};
use super::dialog::{Body, Dialog};
use super::freshness::Freshness;
use crate::report::page::layout::{Line, wrap};
use crate::report::{Report, Row, Selection};

/// The parts that a screen has besides its list.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Shape {
    /// If the user has the details pane on.
    pub has_pane: bool,
    /// For a text field, and what is offered right under it.
    pub field_rows: u16,
}

/// From this width on, the details are beside the list.
const WIDE: u16 = 100;
/// Below this height there is no room for whole frames or a pane.
const ROOMY: u16 = 16;
/// How many offers a dialog lists under its field.
pub const MAX_OFFERS: usize = 6;
/// Before a warning in the status band.
pub const BADGE_WIDTH: u16 = 3;

pub struct Layout {
    /// Around the field and the list. On a small screen only its top line is drawn.
    pub frame: Rect,
    pub is_roomy: bool,
    /// May have no height.
    pub field: Rect,
    pub list: Rect,
    pub details: Option<PaneLayout>,
    /// May have no height.
    pub tour: Rect,
    pub tour_lines: Vec<Line>,
    pub status: Rect,
    pub status_lines: Vec<Line>,
    pub hints: Rect,
    pub dialog: Option<DialogLayout>,
}

#[derive(Clone, Copy)]
pub struct PaneLayout {
    /// Below the list, its top line is also the list's bottom line.
    pub frame: Rect,
    pub text: Rect,
    pub is_beside: bool,
}

pub struct DialogLayout {
    pub frame: Rect,
    pub text: Rect,
    pub lines: Vec<Line>,
    /// The answers, one on each row, or the field and the rows for offers or an error.
    pub body: Rect,
}

fn take_top(area: &mut Rect, rows: u16) -> Rect {
    let taken = Rect { height: rows.min(area.height), ..*area };
    area.y += taken.height;
    area.height -= taken.height;
    taken
}

fn take_bottom(area: &mut Rect, rows: u16) -> Rect {
    let height = rows.min(area.height);
    area.height -= height;
    Rect { y: area.bottom(), height, ..*area }
}

impl Layout {
    pub fn new(cx: &Context, shape: Shape) -> Self {
        let screen = Rect::new(0, 0, cx.size.0, cx.size.1);
        let is_roomy = screen.height >= ROOMY;
        let text_width = screen.width.saturating_sub(2);
        let status_lines = status_lines(cx, text_width, if is_roomy { 3 } else { 2 });
        let tour = cx.tour.as_ref().map(|tour| Report::saying(tour.text(&cx.settings.keymap)));
        let mut tour_lines = tour.map(|text| wrap(&text, text_width.into()).lines).unwrap_or_default();
        tour_lines.truncate(2);

        let mut frame = screen;
        let hints = take_bottom(&mut frame, 1);
        let status = take_bottom(&mut frame, status_lines.len() as u16);
        let tour = take_bottom(&mut frame, tour_lines.len() as u16);
        let mut details = None;
        if shape.has_pane && cx.settings.details && is_roomy {
            let is_beside = screen.width >= WIDE;
            let pane;
            if is_beside {
                let columns = [Constraint::Fill(1), Constraint::Length((screen.width / 5 * 2).min(84))];
                [frame, pane] = layout::Layout::horizontal(columns).areas(frame);
            } else {
                // A long status takes its lines from the pane, so that the list does not move.
                let height = (screen.height / 3).min(14) + 2 - status.height;
                pane = take_bottom(&mut frame, height);
                frame.height += 1;
            }
            details = Some(PaneLayout { frame: pane, text: pane.inner(Margin::new(2, 1)), is_beside });
        }
        let mut list = if is_roomy { frame.inner(Margin::new(1, 1)) } else { frame };
        take_top(&mut list, (!is_roomy).into());
        let field = take_top(&mut list, shape.field_rows);
        let dialog = cx.dialog.as_ref().map(|dialog| DialogLayout::new(dialog, screen));
        Self { frame, is_roomy, field, list, details, tour, tour_lines, status, status_lines, hints, dialog }
    }
}

/// At least one line and at most `max`. What does not fit is cut from the text, never from the keys.
fn status_lines(cx: &Context, width: u16, max: usize) -> Vec<Line> {
    let status = match &cx.freshness {
        Freshness::Provisional(provisional) if cx.status.text.is_empty() => &Status {
            text: provisional.status().into(),
            keys: vec!["values marked ~ may change".into()],
            is_warning: false,
        },
        _ => &cx.status,
    };
    let width = usize::from(width.saturating_sub(if status.is_warning { BADGE_WIDTH } else { 0 }));
    let keys = if status.keys.is_empty() { String::new() } else { format!(" ({})", status.keys.join(", ")) };
    let mut text: Vec<char> = status.text.to_string().chars().take(max * width + 1).collect();
    let mut ellipsis = "";
    loop {
        let message = format!("{}{ellipsis}", String::from_iter(&text));
        let mut lines = wrap(&Report::saying(format!("{message}{keys}")), width).lines;
        // The keys are not split over two lines if that can be helped.
        let apart = wrap(&Report::of([Row::new(message), Row::new(keys.trim_start())]), width).lines;
        if apart.len() <= lines.len() {
            lines = apart;
        }
        if lines.len() <= max || text.is_empty() {
            lines.truncate(max);
            return lines;
        }
        text.truncate(text.len().saturating_sub(4));
        ellipsis = "...";
    }
}

impl DialogLayout {
    fn new(dialog: &Dialog, screen: Rect) -> Self {
        let width = screen.width.min(76).min(screen.width.saturating_sub(8).max(40));
        let rows = dialog.text.iter().map(|row| row.clone().selecting(Selection::Nothing));
        let lines = wrap(&Report::of(rows), width.saturating_sub(4).into()).lines;
        let body_height = match &dialog.body {
            Body::Answers { answers, .. } => answers.len() as u16,
            Body::Input { offers, .. } => 1 + offers.len().clamp(2, MAX_OFFERS) as u16,
        };
        let gap = u16::from(screen.height >= ROOMY && !lines.is_empty());
        let max_height = if screen.height >= ROOMY { screen.height - 4 } else { screen.height };
        let height = (lines.len().min(max_height.into()) as u16).saturating_add(gap + body_height + 2).min(max_height);
        let frame = Rect::new((screen.width - width) / 2, (screen.height - height) / 2, width, height);
        let mut text = frame.inner(Margin::new(2, 1));
        let body = take_bottom(&mut text, body_height);
        take_bottom(&mut text, gap);
        Self { frame, text, lines, body }
    }
}
