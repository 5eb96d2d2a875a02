//! Going back to the default, or to the file's value.

use crate::app::{Action, App};
use crate::kconfig::eval::Edit;
use crate::kconfig::reason::link;

impl App {
    pub(in crate::app) fn reset(&mut self) {
        let Some(symbol) = self.editable() else { return };
        let edit = Edit { symbol, value: None };
        let mut trial = self.config().clone();
        trial.apply(std::slice::from_ref(&edit));
        if trial.edits_since(self.config()).is_empty() {
            self.say(format!("{} already follows its default", link(self.model(), symbol)), "");
        } else {
            self.commit(vec![edit]);
        }
    }

    /// Takes back the user's edit of the symbol, or of its choice, and leaves later edits as they are.
    pub(in crate::app) fn revert(&mut self) {
        if self.decide_item(Some(false)) {
            return;
        }
        let Some(symbol) = self.editable() else { return };
        let (model, edits) = (self.model(), self.document.edits_back_to(&self.document.saved, &[symbol]));
        match edits.is_empty() {
            true if self.document.is_changed(symbol) => {
                self.say(
                    format!("{} only followed from another edit", link(model, symbol)),
                    self.hint(Action::Why, "why"),
                );
            }
            true => self.say(format!("{} has not been edited", link(model, symbol)), ""),
            false => self.commit(edits),
        }
    }
}
