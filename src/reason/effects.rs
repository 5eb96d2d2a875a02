//! All that a set of edits changes, each change traced to the request that caused it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fix::{Goal, Want};
use super::why::{Obstacle, obstacle};
use crate::kconfig::eval::{Change, Config, Edit, Transaction};
use crate::kconfig::model::SymbolId;

/// Every change is in exactly one of the lists. A `request` is a position among the goals.
#[derive(Debug, Clone, Default)]
pub struct Effects {
    /// The options that were asked for, and have the value that was asked.
    pub asked: Vec<Asked>,
    /// The other edits. One that only holds an option at its value has equal `old` and `new`.
    pub needed: Vec<Needed>,
    pub side_effects: Vec<SideEffect>,
}

#[derive(Debug, Clone)]
pub struct Asked {
    pub change: Change,
    pub request: usize,
}

#[derive(Debug, Clone)]
pub struct Needed {
    pub change: Change,
    /// A request that fails without this edit.
    pub request: Option<usize>,
    pub purpose: Option<Purpose>,
}

/// What an edit does for another option.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// That option depends on it.
    Dependency(SymbolId),
    /// It shows that option's prompt.
    Prompt(SymbolId),
    /// It selects or implies that option.
    Selects(SymbolId),
    /// It would keep that option selected.
    StopsSelecting(SymbolId),
}

impl Purpose {
    pub fn option(self) -> SymbolId {
        match self {
            Self::Dependency(it) | Self::Prompt(it) | Self::Selects(it) | Self::StopsSelecting(it) => it,
        }
    }
}

#[derive(Debug, Clone)]
pub struct SideEffect {
    pub change: Change,
    /// The edit that gave it this value, when the edits are made in turn.
    pub edit: Option<Edit>,
    pub request: Option<usize>,
}

/// `edits` lead from `before` to `after`, and were made to reach `goals`.
pub fn trace(before: &Config, after: &Config, goals: &[Goal], edits: &[Edit]) -> Effects {
    let mut requests: FxHashMap<SymbolId, usize> =
        goals.iter().zip(0..).map(|(goal, index)| (goal.symbol, index)).collect();
    // An edit that overrules one request for the sake of another was not asked for.
    for edit in edits {
        let is_overruled = |&request: &usize| match (&goals[request].want, &edit.value) {
            (Want::Is(wanted), Some(value)) => wanted != value && !goals[request].holds(after),
            _ => false,
        };
        if requests.get(&edit.symbol).is_some_and(is_overruled) {
            requests.remove(&edit.symbol);
        }
    }
    let mut replay = before.clone();
    let mut steps = Vec::new();
    let mut last_edit: FxHashMap<SymbolId, &Edit> = FxHashMap::default();
    for edit in edits {
        let step = replay.apply(std::slice::from_ref(edit));
        last_edit.extend(step.changes.iter().map(|change| (change.symbol, edit)));
        steps.push((edit.symbol, step));
    }

    let mut tracer = Tracer { replay, goals, requests, edited: edits.iter().map(|edit| edit.symbol).collect() };
    let mut effects = Effects::default();
    let mut needed: FxHashMap<SymbolId, Option<usize>> = FxHashMap::default();
    let mut served: FxHashMap<SymbolId, SymbolId> = FxHashMap::default();
    for &(symbol, ref step) in &steps {
        if tracer.requests.contains_key(&symbol) || needed.contains_key(&symbol) {
            continue;
        }
        let (serves, purpose) = tracer.what_needs(symbol, step, &steps);
        needed.insert(symbol, None);
        served.extend(serves.map(|other| (symbol, other)));
        let change = Change { symbol, old: before.setting(symbol), new: after.setting(symbol) };
        effects.needed.push(Needed { change, request: None, purpose });
    }
    // An edit may serve another edit, and only that one a request. Of several requests that need it, the one that its
    // purpose leads to is named.
    let purposes: FxHashMap<SymbolId, SymbolId> =
        effects.needed.iter().filter_map(|it| Some((it.change.symbol, it.purpose?.option()))).collect();
    let request_along = |links: &FxHashMap<SymbolId, SymbolId>, start: SymbolId| {
        let chain = std::iter::successors(Some(start), |symbol| links.get(symbol).or(served.get(symbol)).copied());
        chain.take(edits.len() + 1).find_map(|symbol| tracer.requests.get(&symbol).copied())
    };
    for it in &mut effects.needed {
        it.request = request_along(&purposes, it.change.symbol).or_else(|| request_along(&served, it.change.symbol));
        needed.insert(it.change.symbol, it.request);
    }

    for change in after.changes_since(before) {
        if let Some(&request) = tracer.requests.get(&change.symbol)
            && goals[request].holds(after)
        {
            effects.asked.push(Asked { change, request });
        } else if !needed.contains_key(&change.symbol) {
            let edit = last_edit.get(&change.symbol).copied();
            let request_of = |edit: &Edit| tracer.requests.get(&edit.symbol).copied().or_else(|| needed[&edit.symbol]);
            effects.side_effects.push(SideEffect { change, request: edit.and_then(request_of), edit: edit.cloned() });
        }
    }
    effects
}

