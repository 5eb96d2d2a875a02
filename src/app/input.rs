//! Who gets a key, a paste or a click.

use ratatui::layout::Position;

use super::action::Action;
use super::dialog::{Body, Dialog};
use super::key::Key;
use super::search::{Focus, LINES_PER_HIT};
use super::{App, Status, View};

impl App {
    pub(super) fn press(&mut self, key: Key) {
        let action = self.settings.keymap.action(key);
        if !matches!(action, Some(Action::Redraw | Action::Suspend)) && self.pending_save.is_none() {
            self.status = Status::default();
        }
        match (action, key) {
            (Some(action @ (Action::Redraw | Action::Suspend)), Key::Ctrl(_)) => self.act(action),
            (Some(Action::Interrupt), Key::Ctrl(_)) if self.dialog.is_some() => self.dialog = None,
            _ if self.dialog.is_some() => self.dialog_key(key),
            (_, Key::Esc) if self.pending_save.is_some() => self.cancel_save(),
            _ if self.search_key(key) || self.palette_key(key) => {}
            (Some(action), _) => self.act(action),
            (None, _) => {}
        }
    }

    fn palette_key(&mut self, key: Key) -> bool {
        let View::Palette(palette) = &mut self.view else { return false };
        let is_editing = palette.field.press(key);
        if is_editing {
            palette.narrow();
        }
        is_editing
    }

    /// Pasted text is never taken as keys. Outside a field it is searched for.
    pub(super) fn paste(&mut self, text: &str) {
        match (&mut self.dialog, &mut self.view) {
            (Some(Dialog { body: Body::Input { field, error, .. }, .. }), _) => {
                field.insert(text);
                *error = None;
            }
            (Some(_), _) => {}
            (None, View::Palette(palette)) => {
                palette.field.insert(text);
                palette.narrow();
            }
            (None, View::Search(search)) => {
                search.field.insert(text);
                self.run_search();
            }
            (None, _) => {
                self.start_search();
                self.paste(text);
            }
        }
    }

    pub(super) fn wheel(&mut self, lines: isize) {
        let height = self.layout().list.height.into();
        match &mut self.view {
            _ if self.dialog.is_some() => self.scroll_dialog(lines),
            View::Reader(reader) => reader.scroll(lines, height),
            _ => self.step(lines),
        }
    }

    /// A click selects. On a marker it also changes the value, and on what is selected it opens.
    pub(super) fn click(&mut self, position: Position) {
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
