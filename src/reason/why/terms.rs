//! Which written conditions fail.

use crate::kconfig::eval::{Config, number};
use crate::kconfig::model::{Expr, ExprId, Kind, Model, NodeId, Relation, Role, SymbolId, Tri};
use crate::reason::bound::Bound;

/// Whether the symbol is a constant or a bare number.
pub fn is_literal(model: &Model, symbol: SymbolId) -> bool {
    let is_number = || number::in_comparison(model, (symbol, model.raw_name(symbol))).is_some();
    model[symbol].role == Role::Constant || (model[symbol].kind == Kind::Unknown && is_number())
}

/// Whether the expression is a literal that was written as one, and is not the answer of a probe.
pub fn is_written_literal(model: &Model, expr: ExprId) -> bool {
    matches!(model.exprs[expr], Expr::Symbol(value) if is_literal(model, value)) && model.exprs.probe(expr).is_none()
}

/// Whether the term is the mode of a choice, on which each of its members depends.
pub fn is_choice_mode(model: &Model, term: ExprId) -> bool {
    matches!(model.exprs[term], Expr::Symbol(symbol) if matches!(model[symbol].role, Role::Choice(_)))
}

/// Whether two terms are written alike.
fn is_same(model: &Model, one: ExprId, other: ExprId) -> bool {
    let exprs = &model.exprs;
    let probe = |term| exprs.probe(term).map(|probe| &probe.written);
    match (exprs[one], exprs[other]) {
        (Expr::Not(one), Expr::Not(other)) => is_same(model, one, other),
        (Expr::And(one), Expr::And(other)) | (Expr::Or(one), Expr::Or(other)) => {
            let mut pairs = exprs.operands(one).iter().zip(exprs.operands(other));
            exprs.operands(one).len() == exprs.operands(other).len()
                && pairs.all(|(&one, &other)| is_same(model, one, other))
        }
        (first, second) => first == second && probe(one) == probe(other),
    }
}

/// The written conditions in `expr` that keep it from meeting `bound`, which must be a lower bound. No repeats.
pub fn failing_terms(config: &Config, expr: ExprId, bound: Bound) -> Vec<ExprId> {
    /// Bounds the search for repeats.
    const MAX_COMPARED: usize = 64;
    let model = config.model();
    let mut terms: Vec<ExprId> = Vec::new();
    for term in model.conjuncts(expr) {
        let is_repeat = || terms.iter().take(MAX_COMPARED).any(|&earlier| is_same(model, earlier, term));
        if !bound.admits(config.eval(term)) && !is_repeat() {
            terms.push(term);
        }
    }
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