struct Tracer<'a> {
    /// With all the edits made.
    replay: Config,
    goals: &'a [Goal],
    requests: FxHashMap<SymbolId, usize>,
    edited: FxHashSet<SymbolId>,
}

impl Tracer<'_> {
    /// Takes one edit back for a moment, and sees what breaks. Returns the goal or other edit that needs it.
    fn what_needs(
        &mut self,
        symbol: SymbolId,
        step: &Transaction,
        steps: &[(SymbolId, Transaction)],
    ) -> (Option<SymbolId>, Option<Purpose>) {
        let unmet: Vec<SymbolId> = self.replay.unmet().collect();
        let redo = self.replay.revert(step);
        let changed_goals = redo.changes.iter().filter_map(|change| self.requests.get(&change.symbol).copied());
        let request = changed_goals.filter(|&request| !self.goals[request].holds(&self.replay)).min();
        let mut purpose = self.purpose(symbol, &redo.changes);
        let mut serves = request.map(|request| self.goals[request].symbol);
        let newly_unmet = self.replay.unmet().find(|other| unmet.binary_search(other).is_err());
        if serves.is_none()
            && let Some(selected) = newly_unmet
        {
            // Without the edit, a select would turn an option on past its dependencies.
            let mut others = steps.iter().filter(|(other, _)| *other != symbol);
            serves = others.find(|(_, step)| self.leaves_unmet(step, selected)).map(|(other, _)| *other);
            purpose = purpose.or(Some(Purpose::Dependency(selected)));
        }
        self.replay.revert(&redo);
        (serves, purpose)
    }

    /// Whether the option is selected past its dependencies only with this step.
    fn leaves_unmet(&mut self, step: &Transaction, selected: SymbolId) -> bool {
        let redo = self.replay.revert(step);
        let is_met_without = !self.replay.state(selected).is_unmet();
        self.replay.revert(&redo);
        is_met_without
    }

    /// `changes` are what taking back the edit of `symbol` has done.
    fn purpose(&self, symbol: SymbolId, changes: &[Change]) -> Option<Purpose> {
        let model = self.replay.model();
        let is_wanted = |other: SymbolId| self.requests.contains_key(&other) || self.edited.contains(&other);
        for change in changes.iter().filter(|change| change.symbol != symbol && is_wanted(change.symbol)) {
            let other = change.symbol;
            match change.old.as_ref().and_then(|wanted| obstacle(&self.replay, other, wanted)) {
                Some(Obstacle::Selected(by)) if by.contains(&symbol) => return Some(Purpose::StopsSelecting(other)),
                Some(Obstacle::Dependencies(unmet)) if unmet.mentions(model, symbol) => {
                    return Some(Purpose::Dependency(other));
                }
                Some(Obstacle::HiddenPrompt(unmet)) if unmet.mentions(model, symbol) => {
                    return Some(Purpose::Prompt(other));
                }
                _ => {}
            }
        }
        let is_target = |change: &&Change| model.forces[symbol].iter().any(|&(target, _)| target == change.symbol);
        let target =
            changes.iter().filter(is_target).find(|change| change.is_lowering() && is_wanted(change.symbol))?;
        Some(Purpose::Selects(target.symbol))
    }
}
