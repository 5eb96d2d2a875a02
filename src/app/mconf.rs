//! mconf's keys: hotkey letters, a row of buttons, and Esc Esc. They come before the keymap.

use super::action::Action;
use super::command::{Command, Route};
use super::context::Context;
use super::input::key::Key;
use super::screens::Screen;
use super::screens::behaviour::Behaviour;
use super::screens::search::Focus;

pub const BUTTONS: [(&str, Action); 5] = [
    ("Select", Action::Select),
    ("Exit", Action::Back),
    ("Help", Action::Help),
    ("Save", Action::Save),
    ("Load", Action::OpenFile),
];

/// These set a value or show the help, so no entry has one as its hotkey.
const RESERVED_LETTERS: &str = "ynmh";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Escape {
    #[default]
    None,
    /// The first of two, in a menu.
    Waiting,
    /// One has closed a page or a dialog. A second that follows it out of habit does nothing.
    Spent,
}

#[derive(Default)]
pub struct MconfKeys {
    /// An index into [`BUTTONS`].
    pub button: usize,
    escape: Escape,
}

/// The letter that moves to an entry with this prompt, with its position in characters. Text in brackets has none.
pub fn hotkey(prompt: &str) -> Option<(usize, char)> {
    let mut depth = 0;
    for (position, letter) in prompt.chars().map(|letter| letter.to_ascii_lowercase()).enumerate() {
        match letter {
            '(' | '[' | '<' => depth += 1,
            ')' | ']' | '>' => depth -= 1,
            'a'..='z' if depth <= 0 && !RESERVED_LETTERS.contains(letter) => return Some((position, letter)),
            _ => {}
        }
    }
    None
}

impl MconfKeys {
    /// False if the key means what it always does.
    pub fn press(&mut self, key: Key, screen: &mut Screen, cx: &mut Context) -> bool {
        let escape = std::mem::take(&mut self.escape);
        if key == Key::Esc && escape == Escape::Spent {
            return true;
        }
        let is_free = cx.dialog.is_none();
        match screen {
            Screen::Menu(menu) if is_free && !menu.is_typing() => match key {
                Key::Esc if !cx.saves.queue.is_empty() => return false,
                Key::Esc if escape == Escape::Waiting => cx.run(Command::Act(Action::Back)),
                Key::Esc => {
                    self.escape = Escape::Waiting;
                    cx.say("Esc again to leave this menu");
                }
                Key::Right | Key::Tab => self.button = (self.button + 1) % BUTTONS.len(),
                Key::Left | Key::BackTab => self.button = (self.button + BUTTONS.len() - 1) % BUTTONS.len(),
                Key::Enter => cx.run(Command::Act(BUTTONS[std::mem::take(&mut self.button)].1)),
                Key::Char(letter) if menu.go_to_hotkey(cx.model(), letter.to_ascii_lowercase()) => {}
                Key::Char('e' | 'x') => cx.run(Command::Act(Action::Back)),
                _ => return false,
            },
            Screen::Page(page) if is_free && key == Key::Enter && matches!(page.route(), Some(Route::Help(_))) => {
                cx.run(Command::Close);
            }
            // As in mconf, Enter ends the typing, and a digit then jumps to a hit.
            Screen::Search(search) if is_free && key == Key::Enter && search.focus == Focus::Typing => {
                search.focus = if search.hits.is_empty() { Focus::Typing } else { Focus::Results };
            }
            _ => {
                self.escape = if key == Key::Esc { Escape::Spent } else { Escape::None };
                return false;
            }
        }
        true
    }
}
