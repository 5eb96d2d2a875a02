//! Where a value comes from.

use super::hints::{Hints, Origin};
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{ChoiceId, DefaultOrigin, DefaultValue, ExprId, Force, Kind, Model, Role, SymbolId, Tri};
use crate::kconfig::text::{excerpt, listed};
use crate::reason::phrase::{link, links, shown, written};

const KEPT: &str = "kept from the config file, which marks it as a default although the tree's default differs";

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
        let (model, state) = (config.model(), config.state(symbol));
        let user = config.user_value(symbol).filter(|_| state.visible.is_on());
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

    pub fn as_str(self) -> &'static str {
        ["undefined", "user", "default", "no-default", "selected", "implied", "dependency", "range", "choice"]
            [self as usize]
    }
}

/// The selects, or implies, that push the symbol above `level` now: one for each symbol that has any.
pub fn active_forces(config: &Config, symbol: SymbolId, selects: bool, level: Tri) -> Vec<Force> {
    let is_active = |force: &&Force| force.is_select == selects && config.strength(force) > level;
    let mut forces: Vec<Force> = config.model().forced_by[symbol].iter().filter(is_active).copied().collect();
    forces.dedup_by_key(|force| force.by);
    forces
}

/// The symbols that hold these selects or implies.
pub fn owners(forces: &[Force]) -> Vec<SymbolId> {
    forces.iter().map(|force| force.by).collect()
}

/// `` `default y if FOO` (Kconfig:12)``.
pub fn quote_default(model: &Model, default: &DefaultValue) -> String {
    let verb = match default.origin {
        DefaultOrigin::Own => None,
        DefaultOrigin::SetDefault => Some("set default"),
        DefaultOrigin::Set => Some("set"),
    };
    if let Some((verb, owner)) = verb.zip(model[default.guard.node].symbol()) {
        let (value, place) = (written(model, default.value), model.place(default.guard.at));
        return format!("the `{verb}` to {value} in {} ({place})", link(model, owner));
    }
    let condition = match default.guard.written {
        ExprId::ALWAYS => String::new(),
        condition => format!(" if {}", written(model, condition)),
    };
    format!("`default {}{condition}` ({})", written(model, default.value), model.place(default.guard.at))
}

/// What [`undefined`] says of a name that the hints do not know.
pub(super) const NOT_DEFINED: &str = "not defined anywhere in this tree";

pub fn undefined(name: &[u8], hints: &Hints) -> String {
    match hints.elsewhere.get(name) {
        Some(others) => format!("only defined for another architecture: {}", listed(others.iter(), 4)),
        None => NOT_DEFINED.into(),
    }
}

/// What follows "FOO is y: ".
pub fn describe(config: &Config, symbol: SymbolId, hints: &Hints) -> String {
    let model = config.model();
    let user = config.user_value(symbol).filter(|_| config.state(symbol).visible.is_on());
    let default = config.active_default(symbol);
    let forced = |verb: &str, selects| {
        let forces = active_forces(config, symbol, selects, Tri::No);
        format!("{verb} by {}", links(model, &owners(&forces), 6))
    };
    let origin = || Origin::describe(Origin::of(config, symbol, hints));
    match Cause::of(config, symbol) {
        Cause::Undefined => undefined(model.raw_name(symbol), hints),
        Cause::User => format!("set {}", origin()),
        Cause::Default | Cause::NoDefault => match default {
            Some(_) if model[symbol].never_written => "taken from the environment".into(),
            Some(default) => format!("from {}", quote_default(model, default)),
            None if config.has_kept_default(symbol) => KEPT.into(),
            None if model.defaults[symbol].is_empty() => "nothing sets it, and it has no default".into(),
            None => "nothing sets it, and none of its defaults applies".into(),
        },
        Cause::Selected => forced("selected", true),
        Cause::Implied => forced("implied", false),
        Cause::Dependency => match (config.tri(symbol), user, default) {
            (Tri::No, ..) => "its dependencies are not met".into(),
            (_, None, Some(default)) => {
                format!("{} asks for y, but its dependencies cap it at m", quote_default(model, default))
            }
            _ => format!("y was set {}, but its dependencies cap it at m", origin()),
        },
        Cause::Range => {
            let given = match (user, default) {
                (Some(user), _) => format!("{}, set {},", shown(model, symbol, Some(&user)), origin()),
                (None, Some(_)) => format!("its default {}", excerpt(config.default_text(symbol).unwrap_or_default())),
                (None, None) => "0".into(),
            };
            let place = config.active_range(symbol).map(|range| model.place(range.guard.at)).unwrap_or_default();
            format!("{given} is outside the range {} ({place})", config.range_text(symbol).unwrap_or_default())
        }
        Cause::Choice => match (model[symbol].role, model[symbol].member_of) {
            (Role::Choice(choice), _) | (_, Some(choice)) => in_choice(config, symbol, choice, hints),
            _ => String::new(),
        },
    }
}

fn in_choice(config: &Config, symbol: SymbolId, choice: ChoiceId, hints: &Hints) -> String {
    let model = config.model();
    let name = link(model, model[choice].symbol);
    let Some(picked) = config.picked(choice) else { return "no member is picked".into() };
    let mut defaults =
        model.defaults[model[choice].symbol].iter().filter(|default| config.eval(default.guard.active).is_on());
    let how = match defaults.find(|default| model.exprs[default.value] == crate::kconfig::model::Expr::Symbol(picked)) {
        _ if config.user_value(picked) == Some(Value::Tri(Tri::Yes)) => {
            Origin::describe(Origin::of(config, symbol, hints))
        }
        _ if config.has_kept_default(model[choice].symbol)
            && config.marked_default(picked).is_some_and(|it| it.tri().is_on()) =>
        {
            format!("as it was {KEPT}")
        }
        Some(default) => format!("by {}", quote_default(model, default)),
        None => "as the first visible member".into(),
    };
    match symbol {
        _ if symbol == picked => format!("picked in {name} {how}"),
        _ if symbol == model[choice].symbol => format!("{} is picked {how}", link(model, picked)),
        _ => format!("it is a member of {name}, where {} is picked {how}", link(model, picked)),
    }
}
