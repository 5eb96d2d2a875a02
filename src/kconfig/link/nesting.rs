//! The menu tree: blocks, and the submenus implied by an entry depending on the one before it.

use super::Draft;
use crate::kconfig::model::{Entry, Expr, ExprId, Model, NodeId, Relation, Role, SymbolId};

pub fn nest(model: &mut Model, draft: &Draft) {
    // The stack of open blocks, each followed by the symbols in it that the next entry could nest under.
    let mut open = vec![NodeId::ROOT];
    for node in model.node_ids() {
        let block = draft.nodes[node.index()].block;
        while let Some(&top) = open.last()
            && top != block
            && !(draft.nodes[top.index()].block == block && nests_under(model, draft, node, top))
        {
            open.pop();
        }
        let above = open.last().copied().unwrap_or(NodeId::ROOT);
        let is_shown = model[above].prompt.is_some() || model[above].is_page();
        let parent = if is_shown { above } else { model[above].parent };
        let (page, indent) =
            if model[parent].is_page() { (parent, 0) } else { (model[parent].page, model[parent].indent + 1) };
        (model[node].parent, model[node].page, model[node].indent) = (parent, page, indent);
        open.push(node);
    }
    for node in (1..model.nodes.len()).rev().map(NodeId::new) {
        let parent = model[node].parent;
        model[parent].end = model[parent].end.max(model[node].end);
    }
}

fn conditions(draft: &Draft, node: NodeId) -> [ExprId; 2] {
    let written = &draft.nodes[node.index()];
    [written.depends, written.prompt_condition]
}

fn nests_under(model: &Model, draft: &Draft, node: NodeId, above: NodeId) -> bool {
    let (Entry::Config(symbol) | Entry::MenuConfig(symbol)) = model[above].entry else { return false };
    if let Entry::Choice(choice) = model[draft.nodes[node.index()].block].entry
        && matches!(model[choice].role, Role::Choice(choice) if !model[choice].has_mode)
    {
        return false;
    }
    let mut requires = false;
    let mut excludes = false;
    let mut mentions = false;
    for condition in conditions(draft, node) {
        model.exprs.for_each_leaf(condition, &mut |term| match model.exprs[term] {
            Expr::Symbol(other) => mentions |= other == symbol,
            Expr::Compare(_, left, right) => mentions |= left == symbol || right == symbol,
            _ => {}
        });
    }
    if !mentions {
        return false;
    }
    for condition in conditions(draft, node) {
        requires |= implies_on(model, condition, symbol, false);
        excludes |= implies_on(model, condition, symbol, true);
    }
    let dialect = &model.dialect;
    if requires || !dialect.syntax.nests_on_mention {
        return requires;
    }
    // The C tools first merge terms that repeat, so `A || A` requires A.
    let is_on = Shape::Compare(Relation::Unequal, symbol, SymbolId::NO);
    shapes(model, conditions(draft, node).into_iter()).contains(&is_on)
        || (dialect.syntax.nests_on_negation || !excludes) && has_all_conditions(model, draft, node, above)
}

/// Whether `expr`, or its negation, can only hold while `symbol` is on.
fn implies_on(model: &Model, expr: ExprId, symbol: SymbolId, negated: bool) -> bool {
    match model.exprs[expr] {
        Expr::Symbol(other) => !negated && other == symbol,
        Expr::Not(inner) => model.dialect.syntax.nests_on_mention && implies_on(model, inner, symbol, !negated),
        whole @ (Expr::And(list) | Expr::Or(list)) => {
            matches!(whole, Expr::And(_)) != negated
                && model.exprs.operands(list).iter().any(|&term| implies_on(model, term, symbol, negated))
        }
        Expr::Compare(relation, left, right) if left == symbol => matches!(
            (if negated { relation.negated() } else { relation }, right),
            (Relation::Equal, SymbolId::YES | SymbolId::MODULE) | (Relation::Unequal, SymbolId::NO)
        ),
        _ => false,
    }
}

/// Whether `node` is only ever shown while `above` is, judged by the terms of their conditions.
fn has_all_conditions(model: &Model, draft: &Draft, node: NodeId, above: NodeId) -> bool {
    if model[above].prompt.is_none() {
        return true;
    }
    let needed = shapes(model, conditions(draft, above).into_iter());
    if needed.is_empty() {
        return true;
    }
    let block_of = |node: &NodeId| Some(draft.nodes[node.index()].block);
    let blocks = std::iter::successors(block_of(&node), block_of)
        .take_while(|&block| block != NodeId::ROOT && !matches!(model[block].entry, Entry::Choice(_)));
    let inherited = blocks.map(|block| draft.nodes[block.index()].depends);
    let present = shapes(model, conditions(draft, node).into_iter().chain(inherited));
    needed.iter().all(|term| present.binary_search(term).is_ok())
}

/// A condition reduced to whether it is on, so that spellings of the same thing compare equal.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    Compare(Relation, SymbolId, SymbolId),
    All(Vec<Shape>),
    Any(Vec<Shape>),
}

impl Shape {
    fn conjoin(self, terms: &mut Vec<Shape>) {
        match self {
            Self::All(parts) => terms.extend(parts),
            Self::Compare(Relation::Unequal, SymbolId::YES, SymbolId::NO) => {}
            other => terms.push(other),
        }
    }
}

/// The sorted conjuncts of the conditions.
fn shapes(model: &Model, conditions: impl Iterator<Item = ExprId>) -> Vec<Shape> {
    let mut shapes = Vec::new();
    for condition in conditions {
        shape(model, condition, false).conjoin(&mut shapes);
    }
    shapes.sort();
    shapes
}

fn shape(model: &Model, expr: ExprId, negated: bool) -> Shape {
    let compare = |relation: Relation, left: SymbolId, right: SymbolId| {
        let relation = if negated { relation.negated() } else { relation };
        let is_bool = model[left].kind == crate::kconfig::model::Kind::Bool;
        match (relation, right) {
            (Relation::Equal | Relation::Unequal, SymbolId::YES) if is_bool => {
                Shape::Compare(relation.negated(), left, SymbolId::NO)
            }
            _ => Shape::Compare(relation, left, right),
        }
    };
    match model.exprs[expr] {
        Expr::Symbol(symbol) => compare(Relation::Unequal, symbol, SymbolId::NO),
        Expr::IfModules => compare(Relation::Unequal, SymbolId::MODULE, SymbolId::NO),
        Expr::Compare(relation, left, right) => compare(relation, left, right),
        Expr::Not(inner) => shape(model, inner, !negated),
        whole @ (Expr::And(list) | Expr::Or(list)) => {
            let is_all = matches!(whole, Expr::And(_)) != negated;
            let mut parts: Vec<Shape> = Vec::new();
            for &term in model.exprs.operands(list) {
                match shape(model, term, negated) {
                    Shape::Any(inner) if !is_all => parts.extend(inner),
                    part if is_all => part.conjoin(&mut parts),
                    part => parts.push(part),
                }
            }
            parts.sort();
            parts.dedup();
            match parts.len() {
                1 => parts.remove(0),
                _ if is_all => Shape::All(parts),
                _ => Shape::Any(parts),
            }
        }
    }
}
