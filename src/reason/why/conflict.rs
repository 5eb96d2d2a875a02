//! Requirements that contradict each other, although each can be met alone.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::kconfig::model::{ChoiceId, Expr, ExprId, Model, Role, SymbolId};
use crate::reason::phrase::{Phrase, link};

/// An option that must be on or off, and the requirement that it follows from.
struct Requirement {
    symbol: SymbolId,
    on: bool,
    /// An index of an earlier requirement, and the verb that joins the two.
    because: Option<(usize, &'static str)>,
}

/// Follows dependencies and unconditional selects from options that must be on or off, until two results clash:
/// "X needs A, which selects C, but X needs C off".
pub fn contradiction(model: &Model, wanted: impl Iterator<Item = (SymbolId, bool)>) -> Option<Phrase> {
    let mut waiting: VecDeque<Requirement> =
        wanted.map(|(symbol, on)| Requirement { symbol, on, because: None }).collect();
    let mut found: Vec<Requirement> = Vec::new();
    let mut by_symbol: FxHashMap<SymbolId, usize> = FxHashMap::default();
    let mut by_choice: FxHashMap<ChoiceId, usize> = FxHashMap::default();
    while let Some(requirement) = waiting.pop_front() {
        let (symbol, on, index) = (requirement.symbol, requirement.on, found.len());
        found.push(requirement);
        match *by_symbol.entry(symbol).or_insert(index) {
            earlier if found[earlier].on != on => {
                return Some(format!("{}, but {}", chain(model, &found, earlier), chain(model, &found, index)).into());
            }
            earlier if earlier != index || !on => continue,
            _ => {}
        }
        let exclusive = model[symbol].member_of.filter(|_| model[symbol].kind == crate::kconfig::model::Kind::Bool);
        if let Some(choice) = exclusive {
            let rival = *by_choice.entry(choice).or_insert(index);
            if rival != index {
                let [first, second] = [rival, index].map(|index| chain(model, &found, index));
                let choice = link(model, model[choice].symbol);
                return Some(format!("{first}, and {second}, but only one can be picked in {choice}").into());
            }
        }
        let mut require =
            |symbol, on, verb| waiting.push_back(Requirement { symbol, on, because: Some((index, verb)) });
        for term in model.conjuncts(model[symbol].direct) {
            match literal(model, term) {
                Some((needed, on)) if model[needed].role == Role::Named => require(needed, on, "needs"),
                _ => {}
            }
        }
        for &(target, _) in &model.forces[symbol] {
            let mut selects = model.forced_by[target].iter().filter(|force| force.by == symbol && force.is_select);
            let may_stay_off =
                model.dialect.evaluation.select_needs_dependencies && model[target].direct != ExprId::ALWAYS;
            if !may_stay_off && selects.any(|force| force.guard.written == ExprId::ALWAYS) {
                require(target, true, "selects");
            }
        }
    }
    None
}

/// The symbol in `FOO` or `!FOO`, and whether the term needs it on.
fn literal(model: &Model, term: ExprId) -> Option<(SymbolId, bool)> {
    match model.exprs[term] {
        Expr::Symbol(symbol) => Some((symbol, true)),
        Expr::Not(inner) => match model.exprs[inner] {
            Expr::Symbol(symbol) => Some((symbol, false)),
            _ => None,
        },
        _ => None,
    }
}

/// "X needs A, which selects C".
fn chain(model: &Model, found: &[Requirement], last: usize) -> String {
    const MOST_STEPS: usize = 8;
    let mut steps: Vec<&Requirement> =
        std::iter::successors(Some(&found[last]), |it| Some(&found[it.because?.0])).collect();
    let Some(first) = steps.pop() else { return String::new() };
    let name = link(model, first.symbol);
    if steps.is_empty() {
        return format!("{name} must be {}", if first.on { "on" } else { "off" });
    }
    let step = |it: &&Requirement| {
        let verb = it.because.map_or("", |(_, verb)| verb);
        format!("{verb} {}{}", link(model, it.symbol), if it.on { "" } else { " off" })
    };
    let indirectly = if steps.len() > MOST_STEPS { "indirectly " } else { "" };
    format!("{name} {indirectly}{}", steps.iter().take(MOST_STEPS).rev().map(step).collect::<Vec<_>>().join(", which "))
}
