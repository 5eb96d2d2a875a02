//! Where things are on the screen. Scrolling and the mouse need that as much as drawing does.

use ratatui::layout::{Margin, Rect};

use super::context::{Context, Status};
use super::dialog::{Body, Dialog};
use super::freshness::Freshness;
use crate::report::page::layout::{Line, wrap};
use crate::report::{Report, Selection, Style, Text};

/// Where a screen has the details pane, if the user has that on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pane {
    None,
    /// Only on a wide terminal.
    Beside,
    BesideOrBelow,
}

/// From this width on, the details are beside the list.
const WIDE: u16 = 100;
/// Below this height there is no room for rules or a pane.
const ROOMY: u16 = 16;

pub struct Layout {
    pub title: Rect,
    pub subtitle: Rect,
    /// May have no height.
    pub rule: Rect,
    pub list: Rect,
    /// With the rule that separates it from the list, which is its first column or row.
    pub details: Option<Rect>,
    pub status: Rect,
    pub status_lines: Vec<Line>,
    pub hints: Rect,
    pub dialog: Option<DialogLayout>,
}

pub struct DialogLayout {
    pub frame: Rect,
    pub text: Rect,
    pub lines: Vec<Line>,
    /// The answers, one on each row, or the field and the rows for an error.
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
    pub fn new(cx: &Context, pane: Pane) -> Self {
        let screen = Rect::new(0, 0, cx.size.0, cx.size.1);
        let is_roomy = screen.height >= ROOMY;
        let status_lines = status_lines(cx, screen.width.saturating_sub(2).into(), if is_roomy { 3 } else { 2 });
        let mut list = screen;
        let title = take_top(&mut list, 1);
        let subtitle = take_top(&mut list, 1);
        let rule = take_top(&mut list, is_roomy.into());
        let hints = take_bottom(&mut list, 1);
        let status = take_bottom(&mut list, status_lines.len() as u16);

        let details = match pane {
            _ if !cx.settings.details || !is_roomy => None,
            Pane::Beside | Pane::BesideOrBelow if screen.width >= WIDE => {
                let width = (screen.width / 5 * 2).min(80);
                list.width -= width;
                Some(Rect { x: list.right(), width, ..list })
            }
            // A long status takes its lines from the pane, so that the list does not move.
            Pane::BesideOrBelow => Some(take_bottom(&mut list, (screen.height / 3).min(14) + 1 - status.height)),
            Pane::Beside | Pane::None => None,
        };
        let dialog = cx.dialog.as_ref().map(|dialog| DialogLayout::new(dialog, screen));
        Self { title, subtitle, rule, list, details, status, status_lines, hints, dialog }
    }
}

/// At least one line and at most `max`. What does not fit is cut from the text, never from the keys.
fn status_lines(cx: &Context, width: usize, max: usize) -> Vec<Line> {
    let status = match &cx.freshness {
        Freshness::Provisional(provisional) if cx.status.text.is_empty() => &Status {
            text: provisional.status().into(),
            keys: vec!["values marked ~ may change".into()],
            is_warning: false,
        },
        _ => &cx.status,
    };
    let keys = if status.keys.is_empty() { String::new() } else { format!(" ({})", status.keys.join(", ")) };
    let mut text: Vec<char> = status.text.to_string().chars().take(max * width + 1).collect();
    let style = if status.is_warning { Style::Warning } else { Style::Plain };
    let mut ellipsis = "";
    loop {
        let line = Text::span(format!("{}{ellipsis}{keys}", String::from_iter(&text)), style);
        let mut lines = wrap(&Report::saying(line), width).lines;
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
        let width = screen.width.min(76).min(screen.width.saturating_sub(4).max(40));
        let lines = wrap(
            &Report::of(dialog.text.iter().map(|row| row.clone().selecting(Selection::Nothing))),
            width.saturating_sub(4).into(),
        )
        .lines;
        let body_height = match &dialog.body {
            Body::Answers { answers, .. } => answers.len() as u16,
            Body::Input { .. } => 3,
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
