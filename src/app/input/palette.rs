//! Running an action by name.

use super::field::Field;
use crate::app::{Action, App, Cursor, View};

pub struct Palette {
    pub field: Field,
    pub actions: Vec<Action>,
    pub cursor: Cursor,
}

impl App {
    pub(in crate::app) fn open_palette(&mut self) {
        self.push(View::Palette(Palette::new()));
    }
}

impl Palette {
    pub fn new() -> Self {
        let mut palette = Self { field: Field::default(), actions: Vec::new(), cursor: Cursor::default() };
        palette.filter();
        palette
    }

    /// Keeps the actions whose name or description has every typed word. Those that the text names come first.
    pub fn filter(&mut self) {
        let typed = self.field.text().trim().to_lowercase();
        let has_words = |action: &Action| {
            let text = format!("{} {}", action.name(), action.description().to_lowercase());
            typed.split_whitespace().all(|word| text.contains(word))
        };
        self.actions = Action::all().filter(|&action| action != Action::Palette).filter(has_words).collect();
        let is_movement = |action: &Action| action.group() == Action::Up.group();
        self.actions
            .sort_by_key(|action| (action.name() != typed, !action.name().starts_with(&typed), is_movement(action)));
        self.cursor = Cursor::default();
    }
}
