//! Undo and redo.

use crate::app::App;

impl App {
    pub(in crate::app) fn undo(&mut self) {
        match self.document.undo() {
            Some((edits, changes)) => self.report("Undone: ", &edits, &changes),
            None => self.say("There is nothing to undo", ""),
        }
    }

    pub(in crate::app) fn redo(&mut self) {
        match self.document.redo() {
            Some((edits, changes)) => self.report("Redone: ", &edits, &changes),
            None => self.say("There is nothing to redo", ""),
        }
    }
}
