//! Applying edits, and reporting their side effects.

use crate::app::request::Request;
use crate::app::{Action, App, Effect};
use crate::kconfig::eval::{Change, Edit};
use crate::kconfig::model::SymbolId;
use crate::kconfig::text::counted;
use crate::reason::{current, link, links};

impl App {
    /// Makes the edits as one step that can be undone.
    pub(in crate::app) fn commit(&mut self, edits: Vec<Edit>) {
        self.commit_request(Request::batch(self.model(), &edits), edits);
    }

    /// As [`Self::commit`], for the edits that a request comes to.
    pub(in crate::app) fn commit_request(&mut self, request: Request, edits: Vec<Edit>) {
        let unmet_before: Vec<SymbolId> = self.config().unmet().collect();
        let changes = self.document.apply(request, edits.clone());
        self.report("", &edits, &changes);
        let unmet: Vec<SymbolId> =
            self.config().unmet().filter(|symbol| unmet_before.binary_search(symbol).is_err()).collect();
        if !unmet.is_empty() {
            let text = format!(
                "{}. Warning: that selects {} past unmet dependencies",
                self.status.text,
                links(self.model(), &unmet, 2)
            );
            self.warn(text, self.hint(Action::Undo, "to undo"));
        }
    }

    /// Says what the edits and their consequences were, and brings the screen and the journal up to date.
    pub(in crate::app) fn report(&mut self, lead: &str, edits: &[Edit], changes: &[Change]) {
        let (config, model) = (self.config(), self.model());
        let subject = match edits {
            [Edit { symbol, .. }] if model.is_option(*symbol) => {
                format!("{}={}", link(model, *symbol), current(config, *symbol))
            }
            [Edit { symbol, .. }] => format!("{}={}", link(model, *symbol), config.tri(*symbol)),
            _ => counted(edits.len(), "edit"),
        };
        let edited: rustc_hash::FxHashSet<SymbolId> = edits.iter().map(|edit| edit.symbol).collect();
        let effects = Change::by_kind(changes.iter().filter(|change| !edited.contains(&change.symbol)));
        let effects =
            ["turned off", "turned on", "changed"].into_iter().zip(effects).filter(|(_, symbols)| !symbols.is_empty());
        let effects: Vec<String> =
            effects.map(|(verb, symbols)| format!("{verb} {}", links(model, &symbols, 1))).collect();
        if effects.is_empty() {
            self.say(format!("{lead}{subject}"), "");
        } else {
            self.say(format!("{lead}{subject} also {}", effects.join(", ")), self.hint(Action::Review, "to review"));
        }
        let known = std::mem::take(&mut self.document.follow_ups.edits);
        self.after_change();
        self.mention_follow_ups(&known);
    }

    pub(in crate::app) fn after_change(&mut self) {
        self.drop_stale_fixes();
        if !self.is_provisional() {
            self.document.find_follow_ups();
        }
        self.effects.push(Effect::Journal(self.document.named_edits()));
        self.refresh();
    }
}
