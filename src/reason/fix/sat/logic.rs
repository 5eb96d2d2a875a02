//! Bools, tristates and choices in the circuit.

use batsat::Lit;
use rustc_hash::FxHashMap;

use super::circuit::Level;
use super::encoder::Encoder;
use crate::kconfig::dialect::ImplyRule;
use crate::kconfig::eval::{Edit, Value};
use crate::kconfig::model::{ChoiceId, Expr, Kind, SymbolId, Tri};

impl Encoder<'_> {
    /// The user's value after any edit to one of `values`, and whether there is one.
    fn user_level(&mut self, symbol: SymbolId, values: &[Tri], possible: Lit) -> (Level, Lit) {
        let user = self.base.user_value(symbol).map(|value| value.tri());
        let is_new = |&value: &Tri| {
            Some(value) != user && (value != Tri::Module || self.base.model()[symbol].kind == Kind::Tristate)
        };
        let values: Vec<Tri> = values.iter().copied().filter(is_new).collect();
        let inputs = self.offer(values.iter().map(|&value| Edit::tri(symbol, value)), possible);
        let edited = self.circuit.or(&inputs);
        let mut branches = vec![self.circuit.only_if(!edited, self.circuit.fixed(user.unwrap_or_default()))];
        for (&value, &input) in values.iter().zip(&inputs) {
            branches.push(self.circuit.only_if(input, self.circuit.fixed(value)));
            if value == Tri::Module {
                self.require_any(&[!input, self.has_modules()]);
            }
        }
        (self.circuit.highest(&branches), self.circuit.or(&[edited, self.circuit.constant(user.is_some())]))
    }

    fn default_level(&mut self, symbol: SymbolId) -> Level {
        let defaults = &self.base.model().defaults[symbol];
        let conditions: Vec<Level> = defaults.iter().map(|default| self.expr(default.guard.active)).collect();
        let (firsts, _) = self.circuit.first_of(&conditions.iter().map(|level| level.on).collect::<Vec<_>>());
        let mut branches = Vec::new();
        for ((default, condition), first) in defaults.iter().zip(conditions).zip(firsts) {
            let value = self.expr(default.value);
            branches.push(self.circuit.lowest(&[Level::two_valued(first), condition, value]));
        }
        self.circuit.highest(&branches)
    }

    fn forced(&mut self, symbol: SymbolId, by_select: bool) -> Level {
        let mut strengths = Vec::new();
        for force in self.base.model().forced_by[symbol].iter().filter(|force| force.is_select == by_select) {
            let terms = [self.level(force.by), self.expr(force.guard.active)];
            strengths.push(self.circuit.lowest(&terms));
        }
        let level = self.circuit.highest(&strengths);
        self.circuit.promoted_if(self.is_two_valued(symbol), level)
    }

    pub(super) fn option(&mut self, symbol: SymbolId) -> Level {
        let model = self.base.model();
        let two_valued = self.is_two_valued(symbol);
        if model[symbol].transitional {
            return self.circuit.fixed(self.base.tri(symbol));
        }
        let visible = self.visibility(symbol);
        let mut default = self.default_level(symbol);
        if let Some(choice) = model.choice_of(symbol) {
            let as_module = self.circuit.is(visible, Tri::Module);
            let (user, has_user) = self.user_level(symbol, &[Tri::No, Tri::Module], as_module);
            let capped = self.circuit.lowest(&[user, visible]);
            let follows_user = self.circuit.and(&[as_module, has_user]);
            let has_defaults = choice.has_mode && !model.dialect.evaluation.self_contained_choices;
            let default = self.circuit.only_if(self.circuit.constant(has_defaults), default);
            let unpicked = self.circuit.either(follows_user, capped, default);
            let picked = self.picked.get(&symbol).copied().unwrap_or(self.circuit.constant(false));
            let level = self.circuit.either(visible.yes, Level::two_valued(picked), unpicked);
            return self.circuit.promoted_if(two_valued, level);
        }

        let direct = self.expr(model[symbol].direct);
        let direct = self.circuit.promoted_if(two_valued, direct);
        let mut floor = self.forced(symbol, true);
        let mut implied = self.forced(symbol, false);
        let ignores_selects = self.circuit.constant(model.dialect.evaluation.select_needs_dependencies);
        let stays_off = self.circuit.and(&[ignores_selects, floor.on, !direct.on]);
        if model.dialect.evaluation.select_needs_dependencies {
            let capped = self.circuit.lowest(&[floor, visible]);
            floor = self.circuit.either(stays_off, capped, floor);
        }
        if !self.base.state(symbol).is_unmet() {
            self.require_any(&[!floor.on, direct.on]);
            self.require_any(&[!floor.yes, direct.yes]);
        }
        let rule = model.dialect.evaluation.imply_rule;
        let rules_out_module = match rule {
            ImplyRule::RaisesDefault => self.circuit.constant(false),
            ImplyRule::RulesOutModule => self.circuit.and(&[implied.yes, direct.on]),
            ImplyRule::AlwaysRulesOutModule => implied.yes,
        };
        if rule != ImplyRule::RaisesDefault {
            implied = self.circuit.only_if(direct.on, implied);
        }
        let mut raised = self.circuit.highest(&[default, implied]);
        if rule == ImplyRule::RaisesDefault {
            raised = self.circuit.lowest(&[raised, direct]);
        }
        default = self.circuit.either(implied.on, raised, default);

        let (user, has_user) = self.user_level(symbol, &Tri::ALL, visible.on);
        let capped = self.circuit.lowest(&[user, visible]);
        let follows_user = self.circuit.and(&[visible.on, has_user]);
        let own = self.circuit.either(follows_user, capped, default);
        let level = self.circuit.highest(&[own, floor]);
        let promotes = self.circuit.or(&[two_valued, rules_out_module]);
        let level = self.circuit.promoted_if(promotes, level);
        self.circuit.only_if(!stays_off, level)
    }

    /// One input for each member: the user picks it.
    fn pick_edits(&mut self, id: ChoiceId) -> Vec<Lit> {
        if !self.pick_edits.contains_key(&id) {
            let members = self.base.model()[id].members.iter();
            let inputs = self.offer(members.map(|&member| Edit::tri(member, Tri::Yes)), self.circuit.constant(true));
            self.pick_edits.insert(id, inputs);
        }
        self.pick_edits[&id].clone()
    }

    pub(super) fn mode(&mut self, id: ChoiceId) -> Level {
        let choice = &self.base.model()[id];
        let visible = self.visibility(choice.symbol);
        let visible =
            self.circuit.only_if(self.circuit.constant(self.base.model()[choice.symbol].kind.is_logic()), visible);
        if !choice.has_mode {
            return visible;
        }
        let inputs = self.pick_edits(id);
        let picks = self.circuit.or(&inputs);
        let is_fixed = !choice.optional && self.base.model()[choice.symbol].kind == Kind::Bool;
        let can_set = self.circuit.and(&[visible.on, !picks, self.circuit.constant(!is_fixed)]);
        let (user, _) = self.user_level(choice.symbol, &Tri::ALL[usize::from(!choice.optional)..], can_set);
        let floor = self.circuit.fixed(if choice.optional { Tri::No } else { Tri::Module });
        let asked = self.circuit.highest(&[user, floor, Level::two_valued(picks)]);
        let level = self.circuit.lowest(&[asked, visible]);
        self.circuit.promoted_if(self.is_two_valued(choice.symbol), level)
    }

    pub(super) fn pick(&mut self, id: ChoiceId) -> Level {
        let base = self.base;
        let model = self.base.model();
        let choice = &model[id];
        let mode = if choice.has_mode { self.level(choice.symbol) } else { self.circuit.fixed(Tri::Yes) };
        let mut offered: FxHashMap<SymbolId, Lit> = FxHashMap::default();
        // The first of these whose member is visible and whose condition holds is picked.
        let mut order: Vec<(SymbolId, Lit)> = Vec::new();
        for (&member, input) in choice.members.iter().zip(self.pick_edits(id)) {
            let visible = self.visibility(member);
            self.require_any(&[!input, visible.yes]);
            offered.insert(member, visible.on);
            order.push((member, input));
        }
        let always = self.circuit.constant(true);
        let user = |member: SymbolId| base.user_value(member).as_ref().map(Value::tri);
        let mut by_age = choice.members.clone();
        by_age.sort_by_key(|&member| base.assigned(member).stamp);
        if choice.has_mode {
            order.extend(base.remembered_member(id).map(|member| (member, always)));
        } else {
            order.extend(
                by_age.iter().rev().filter(|&&member| user(member) == Some(Tri::Yes)).map(|&member| (member, always)),
            );
        }

        let mut defaults: Vec<(SymbolId, Lit)> = Vec::new();
        for default in &model.defaults[choice.symbol] {
            if let Expr::Symbol(target) = model.exprs[default.value] {
                let terms = [self.expr(default.guard.active).on, self.visibility(target).on];
                offered.entry(target).or_insert(terms[1]);
                defaults.push((target, self.circuit.and(&terms)));
            }
        }
        for &candidate in &choice.candidates {
            defaults.push((candidate, *offered.entry(candidate).or_insert_with(|| self.visibility(candidate).on)));
        }
        let (firsts, _) = self.circuit.first_of(&defaults.iter().map(|&(_, applies)| applies).collect::<Vec<_>>());
        let defaults = defaults.iter().zip(firsts).map(|(&(member, _), first)| (member, first));
        order.extend(defaults.filter(|&(member, _)| choice.has_mode || user(member) != Some(Tri::No)));
        order.extend(choice.members.iter().filter(|&&member| user(member).is_none()).map(|&member| (member, always)));
        order.extend(by_age.iter().map(|&member| (member, always)));

        let conditions: Vec<Lit> =
            order.iter().map(|(member, holds)| self.circuit.and(&[offered[member], *holds])).collect();
        let (firsts, none) = self.circuit.first_of(&conditions);
        for member in &choice.members {
            self.picked.remove(member);
        }
        for (&(member, _), first) in
            order.iter().zip(firsts).filter(|((member, _), _)| model[*member].member_of == Some(id))
        {
            let earlier = self.picked.get(&member).copied().unwrap_or(!always);
            self.picked.insert(member, self.circuit.or(&[earlier, first]));
        }
        let is_empty = self.circuit.and(&[mode.yes, none]);
        self.circuit.only_if(!is_empty, mode)
    }
}
