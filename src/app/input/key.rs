//! Keys, and their names.

use std::fmt;
use std::str::FromStr;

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

impl Key {
    /// What a control key means where it has no binding of its own. Terminals send these for Backspace and Enter.
    pub fn unbound_meaning(self) -> Self {
        match self {
            Self::Ctrl('h') => Self::Backspace,
            Self::Ctrl('j') => Self::Enter,
            Self::Ctrl('p') => Self::Up,
            Self::Ctrl('n') => Self::Down,
            other => other,
        }
    }

    /// The key that arrives when this one is pressed: a terminal sends the same byte for Ctrl-I as for Tab.
    pub fn as_received(self) -> Self {
        match self {
            Self::Ctrl('i') => Self::Tab,
            Self::Ctrl('m') => Self::Enter,
            other => other,
        }
    }
}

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
