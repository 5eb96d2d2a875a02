//! The mode of a choice, and which member is selected.

use super::{Config, State};
use crate::kconfig::model::{ChoiceId, Expr, SymbolId, Tri};

impl Config {
    pub fn picked(&self, choice: ChoiceId) -> Option<SymbolId> {
        self.picks[choice.index()]
    }

    pub(super) fn mode_state(&self, id: ChoiceId) -> State {
        let choice = &self.model[id];
        let visible =
            if self.model[choice.symbol].kind.is_logic() { self.prompt_level(choice.symbol) } else { Tri::No };
        if !choice.has_mode {
            return State { value: visible, visible, floor: visible, direct: Tri::Yes, ..State::default() };
        }
        let two_valued = self.is_two_valued(choice.symbol);
        let floor = if choice.optional { Tri::No } else { visible.min(Tri::Module).promoted_if(two_valued) };
        let user = self.user_tris[choice.symbol.index()].unwrap_or_default();
        let value = user.min(visible).max(floor).promoted_if(two_valued);
        State { value, visible, floor, direct: Tri::Yes, ..State::default() }
    }

    /// The state of the choice's `pick` symbol, and the member.
    pub(super) fn pick_state(&self, id: ChoiceId) -> (State, Option<SymbolId>) {
        let choice = &self.model[id];
        let mode = if choice.has_mode { self.tri(choice.symbol) } else { Tri::Yes };
        let pick = match mode {
            Tri::Yes if choice.has_mode => {
                let remembered = self.remembered_member(id).filter(|&member| self.is_offered(member));
                remembered.or_else(|| self.default_member(id))
            }
            Tri::Yes => self.pick_by_priority(id),
            _ => None,
        };
        let value = if mode == Tri::Yes && pick.is_none() { Tri::No } else { mode };
        (State { value, ..State::default() }, pick)
    }

    /// Whether the member is visible. Members are evaluated after the pick, so their states are not ready.
    fn is_offered(&self, member: SymbolId) -> bool {
        self.prompt_level(member).is_on()
    }

    /// The member that the user picked last, visible or not.
    pub fn remembered_member(&self, id: ChoiceId) -> Option<SymbolId> {
        let choice = &self.model[id];
        let was_picked = |member: &SymbolId| {
            self.stamps[member.index()] > 0 && (choice.has_mode || self.user_tris[member.index()] == Some(Tri::Yes))
        };
        choice.members.iter().copied().filter(was_picked).max_by_key(|member| self.stamps[member.index()])
    }

    /// The first default that applies and is visible, or else the first visible member.
    pub fn default_member(&self, id: ChoiceId) -> Option<SymbolId> {
        let model = &self.model;
        let choice = &self.model[id];
        let is_replaced = self.has_kept_default(choice.symbol);
        let written = if is_replaced { &[] } else { &model.defaults[choice.symbol] };
        let defaults = written.iter().filter_map(|default| match model.exprs[default.value] {
            Expr::Symbol(target) if self.eval(default.guard.active).is_on() => Some(target),
            _ => None,
        });
        let defaults = self.kept_source(choice.symbol).into_iter().chain(defaults);
        defaults.chain(choice.candidates.iter().copied()).find(|&member| self.is_offered(member))
    }

    fn pick_by_priority(&self, id: ChoiceId) -> Option<SymbolId> {
        let user = |member: &SymbolId| self.user_tris[member.index()];
        let stamp = |member: &SymbolId| self.stamps[member.index()];
        let offered = || self.model[id].members.iter().copied().filter(|&member| self.is_offered(member));
        (offered().filter(|member| user(member) == Some(Tri::Yes)).max_by_key(stamp))
            .or_else(|| self.default_member(id).filter(|member| user(member) != Some(Tri::No)))
            .or_else(|| offered().find(|member| user(member).is_none()))
            .or_else(|| offered().min_by_key(stamp))
    }
}
