//! Turns parsed entries into a finished model: the menu tree, choice members, inherited conditions, and the
//! order of evaluation.

mod assignments;
mod checks;
mod choices;
mod conditions;
mod cycle;
mod nesting;
mod order;
mod tautologies;

use super::diagnostic::Fault;
use super::model::{DefaultValue, ExprId, Force, Groups, Model, NodeId, Range, SymbolId};

/// What was written on an entry, before anything is inherited.
#[derive(Debug, Clone, Copy)]
pub struct Written {
    /// The `menu`, `choice` or `if` that contains it.
    pub block: NodeId,
    /// The innermost choice that contains it.
    pub choice: Option<NodeId>,
    pub depends: ExprId,
    pub prompt_condition: ExprId,
    pub visible_if: ExprId,
}

/// What the parser gathers besides the model's symbols and nodes, in file order.
#[derive(Default)]
pub struct Draft {
    /// One for each node.
    pub nodes: Vec<Written>,
    pub defaults: Vec<(SymbolId, DefaultValue)>,
    /// Each `set`, with its target.
    pub assignments: Vec<(SymbolId, DefaultValue)>,
    pub ranges: Vec<(SymbolId, Range)>,
    /// With their targets.
    pub forces: Vec<(SymbolId, Force)>,
}

impl Draft {
    pub fn attributes(&self) -> usize {
        self.defaults.len() + self.assignments.len() + self.ranges.len() + self.forces.len()
    }
}

/// Returns the warnings.
pub fn link(model: &mut Model, mut draft: Draft) -> Result<Vec<Fault>, Box<Fault>> {
    let defined = model.node_ids().filter_map(|node| Some((model[node].symbol()?, node)));
    model.definitions = Groups::new(model.symbols.len(), defined);
    if model.modules.is_none() && model.dialect.syntax.modules_by_name {
        model.modules = model.find_option(b"MODULES");
    }

    if model.dialect.evaluation.folds_dead_members {
        choices::fold_dead_entries(model, &mut draft);
    }
    choices::decide_rules(model, &draft);
    nesting::nest(model, &draft);
    choices::gather_members(model, &draft);
    if model.dialect.evaluation.imitates_loops {
        tautologies::fold(model);
    }
    conditions::inherit(model, &mut draft);
    let mut warnings = assignments::turn_into_defaults(model, &mut draft);

    let count = model.symbols.len();
    model.defaults = Groups::new(count, draft.defaults.iter().copied());
    model.ranges = Groups::new(count, draft.ranges.iter().copied());
    let forces = |is_select| draft.forces.iter().copied().filter(move |(_, force)| force.is_select == is_select);
    model.forced_by = Groups::new(count, forces(true).chain(forces(false)));
    model.forces =
        Groups::new(count, draft.forces.iter().map(|(target, force)| (force.by, (*target, force.is_select))));
    for (index, symbol) in model.symbols.iter_mut().enumerate().filter(|(_, symbol)| symbol.kind.is_text()) {
        symbol.text_slot = model.text_symbols.len() as u32;
        model.text_symbols.push(SymbolId::new(index));
    }

    warnings.extend(checks::check(model, &draft)?);
    drop(draft);
    warnings.extend(order::sort(model)?);
    Ok(warnings)
}
