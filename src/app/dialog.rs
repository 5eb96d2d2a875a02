//! A question or a text field that stands in front of the screen.

use super::command::{Command, Purpose};
use super::input::field::Field;
use super::input::key::Key;
use crate::report::Row;

pub struct Answer {
    /// The first is the one shown.
    pub keys: &'static str,
    pub label: String,
    pub command: Command,
}

impl Answer {
    pub fn new(keys: &'static str, label: impl Into<String>, command: Command) -> Self {
        Self { keys, label: label.into(), command }
    }
}

pub enum Body {
    Answers { answers: Vec<Answer>, selected: usize },
    Input { purpose: Purpose, field: Field, error: Option<String>, offers: Vec<Offer> },
}

/// A path that Up and Down put into the field.
pub struct Offer {
    pub text: Vec<u8>,
    /// What it is. May be empty.
    pub note: &'static str,
}

pub struct Dialog {
    pub title: String,
    pub text: Vec<Row>,
    /// The first line of the text that is shown.
    pub top: usize,
    pub body: Body,
}

/// What comes of a key.
pub enum Reaction {
    Stay,
    /// By this many screens of the text. Down is positive.
    Scroll(isize),
    /// The dialog closes first. Esc gives [`Command::Nothing`].
    Run(Command),
    Submit(Submission),
    /// Asks for the paths that start like this.
    Complete(Vec<u8>),
}

/// The text of a field.
pub struct Submission {
    pub purpose: Purpose,
    pub text: Vec<u8>,
    /// False if it is still the text that the field was opened with.
    pub is_edited: bool,
}

/// Where the path that is being typed starts, in a field that may take several.
fn start_of_path(purpose: &Purpose, typed: &[u8]) -> usize {
    let last_space = typed.iter().rposition(|&byte| byte == b' ');
    if matches!(purpose, Purpose::KeepBases(_)) { last_space.map_or(0, |at| at + 1) } else { 0 }
}

impl Dialog {
    pub fn question(title: &str, text: Vec<Row>, answers: Vec<Answer>) -> Self {
        Self { title: title.into(), text, top: 0, body: Body::Answers { answers, selected: 0 } }
    }

    pub fn input(title: &str, text: Vec<Row>, purpose: Purpose, initial: &[u8]) -> Self {
        Self {
            title: title.into(),
            text,
            top: 0,
            body: Body::Input { purpose, field: Field::new(initial), error: None, offers: Vec::new() },
        }
    }

    pub fn press(&mut self, key: Key) -> Reaction {
        // Tab again goes through the completions.
        let has_completions = |offers: &[Offer]| offers.first().is_some_and(|offer| offer.note.is_empty());
        let key = match &self.body {
            Body::Input { field, offers, .. } if key == Key::Tab && !field.is_edited() && has_completions(offers) => {
                Key::Down
            }
            _ => key,
        };
        match (&mut self.body, key) {
            (_, Key::Esc) => return Reaction::Run(Command::Nothing),
            (_, Key::PageUp) | (Body::Answers { .. }, Key::Char('[')) => return Reaction::Scroll(-1),
            (_, Key::PageDown) | (Body::Answers { .. }, Key::Char(']')) => return Reaction::Scroll(1),
            (Body::Input { purpose, field, .. }, Key::Enter) => {
                let purpose = purpose.clone();
                return Reaction::Submit(Submission { purpose, text: field.bytes(), is_edited: field.is_edited() });
            }
            (Body::Input { purpose, field, .. }, Key::Tab) if purpose.is_path() => {
                let typed = field.bytes();
                return Reaction::Complete(typed[start_of_path(purpose, &typed)..].to_vec());
            }
            (Body::Input { field, error, offers, .. }, Key::Up | Key::Down) if !offers.is_empty() => {
                let present = offers.iter().position(|offer| offer.text == field.bytes());
                let next = match (key, present) {
                    (Key::Down, Some(present)) => present + 1,
                    (Key::Down, None) => 0,
                    (_, present) => present.unwrap_or(0) + offers.len() - 1,
                };
                *field = Field::new(&offers[next % offers.len()].text);
                *error = None;
            }
            (Body::Input { field, error, .. }, _) => {
                if field.press(key) {
                    *error = None;
                }
            }
            (Body::Answers { answers, selected }, Key::Down | Key::Right | Key::Tab | Key::Char('j')) => {
                *selected = (*selected + 1) % answers.len();
            }
            (Body::Answers { answers, selected }, Key::Up | Key::Left | Key::BackTab | Key::Char('k')) => {
                *selected = (*selected + answers.len() - 1) % answers.len();
            }
            (Body::Answers { answers, selected }, Key::Enter) => {
                return Reaction::Run(answers[*selected].command.clone());
            }
            (Body::Answers { answers, .. }, Key::Char(letter)) => {
                if let Some(answer) = answers.iter().find(|answer| answer.keys.contains(letter.to_ascii_lowercase())) {
                    return Reaction::Run(answer.command.clone());
                }
            }
            (Body::Answers { .. }, _) => {}
        }
        Reaction::Stay
    }

    /// A click on this row of the answers.
    pub fn click(&self, row: usize) -> Reaction {
        match &self.body {
            Body::Answers { answers, .. } if row < answers.len() => Reaction::Run(answers[row].command.clone()),
            _ => Reaction::Stay,
        }
    }

    pub fn paste(&mut self, text: &str) {
        if let Body::Input { field, error, .. } = &mut self.body {
            field.insert(text);
            *error = None;
        }
    }

    pub fn offer(&mut self, paths: Vec<Offer>) {
        if let Body::Input { offers, .. } = &mut self.body {
            *offers = paths;
        }
    }

    /// Fills in what all the paths start with, and offers them if there are several.
    pub fn complete(&mut self, paths: Vec<Vec<u8>>) {
        let Body::Input { purpose, field, error, offers } = &mut self.body else { return };
        let typed = field.bytes();
        let earlier = &typed[..start_of_path(purpose, &typed)];
        let paths: Vec<Vec<u8>> = paths.iter().map(|path| [earlier, path].concat()).collect();
        let Some((first, last)) = paths.first().zip(paths.last()) else {
            return self.refuse("no file's name starts like that".into());
        };
        // They are sorted, so the first and the last have least in common. Half a character is not filled in.
        let mut shared = first.iter().zip(last).take_while(|(a, b)| a == b).count();
        while shared > field.bytes().len() && first.get(shared).is_some_and(|byte| byte & 0xc0 == 0x80) {
            shared -= 1;
        }
        *field = Field::new(&first[..shared]);
        *error = None;
        offers.clear();
        if paths.len() > 1 {
            offers.extend(paths.into_iter().map(|text| Offer { text, note: "" }));
        }
    }

    /// Says under the field why its text cannot be used.
    pub fn refuse(&mut self, reason: String) {
        if let Body::Input { error, .. } = &mut self.body {
            *error = Some(reason);
        }
    }
}
