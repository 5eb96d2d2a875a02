//! Where a value comes from.

use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{ChoiceId, Expr, Kind, Model, Role, SymbolId, Tri};
use crate::kconfig::text::{excerpt, listed};
use crate::reason::why::{Cause, ForceKind, Hints, Origin, active_forces, owners, strongest_selectors};
use crate::report::names;
use crate::report::page::{Style, Text, text};

const KEPT: &str = "kept from the config file, which marks it as a default although the tree's default differs";
const MAX_NAMED: usize = 6;

/// What follows "FOO is ", for a name that the tree does not define.
pub fn undefined(name: &[u8], hints: &Hints) -> String {
    match hints.architectures_with(name) {
        Some(others) => format!("only defined for another architecture: {}", listed(others.iter(), 4)),
        None if hints.other_arch_symbols.is_some() => "not defined anywhere in this tree".into(),
        None => "not defined".into(),
    }
}

/// Says that there is no such option, and what may have been meant.
pub fn unknown_name(model: &Model, name: &[u8], similar: &[SymbolId], hints: &Hints) -> Text {
    if hints.architectures_with(name).is_some() {
        return text![excerpt(name), " is ", undefined(name, hints)];
    }
    let mut message = text!["unknown symbol ", excerpt(name)];
    if !similar.is_empty() {
        let names = Text::join(similar.iter().map(|&symbol| names::symbol(model, symbol)), " or ");
        message.push(text!["; did you mean ", names, "?"]);
    }
    message
}

/// "FOO is y: selected by BAR".
pub fn headline(config: &Config, symbol: SymbolId, hints: &Hints) -> Text {
    let model = config.model();
    let name = names::symbol(model, symbol);
    let cause = describe(config, symbol, hints);
    match (model[symbol].kind, model[symbol].role) {
        (_, Role::Choice(_)) => text!["In ", name, ", ", cause],
        (Kind::Unknown, _) => text![name, " is ", cause],
        _ => text![name, " is ", names::current(config, symbol), ": ", cause],
    }
}

/// What follows "set" or "picked".
fn origin(config: &Config, symbol: SymbolId, hints: &Hints) -> Text {
    let at = |place| Text::span(format!("({place})"), Style::Place);
    match hints.source.as_ref().and_then(|source| Origin::of(config, symbol, source)) {
        Some(Origin::File(place)) => text!["in the config file ", at(place)],
        Some(Origin::Defconfig(place)) => text!["in the starting defconfig ", at(place)],
        Some(Origin::Edit) => "by your edit".into(),
        None => "by the user".into(),
    }
}

/// What follows "FOO is y: ".
pub fn describe(config: &Config, symbol: SymbolId, hints: &Hints) -> Text {
    let model = config.model();
    let state = config.state(symbol);
    let user = if state.visible.is_on() { config.user_value(symbol) } else { None };
    let default = config.active_default(symbol);
    match Cause::of(config, symbol) {
        Cause::Undefined => undefined(model.raw_name(symbol), hints).into(),
        Cause::User => text!["set ", origin(config, symbol, hints)],
        Cause::Default | Cause::NoDefault => match default {
            _ if model[symbol].transitional => "it is transitional, and only passes an old value on".into(),
            Some(_) if model[symbol].never_written => "taken from the environment".into(),
            Some(default) => text!["from ", names::default(model, default)],
            None if config.has_kept_default(symbol) => KEPT.into(),
            None if model.defaults[symbol].is_empty() => "nothing sets it, and it has no default".into(),
            None => "nothing sets it, and none of its defaults applies".into(),
        },
        Cause::Selected => {
            text!["selected by ", names::symbols(model, &strongest_selectors(config, symbol), MAX_NAMED)]
        }
        Cause::Implied => {
            let impliers = owners(&active_forces(config, symbol, ForceKind::Imply, Tri::No));
            text!["implied by ", names::symbols(model, &impliers, MAX_NAMED)]
        }
        Cause::Dependency => {
            let limit =
                if state.direct == Tri::Yes { "the condition of its prompt caps" } else { "its dependencies cap" };
            match (state.value, user, default) {
                (Tri::No, ..) => "its dependencies are not met".into(),
                (_, None, Some(default)) => {
                    text![names::default(model, default), " asks for y, but ", limit, " it at m"]
                }
                _ => text!["y was set ", origin(config, symbol, hints), ", but ", limit, " it at m"],
            }
        }
        Cause::Range => {
            let given = match (user, default) {
                (Some(user), _) => {
                    text![names::value(model, symbol, Some(&user)), ", set ", origin(config, symbol, hints), ","]
                }
                (None, Some(_)) => text!["its default ", excerpt(config.default_text(symbol).unwrap_or_default())],
                (None, None) => "0".into(),
            };
            let place = config.active_range(symbol).map(|range| names::at(model, range.guard.at));
            text![
                given,
                " is outside the range ",
                config.range_text(symbol).unwrap_or_default(),
                place.unwrap_or_default()
            ]
        }
        Cause::Choice => match (model[symbol].role, model[symbol].member_of) {
            (Role::Choice(choice), _) | (_, Some(choice)) => in_choice(config, symbol, choice, hints),
            _ => Text::default(),
        },
    }
}

fn in_choice(config: &Config, symbol: SymbolId, choice: ChoiceId, hints: &Hints) -> Text {
    let model = config.model();
    let mode = model[choice].symbol;
    let Some(picked) = config.picked(choice) else { return "no member is picked".into() };
    let mut defaults = model.defaults[mode].iter().filter(|default| config.eval(default.guard.active).is_on());
    let is_kept = config.has_kept_default(mode) && config.marked_default(picked).is_some_and(|it| it.tri().is_on());
    let how = if config.user_value(picked) == Some(Value::Tri(Tri::Yes)) {
        origin(config, symbol, hints)
    } else if is_kept {
        text!["as it was ", KEPT]
    } else if config.default_member(choice) != Some(picked) {
        "since the default member is set to n".into()
    } else if let Some(default) = defaults.find(|default| model.exprs[default.value] == Expr::Symbol(picked)) {
        text!["by ", names::default(model, default)]
    } else {
        "as the first visible member".into()
    };
    if symbol == picked {
        text!["picked in ", names::symbol(model, mode), " ", how]
    } else if symbol == mode {
        text![names::symbol(model, picked), " is picked ", how]
    } else {
        text![
            "it is a member of ",
            names::symbol(model, mode),
            ", where ",
            names::symbol(model, picked),
            " is picked ",
            how
        ]
    }
}
