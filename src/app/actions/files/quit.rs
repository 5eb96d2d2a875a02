//! Quitting.

use crate::app::views::dialog::{Answer, Reply};
use crate::app::views::prose::Paragraph;
use crate::app::{Action, App, Effect};
use crate::kconfig::text::counted;

impl App {
    /// Asks first if saving would change the file.
    pub(in crate::app) fn quit(&mut self) {
        let file = &self.document.file;
        // Provisional values do not tell whether the file is up to date.
        let only_edits_count = file.is_optional_and_absent() || (self.is_provisional() && file.bytes.is_some());
        match self.saves.queue.back_mut() {
            Some(last) => {
                last.then_quit = true;
                self.say(
                    "Quitting as soon as the compiler probes have been checked and the file is saved",
                    "Esc cancels",
                );
            }
            None if only_edits_count => self.interrupt(),
            None => self.ask_to_save_and_quit(),
        }
    }

    /// Asks first only if there are edits.
    pub(in crate::app) fn interrupt(&mut self) {
        if !self.saves.queue.is_empty() {
            self.cancel_saves();
        }
        if self.document.has_unsaved_edits() { self.ask_to_save_and_quit() } else { self.leave() }
    }

    fn ask_to_save_and_quit(&mut self) {
        let (document, name) = (&self.document, &self.document.file.name);
        let text = match &document.file.bytes {
            _ if !document.is_final && document.has_unsaved_edits() => {
                format!("Save {} to {name}?", counted(document.named_edits().len(), "edit"))
            }
            _ if !document.saving_would_change_file() => return self.leave(),
            _ if !document.changes.is_empty() => {
                format!("Save {} to {name}?", counted(document.changes.len(), "change"))
            }
            None => format!("{name} does not exist yet. Save it?"),
            Some(_) => format!("There are no edits, but {name} is not up to date with the tree. Save it?"),
        };
        let mut answers = vec![
            Answer::new("ys", "Save and quit", Reply::SaveAndQuit),
            Answer::new("nd", "Quit without saving", Reply::Discard),
            Answer::new("cr", Action::Review.description(), Reply::Act(Action::Review)),
        ];
        answers.splice(1..1, self.offer_to_keep(true));
        self.ask("Quit", vec![Paragraph::new(text)], answers);
    }

    pub(in crate::app) fn leave(&mut self) {
        self.effects.extend([Effect::Journal(Vec::new()), Effect::Quit]);
    }
}
