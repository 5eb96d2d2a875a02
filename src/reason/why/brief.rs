//! Answers that fit on one line.

use super::cause::{active_forces, owners};
use super::terms::{failing_terms, nearest_prompt};
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{Expr, Kind, Model, NodeId, Role, SymbolId, Tri};
use crate::kconfig::text::{counted, listed};
use crate::reason::bound::Bound;
use crate::reason::phrase::{Phrase, current, link, links, shown, written};

/// "FOO cannot be y: it needs BAR".
pub fn refusal(config: &Config, symbol: SymbolId, wanted: &Value) -> Phrase {
    let model = config.model();
    format!(
        "{} cannot be {}: {}",
        link(model, symbol),
        shown(model, symbol, Some(wanted)),
        obstacle(config, symbol, wanted)
    )
    .into()
}

/// "FOO cannot be changed: it needs BAR", for a string or number.
pub fn lock(config: &Config, symbol: SymbolId) -> Phrase {
    format!("{} cannot be changed: {}", link(config.model(), symbol), obstacle(config, symbol, &config.value(symbol)))
        .into()
}

pub fn obstacle(config: &Config, symbol: SymbolId, wanted: &Value) -> String {
    let (model, state) = (config.model(), config.state(symbol));
    let is_lower = wanted.tri() < state.value;
    let bound = Bound::AtLeast(if is_lower { Tri::Module } else { wanted.tri().max(Tri::Module) });
    let bound = bound.for_conditions(config.is_two_valued(symbol));
    let failing = nearest_prompt(config, symbol, bound).map(|node| failing_terms(config, model[node].visible, bound));
    match (wanted, failing) {
        (Value::Tri(Tri::Module), _) if model[symbol].kind == Kind::Bool => "it is a bool".into(),
        (Value::Tri(level), _) if state.floor > *level && (*level == Tri::No || config.has_modules()) => {
            format!("it is selected by {}", links(model, &owners(&active_forces(config, symbol, true, *level)), 3))
        }
        (_, None) => format!("it has no prompt, and its computed value is {}", current(config, symbol)),
        (_, Some(terms)) if !terms.is_empty() => {
            let needs = terms.iter().map(|&term| match model.exprs[term] {
                Expr::Symbol(_) if config.eval(term).is_on() => format!("{} at y", written(model, term)),
                Expr::Or(_) if terms.len() > 1 => format!("({})", written(model, term)),
                _ => written(model, term),
            });
            let is_dependency = !bound.admits(config.eval(model[symbol].direct));
            format!("{} needs {}", if is_dependency { "it" } else { "its prompt" }, listed(needs, 3))
        }
        (Value::Tri(Tri::Module), _) if !config.has_modules() => match model.modules {
            Some(modules) => format!("modules need {}", link(model, modules)),
            None => "this tree has no modules".into(),
        },
        (Value::Text(text), _) => match config.range_text(symbol).filter(|_| config.clamped(symbol, text).is_some()) {
            Some(range) => format!("its range is {range}, and its value is {}", current(config, symbol)),
            None => format!("its value is {}", current(config, symbol)),
        },
        _ => match model[symbol].member_of.map(|choice| (link(model, model[choice].symbol), config.picked(choice))) {
            Some((choice, Some(picked))) if picked != symbol => {
                format!("{} is picked in {choice}", link(model, picked))
            }
            Some((choice, _)) if state.visible == Tri::Yes => format!("{choice} needs exactly one member at y"),
            _ if state.implied == Tri::Yes && wanted.tri() == Tri::Module => {
                format!(
                    "it is implied by {}",
                    links(model, &owners(&active_forces(config, symbol, false, Tri::Module)), 3)
                )
            }
            _ if model[symbol].member_of.is_some() => "the mode of its choice does not allow it".into(),
            _ => "the choice must have a member".into(),
        },
    }
}

/// In a word or two, why the entry cannot be changed. `None` if it can.
pub fn access(config: &Config, node: NodeId) -> Option<&'static str> {
    let entry = &config.model()[node];
    match entry.symbol().filter(|&symbol| config.model().is_option(symbol)) {
        _ if entry.prompt.is_none() => Some("no prompt"),
        Some(symbol) if config.is_changeable(symbol) => None,
        _ if !config.shows_prompt(node) => Some("hidden"),
        Some(_) => Some("locked"),
        None => None,
    }
}

/// Names the options that depend on a command which was not run, if there are any.
pub fn skipped_commands(model: &Model) -> Option<String> {
    model.exprs.has_skipped_probes().then_some(())?;
    let mut affected = vec![false; model.symbols.len()];
    for &symbol in &model.order {
        let mut is_affected = false;
        model.for_each_read(symbol, |read, _, term| {
            is_affected |= term.and_then(|term| model.exprs.probe(term)).is_some_and(|probe| probe.skipped)
                || (affected[read.index()] && model[read].role != Role::Named);
        });
        affected[symbol.index()] = is_affected;
    }
    let names: Vec<_> =
        model.options().filter(|symbol| affected[symbol.index()]).map(|symbol| model.name(symbol)).collect();
    let count = counted(names.len(), "symbol");
    Some(format!(
        "--no-shell ran no command, so {count} and all that depends on them may be wrong: {}",
        names.join(" ")
    ))
}
