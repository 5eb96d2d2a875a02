//! Which symbols make up each choice, and by which rule it is evaluated.

use rustc_hash::FxHashSet;

use super::{Draft, Written};
use crate::kconfig::dialect::ChoiceRule;
use crate::kconfig::model::{ChoiceId, Entry, Expr, Kind, Model, NodeId, Role, SymbolId};

pub fn choice_at(model: &Model, node: NodeId) -> Option<ChoiceId> {
    match model[model[node].symbol()?].role {
        Role::Choice(choice) => Some(choice),
        _ => None,
    }
}

/// The `config` entries that are inside a choice, each with that choice's node.
pub fn entries_in_choices(model: &Model, draft: &Draft) -> Vec<(NodeId, SymbolId, NodeId)> {
    let entry = |node: NodeId| match (model[node].entry, draft.nodes[node.index()].choice?) {
        (Entry::Config(symbol) | Entry::MenuConfig(symbol), choice) => Some((node, symbol, choice)),
        _ => None,
    };
    model.node_ids().filter_map(entry).collect()
}

/// Reduces the dependencies of a choice's entry to n, if it or an enclosing `if` in the choice depends on n.
pub fn fold_dead_entries(model: &Model, draft: &mut Draft) {
    for node in model.node_ids() {
        let Written { block, choice: Some(choice), depends, .. } = draft.nodes[node.index()] else { continue };
        // A block comes before its entries, so it has been folded.
        let inherited = (block != choice).then(|| draft.nodes[block.index()].depends);
        for condition in inherited.into_iter().chain([depends]) {
            model.exprs.for_each_conjunct(condition, &mut |term| {
                if model.exprs[term] == Expr::Symbol(SymbolId::NO) {
                    draft.nodes[node.index()].depends = term;
                }
            });
        }
    }
}

pub fn decide_rules(model: &mut Model, draft: &Draft) {
    let rule = model.dialect.evaluation.choice_rule;
    for id in (0..model.choices.len()).map(ChoiceId::new) {
        let needs_mode = model[id].optional || model[model[id].symbol].kind == Kind::Tristate;
        model[id].has_mode = rule == ChoiceRule::Mode || (rule == ChoiceRule::ByShape && needs_mode);
    }
    if rule != ChoiceRule::ByShape {
        return;
    }
    let mut previous = None;
    for (node, symbol, choice) in entries_in_choices(model, draft) {
        let mut follows_member = false;
        model.exprs.for_each_conjunct(draft.nodes[node.index()].depends, &mut |term| {
            follows_member |= previous.is_some_and(|member| model.exprs[term] == Expr::Symbol(member));
        });
        let is_plain = model[symbol].kind == Kind::Bool && model[node].prompt.is_some() && !follows_member;
        if !is_plain && let Some(id) = choice_at(model, choice) {
            model[id].has_mode = true;
        }
        previous = Some(symbol);
    }
}

pub fn gather_members(model: &mut Model, draft: &Draft) {
    let entries = entries_in_choices(model, draft);
    let mut listed = FxHashSet::default();
    for &(node, symbol, choice) in &entries {
        let Some(id) = choice_at(model, choice) else { continue };
        let mode = model[id].symbol;
        if model[mode].kind == Kind::Unknown && counts_for_type(model, draft, node, choice) {
            model[mode].kind = if model[symbol].kind.is_text() { Kind::Bool } else { model[symbol].kind };
        }
        // Where a choice has a mode, an entry nested under a member is an ordinary symbol.
        let is_member = !model[id].has_mode || model[node].parent == choice;
        if is_member && (model[symbol].member_of.is_none() || model.dialect.evaluation.choices_share_members) {
            model[symbol].member_of = Some(id);
            if listed.insert((id, symbol)) {
                model[id].candidates.push(symbol);
            }
        }
    }
    for id in (0..model.choices.len()).map(ChoiceId::new) {
        model[id].members =
            model[id].candidates.iter().copied().filter(|&it| model[it].member_of == Some(id)).collect();
    }
    for mode in (0..model.choices.len()).map(|id| model[ChoiceId::new(id)].symbol).collect::<Vec<_>>() {
        if model[mode].kind == Kind::Unknown && !model.dialect.evaluation.choice_needs_direct_type {
            model[mode].kind = Kind::Bool;
        }
    }
    for (node, symbol, choice) in entries {
        if model[symbol].kind == Kind::Unknown && counts_for_type(model, draft, node, choice) {
            model[symbol].kind = model[choice].symbol().map_or(Kind::Unknown, |mode| model[mode].kind);
        }
    }
}

/// Whether an entry can give its type to the choice, or take it from there.
fn counts_for_type(model: &Model, draft: &Draft, node: NodeId, choice: NodeId) -> bool {
    if model.dialect.evaluation.choice_needs_direct_type {
        draft.nodes[node.index()].block == choice
    } else {
        model[node].parent == choice
    }
}
