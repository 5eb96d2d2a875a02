//! One line of editable text. Only this file knows of `tui-textarea`.

use tui_textarea::{CursorMove, TextArea};

use super::key::Key;
use crate::kconfig::text::is_unsafe;

#[derive(Default)]
pub struct Field(Box<TextArea<'static>>);

impl Field {
    /// `text` must be printable.
    pub fn new(text: &str) -> Self {
        let mut field = Self::default();
        field.insert(text);
        field
    }

    pub fn text(&self) -> &str {
        self.0.lines().first().map_or("", String::as_str)
    }

    /// The text before the cursor, and from it on.
    pub fn around_cursor(&self) -> (&str, &str) {
        let text = self.text();
        text.split_at(text.char_indices().nth(self.0.cursor().1).map_or(text.len(), |(at, _)| at))
    }

    /// A line break in what is pasted becomes a blank, so it neither submits the field nor reaches a file.
    pub fn insert(&mut self, text: &str) {
        let text = text.trim_matches(['\r', '\n']).replace("\r\n", " ");
        self.0.insert_str(text.chars().map(|c| if is_unsafe(c) { ' ' } else { c }).collect::<String>());
    }

    /// False if the key does no editing.
    pub fn press(&mut self, key: Key) -> bool {
        let area = &mut self.0;
        match key {
            Key::Char(character) if !is_unsafe(character) => area.insert_char(character),
            Key::Backspace => _ = area.delete_char(),
            Key::Delete | Key::Ctrl('d') => _ = area.delete_next_char(),
            Key::Ctrl('u') => _ = area.delete_line_by_head(),
            Key::Ctrl('k') => _ = area.delete_line_by_end(),
            Key::Ctrl('w') => _ = area.delete_word(),
            Key::Left | Key::Ctrl('b') => area.move_cursor(CursorMove::Back),
            Key::Right | Key::Ctrl('f') => area.move_cursor(CursorMove::Forward),
            Key::Home | Key::Ctrl('a') => area.move_cursor(CursorMove::Head),
            Key::End | Key::Ctrl('e') => area.move_cursor(CursorMove::End),
            _ => return false,
        }
        true
    }
}
