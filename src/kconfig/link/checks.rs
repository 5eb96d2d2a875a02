//! Mistakes that only show once the whole tree is known.

use super::Draft;
use super::choices::entries_in_choices;
use crate::kconfig::diagnostic::Fault;
use crate::kconfig::dialect::Spelling;
use crate::kconfig::eval::number;
use crate::kconfig::model::{Entry, Expr, ExprId, Kind, Location, Model, Role, SymbolId};

/// Returns the warnings.
pub fn check(model: &Model, draft: &Draft) -> Result<Vec<Fault>, Box<Fault>> {
    if !model.dialect.syntax.spellings.has(Spelling::LooseChoice) {
        strict_choices(model, draft)?;
    }
    transitional(model, draft)?;

    let mut warnings = Vec::new();
    let mut warn = |at: Location, message: String| warnings.push(*Fault::new(at, message));
    for node in model.node_ids() {
        if let Entry::Config(symbol) | Entry::MenuConfig(symbol) | Entry::ConfigDefault(symbol) = model[node].entry
            && model[symbol].kind == Kind::Unknown
        {
            warn(model[node].at, format!("{} is defined without a type", model.name(symbol)));
        } else if matches!(model[node].entry, Entry::Choice(mode) if model[mode].kind == Kind::Unknown) {
            warn(model[node].at, "the choice has no type, so none of its members can be picked".into());
        }
    }
    for &(symbol, default) in &draft.defaults {
        let at = default.guard.at;
        let name = || model.name(symbol);
        match (model[symbol].role, model.exprs[default.value]) {
            _ if model.exprs.probe(default.value).is_some_and(|probe| probe.skipped) => {}
            (Role::Choice(choice), Expr::Symbol(target)) if !model.is_candidate(choice, target) => {
                warn(at, format!("the default {} is not a member of {}", model.name(target), name()));
            }
            (_, Expr::Symbol(value)) if model[symbol].kind.is_number() && !is_number(model, symbol, value) => {
                warn(at, format!("the default of {} is not a valid number", name()));
            }
            (_, Expr::Symbol(_)) => {}
            _ if model[symbol].kind.is_text() => warn(at, format!("the default of {} must be a single value", name())),
            _ => {}
        }
    }
    for &(symbol, range) in &draft.ranges {
        if !model[symbol].kind.is_number() {
            warn(range.guard.at, format!("{} has a range, but is not an int or a hex", model.name(symbol)));
        } else if !is_number(model, symbol, range.low) || !is_number(model, symbol, range.high) {
            warn(range.guard.at, format!("a bound of the range of {} is not a valid number", model.name(symbol)));
        }
    }
    for &(target, force) in &draft.forces {
        if let Some(wrong) = [force.by, target].into_iter().find(|&symbol| model[symbol].kind.is_text()) {
            let word = if force.is_select { "select" } else { "imply" };
            warn(force.guard.at, format!("`{word}` has no effect: {} is not a bool or tristate", model.name(wrong)));
        }
    }
    Ok(warnings)
}

fn is_number(model: &Model, owner: SymbolId, value: SymbolId) -> bool {
    match model[value].kind {
        Kind::Unknown => number::is_valid(&model.dialect, model[owner].kind, model.raw_name(value)),
        kind => kind.is_number(),
    }
}

fn strict_choices(model: &Model, draft: &Draft) -> Result<(), Box<Fault>> {
    let mut choices = model.node_ids().filter(|&node| matches!(model[node].entry, Entry::Choice(_)));
    if let Some(node) = choices.find(|&node| model[node].prompt.is_none()) {
        return Err(Fault::new(model[node].at, "a choice must have a prompt"));
    }
    for (node, symbol, _) in entries_in_choices(model, draft) {
        let elsewhere = model.prompt_nodes(symbol).find(|&other| model[other].page != model[node].page);
        let (at, problem) = if model[node].prompt.is_none() {
            (model[node].at, "must have a prompt")
        } else if model[symbol].kind != Kind::Bool {
            (model[node].at, "must be a bool")
        } else if let Some(default) = model.defaults[symbol].first() {
            (default.guard.at, "cannot have a default; give the choice one")
        } else if let Some(other) = elsewhere {
            (model[other].at, "cannot have a prompt outside its choice")
        } else {
            continue;
        };
        return Err(Fault::new(at, format!("the choice member {} {problem}", model.name(symbol))));
    }
    Ok(())
}

fn transitional(model: &Model, draft: &Draft) -> Result<(), Box<Fault>> {
    for symbol in model.symbol_ids().filter(|&symbol| model[symbol].transitional) {
        let mut nodes = model.definitions[symbol].iter().map(|&node| &model[node]);
        let at = (nodes.find(|node| node.prompt.is_some() || node.depends != ExprId::ALWAYS).map(|node| node.at))
            .or(model.defaults[symbol].first().map(|default| default.guard.at))
            .or(model.ranges[symbol].first().map(|range| range.guard.at))
            .or_else(|| {
                let forces = if model.forces[symbol].is_empty() { &[][..] } else { &draft.forces };
                forces.iter().find(|(_, force)| force.by == symbol).map(|(_, force)| force.guard.at)
            });
        if let Some(at) = at {
            let name = model.name(symbol);
            return Err(Fault::new(at, format!("the transitional symbol {name} can only have a type and help")));
        }
    }
    Ok(())
}
