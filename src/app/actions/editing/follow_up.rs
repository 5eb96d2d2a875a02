//! Offering and applying follow-ups: the values that this run's edits have left behind.

use crate::app::{Action, App};
use crate::kconfig::eval::Edit;
use crate::kconfig::reason::{link, shown};
use crate::kconfig::text::listed;

impl App {
    pub(in crate::app) fn follow_up(&mut self) {
        if self.is_provisional() {
            return self.say("Follow-ups are found once the compiler probes have ended", "");
        }
        if self.document.follow_ups.edits.is_empty() {
            return self.say("No edit has left a value behind", "");
        }
        let follow_ups = self.document.follow_ups.clone();
        self.commit(follow_ups.as_resets(self.model()));
        self.say(
            format!("Followed up with {}", self.settings_in(&follow_ups.edits)),
            self.hint(Action::Undo, "to undo"),
        );
    }

    /// Adds the follow-ups to the status line, unless all of them were `known`.
    pub(in crate::app) fn mention_follow_ups(&mut self, known: &[Edit]) {
        let edits = &self.document.follow_ups.edits;
        if edits.iter().any(|edit| !known.contains(edit)) {
            let text = format!("{}. {} can follow", self.status.text.markup(), self.settings_in(edits));
            self.say(
                text,
                format!("{}, {}", self.hint(Action::FollowUp, "to follow up"), self.hint(Action::Review, "to review")),
            );
        }
    }

    fn settings_in(&self, edits: &[Edit]) -> String {
        let model = self.model();
        let setting = |it: &Edit| format!("{}={}", link(model, it.symbol), shown(model, it.symbol, it.value.as_ref()));
        listed(edits.iter().map(setting), 2)
    }
}
