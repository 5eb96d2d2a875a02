//! Routing a key or a paste to the dialog, the text field or the keymap.

pub mod field;
pub mod key;
pub mod keymap;
mod mouse;
pub mod palette;

use key::Key;

use super::views::dialog::{Body, Dialog};
use super::views::search::Focus;
use super::{Action, App, Status, View};

impl App {
    pub(super) fn press(&mut self, key: Key) {
        let is_typing = matches!(&self.view, View::Palette(_))
            || matches!(&self.view, View::Search(it) if it.focus != Focus::Results);
        let key = match key.unbound_meaning() {
            meaning if self.dialog.is_some() || self.settings.keymap.action(key).is_none() => meaning,
            meaning @ (Key::Backspace | Key::Enter) if is_typing => meaning,
            _ => key,
        };
        let action = self.settings.keymap.action(key);
        if !matches!(action, Some(Action::Redraw | Action::Suspend)) && self.saves.queue.is_empty() {
            self.status = Status::default();
        }
        match (action, key) {
            (Some(action @ (Action::Redraw | Action::Suspend)), Key::Ctrl(_)) => self.act(action),
            (Some(Action::Interrupt), Key::Ctrl(_)) if self.dialog.is_some() => self.dialog = None,
            _ if self.dialog.is_some() => self.dialog_key(key),
            (_, Key::Esc) if !self.saves.queue.is_empty() => self.cancel_saves(),
            _ if self.search_key(key) || self.palette_key(key) => {}
            (Some(action), _) => self.act(action),
            (None, _) => {}
        }
    }

    fn palette_key(&mut self, key: Key) -> bool {
        let View::Palette(palette) = &mut self.view else { return false };
        let is_editing = palette.field.press(key);
        if is_editing {
            palette.filter();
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
                palette.filter();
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
}
