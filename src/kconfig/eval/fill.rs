//! Assigns a value to every symbol at once, for `--allyesconfig` and similar modes.

use super::{Config, Edit, Rewrite, Value, Walk};
use crate::kconfig::model::{Kind, NodeId, Role, SymbolId, Tri};

/// Chances in percent, as `KCONFIG_PROBABILITY` gives them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Odds {
    pub bool_yes: u32,
    pub tristate_yes: u32,
    pub tristate_module: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fill {
    All(Tri),
    Random { seed: u64, odds: Odds },
}

impl Rewrite<'_> {
    /// Gives a value to each prompted bool and tristate that has none.
    pub fn fill(&mut self, fill: Fill) {
        let model = self.config().shared_model();
        let mut rng = fastrand::Rng::with_seed(if let Fill::Random { seed, .. } = fill { seed } else { 0 });
        for symbol in model.symbol_ids() {
            let definition = &model[symbol];
            if !definition.kind.is_logic() || model.prompt_node(symbol).is_none() {
                continue;
            }
            if let (Role::Choice(choice), Fill::Random { .. }) = (definition.role, fill)
                && self.config().remembered_member(choice).is_none()
            {
                self.pick_at_random(model[choice].members.clone(), &mut rng);
            }
            let goes_by_priority = model.choice_of(symbol).is_some_and(|choice| !choice.has_mode);
            if goes_by_priority || self.config().user_value(symbol).is_some() {
                continue;
            }
            let value = match fill {
                Fill::All(Tri::No) => definition.on_in_allnoconfig.into(),
                Fill::All(value) => value,
                Fill::Random { odds, .. } => match rng.u32(0..100) {
                    roll if definition.kind == Kind::Bool => (roll < odds.bool_yes).into(),
                    roll if roll < odds.tristate_yes => Tri::Yes,
                    roll => Tri::Module.min((roll < odds.tristate_yes + odds.tristate_module).into()),
                },
            };
            self.set(symbol, Some(Value::Tri(value)));
        }
    }

    /// Changes each user value `from` into `to`, where the symbol can be a module.
    pub(super) fn convert(&mut self, from: Tri, to: Tri) {
        for symbol in self.config().model().symbol_ids() {
            let config = self.config();
            let is_exclusive = config.model[symbol].member_of.is_some() && config.state(symbol).visible == Tri::Yes;
            if !config.is_two_valued(symbol) && !is_exclusive && config.user_value(symbol) == Some(Value::Tri(from)) {
                self.set(symbol, Some(Value::Tri(to)));
            }
        }
    }

    /// Picks every member without a user value, in random order, so that there is a fallback if the last one is hidden.
    fn pick_at_random(&mut self, mut members: Vec<SymbolId>, rng: &mut fastrand::Rng) {
        let model = self.config().shared_model();
        members.retain(|&member| model[member].kind.is_logic() && self.config().user_value(member).is_none());
        rng.shuffle(&mut members);
        for member in members {
            self.stamp(member);
            if model.choice_of(member).is_some_and(|choice| !choice.has_mode) {
                self.set(member, Some(Value::Tri(Tri::Yes)));
            }
        }
    }
}

impl Config {
    /// Answers each prompt in menu order with the allowed value nearest to `wanted`, or else with its current value.
    pub fn answer_in_menu_order(&mut self, wanted: Tri) {
        let model = self.shared_model();
        let mut walk = Walk::new(&model, NodeId::ROOT);
        while let Some(node) = walk.advance(self) {
            let Some(symbol) = model[node].symbol().filter(|&symbol| model[symbol].kind != Kind::Unknown) else {
                continue;
            };
            if model[symbol].member_of.is_some() && self.state(symbol).visible == Tri::Yes {
                continue;
            }
            let allowed = self.allowed(symbol);
            let answer =
                [wanted, wanted.promoted_if(true), Tri::Module, Tri::No].into_iter().find(|it| allowed.contains(it));
            if self.is_changeable(symbol) {
                self.apply(&[Edit { symbol, value: Some(answer.map_or(self.value(symbol), Value::Tri)) }]);
            }
            if let Role::Choice(choice) = model[symbol].role
                && let Some(member) = self.picked(choice)
            {
                self.apply(&[Edit::tri(member, Tri::Yes)]);
            }
        }
    }
}
