//! What fragments ask for, and the plans that give as much of it as can be had.

use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::kconfig::eval::{Config, Value};
use crate::kconfig::files::Listing;
use crate::kconfig::model::{ChoiceId, Model, SymbolId, Tri};
use crate::reason::fix::{self, Budget, Goal, Outcome, Plan, Want};

/// For [`prerequisites`], which may have to solve several times.
pub const TIME_LIMIT: Duration = fix::TIME_LIMIT.saturating_mul(3);

/// A fragment's name as it is shown, and its text.
#[derive(Debug, Clone)]
pub struct Fragment {
    pub name: String,
    pub text: Vec<u8>,
}

impl Fragment {
    /// The text was checked when it was read, so it is a config in every reading of the tree.
    pub fn listing(&self, model: &Model) -> Listing {
        Listing::read(model, &self.text).unwrap_or_default()
    }
}

/// A line of one of the fragments.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub fragment: usize,
    pub line: usize,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Request {
    pub place: Place,
    pub symbol: SymbolId,
    pub value: Value,
}

impl Request {
    pub fn goal(&self) -> Goal {
        Goal { symbol: self.symbol, want: Want::Is(self.value.clone()) }
    }
}

/// A line that gives way to a later one with another value, or another member of the same choice.
#[derive(Debug, Clone)]
pub struct Override {
    pub earlier: Request,
    pub later: Request,
}

/// The lines that count, in their order, and those that were overridden.
pub(super) fn read(model: &Model, listings: &[Listing]) -> (Vec<Request>, Vec<Override>) {
    let mut lines = Vec::new();
    for (fragment, listing) in listings.iter().enumerate() {
        let counted = if model.dialect.output.first_assignment_wins {
            listing.final_lines(model)
        } else {
            listing.lines.iter().collect()
        };
        for line in counted {
            let place = Place { fragment, line: line.number };
            lines.push(Request { place, symbol: line.symbol, value: line.value.clone() });
        }
    }

    let mut requests: Vec<Request> = Vec::new();
    let mut overrides = Vec::new();
    let mut by_symbol: FxHashMap<SymbolId, Request> = FxHashMap::default();
    let mut by_choice: FxHashMap<ChoiceId, Request> = FxHashMap::default();
    for request in lines.into_iter().rev() {
        let picked_in = if request.value.tri() == Tri::Yes { model[request.symbol].member_of } else { None };
        let later = by_symbol.get(&request.symbol).or(picked_in.and_then(|choice| by_choice.get(&choice))).cloned();
        match later {
            Some(later) if later.goal() == request.goal() => {}
            Some(later) => {
                by_symbol.entry(request.symbol).or_insert(later.clone());
                overrides.push(Override { earlier: request, later });
            }
            None => {
                by_symbol.insert(request.symbol, request.clone());
                by_choice.extend(picked_in.map(|choice| (choice, request.clone())));
                requests.push(request);
            }
        }
    }
    requests.reverse();
    overrides.reverse();
    (requests, overrides)
}

/// Why the search gave a goal up.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Verdict {
    Impossible,
    /// It cannot hold together with the goals at these positions.
    ConflictsWith(Vec<usize>),
    GaveUp,
}

/// The plans that make as many of the goals hold as can, best first, and a verdict for each goal that was given up.
pub fn prerequisites(
    config: &Config,
    goals: &[Goal],
    spared: &[Goal],
    budget: &Budget,
) -> (Vec<Plan>, Vec<Option<Verdict>>) {
    let mut verdicts: Vec<Option<Verdict>> = vec![None; goals.len()];
    let position = |goal: &Goal| goals.iter().position(|other| other == goal);
    loop {
        let pursued = goals.iter().zip(&verdicts).filter(|(_, verdict)| verdict.is_none());
        let pursued: Vec<Goal> = pursued.map(|(goal, _)| goal.clone()).collect();
        match fix::solve_sparing(config, &pursued, spared, budget) {
            Outcome::Plans(plans) => return (plans, verdicts),
            Outcome::Impossible(conflict) => {
                // Of lines that exclude each other, keep what holds already, and otherwise the later.
                let loser = conflict.iter().find(|goal| !goal.holds(config)).or(conflict.first());
                let Some(loser) = loser.and_then(position) else { return (Vec::new(), verdicts) };
                let rivals: Vec<usize> = conflict.iter().filter_map(position).filter(|&other| other != loser).collect();
                verdicts[loser] =
                    Some(if rivals.is_empty() { Verdict::Impossible } else { Verdict::ConflictsWith(rivals) });
            }
            Outcome::GaveUp => {
                for verdict in &mut verdicts {
                    verdict.get_or_insert(Verdict::GaveUp);
                }
                return (Vec::new(), verdicts);
            }
        }
    }
}
