//! Which symbols make up each choice, and by which rule it is evaluated.

use super::Draft;
use crate::kconfig::dialect::ChoiceRule;
use crate::kconfig::model::{ChoiceId, Entry, Kind, Model, NodeId, Role, SymbolId};

pub fn choice_at(model: &Model, node: NodeId) -> Option<ChoiceId> {
    match model[model[node].symbol()?].role {
        Role::Choice(choice) => Some(choice),
        _ => None,
    }
}

/// The `config` entries that stand in a choice, each with that choice's node.
pub fn entries_in_choices(model: &Model, draft: &Draft) -> Vec<(NodeId, SymbolId, NodeId)> {
    let entry = |node: NodeId| match (model[node].entry, draft.nodes[node.index()].choice?) {
        (Entry::Config(symbol) | Entry::MenuConfig(symbol), choice) => Some((node, symbol, choice)),
        _ => None,
    };
    model.node_ids().filter_map(entry).collect()
}

pub fn decide_rules(model: &mut Model, draft: &Draft) {
    let rule = model.dialect.choice_rule;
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
            follows_member |=
                previous.is_some_and(|member| model.exprs[term] == crate::kconfig::model::Expr::Symbol(member));
        });
        let is_plain = model[symbol].kind == Kind::Bool && model[node].prompt.is_some() && !follows_member;
        if let Some(id) = choice_at(model, choice).filter(|_| !is_plain) {
            model[id].has_mode = true;
        }
        previous = Some(symbol);
    }
}

pub fn gather_members(model: &mut Model, draft: &Draft) {
    for (node, symbol, choice) in entries_in_choices(model, draft) {
        let Some(id) = choice_at(model, choice) else { continue };
        // Where a choice has a mode, an entry nested under a member is an ordinary symbol.
        let is_member = !model[id].has_mode || model[node].parent == choice;
        if is_member && model[symbol].member_of.is_none() {
            model[symbol].member_of = Some(id);
            model[id].members.push(symbol);
        }
    }
    for id in (0..model.choices.len()).map(ChoiceId::new) {
        let (symbol, members) = (model[id].symbol, model[id].members.clone());
        let mut kinds = std::iter::once(&symbol).chain(&members).map(|&typed| model[typed].kind);
        let kind = kinds.find(|&kind| kind != Kind::Unknown).filter(|kind| kind.is_logic()).unwrap_or(Kind::Bool);
        model[symbol].kind = kind;
        for member in members {
            if model[member].kind == Kind::Unknown {
                model[member].kind = kind;
            }
        }
    }
}
