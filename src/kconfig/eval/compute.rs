//! The value of one symbol, from its user value and the symbols that it reads.

use super::propagate::Ranges;
use super::{Config, State, Text, Value, float, highest, number};
use crate::kconfig::dialect::{ImplyRule, OutOfRange};
use crate::kconfig::model::{ChoiceId, DefaultOrigin, DefaultValue, Expr, Force, Kind, Range, SymbolId, Tri};

impl Config {
    /// Whether a bool or tristate symbol can only be n or y now.
    pub fn is_two_valued(&self, symbol: SymbolId) -> bool {
        self.model[symbol].kind != Kind::Tristate || !self.has_modules()
    }

    /// The strongest condition of any of its prompts.
    pub(super) fn prompt_level(&self, symbol: SymbolId) -> Tri {
        let model = &self.model;
        let level = highest(model.prompt_nodes(symbol).map(|node| self.eval(model[node].visible)));
        // Where exactly one member is y, one that could only be a module is not offered.
        let is_ruled_out = level == Tri::Module
            && model[symbol].kind == Kind::Tristate
            && model.choice_of(symbol).is_some_and(|choice| choice.has_mode && self.tri(choice.symbol) == Tri::Yes);
        if is_ruled_out { Tri::No } else { level.promoted_if(self.is_two_valued(symbol)) }
    }

    pub fn active_default(&self, symbol: SymbolId) -> Option<&DefaultValue> {
        let is_replaced = self.has_kept_default(symbol);
        let mut defaults =
            self.model.defaults[symbol].iter().filter(|it| !is_replaced || it.origin != DefaultOrigin::Own);
        defaults.find(|default| self.eval(default.guard.active).is_on())
    }

    pub fn active_range(&self, symbol: SymbolId) -> Option<&Range> {
        let ranges = if self.model[symbol].kind.is_number() { &self.model.ranges[symbol] } else { &[][..] };
        ranges.iter().find(|range| self.eval(range.guard.active).is_on())
    }

    /// The value that a `select` or `imply` currently gives its target.
    pub fn strength(&self, force: &Force) -> Tri {
        match self.tri(force.by) {
            Tri::No => Tri::No,
            value => value.min(self.eval(force.guard.active)),
        }
    }

    fn forced(&self, symbol: SymbolId, by_select: bool) -> Tri {
        let all = &self.model.forced_by[symbol];
        let (selects, implies) = all.split_at(all.partition_point(|force| force.is_select));
        let forces = if by_select { selects } else { implies };
        highest(forces.iter().map(|force| self.strength(force))).promoted_if(self.is_two_valued(symbol))
    }

    fn default_level(&self, symbol: SymbolId) -> Option<Tri> {
        let level = |default: &DefaultValue| self.eval(default.value).min(self.eval(default.guard.active));
        self.active_default(symbol).map(level).or_else(|| self.kept_default(symbol).map(Value::tri))
    }

    fn visibility(&self, symbol: SymbolId) -> Tri {
        if self.model[symbol].transitional { Tri::Yes } else { self.prompt_level(symbol) }
    }

    /// Whether an `imply` leaves the symbol only n and y.
    pub(super) fn imply_rules_out_module(&self, state: State) -> bool {
        state.implied == Tri::Yes
            && match self.model.dialect.evaluation.imply_rule {
                ImplyRule::RaisesDefault => false,
                ImplyRule::RulesOutModule => state.direct.is_on(),
                ImplyRule::AlwaysRulesOutModule => true,
            }
    }

    pub(super) fn logic_state(&self, symbol: SymbolId, user: Option<Tri>) -> State {
        let model = &*self.model;
        let dialect = &self.model.dialect;
        let mut state = self.logic_conditions(symbol);
        let visible = state.visible;
        if let Some(choice) = model[symbol].member_of {
            if visible == Tri::Yes {
                state.value = (self.picks[choice.index()] == Some(symbol)).into();
                return state;
            }
            if !model[choice].has_mode || dialect.evaluation.self_contained_choices {
                state.value = visible.min(user.unwrap_or_default());
                return state;
            }
        }
        self.logic_value(symbol, state, user)
    }

    /// The state of a bool or tristate, all but its value.
    #[inline]
    pub(super) fn logic_conditions(&self, symbol: SymbolId) -> State {
        let visible = self.visibility(symbol);
        let mut state = State { visible, written: visible.is_on(), ..State::default() };
        if self.model[symbol].member_of.is_none() {
            state.direct = self.eval(self.model[symbol].direct).promoted_if(self.is_two_valued(symbol));
            state.floor = self.forced(symbol, true);
            state.implied = self.forced(symbol, false);
        }
        state
    }

    /// Completes what [`Self::logic_conditions`] gave.
    #[inline]
    pub(super) fn logic_value(&self, symbol: SymbolId, mut state: State, user: Option<Tri>) -> State {
        let model = &*self.model;
        let dialect = &self.model.dialect;
        let two_valued = self.is_two_valued(symbol);
        let visible = state.visible;
        match user {
            Some(user) if visible.is_on() => state.value = user.min(visible),
            _ => {
                if let Some(default) = self.default_level(symbol) {
                    state.value = default;
                    state.written |= default.is_on() || dialect.output.writes_default_n;
                }
                let raises_default = dialect.evaluation.imply_rule == ImplyRule::RaisesDefault;
                if state.implied.is_on() && (raises_default || state.direct.is_on()) {
                    let cap = if raises_default { state.direct } else { Tri::Yes };
                    state.value = state.value.max(state.implied).min(cap);
                    state.written = true;
                }
            }
        }
        if model[symbol].transitional {
            (state.floor, state.implied) = (Tri::No, Tri::No);
            state.value = user.unwrap_or_default();
        }
        state.written =
            (state.written || state.floor.is_on()) && (!model[symbol].never_written || dialect.output.writes_env_bools);
        if dialect.evaluation.select_needs_dependencies && state.floor.is_on() && !state.direct.is_on() {
            // A second definition without dependencies may still show a prompt, which then cannot be changed.
            return State { value: Tri::No, floor: state.floor.min(visible), ..state };
        }
        state.value = state.value.max(state.floor).promoted_if(two_valued || self.imply_rules_out_module(state));
        state
    }

