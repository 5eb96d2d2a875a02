//! Where things are on the screen. Scrolling and the mouse need that as much as drawing does.

use ratatui::layout::{Margin, Rect};

use super::settings::theme::Part;
use super::views::dialog::{Body, Dialog};
use super::views::prose::{self, Fragment, Links, Paragraph};
use super::{App, Freshness, View};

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
    pub status_lines: Vec<Vec<Fragment>>,
    pub hints: Rect,
    pub dialog: Option<DialogLayout>,
}

pub struct DialogLayout {
    pub frame: Rect,
    pub text: Rect,
    pub lines: Vec<Vec<Fragment>>,
    /// The answers, one on each row, or the field and the rows for an error.
    pub body: Rect,
}

fn take_top(area: &mut Rect, rows: u16) -> Rect {
    let taken = Rect { height: rows.min(area.height), ..*area };
    (area.y, area.height) = (area.y + taken.height, area.height - taken.height);
    taken
}

fn take_bottom(area: &mut Rect, rows: u16) -> Rect {
    let height = rows.min(area.height);
    area.height -= height;
    Rect { y: area.bottom(), height, ..*area }
}

impl Layout {
    pub fn new(app: &App) -> Self {
        let screen = Rect::new(0, 0, app.size.0, app.size.1);
        let is_roomy = screen.height >= ROOMY;
        let status_lines = status_lines(app, screen.width.saturating_sub(2).into(), if is_roomy { 3 } else { 2 });
        let mut list = screen;
        let (title, subtitle) = (take_top(&mut list, 1), take_top(&mut list, 1));
        let rule = take_top(&mut list, is_roomy.into());
        let (hints, status) = (take_bottom(&mut list, 1), take_bottom(&mut list, status_lines.len() as u16));

        let details = match app.view {
            _ if !app.settings.details || !is_roomy => None,
            View::Menu(_) | View::Search(_) if screen.width >= WIDE => {
                let width = (screen.width / 5 * 2).min(80);
                list.width -= width;
                Some(Rect { x: list.right(), width, ..list })
            }
            // A long status takes its lines from the pane, so that the list does not move.
            View::Menu(_) => Some(take_bottom(&mut list, (screen.height / 3).min(14) + 1 - status.height)),
            _ => None,
        };
        let dialog = app.dialog.as_ref().map(|dialog| DialogLayout::new(dialog, screen));
        Self { title, subtitle, rule, list, details, status, status_lines, hints, dialog }
    }
}

/// At least one line and at most `most`. What does not fit is cut from the text, never from the hint.
fn status_lines(app: &App, width: usize, most: usize) -> Vec<Vec<Fragment>> {
    let status = &match &app.freshness {
        Freshness::Provisional(provisional) if app.status.text.markup().is_empty() => provisional.status(),
        _ => app.status.clone(),
    };
    let hint = if status.hint.is_empty() { String::new() } else { format!(" ({})", status.hint) };
    let mut text: Vec<char> = status.text.to_string().chars().take(most * width + 1).collect();
    let part = if status.is_warning { Part::Warning } else { Part::Text };
    let mut ellipsis = "";
    loop {
        let paragraph = Paragraph::styled(format!("{}{ellipsis}{hint}", String::from_iter(&text)), part);
        let mut lines = prose::wrap(&[paragraph.with_links(Links::None)], width).lines;
        if lines.len() <= most || text.is_empty() {
            lines.truncate(most);
            return lines;
        }
        text.truncate(text.len().saturating_sub(4));
        ellipsis = "...";
    }
}

impl DialogLayout {
    fn new(dialog: &Dialog, screen: Rect) -> Self {
        let width = screen.width.min(76).min(screen.width.saturating_sub(4).max(40));
        let lines = prose::wrap(&dialog.text, width.saturating_sub(4).into()).lines;
        let body_height = match &dialog.body {
            Body::Answers { answers, .. } => answers.len() as u16,
            Body::Input { .. } => 3,
        };
        let gap = u16::from(screen.height >= ROOMY && !lines.is_empty());
        let most = if screen.height >= ROOMY { screen.height - 4 } else { screen.height };
        let height = (lines.len().min(most.into()) as u16).saturating_add(gap + body_height + 2).min(most);
        let frame = Rect::new((screen.width - width) / 2, (screen.height - height) / 2, width, height);
        let mut text = frame.inner(Margin::new(2, 1));
        let body = take_bottom(&mut text, body_height);
        take_bottom(&mut text, gap);
        Self { frame, text, lines, body }
    }
}
