//! Requirements that contradict each other, although each can be met alone.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::kconfig::model::{ChoiceId, Expr, ExprId, Kind, Model, Role, SymbolId};

/// An option that must be on or off.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Requirement {
    pub symbol: SymbolId,
    pub on: bool,
    pub link: Link,
}

/// How a requirement follows from the one before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Link {
    /// It is the first: a wanted value.
    Wanted,
    Needs,
    Selects,
}

/// Two chains of requirements whose ends clash.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Contradiction {
    pub chains: [Vec<Requirement>; 2],
    /// The ends are two members of this choice. Otherwise they are one option, on and off.
    pub choice: Option<ChoiceId>,
}

/// A requirement, and the index of the one that it follows from.
type Entry = (Requirement, Option<usize>);

/// Follows dependencies and unconditional selects from options that must be on or off, until two results clash.
pub fn contradiction(model: &Model, wanted: impl Iterator<Item = (SymbolId, bool)>) -> Option<Contradiction> {
    let mut waiting: VecDeque<Entry> =
        wanted.map(|(symbol, on)| (Requirement { symbol, on, link: Link::Wanted }, None)).collect();
    let mut found: Vec<Entry> = Vec::new();
    let mut by_symbol: FxHashMap<SymbolId, usize> = FxHashMap::default();
    let mut by_choice: FxHashMap<ChoiceId, usize> = FxHashMap::default();
    while let Some(entry) = waiting.pop_front() {
        let Requirement { symbol, on, .. } = entry.0;
        let index = found.len();
        found.push(entry);
        let earlier = *by_symbol.entry(symbol).or_insert(index);
        if found[earlier].0.on != on {
            return Some(Contradiction { chains: [earlier, index].map(|end| chain(&found, end)), choice: None });
        }
        if earlier != index || !on {
            continue;
        }
        if let Some(choice) = model[symbol].member_of
            && model[symbol].kind == Kind::Bool
        {
            let rival = *by_choice.entry(choice).or_insert(index);
            if rival != index {
                let chains = [rival, index].map(|end| chain(&found, end));
                return Some(Contradiction { chains, choice: Some(choice) });
            }
        }
        let mut require = |symbol, on, link| waiting.push_back((Requirement { symbol, on, link }, Some(index)));
        for term in model.conjuncts(model[symbol].direct) {
            if let Some((needed, on)) = literal(model, term)
                && model[needed].role == Role::Named
            {
                require(needed, on, Link::Needs);
            }
        }
        for &(target, _) in &model.forces[symbol] {
            let mut selects = model.forced_by[target].iter().filter(|force| force.by == symbol && force.is_select);
            let may_stay_off =
                model.dialect.evaluation.select_needs_dependencies && model[target].direct != ExprId::ALWAYS;
            if !may_stay_off && selects.any(|force| force.guard.written == ExprId::ALWAYS) {
                require(target, true, Link::Selects);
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

/// The requirements that lead to the one at `end`, the wanted value first.
fn chain(found: &[Entry], end: usize) -> Vec<Requirement> {
    let entries = std::iter::successors(Some(&found[end]), |(_, earlier)| Some(&found[(*earlier)?]));
    let mut chain: Vec<Requirement> = entries.map(|&(requirement, _)| requirement).collect();
    chain.reverse();
    chain
}
