//! Running an action by name.

use super::behaviour::{Behaviour, KeyHint, distance};
use super::cursor::Cursor;
use crate::app::action::Action;
use crate::app::command::{Command, Route};
use crate::app::context::Context;
use crate::app::input::field::Field;
use crate::app::input::key::Key;
use crate::app::layout::Shape;

pub struct Palette {
    pub field: Field,
    offered: Vec<Action>,
    /// Those that match.
    pub actions: Vec<Action>,
    pub cursor: Cursor,
}

impl Palette {
    pub fn new(cx: &Context) -> Self {
        let is_offered = |&action: &Action| !matches!(action, Action::Palette | Action::Open) && cx.applies(action);
        let offered = Action::all().filter(is_offered).collect();
        let mut palette = Self { field: Field::default(), offered, actions: Vec::new(), cursor: Cursor::default() };
        palette.filter();
        palette
    }

    /// Keeps the actions whose name or description has every typed word. Those that the text names come first.
    fn filter(&mut self) {
        let typed = self.field.text().trim().to_lowercase();
        let has_words = |action: &Action| {
            let text = format!("{} {}", action.name(), action.description().to_lowercase());
            typed.split_whitespace().all(|word| text.contains(word))
        };
        self.actions = self.offered.iter().copied().filter(has_words).collect();
        self.actions
            .sort_by_key(|action| (action.name() != typed, !action.name().starts_with(&typed), action.is_movement()));
        self.cursor = Cursor::default();
    }
}

impl Behaviour for Palette {
    fn act(&mut self, action: Action, cx: &mut Context) -> bool {
        if let Some(lines) = distance(action, self.height(cx)) {
            self.cursor.step(lines, self.actions.len());
        } else if action == Action::Open {
            cx.run(Command::Close);
            if let Some(&chosen) = self.actions.get(self.cursor.position) {
                cx.run(Command::Act(chosen));
            }
        } else {
            return false;
        }
        true
    }

    fn key_hints(&self, _cx: &Context) -> Vec<KeyHint> {
        vec![KeyHint::Fixed("Enter", "run"), KeyHint::Fixed("Esc", "back")]
    }

    fn click(&mut self, column: usize, row: usize, cx: &mut Context) {
        if self.cursor.click(column, row, self.actions.len()) == Some(Action::Select) {
            cx.run(Command::Act(Action::Open));
        }
    }

    fn wheel(&mut self, lines: isize, _cx: &mut Context) {
        self.cursor.step(lines, self.actions.len());
    }

    fn tick(&mut self, cx: &mut Context) {
        self.cursor.follow(self.actions.len(), self.height(cx));
    }

    fn press(&mut self, key: Key, _cx: &mut Context) -> bool {
        let is_editing = self.field.press(key);
        if is_editing {
            self.filter();
        }
        is_editing
    }

    fn paste(&mut self, text: &str, _cx: &mut Context) -> bool {
        self.field.insert(text);
        self.filter();
        true
    }

    fn is_typing(&self) -> bool {
        true
    }

    fn shape(&self) -> Shape {
        Shape { has_pane: false, field_rows: 1 }
    }

    fn route(&self) -> Option<Route> {
        Some(Route::Palette)
    }
}
