//! Going back to the default, or to the file's value.

use crate::app::request::{Request, edits_back_to, is_reverted_with};
use crate::app::{Action, App};
use crate::kconfig::eval::Edit;
use crate::reason::link;

impl App {
    pub(in crate::app) fn reset(&mut self) {
        let Some(symbol) = self.editable() else { return };
        self.request_value(Edit { symbol, value: None });
    }

    /// Takes back the user's edit of the symbol, or of its choice, and leaves later edits as they are.
    pub(in crate::app) fn revert(&mut self) {
        if self.decide_item(Some(false)) {
            return;
        }
        let Some(symbol) = self.editable() else { return };
        let config = self.config();
        let name = link(config.model(), symbol);
        let edits = edits_back_to(config, &self.document.saved, &[symbol]);
        let is_requested = || self.document.edits().iter().any(|edit| is_reverted_with(config, edit.symbol, symbol));
        if !edits.is_empty() || (!self.document.is_final && is_requested()) {
            self.commit_request(Request::Revert(config.model().key(symbol)), edits);
        } else if self.document.is_changed(symbol) {
            self.say(format!("{name} only followed from another edit"), self.hint(Action::Why, "why"));
        } else {
            self.say(format!("{name} has not been edited"), "");
        }
    }
}
