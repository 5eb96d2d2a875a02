//! Conditions that hold whatever the values are. The C tools fold them away, and so see no loop through them.

use crate::kconfig::model::{Expr, ExprId, Kind, Model, SymbolId};

/// Replaces with y each `||` that has both a bool and its negation as operands, as in `!(A && B) || B`.
pub fn fold(model: &mut Model) {
    let mut alternatives = Vec::new();
    for term in (0..model.exprs.count()).map(ExprId::new) {
        if !matches!(model.exprs[term], Expr::Or(_)) {
            continue;
        }
        alternatives.clear();
        gather(model, term, false, &mut alternatives);
        // Most have no negation at all.
        if alternatives.iter().any(|&(_, is_negated)| is_negated) {
            alternatives.sort_unstable();
            if alternatives.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1) {
                model.exprs.replace(term, Expr::Symbol(SymbolId::YES));
            }
        }
    }
}

/// Collects the bools that each suffice to make the term y, and whether each is negated.
fn gather(model: &Model, term: ExprId, is_negated: bool, found: &mut Vec<(SymbolId, bool)>) {
    match (model.exprs[term], is_negated) {
        (Expr::Symbol(symbol), _) if model[symbol].kind == Kind::Bool => found.push((symbol, is_negated)),
        (Expr::Not(inner), _) => gather(model, inner, !is_negated, found),
        (Expr::Or(list), false) | (Expr::And(list), true) => {
            for &operand in model.exprs.operands(list).iter() {
                gather(model, operand, is_negated, found);
            }
        }
        _ => {}
    }
}
