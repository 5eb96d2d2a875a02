//! Keys, and what they are bound to.

use std::fmt;
use std::str::FromStr;

use super::action::Action;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Key {
    Char(char),
    Ctrl(char),
    Function(u8),
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    Home,
    End,
    Enter,
    Esc,
    Tab,
    BackTab,
    Backspace,
    Delete,
}

/// Each with its name in the settings file and on the screen.
const NAMED: [(Key, &str, &str); 15] = [
    (Key::Up, "up", "Up"),
    (Key::Down, "down", "Down"),
    (Key::Left, "left", "Left"),
    (Key::Right, "right", "Right"),
    (Key::PageUp, "pageup", "PgUp"),
    (Key::PageDown, "pagedown", "PgDn"),
    (Key::Home, "home", "Home"),
    (Key::End, "end", "End"),
    (Key::Enter, "enter", "Enter"),
    (Key::Esc, "esc", "Esc"),
    (Key::Tab, "tab", "Tab"),
    (Key::BackTab, "backtab", "Shift-Tab"),
    (Key::Backspace, "backspace", "Backspace"),
    (Key::Delete, "delete", "Delete"),
    (Key::Char(' '), "space", "Space"),
];

impl FromStr for Key {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        if let Ok(character) = text.parse::<char>() {
            return if character.is_control() { Err(()) } else { Ok(Self::Char(character)) };
        }
        let name = text.to_ascii_lowercase();
        let control = name.strip_prefix("ctrl-").and_then(|rest| rest.parse().ok()).filter(char::is_ascii_lowercase);
        let function =
            name.strip_prefix('f').and_then(|rest| rest.parse().ok()).filter(|number| (1..=12).contains(number));
        let named = NAMED.iter().find(|row| row.1 == name).map(|row| row.0);
        named.or(control.map(Self::Ctrl)).or(function.map(Self::Function)).ok_or(())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (NAMED.iter().find(|row| row.0 == *self), self) {
            (Some(row), _) => f.write_str(row.2),
            (_, Self::Ctrl(letter)) => write!(f, "Ctrl-{}", letter.to_ascii_uppercase()),
            (_, Self::Function(number)) => write!(f, "F{number}"),
            (_, Self::Char(character)) => write!(f, "{character}"),
            _ => Ok(()),
        }
    }
}

/// A key has at most one action.
#[derive(Debug, Clone, Default)]
pub struct Keymap(Vec<(Key, Action)>);

impl Keymap {
    /// Gives the action these keys and no others, taking them from any action that has them.
    pub fn bind(&mut self, action: Action, keys: &[Key]) {
        self.0.retain(|(key, bound)| *bound != action && !keys.contains(key));
        self.0.extend(keys.iter().map(|&key| (key, action)));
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
