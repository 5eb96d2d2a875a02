//! One line of editable bytes. Only this file knows of `tui-textarea`.

use bstr::ByteSlice;
use tui_textarea::{CursorMove, TextArea};
use unicode_segmentation::UnicodeSegmentation;

use super::key::Key;
use crate::kconfig::text::is_unsafe;

/// A byte that cannot be shown is held as the private-use character at this offset, so that it survives editing.
const RAW_BYTES: u32 = 0x10_ff00;

fn raw_byte(character: char) -> Option<u8> {
    u32::from(character).checked_sub(RAW_BYTES).map(|byte| byte as u8)
}

fn encoded(bytes: &[u8]) -> String {
    let mut text = String::new();
    for (start, end, character) in bytes.char_indices() {
        let source = &bytes[start..end];
        if source.is_utf8() && !is_unsafe(character) && raw_byte(character).is_none() {
            text.push(character);
        } else {
            text.extend(source.iter().filter_map(|&byte| char::from_u32(RAW_BYTES + u32::from(byte))));
        }
    }
    text
}

fn shown(text: &str) -> String {
    text.chars().map(|it| raw_byte(it).map_or(it.to_string(), |byte| format!("\\x{byte:02x}"))).collect()
}

#[derive(Default)]
pub struct Field {
    area: Box<TextArea<'static>>,
    is_edited: bool,
}

impl Field {
    pub fn new(bytes: &[u8]) -> Self {
        let mut field = Self::default();
        field.area.insert_str(encoded(bytes));
        field
    }

    /// For a field that holds only what was typed. A value is in [`Self::bytes`].
    pub fn text(&self) -> &str {
        self.area.lines().first().map_or("", String::as_str)
    }

    /// Whether the text has been typed in or deleted from.
    pub fn is_edited(&self) -> bool {
        self.is_edited
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.text().chars().flat_map(|it| raw_byte(it).map_or(it.to_string().into_bytes(), |byte| vec![byte])).collect()
    }

    /// As shown: the text before the cursor, the character under it with its combining marks, and the rest.
    pub fn around_cursor(&self) -> [String; 3] {
        let (before, after) = self.split_at_cursor();
        let (under, rest) = after.split_at(after.graphemes(true).next().map_or(0, str::len));
        [before, under, rest].map(shown)
    }

    fn split_at_cursor(&self) -> (&str, &str) {
        let text = self.text();
        text.split_at(text.char_indices().nth(self.area.cursor().1).map_or(text.len(), |(at, _)| at))
    }

    /// A line break in what is pasted becomes a space, so it neither submits the field nor reaches a file.
    pub fn insert(&mut self, text: &str) {
        let text = text.trim_matches(['\r', '\n']).replace("\r\n", " ").replace(is_unsafe, " ");
        self.is_edited |= self.area.insert_str(encoded(text.as_bytes()));
    }

    /// False if the key does no editing.
    pub fn press(&mut self, key: Key) -> bool {
        // The text area counts code points, but a letter and its combining marks move and go as one.
        let (before, after) = self.split_at_cursor();
        let [back, ahead] = [before.graphemes(true).next_back(), after.graphemes(true).next()]
            .map(|grapheme| 0..grapheme.map_or(0, |it| it.chars().count()));
        let length = self.text().len();
        let area = &mut self.area;
        match key {
            Key::Char(character) if !is_unsafe(character) => {
                _ = area.insert_str(encoded(character.to_string().as_bytes()))
            }
            Key::Backspace => back.for_each(|_| _ = area.delete_char()),
            Key::Delete | Key::Ctrl('d') => ahead.for_each(|_| _ = area.delete_next_char()),
            Key::Ctrl('u') => _ = area.delete_line_by_head(),
            Key::Ctrl('k') => _ = area.delete_line_by_end(),
            Key::Ctrl('w') => _ = area.delete_word(),
            Key::Left | Key::Ctrl('b') => back.for_each(|_| area.move_cursor(CursorMove::Back)),
            Key::Right | Key::Ctrl('f') => ahead.for_each(|_| area.move_cursor(CursorMove::Forward)),
            Key::Home | Key::Ctrl('a') => area.move_cursor(CursorMove::Head),
            Key::End | Key::Ctrl('e') => area.move_cursor(CursorMove::End),
            _ => return false,
        }
        self.is_edited |= self.text().len() != length;
        true
    }
}
