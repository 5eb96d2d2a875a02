//! Questions and text fields that stand in front of the view.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use super::prose::Paragraph;
use crate::app::actions::files::save::PendingSave;
use crate::app::actions::hook::HookStep;
use crate::app::actions::machine::MachineTask;
use crate::app::input::field::Field;
use crate::app::input::key::Key;
use crate::app::{Action, App, Effect};
use crate::kconfig::eval::NamedEdit;
use crate::kconfig::model::SymbolId;
use crate::project::config_file::state::Format;

/// What an answer does.
#[derive(Clone)]
pub enum Reply {
    Nothing,
    Act(Action),
    SaveAndQuit,
    /// The user has seen what held these up.
    ResumeSaves(Vec<PendingSave>),
    /// Takes the file that is there now, makes the edits on it, and saves.
    Reapply(PendingSave),
    AskPath(Format),
    AskFileToOpen,
    Discard,
    Recover(Vec<NamedEdit>),
    RemoveOfferedJournal,
    Hook(HookStep),
    Machine(MachineTask),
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
    SavePath(PendingSave),
    OpenPath,
    FragmentPath,
    MachinePath(MachineTask),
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
    pub(in crate::app) fn ask(&mut self, title: &str, text: Vec<Paragraph>, answers: Vec<Answer>) {
        self.dialog = Some(Dialog { title: title.into(), text, top: 0, body: Body::Answers { answers, selected: 0 } });
    }

    pub(in crate::app) fn ask_text(&mut self, title: &str, text: Vec<Paragraph>, purpose: Purpose, initial: &[u8]) {
        let body = Body::Input { purpose, field: Field::new(initial), error: None };
        self.dialog = Some(Dialog { title: title.into(), text, top: 0, body });
    }

    pub(in crate::app) fn scroll_dialog(&mut self, lines: isize) {
        let last_top =
            self.layout().dialog.map_or(0, |layout| layout.lines.len().saturating_sub(layout.text.height.into()));
        self.dialog.iter_mut().for_each(|dialog| dialog.top = dialog.top.saturating_add_signed(lines).min(last_top));
    }

    pub(in crate::app) fn dialog_key(&mut self, key: Key) {
        let page = self.layout().dialog.map_or(1, |layout| layout.text.height.max(1) as isize);
        let Some(dialog) = &mut self.dialog else { return };
        match (&mut dialog.body, key) {
            (_, Key::Esc) => self.dialog = None,
            (_, Key::PageUp) | (Body::Answers { .. }, Key::Char('[')) => self.scroll_dialog(-page),
            (_, Key::PageDown) | (Body::Answers { .. }, Key::Char(']')) => self.scroll_dialog(page),
            (Body::Input { purpose, field, .. }, Key::Enter) => {
                let purpose = purpose.clone();
                let is_edited = field.is_edited();
                let text = field.bytes();
                self.submit(purpose, text, is_edited);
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

    pub(in crate::app) fn answer(&mut self, position: usize) {
        let Some(Dialog { body: Body::Answers { answers, .. }, .. }) = self.dialog.take() else { return };
        match answers.into_iter().nth(position).map_or(Reply::Nothing, |answer| answer.reply) {
            Reply::Nothing => {}
            Reply::Act(action) => self.act(action),
            Reply::SaveAndQuit => self.save(true),
            Reply::ResumeSaves(saves) => self.resume_saves(saves),
            Reply::Reapply(save) => self.reapply(save),
            Reply::AskPath(format) => self.ask_save_path(format),
            Reply::AskFileToOpen => self.ask_open_path(),
            Reply::Hook(step) => self.effects.push(Effect::Hook(step)),
            Reply::Machine(task) => self.start_machine_task(task),
            Reply::Discard => self.leave(),
            Reply::Recover(edits) => self.recover(edits),
            Reply::RemoveOfferedJournal => self.effects.push(Effect::RemoveOfferedJournal),
        }
    }

    /// The dialog stays open, with the reason, if the text is refused.
    fn submit(&mut self, purpose: Purpose, text: Vec<u8>, is_edited: bool) {
        let dialog = self.dialog.take();
        let outcome = match purpose {
            Purpose::Value(symbol) => self.set_text(symbol, &text, is_edited),
            Purpose::Goal(symbol) => self.fix_text(symbol, &text),
            Purpose::SavePath(_)
            | Purpose::OpenPath
            | Purpose::FragmentPath
            | Purpose::MachinePath(MachineTask::ListedDevices)
                if text.trim_ascii().is_empty() =>
            {
                Err("a path is needed".into())
            }
            Purpose::MachinePath(task) => {
                self.open_machine_page(task, text);
                Ok(())
            }
            Purpose::SavePath(save) => {
                self.save_to(save, text);
                Ok(())
            }
            Purpose::OpenPath | Purpose::FragmentPath => {
                let read = if matches!(purpose, Purpose::OpenPath) { Effect::Open } else { Effect::ReadFragment };
                // It is closed once the file has been read.
                self.effects.push(read(OsString::from_vec(text).into()));
                Err(String::new())
            }
        };
        if let Err(reason) = outcome {
            self.dialog = dialog;
            self.refuse_input(reason);
        }
    }

    pub(in crate::app) fn refuse_input(&mut self, reason: String) {
        if let Some(Dialog { body: Body::Input { error, .. }, .. }) = &mut self.dialog {
            *error = Some(reason).filter(|reason| !reason.is_empty());
        }
    }
}
