//! `reset` on a choice: picking another member starts the whole configuration afresh.
//!
//! This is a step before the edit and no part of [`Config::apply`], so that plans, fragments and a replayed journal
//! change only what they name.

use super::{Config, Edit, Value};
use crate::kconfig::model::{Role, SymbolId, Tri};

impl Config {
    /// The choice that makes this edit discard every user value, if there is one.
    pub fn choice_that_resets(&self, edit: &Edit) -> Option<SymbolId> {
        let choice = self.model.choice_of(edit.symbol)?;
        let picks_another = edit.value == Some(Value::Tri(Tri::Yes))
            && self.state(edit.symbol).visible == Tri::Yes
            && self.tri(edit.symbol) != Tri::Yes;
        (picks_another && choice.resets_if.iter().any(|&condition| self.eval(condition).is_on()))
            .then_some(choice.symbol)
    }

    /// The edits that take everything back to its default. Readers come first, so that few symbols change twice.
    pub fn reset_edits(&self) -> Vec<Edit> {
        let model = &self.model;
        let is_set = |&symbol: &SymbolId| match model[symbol].role {
            // The edit of a choice covers its members.
            Role::Choice(choice) => model[choice].members.iter().any(|&member| self.user_value(member).is_some()),
            Role::Named if model[symbol].member_of.is_some() && model[symbol].kind.is_logic() => false,
            _ => self.user_value(symbol).is_some(),
        };
        model.order.iter().rev().copied().filter(is_set).map(|symbol| Edit { symbol, value: None }).collect()
    }
}
