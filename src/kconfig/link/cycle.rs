//! The message for a recursive dependency.

use crate::kconfig::diagnostic::Fault;
use crate::kconfig::model::{ExprId, Location, Model, NodeId, Read, Role, SymbolId};

/// `path` is a loop: each symbol reads the next, and the last reads the first.
pub fn describe(model: &Model, path: &[SymbolId]) -> Box<Fault> {
    let is_gate = |symbol: SymbolId| matches!(model[symbol].role, Role::Gate(_));
    let at = |index: usize| path[index % path.len()];
    let mut steps = Vec::new();
    for start in (0..path.len()).filter(|&index| !is_gate(at(index))) {
        let end = (start + 1..).find(|&index| !is_gate(at(index))).unwrap_or(start);
        let from = at(start);
        let to = at(end);
        let (how, _) = edge(model, from, at(start + 1));
        let (_, term) = edge(model, at(end - 1), to);
        let verb = match how {
            Read::Dependency => "depends on",
            Read::Prompt if matches!(model[from].role, Role::Pick(_)) => "has a member that depends on",
            Read::Prompt => "has a prompt that depends on",
            Read::Default => "has a default that depends on",
            Read::RangeCondition | Read::Unchecked => "has a range that depends on",
            Read::Selector => "is selected by",
            Read::Implier => "is implied by",
            Read::SelectCondition => "is selected or implied on a condition that depends on",
            Read::Choice => "is part of",
        };
        if model.name(from) != model.name(to) || from == to {
            let place = location(model, from, to, term);
            steps.push((place, format!("{}: {} {verb} {}", model.place(place), model.name(from), model.name(to))));
        }
    }
    let first = steps.first().map_or(model[NodeId::ROOT].at, |&(at, _)| at);
    let mut fault = Fault::new(first, "recursive dependency detected");
    fault.notes = steps.into_iter().map(|(_, step)| step).collect();
    fault
}

fn edge(model: &Model, from: SymbolId, to: SymbolId) -> (Read, Option<ExprId>) {
    let mut found = None;
    model.for_each_read(from, |read, how, term| {
        if read == to && how != Read::Unchecked {
            found.get_or_insert((how, term));
        }
    });
    found.unwrap_or((Read::Dependency, None))
}

fn location(model: &Model, from: SymbolId, to: SymbolId, term: Option<ExprId>) -> Location {
    let owner = match model[from].role {
        Role::Pick(choice) => model[choice].symbol,
        _ => from,
    };
    let written = if model[to].role == Role::Named { term.and_then(|term| model.exprs.origin(term)) } else { None };
    let force = || model.forced_by[from].iter().find(|force| force.by == to).map(|force| force.guard.at);
    written.or_else(force).unwrap_or(model[model.home(owner).unwrap_or(NodeId::ROOT)].at)
}