    /// What a string or number gets from a symbol named as its default or as a bound.
    pub fn text_as_source(&self, source: SymbolId) -> &[u8] {
        let reads_as_n = self.model[source].kind.is_logic() && !self.model.dialect.evaluation.defaults_copy_tristates;
        if reads_as_n { b"n" } else { self.text(source) }
    }

    /// The text of a string or number with neither a user value nor a default.
    pub fn blank(&self, kind: Kind) -> &'static [u8] {
        match kind {
            Kind::Int if self.model.dialect.evaluation.zero_default => b"0",
            Kind::Hex if self.model.dialect.evaluation.zero_default => b"0x0",
            _ => b"",
        }
    }

    /// The active default of a string or number, before its range is applied.
    pub fn default_text(&self, symbol: SymbolId) -> Option<&[u8]> {
        let Some(default) = self.active_default(symbol) else { return self.kept_default(symbol).map(Value::as_bytes) };
        match self.model.exprs[default.value] {
            Expr::Symbol(source) => Some(self.text_as_source(source)),
            _ => None,
        }
    }

    /// The bound that `text` would be clamped to, if it is outside the symbol's range.
    pub fn clamped(&self, symbol: SymbolId, text: &[u8]) -> Option<Vec<u8>> {
        let &Range { low, high, .. } = self.active_range(symbol)?;
        let kind = self.model[symbol].kind;
        number::clamp(&self.model, kind, text, (low, self.text_as_source(low)), (high, self.text_as_source(high)))
    }

    pub(super) fn text_state(&self, symbol: SymbolId, user: Option<&[u8]>, ranges: Ranges) -> (State, Text) {
        let definition = &self.model[symbol];
        let visible = self.visibility(symbol);
        let ignores_out_of_range = self.model.dialect.evaluation.out_of_range == OutOfRange::Ignored;
        let user =
            user.filter(|user| visible.is_on() && !(ignores_out_of_range && self.clamped(symbol, user).is_some()));
        let given = user.or_else(|| self.default_text(symbol));
        let written = (visible.is_on() || given.is_some()) && !definition.never_written;
        let float = if definition.kind == Kind::Float { given.map(float::normalized) } else { None };
        let text = float.as_deref().or(given).unwrap_or(self.blank(definition.kind));
        let clamped = if ranges == Ranges::Applied { self.clamped(symbol, text) } else { None };
        let state = State { visible, direct: self.eval(definition.direct), written, ..State::default() };
        (state, clamped.as_deref().unwrap_or(text).into())
    }

    /// The value that the symbol would have if neither it nor its choice had a user value.
    pub fn default_value(&self, symbol: SymbolId) -> Value {
        match self.model[symbol].member_of {
            _ if self.model[symbol].kind.is_text() => Value::Text(self.text_state(symbol, None, Ranges::Applied).1),
            Some(choice) if self.state(symbol).visible == Tri::Yes => {
                Value::Tri((self.default_member(choice) == Some(symbol)).into())
            }
            _ => Value::Tri(self.logic_state(symbol, None).value),
        }
    }

    /// Whether a minimal config must name the symbol. Tools compare it with an approximation of
    /// [`Self::default_value`], so they keep a few redundant lines.
    pub fn belongs_in_minimal(&self, symbol: SymbolId) -> bool {
        let model = &*self.model;
        let dialect = &self.model.dialect;
        let state = self.state(symbol);
        let kind = model[symbol].kind;
        if !state.written || state.visible <= state.floor {
            return false;
        }
        if kind.is_text() {
            let default = self.default_text(symbol).filter(|text| !text.is_empty()).unwrap_or(self.blank(kind));
            let clamped =
                if dialect.output.minimal_omits_clamped_default { self.clamped(symbol, default) } else { None };
            return self.text(symbol) != clamped.as_deref().unwrap_or(default);
        }
        let choice = model[symbol].member_of;
        let ignores_default = choice.is_some() && dialect.evaluation.self_contained_choices;
        // For this the tools evaluate the `select`s again, which in a loop can give another result.
        let floor = if dialect.evaluation.imitates_loops { self.logic_conditions(symbol).floor } else { state.floor };
        let default = if ignores_default { None } else { self.default_level(symbol) };
        let default = default.unwrap_or_default().max(floor);
        let is_implied = dialect.evaluation.imply_rule != ImplyRule::RulesOutModule || state.direct.is_on();
        let default = default
            .promoted_if(kind == Kind::Bool || (choice.is_none() && !self.has_modules()))
            .max(if is_implied { state.implied } else { Tri::No });
        let is_default_member = |choice: ChoiceId| {
            !model[choice].optional && kind == Kind::Bool && self.default_member(choice) == Some(symbol)
        };
        state.value != default && !(state.value == Tri::Yes && choice.is_some_and(is_default_member))
    }
}
