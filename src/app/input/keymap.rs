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

    /// The action's first key. For one without, how the palette reaches it.
    pub fn label(&self, action: Action) -> String {
        self.keys(action).next().map_or_else(|| format!(":{}", action.name()), |key| key.to_string())
    }

    /// All its keys.
    pub fn labels(&self, action: Action) -> String {
        self.keys(action).map(|key| key.to_string()).collect::<Vec<_>>().join(" ")
    }
}
