//! The whole explanation of a symbol.

use super::blockers::Blockers;
use super::brief::obstacle;
use super::hints::{Hints, Origin};
use super::terms::nearest_prompt;
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{Role, SymbolId, Tri};
use crate::reason::bound::Bound;
use crate::reason::phrase::{Sentence, shown};

/// The value, where it comes from, and what stands in the way of each other value.
pub fn explain(config: &Config, symbol: SymbolId, hints: &Hints) -> Vec<Sentence> {
    let (model, state) = (config.model(), config.state(symbol));
    let mut out = Blockers::new(config, hints);
    out.headline(0, symbol, ".");
    // Where the origin is known, the headline has said what was asked for.
    if let Some((place, asked)) =
        hints.overridden_line(config, symbol).filter(|_| Origin::of(config, symbol, hints).is_none())
    {
        let (value, reason) = (shown(model, symbol, Some(asked)), obstacle(config, symbol, asked));
        out.say(0, format!("{place} asks for {value}, but {reason}."));
    }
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

/// For a string, number or choice: whether its prompt is visible.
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
        let is_stuck_off = !value.is_on() && allowed.is_empty();
        out.say(0, format!("It cannot be {}:", if is_stuck_off { "turned on" } else { "y" }));
        out.reasons(1, symbol, if is_stuck_off { Bound::ON } else { Bound::AtLeast(Tri::Yes) });
    }
    if value.is_on() && !allowed.contains(&Tri::No) {
        out.say(0, "It cannot be turned off:".into());
        out.reasons(1, symbol, Bound::OFF);
    }
}

/// Why the symbol does not have the value `wanted`: a line, and under it the root causes.
pub fn explain_refusal(config: &Config, symbol: SymbolId, wanted: &Value, hints: &Hints) -> Vec<Sentence> {
    let mut out = Blockers::new(config, hints);
    out.refusal(symbol, wanted);
    out.sentences
}
