//! Setting a bool, a tristate or a choice.

use crate::app::preview::next_value;
use crate::app::views::topics::Topic;
use crate::app::views::topics::fix::Wanted;
use crate::app::{Action, App, Freshness, View};
use crate::kconfig::eval::{Edit, Value};
use crate::kconfig::model::{Kind, Role, SymbolId, Tri};
use crate::kconfig::reason::fix::{Goal, Want};
use crate::kconfig::reason::{self, link};

impl App {
    /// The symbol under the cursor, if it has a type.
    pub(in crate::app) fn editable(&self) -> Option<SymbolId> {
        self.subject_symbol().filter(|&symbol| self.model()[symbol].kind != Kind::Unknown)
    }

    pub(in crate::app) fn cycle(&mut self) {
        if self.decide_item(None) {
            return;
        }
        let Some(node) = self.subject() else { return };
        let (config, model) = (self.config(), self.model());
        let is_choice = |symbol: SymbolId| matches!(model[symbol].role, Role::Choice(_));
        match self.editable().filter(|&symbol| !is_choice(symbol) || config.is_changeable(symbol)) {
            Some(symbol) if model[symbol].kind.is_text() => self.edit_text(symbol),
            Some(symbol) => {
                self.set(symbol, next_value(config, symbol).unwrap_or((!config.tri(symbol).is_on()).into()))
            }
            None if model[node].is_page() => self.open_page(node),
            None => {}
        }
    }

    pub(in crate::app) fn set_level(&mut self, level: Tri) {
        if level != Tri::Module && self.decide_item(Some(level.is_on())) {
            return;
        }
        match (&self.view, self.editable()) {
            (View::Reader(reader), _) if matches!(reader.topic, Topic::Fix(_)) => self.retarget_fix(level),
            (_, Some(symbol)) if self.model()[symbol].kind.is_text() => {
                self.say(format!("{} takes text", link(self.model(), symbol)), self.hint(Action::Open, "to edit"));
            }
            (_, Some(symbol)) => self.set(symbol, level),
            (_, None) => {}
        }
    }

    fn set(&mut self, symbol: SymbolId, level: Tri) {
        let config = self.config();
        // A value that the probes may still change is recorded as the user's, so that it lasts.
        let is_settled = self.freshness == Freshness::Fresh || config.user_value(symbol) == Some(Value::Tri(level));
        if config.tri(symbol) == level && !config.is_new(symbol) && (is_settled || !config.is_changeable(symbol)) {
            self.say(format!("{} is already {level}", link(self.model(), symbol)), "");
        } else if config.allowed(symbol).contains(&level) {
            self.commit_with_reset(Edit::tri(symbol, level));
        } else if config.tri(symbol) != level {
            self.refuse(symbol, Value::Tri(level));
        }
    }

    /// Picking another member of a choice with `reset` first takes everything back to its default.
    fn commit_with_reset(&mut self, edit: Edit) {
        if self.config().choice_that_resets(&edit).is_none() {
            return self.commit(vec![edit]);
        }
        let picked = link(self.model(), edit.symbol).to_string();
        self.commit([self.config().reset_edits(), vec![edit]].concat());
        self.warn(
            format!("Picking {picked} reset all other settings to their defaults"),
            format!("{}, {}", self.hint(Action::Review, "to review"), self.hint(Action::Undo, "to undo")),
        );
    }

    fn refuse(&mut self, symbol: SymbolId, wanted: Value) {
        self.warn(reason::refusal(self.config(), symbol, &wanted), self.why_and_fix());
        self.refused = Some(Wanted::Value(Goal { symbol, want: Want::Is(wanted) }));
    }

    pub(in crate::app) fn why_and_fix(&self) -> String {
        format!("{}, {}", self.hint(Action::Why, "why"), self.hint(Action::Fix, "to fix"))
    }
}
