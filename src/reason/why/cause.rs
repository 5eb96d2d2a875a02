//! Where a value comes from.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{Force, Kind, Role, SymbolId, Tri};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Undefined,
    User,
    Default,
    NoDefault,
    Selected,
    Implied,
    /// Dependencies keep it off, or below what the user or a default asks.
    Dependency,
    Range,
    Choice,
}

impl Cause {
    pub fn of(config: &Config, symbol: SymbolId) -> Self {
        let model = config.model();
        let state = config.state(symbol);
        let user = if state.visible.is_on() { config.user_value(symbol) } else { None };
        let default = config.active_default(symbol);
        let is_kept = config.has_kept_default(symbol);
        let unset = if default.is_some() || is_kept { Self::Default } else { Self::NoDefault };
        match model[symbol].kind {
            Kind::Unknown => Self::Undefined,
            _ if model[symbol].member_of.is_some() && state.visible == Tri::Yes => Self::Choice,
            _ if !state.value.is_on() && !state.written && !config.eval(model[symbol].direct).is_on() => {
                Self::Dependency
            }
            _ if matches!(model[symbol].role, Role::Choice(_)) => Self::Choice,
            kind if kind.is_text() => {
                let given = user.as_ref().map(Value::as_bytes).or(config.default_text(symbol));
                match config.clamped(symbol, given.unwrap_or(config.blank(kind))) {
                    Some(_) => Self::Range,
                    None if user.is_some() => Self::User,
                    None => unset,
                }
            }
            _ if state.floor.is_on() && state.floor == state.value => Self::Selected,
            _ if user.as_ref().is_some_and(|user| user.tri() > state.value) => Self::Dependency,
            _ if user.is_some() => Self::User,
            _ if is_kept && config.marked_default(symbol) == Some(&Value::Tri(state.value)) => Self::Default,
            _ if state.value.is_on()
                && state.implied.is_on()
                && default.is_none_or(|it| config.eval(it.value) < state.value.min(state.implied)) =>
            {
                Self::Implied
            }
            _ if state.direct == Tri::Module && default.is_some_and(|it| config.eval(it.value) > state.value) => {
                Self::Dependency
            }
            _ => unset,
        }
    }

    /// Its name in JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Undefined => "undefined",
            Self::User => "user",
            Self::Default => "default",
            Self::NoDefault => "no-default",
            Self::Selected => "selected",
            Self::Implied => "implied",
            Self::Dependency => "dependency",
            Self::Range => "range",
            Self::Choice => "choice",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ForceKind {
    Select,
    Imply,
}

impl ForceKind {
    pub fn of(force: &Force) -> Self {
        if force.is_select { Self::Select } else { Self::Imply }
    }
}

/// The selects, or implies, that push the symbol above `level` now. One for each option, the strongest first.
pub fn active_forces(config: &Config, symbol: SymbolId, kind: ForceKind, level: Tri) -> Vec<Force> {
    let is_active = |force: &&Force| ForceKind::of(force) == kind && config.strength(force) > level;
    let mut forces: Vec<Force> = config.model().forced_by[symbol].iter().filter(is_active).copied().collect();
    forces.sort_by_key(|force| Reverse(config.strength(force)));
    let mut seen = FxHashSet::default();
    forces.retain(|force| seen.insert(force.by));
    forces
}

/// The options whose selects give the symbol its lowest allowed value. A selector that is m does not explain a y.
pub fn strongest_selectors(config: &Config, symbol: SymbolId) -> Vec<SymbolId> {
    let needs_yes = config.state(symbol).floor == Tri::Yes && !config.is_two_valued(symbol);
    let weaker = if needs_yes { Tri::Module } else { Tri::No };
    owners(&active_forces(config, symbol, ForceKind::Select, weaker))
}

/// The options that have these selects or implies, each once.
pub fn owners(forces: &[Force]) -> Vec<SymbolId> {
    let mut seen = FxHashSet::default();
    forces.iter().map(|force| force.by).filter(|&owner| seen.insert(owner)).collect()
}
