//! Clicks and the wheel.

use ratatui::layout::Position;

use crate::app::views::dialog::{Body, Dialog};
use crate::app::views::search::{Focus, LINES_PER_HIT};
use crate::app::{Action, App, Status, View};

impl App {
    pub(in crate::app) fn wheel(&mut self, lines: isize) {
        let height = self.layout().list.height.into();
        match &mut self.view {
            _ if self.dialog.is_some() => self.scroll_dialog(lines),
            View::Reader(reader) => reader.scroll(lines, height),
            _ => self.step(lines),
        }
    }

    /// A click selects. On a marker it also changes the value, and on what is selected it opens.
    pub(in crate::app) fn click(&mut self, position: Position) {
        const MARKER_COLUMNS: std::ops::Range<usize> = 3..6;
        let layout = self.layout();
        if let Some(dialog) = layout.dialog {
            if dialog.body.contains(position) && matches!(self.dialog, Some(Dialog { body: Body::Answers { .. }, .. }))
            {
                self.answer((position.y - dialog.body.y).into());
            }
            return;
        }
        self.status = Status::default();
        if layout.subtitle.contains(position) && matches!(self.view, View::Menu(_) | View::Reader(_)) {
            return self.act(Action::Back);
        }
        if !layout.list.contains(position) {
            return;
        }
        let (column, row) = (usize::from(position.x - layout.list.x), usize::from(position.y - layout.list.y));
        let (cursor, length, row) = match &mut self.view {
            View::Menu(menu) => (&mut menu.cursor, menu.rows.len(), row),
            View::Palette(palette) => (&mut palette.cursor, palette.actions.len(), row),
            View::Search(search) => {
                search.focus = Focus::Browsing;
                (&mut search.cursor, search.hits.len(), row / LINES_PER_HIT)
            }
            View::Reader(reader) => {
                if let Some(target) = reader.target_at(column.saturating_sub(1), row) {
                    reader.selected = target;
                    self.act(Action::Open);
                }
                return;
            }
        };
        if cursor.top + row >= length {
            return;
        }
        let was_selected = std::mem::replace(&mut cursor.position, cursor.top + row) == cursor.position;
        if MARKER_COLUMNS.contains(&column) && self.subject_symbol().is_some() {
            self.act(Action::Cycle);
        } else if was_selected {
            self.act(Action::Open);
        }
    }
}
