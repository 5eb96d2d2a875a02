//! Setting a bool, a tristate or a choice.

use crate::app::preview::next_value;
use crate::app::request::{Request, Verdict, judge};
use crate::app::views::topics::Topic;
use crate::app::views::topics::fix::Wanted;
use crate::app::{Action, App, View};
use crate::kconfig::eval::{Edit, NamedEdit, Value};
use crate::kconfig::model::{Kind, Role, SymbolId, Tri};
use crate::reason::fix::{Goal, Want};
use crate::reason::{self, link, shown};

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
        self.request_value(Edit::tri(symbol, level));
    }

    /// Gives one option a value or its default, if it can have that.
    pub(in crate::app) fn request_value(&mut self, edit: Edit) {
        let model = self.model();
        let symbol = edit.symbol;
        let name = link(model, symbol);
        let request = Request::Set(NamedEdit::new(model, &edit));
        let is_possible = edit.value != Some(Value::Tri(Tri::Module)) || model[symbol].kind == Kind::Tristate;
        match (judge(self.config(), &edit), edit.value.clone()) {
            (Verdict::Accepted(edits), _) => {
                let resets = self.config().choice_that_resets(&edit).is_some();
                self.commit_request(request, edits);
                if resets {
                    self.warn(
                        format!("Picking {name} reset all other settings to their defaults"),
                        format!("{}, {}", self.hint(Action::Review, "to review"), self.hint(Action::Undo, "to undo")),
                    );
                }
            }
            // The value that it seems to have already may not be its real one.
            (Verdict::Unchanged, _) if !self.document.is_final => self.commit_request(request, vec![edit]),
            (Verdict::Unchanged, None) => self.say(format!("{name} already follows its default"), ""),
            (Verdict::Unchanged, Some(value)) => {
                self.say(format!("{name} is already {}", shown(model, symbol, Some(&value))), "");
            }
            (Verdict::Refused, value) if self.may_change(symbol) && is_possible => {
                let value = shown(model, symbol, value.as_ref());
                self.commit_request(request, vec![edit]);
                self.say(format!("{name}={value} is noted, and will be checked when the compiler probes end"), "");
            }
            (Verdict::Refused, value) => self.refuse(symbol, value.unwrap_or(self.config().default_value(symbol))),
        }
    }

    fn refuse(&mut self, symbol: SymbolId, wanted: Value) {
        self.warn(reason::refusal(self.config(), symbol, &wanted), self.why_and_fix());
        self.refused = Some(Wanted::Value(Goal { symbol, want: Want::Is(wanted) }));
    }

    pub(in crate::app) fn why_and_fix(&self) -> String {
        format!("{}, {}", self.hint(Action::Why, "why"), self.hint(Action::Fix, "to fix"))
    }
}
