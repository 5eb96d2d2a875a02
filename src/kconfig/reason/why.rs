//! The whole explanation of a symbol.

use super::blockers::{Blockers, nearest_prompt};

use super::{Bound, Elsewhere, Sentence};
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{Role, SymbolId, Tri};

/// The value, where it comes from, and what stands in the way of each other value.
pub fn explain(config: &Config, symbol: SymbolId, elsewhere: &Elsewhere) -> Vec<Sentence> {
    let (model, state) = (config.model(), config.state(symbol));
    let mut out = Blockers::new(config, elsewhere);
    out.headline(0, symbol, ".");
    if model[symbol].kind.is_text() || matches!(model[symbol].role, Role::Choice(_)) {
        access(&mut out, config, symbol);
    } else if model[symbol].kind.is_logic() {
        other_values(&mut out, config, symbol);
    }
    if state.is_unmet() {
        out.say(0, "Warning: it is selected past its dependencies, so it may not build:".into());
        out.dependencies(1, symbol);
    }
    out.sentences
}

/// For what has no levels: whether its prompt can be reached.
fn access(out: &mut Blockers, config: &Config, symbol: SymbolId) {
    match nearest_prompt(config, symbol, Bound::ON) {
        _ if config.state(symbol).visible.is_on() => {
            let range = config.range_text(symbol).map(|range| format!(", within the range {range}"));
            out.say(0, format!("It can be changed{}.", range.unwrap_or_default()));
        }
        Some(node) => {
            out.say(0, "It cannot be changed:".into());
            out.prompt(1, node, Bound::ON);
        }
        None => out.say(0, "It cannot be changed directly: it has no prompt.".into()),
    }
}

fn other_values(out: &mut Blockers, config: &Config, symbol: SymbolId) {
    let (model, value) = (config.model(), config.tri(symbol));
    let mut allowed = config.allowed(symbol);
    if model[symbol].member_of.is_some() && allowed == [Tri::Yes] {
        let advice = if value.is_on() { "To turn it off, pick another member." } else { "It can be picked." };
        return out.say(0, advice.into());
    }
    allowed.retain(|&other| other != value);
    if !allowed.is_empty() {
        let values: Vec<&str> = allowed.iter().map(|value| value.as_str()).collect();
        out.say(0, format!("It can be changed to {}.", values.join(" or ")));
    }
    if value != Tri::Yes && !allowed.contains(&Tri::Yes) {
        let is_shut_out = !value.is_on() && allowed.is_empty();
        out.say(0, format!("It cannot be {}:", if is_shut_out { "turned on" } else { "y" }));
        out.reasons(1, symbol, if is_shut_out { Bound::ON } else { Bound::AtLeast(Tri::Yes) });
    }
    if value.is_on() && !allowed.contains(&Tri::No) {
        out.say(0, "It cannot be turned off:".into());
        out.reasons(1, symbol, Bound::OFF);
    }
}

/// Why the symbol does not have the value `wanted`: a line, and under it the root causes.
pub fn explain_refusal(config: &Config, symbol: SymbolId, wanted: &Value, elsewhere: &Elsewhere) -> Vec<Sentence> {
    let mut out = Blockers::new(config, elsewhere);
    out.refusal(symbol, wanted);
    out.sentences
}
