//! Which written conditions fail.

use rustc_hash::FxHashSet;

use crate::kconfig::eval::{Config, number};
use crate::kconfig::model::{ExprId, NodeId, Relation, SymbolId, Tri};
use crate::reason::bound::Bound;
use crate::reason::phrase::written;

/// The written conditions in `expr` that keep it from meeting `bound`, which must be a lower one.
pub fn failing_terms(config: &Config, expr: ExprId, bound: Bound) -> Vec<ExprId> {
    let model = config.model();
    let mut seen = FxHashSet::default();
    let mut terms = model.conjuncts(expr);
    terms.retain(|&term| !bound.admits(config.eval(term)) && seen.insert(written(model, term)));
    terms
}

/// The prompt that is nearest to being shown at this level.
pub fn nearest_prompt(config: &Config, symbol: SymbolId, bound: Bound) -> Option<NodeId> {
    let model = config.model();
    model.prompt_nodes(symbol).min_by_key(|&node| failing_terms(config, model[node].visible, bound).len())
}

/// The nearest value of `symbol`, a bool or tristate among the `sides` of a comparison, that makes it true.
pub fn satisfying_level(config: &Config, symbol: SymbolId, relation: Relation, sides: [SymbolId; 2]) -> Option<Tri> {
    let holds = |value: &Tri| {
        let [left, right] =
            sides.map(|it| (it, if it == symbol { value.as_str().as_bytes() } else { config.text(it) }));
        relation.holds(number::compare(config.model(), left, right))
    };
    Tri::ALL.into_iter().filter(holds).min_by_key(|&value| (value as u8).abs_diff(config.tri(symbol) as u8))
}
