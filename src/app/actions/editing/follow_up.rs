//! Offering and applying follow-ups: the values that this run's edits have left behind.

use rustc_hash::FxHashSet;

use crate::app::{Action, App};
use crate::kconfig::eval::Edit;
use crate::reason::settings;

const MOST_NAMED: usize = 2;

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
            format!("Followed up with {}", settings(self.model(), &follow_ups.edits, MOST_NAMED)),
            self.hint(Action::Undo, "to undo"),
        );
    }

    /// Adds the follow-ups to the status line, unless all of them were `known`.
    pub(in crate::app) fn mention_follow_ups(&mut self, known: &[Edit]) {
        let (edits, known) = (&self.document.follow_ups.edits, FxHashSet::from_iter(known));
        if edits.iter().any(|edit| !known.contains(edit)) {
            let text =
                format!("{}. {} can follow", self.status.text.markup(), settings(self.model(), edits, MOST_NAMED));
            self.say(
                text,
                format!("{}, {}", self.hint(Action::FollowUp, "to follow up"), self.hint(Action::Review, "to review")),
            );
        }
    }
}
