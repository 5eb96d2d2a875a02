//! Passes the conditions of blocks down to entries, and those of entries down to their attributes.

use super::Draft;
use super::choices::choice_at;
use crate::kconfig::model::{Entry, Expr, ExprId, Guard, Kind, Model, NodeId, Relation, Role, SymbolId};

/// What the entries in a block inherit from it.
#[derive(Clone, Copy)]
struct Inherited {
    /// Within a choice that has a mode, only the conditions since that choice.
    depends: ExprId,
    visible_if: ExprId,
}

pub fn inherit(model: &mut Model, draft: &mut Draft) {
    let mut inherited = vec![Inherited { depends: ExprId::ALWAYS, visible_if: ExprId::ALWAYS }; model.nodes.len()];
    for node in model.node_ids() {
        let written = draft.nodes[node.index()];
        let outer = inherited[written.block.index()];
        let own = gate(model, outer.depends, written.depends);
        let (in_choice, shown_in_choice) = choice_terms(model, node, written.choice);
        let entry = model[node].entry;
        let visible_if = match model[node].symbol() {
            Some(_) => outer.visible_if,
            None if model.dialect.evaluation.menu_visibility_ignores_modules => with_plain_m(model, written.visible_if),
            None => written.visible_if,
        };
        model[node].depends = model.exprs.all(&[in_choice, own]);
        model[node].visible = model.exprs.all(&[shown_in_choice, own, written.prompt_condition, visible_if]);
        if matches!(entry, Entry::Menu | Entry::If | Entry::Choice(_)) {
            let has_mode = choice_at(model, node).is_some_and(|choice| model[choice].has_mode);
            let for_entries = if model.dialect.evaluation.entry_visibility_ignores_modules {
                with_plain_m(model, written.visible_if)
            } else {
                written.visible_if
            };
            inherited[node.index()] = Inherited {
                depends: if has_mode { ExprId::ALWAYS } else { own },
                visible_if: gate(model, outer.visible_if, for_entries),
            };
        }
    }
    join_definitions(model);

    for (symbol, default) in &mut draft.defaults {
        activate(model, &mut default.guard);
        if matches!(model[default.guard.node].entry, Entry::ConfigDefault(_)) {
            default.guard.active = model.exprs.all(&[default.guard.active, model[*symbol].direct]);
        }
    }
    for (_, range) in draft.ranges.iter_mut() {
        activate(model, &mut range.guard);
    }
    for (target, force) in &mut draft.forces {
        activate(model, &mut force.guard);
        if model.dialect.evaluation.weak_inequality
            && model[force.by].kind == Kind::Bool
            && model[*target].kind == Kind::Tristate
        {
            let terms = model.conjuncts(force.guard.active);
            let terms: Vec<ExprId> = terms.into_iter().map(|term| weaken(model, term, false)).collect();
            force.guard.active = model.exprs.all(&terms);
        }
    }
}

fn activate(model: &mut Model, guard: &mut Guard) {
    guard.active = model.exprs.all(&[model[guard.node].depends, guard.written]);
}

/// Both conditions as a single term, so that evaluating it costs the same at any depth.
fn gate(model: &mut Model, outer: ExprId, own: ExprId) -> ExprId {
    let both = model.exprs.all(&[outer, own]);
    if let Expr::Symbol(_) = model.exprs[both] {
        return both;
    }
    let gate = model.add_symbol(b"", Role::Gate(both));
    model.exprs.add(Expr::Symbol(gate))
}

/// What being in a choice with a mode adds to an entry's dependencies, and to its prompt's condition.
/// Members' prompts decide the pick, so they alone read the mode itself.
fn choice_terms(model: &mut Model, node: NodeId, choice: Option<NodeId>) -> (ExprId, ExprId) {
    let Some(id) = choice.and_then(|choice| choice_at(model, choice)).filter(|&id| model[id].has_mode) else {
        return (ExprId::ALWAYS, ExprId::ALWAYS);
    };
    let mode = model[id].symbol;
    let pick = model[id].pick;
    let member = model[node].symbol().filter(|&symbol| model[symbol].member_of == Some(id));
    let needs_yes = model[mode].kind == Kind::Tristate && member.is_some_and(|it| model[it].kind != Kind::Tristate);
    let mut term = |symbol| {
        model.exprs.add(if needs_yes {
            Expr::Compare(Relation::Equal, symbol, SymbolId::YES)
        } else {
            Expr::Symbol(symbol)
        })
    };
    let effective_mode = if model.dialect.evaluation.self_contained_choices { mode } else { pick };
    (term(effective_mode), term(if member.is_some() { mode } else { effective_mode }))
}

fn join_definitions(model: &mut Model) {
    let mut terms = Vec::new();
    for symbol in model.symbol_ids() {
        terms.clear();
        terms.extend(model.definitions[symbol].iter().map(|&node| model[node].depends));
        if !model.dialect.evaluation.bare_definition_frees {
            terms.retain(|&term| term != ExprId::ALWAYS);
        } else if terms.iter().any(|&term| model.exprs[term] == Expr::Symbol(SymbolId::YES)) {
            // The other conditions are not read at all, so they cannot form a loop.
            continue;
        }
        if !terms.is_empty() {
            model[symbol].direct = model.exprs.any(&terms);
        }
    }
}

/// `expr`, with `m` as a plain constant that does not depend on modules being enabled.
fn with_plain_m(model: &mut Model, expr: ExprId) -> ExprId {
    match model.exprs[expr] {
        Expr::IfModules => model.exprs.add(Expr::Symbol(SymbolId::MODULE)),
        Expr::Not(inner) => {
            let inner = with_plain_m(model, inner);
            model.exprs.add(Expr::Not(inner))
        }
        whole @ (Expr::And(list) | Expr::Or(list)) => {
            let mut terms = model.exprs.operands(list).to_vec();
            for term in terms.iter_mut() {
                *term = with_plain_m(model, *term);
            }
            if matches!(whole, Expr::And(_)) { model.exprs.all(&terms) } else { model.exprs.any(&terms) }
        }
        _ => expr,
    }
}

/// `expr`, or its negation, with each `T != n` on a tristate replaced by `T`.
fn weaken(model: &mut Model, expr: ExprId, negated: bool) -> ExprId {
    match model.exprs[expr] {
        Expr::Not(inner) => weaken(model, inner, !negated),
        whole @ (Expr::And(list) | Expr::Or(list)) => {
            let mut terms = model.exprs.operands(list).to_vec();
            for term in terms.iter_mut() {
                *term = weaken(model, *term, negated);
            }
            if matches!(whole, Expr::And(_)) != negated { model.exprs.all(&terms) } else { model.exprs.any(&terms) }
        }
        Expr::Compare(relation, symbol, SymbolId::NO)
            if model[symbol].kind == Kind::Tristate
                && relation == if negated { Relation::Equal } else { Relation::Unequal } =>
        {
            model.exprs.add(Expr::Symbol(symbol))
        }
        _ if negated => model.exprs.add(Expr::Not(expr)),
        _ => expr,
    }
}
