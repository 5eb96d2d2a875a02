//! What each key is bound to.

use super::key::Key;
use crate::app::action::Action;

/// A key has at most one action.
#[derive(Debug, Clone, Default)]
pub struct Keymap(Vec<(Key, Action)>);

impl Keymap {
    /// Gives the action these keys and no others, taking them from any action that has them.
    pub fn bind(&mut self, action: Action, keys: &[Key]) {
        self.0.retain(|(key, bound)| *bound != action && !keys.contains(key));
        self.0.extend(keys.iter().map(|&key| (key, action)));
    }

    /// Gives `key` the action of `other`.
    pub fn bind_alike(&mut self, key: Key, other: Key) {
        self.0.retain(|binding| binding.0 != key);
        self.0.extend(self.action(other).map(|action| (key, action)));
    }

    pub fn action(&self, key: Key) -> Option<Action> {
        self.0.iter().find(|binding| binding.0 == key).map(|binding| binding.1)
    }

    pub fn keys(&self, action: Action) -> impl Iterator<Item = Key> {
        self.0.iter().filter(move |binding| binding.1 == action).map(|binding| binding.0)
    }

    /// Leaves the letters that mconf has for values, help and hidden entries. It moves with `+` and `-`.
    pub fn free_letters_for_hotkeys(&mut self) {
        let is_value = |action| matches!(action, Action::Yes | Action::Module | Action::No);
        self.0.retain(|&(key, action)| match key {
            Key::Char(letter) if letter.is_alphabetic() => is_value(action) && "ymnYMN".contains(letter),
            Key::Char('+' | '-') => false,
            _ => true,
        });
        let own = [('h', Action::Help), ('z', Action::Hidden), ('+', Action::Down), ('-', Action::Up)];
        self.0.extend(own.map(|(letter, action)| (Key::Char(letter), action)));
    }

    /// `Select` does all that a hint may say of `Open`, and the other way round.
    fn keys_or_alike(&self, action: Action) -> Vec<Key> {
        let alike = match action {
            Action::Open => Action::Select,
            Action::Select => Action::Open,
            _ => action,
        };
        let own: Vec<Key> = self.keys(action).collect();
        if own.is_empty() { self.keys(alike).collect() } else { own }
    }

    /// The action's first key. For one without, how the palette reaches it.
    pub fn label(&self, action: Action) -> String {
        self.keys_or_alike(action).first().map_or_else(|| format!(":{}", action.name()), Key::to_string)
    }

    /// The first of its keys that has a short name, or else its first.
    pub fn short_label(&self, action: Action) -> Option<String> {
        const MAX_LENGTH: usize = 5;
        let labels = || self.keys(action).map(|key| key.to_string());
        labels().find(|label| label.len() <= MAX_LENGTH).or(labels().next())
    }
}
