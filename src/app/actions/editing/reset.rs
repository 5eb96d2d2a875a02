//! Going back to the default, or to the file's value.

use crate::app::{Action, App};
use crate::kconfig::eval::Edit;
use crate::kconfig::model::{SymbolId, Tri};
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
        let Some(symbol) = self.editable() else { return };
        let model = self.model();
        let group = |symbol: SymbolId| model.choice_of(symbol).map_or(symbol, |choice| choice.symbol);
        let mut edits = self.document.saved.edits_since(self.config());
        edits.retain(|edit| {
            edit.symbol == symbol
                || (group(edit.symbol) == group(symbol) && self.config().state(edit.symbol).visible != Tri::Module)
        });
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
