//! The whole explanation of a symbol.

use super::blockers::Blockers;
use super::obstacle::Refusal;
use super::source::{Origin, Source};
use super::steps::{Freedom, Reason, Step};
use super::terms::nearest_prompt;
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{Role, SymbolId, Tri};
use crate::reason::bound::Bound;

/// The value, where it comes from, and what stands in the way of each other value.
pub fn explain(config: &Config, symbol: SymbolId, source: Option<&Source>) -> Vec<Step> {
    let model = config.model();
    let mut out = Blockers::new(config);
    out.value(0, symbol);
    // Where the value has an origin, the first step has said what was asked for.
    if let Some(source) = source
        && Origin::of(config, symbol, source).is_none()
        && let Some((place, asked)) = source.overridden_line(config, symbol)
    {
        out.push(0, Reason::OverriddenLine(place, Refusal::new(config, symbol, asked)));
    }
    if model[symbol].kind.is_text() || matches!(model[symbol].role, Role::Choice(_)) {
        add_access(&mut out, config, symbol);
    } else if model[symbol].kind.is_logic() {
        add_other_values(&mut out, config, symbol);
    }
    if config.state(symbol).is_unmet() && config.tri(symbol).is_on() {
        out.push(0, Reason::Freedom(symbol, Freedom::HasUnmetDependencies));
        out.dependencies(1, symbol);
    }
    out.steps
}

/// For a string, number or choice: whether its prompt is visible.
fn add_access(out: &mut Blockers, config: &Config, symbol: SymbolId) {
    match nearest_prompt(config, symbol, Bound::ON) {
        None => out.push(0, Reason::Freedom(symbol, Freedom::HasNoPrompt)),
        Some(_) if config.state(symbol).visible.is_on() => out.push(0, Reason::Freedom(symbol, Freedom::CanBeEdited)),
        Some(node) => {
            out.push(0, Reason::Freedom(symbol, Freedom::CannotBeEdited));
            out.prompt(1, node, Bound::ON);
        }
    }
}

fn add_other_values(out: &mut Blockers, config: &Config, symbol: SymbolId) {
    let value = config.tri(symbol);
    let mut allowed = config.allowed(symbol);
    if config.model()[symbol].member_of.is_some() && allowed == [Tri::Yes] {
        let freedom = if value.is_on() { Freedom::IsPicked } else { Freedom::CanBePicked };
        return out.push(0, Reason::Freedom(symbol, freedom));
    }
    allowed.retain(|&other| other != value);
    if !allowed.is_empty() {
        out.push(0, Reason::Freedom(symbol, Freedom::CanBe(allowed.clone())));
    }
    let mut add_limit = |freedom, bound, wanted| {
        out.push(0, Reason::Freedom(symbol, freedom));
        let count = out.steps.len();
        out.reasons(1, symbol, bound);
        if out.steps.len() == count {
            out.steps[count - 1].reason = Reason::Refused(Refusal::new(config, symbol, &Value::Tri(wanted)));
        }
    };
    if !value.is_on() && allowed.is_empty() {
        add_limit(Freedom::CannotBeOn, Bound::ON, Tri::Module.promoted_if(config.is_two_valued(symbol)));
    } else if value != Tri::Yes && !allowed.contains(&Tri::Yes) {
        add_limit(Freedom::CannotBeYes, Bound::AtLeast(Tri::Yes), Tri::Yes);
    }
    if value.is_on() && !allowed.contains(&Tri::No) {
        add_limit(Freedom::CannotBeOff, Bound::OFF, Tri::No);
    }
}

/// Why the symbol does not have the value `wanted`: a line, and under it the root causes.
pub fn explain_refusal(config: &Config, symbol: SymbolId, wanted: &Value) -> Vec<Step> {
    let mut out = Blockers::new(config);
    out.refusal(symbol, wanted);
    out.steps
}
