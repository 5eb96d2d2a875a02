//! Questions and text fields that stand in front of the view.

use super::document::File;
use super::field::Field;
use super::key::Key;
use super::prose::Paragraph;
use super::{App, Format, SaveRequest};
use crate::kconfig::eval::Edit;
use crate::kconfig::model::SymbolId;

/// What an answer sets off.
#[derive(Clone)]
pub enum Reply {
    Nothing,
    Save {
        then_quit: bool,
    },
    /// The user has seen what stood in the way.
    SaveAnyway(SaveRequest),
    /// Takes the file that is there now, makes the edits on it, and saves.
    Reapply(SaveRequest, File),
    AskPath {
        format: Format,
        then_quit: bool,
    },
    AskFileToOpen,
    Review,
    Discard,
    Recover(Vec<Edit>),
    ForgetAbandoned,
}

pub struct Answer {
    /// The first is the one shown.
    pub keys: &'static str,
    pub label: String,
    pub reply: Reply,
}

impl Answer {
    pub fn new(keys: &'static str, label: impl Into<String>, reply: Reply) -> Self {
        Self { keys, label: label.into(), reply }
    }
}

/// What is being typed.
#[derive(Clone)]
pub enum Purpose {
    Value(SymbolId),
    /// A value to find a fix for.
    Goal(SymbolId),
    SavePath {
        format: Format,
        then_quit: bool,
    },
    OpenPath,
}

pub enum Body {
    Answers { answers: Vec<Answer>, selected: usize },
    Input { purpose: Purpose, field: Field, error: Option<String> },
}

/// Esc always closes it and does nothing more.
pub struct Dialog {
    pub title: String,
    pub text: Vec<Paragraph>,
    /// The first line of the text that is shown.
    pub top: usize,
    pub body: Body,
}

impl App {
    pub(super) fn ask(&mut self, title: &str, text: Vec<Paragraph>, answers: Vec<Answer>) {
        self.dialog = Some(Dialog { title: title.into(), text, top: 0, body: Body::Answers { answers, selected: 0 } });
    }

    pub(super) fn ask_text(&mut self, title: &str, text: Vec<Paragraph>, purpose: Purpose, initial: &str) {
        let body = Body::Input { purpose, field: Field::new(initial), error: None };
        self.dialog = Some(Dialog { title: title.into(), text, top: 0, body });
    }

    pub(super) fn scroll_dialog(&mut self, lines: isize) {
        let last_top =
            self.layout().dialog.map_or(0, |layout| layout.lines.len().saturating_sub(layout.text.height.into()));
        self.dialog.iter_mut().for_each(|dialog| dialog.top = dialog.top.saturating_add_signed(lines).min(last_top));
    }

    pub(super) fn dialog_key(&mut self, key: Key) {
        let page = self.layout().dialog.map_or(1, |layout| layout.text.height.max(1) as isize);
        let Some(dialog) = &mut self.dialog else { return };
        match (&mut dialog.body, key) {
            (_, Key::Esc) => self.dialog = None,
            (_, Key::PageUp) | (Body::Answers { .. }, Key::Char('[')) => self.scroll_dialog(-page),
            (_, Key::PageDown) | (Body::Answers { .. }, Key::Char(']')) => self.scroll_dialog(page),
            (Body::Input { purpose, field, .. }, Key::Enter) => {
                let (purpose, text) = (purpose.clone(), field.text().to_owned());
                self.submit(purpose, &text);
            }
            (Body::Input { field, error, .. }, _) => {
                let is_edited = field.press(key);
                error.take_if(|_| is_edited);
            }
            (Body::Answers { answers, selected }, Key::Down | Key::Right | Key::Tab | Key::Char('j')) => {
                *selected = (*selected + 1) % answers.len();
            }
            (Body::Answers { answers, selected }, Key::Up | Key::Left | Key::BackTab | Key::Char('k')) => {
                *selected = (*selected + answers.len() - 1) % answers.len();
            }
            (Body::Answers { selected, .. }, Key::Enter) => {
                let position = *selected;
                self.answer(position);
            }
            (Body::Answers { answers, .. }, Key::Char(letter)) => {
                let position = answers.iter().position(|answer| answer.keys.contains(letter.to_ascii_lowercase()));
                position.into_iter().for_each(|position| self.answer(position));
            }
            _ => {}
        }
    }

    pub(super) fn answer(&mut self, position: usize) {
        let Some(Dialog { body: Body::Answers { answers, .. }, .. }) = self.dialog.take() else { return };
        match answers.into_iter().nth(position).map_or(Reply::Nothing, |answer| answer.reply) {
            Reply::Nothing => {}
            Reply::Save { then_quit } => self.save(then_quit),
            Reply::SaveAnyway(request) => self.write(request),
            Reply::Reapply(request, file) => self.reapply(request, file),
            Reply::AskPath { format, then_quit } => self.ask_save_path(format, then_quit),
            Reply::AskFileToOpen => self.ask_open_path(),
            Reply::Review => self.act(super::Action::Review),
            Reply::Discard => self.leave(),
            Reply::Recover(edits) => self.recover(edits),
            Reply::ForgetAbandoned => self.effects.push(super::Effect::ForgetAbandoned),
        }
    }

    /// The dialog stays open, with the reason, if the text will not do.
    fn submit(&mut self, purpose: Purpose, text: &str) {
        let dialog = self.dialog.take();
        let outcome = match purpose {
            Purpose::Value(symbol) => self.set_text(symbol, text),
            Purpose::Goal(symbol) => self.fix_text(symbol, text),
            Purpose::SavePath { .. } | Purpose::OpenPath if text.trim().is_empty() => Err("a path is needed".into()),
            Purpose::SavePath { format, then_quit } => {
                self.save_to(text.into(), format, then_quit);
                Ok(())
            }
            Purpose::OpenPath => {
                // It is closed once the file has been read.
                self.effects.push(super::Effect::Open(text.into()));
                Err(String::new())
            }
        };
        if let Err(reason) = outcome {
            self.dialog = dialog;
            self.refuse_input(reason);
        }
    }

    pub(super) fn refuse_input(&mut self, reason: String) {
        if let Some(Dialog { body: Body::Input { error, .. }, .. }) = &mut self.dialog {
            *error = Some(reason).filter(|reason| !reason.is_empty());
        }
    }
}
