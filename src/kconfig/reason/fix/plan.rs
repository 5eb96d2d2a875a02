//! A set of edits that has been checked with the real evaluator.

use rustc_hash::FxHashSet;

use super::{Goal, Problem};
use crate::kconfig::eval::{Change, Config, Edit, Transaction};
use crate::kconfig::files::{Listing, Loaded, dot_config};

#[derive(Debug, Clone, Default)]
pub struct Plan {
    /// Each comes after those that make it possible.
    pub edits: Vec<Edit>,
    /// What else changes, goals aside.
    pub side_effects: Vec<Change>,
    /// How many options other than the goals go off, by an edit or as a side effect.
    turned_off: usize,
    /// How many change in any way.
    disturbed: usize,
}

impl Plan {
    /// A plan from which no edit can be left out, if these edits solve the problem.
    pub(super) fn trimmed(problem: &Problem, mut edits: Vec<Edit>) -> Option<Self> {
        let model = problem.base.model();
        edits.sort_by_key(|edit| model[edit.symbol].rank);
        let mut trial = problem.base.clone();
        let mut steps: Vec<(Edit, Transaction)> = Vec::new();
        for edit in edits {
            let step = trial.apply(std::slice::from_ref(&edit));
            steps.push((edit, step));
        }
        if !problem.is_solved_by(&trial) {
            return None;
        }
        // Leaving one out can make another needless, so go round until none goes.
        loop {
            let before = steps.len();
            for index in (0..before).rev() {
                if problem.budget.is_spent() {
                    return None;
                }
                let redo = trial.revert(&steps[index].1);
                if problem.is_solved_by(&trial) {
                    steps.remove(index);
                } else {
                    trial.revert(&redo);
                }
            }
            if steps.len() == before {
                break;
            }
        }

        let edits: Vec<Edit> = steps.into_iter().map(|(edit, _)| edit).collect();
        let mut result = problem.base.clone();
        let mut changes = result.apply(&edits).changes;
        changes.retain(|change| !problem.is_goal(change.symbol));
        let (turned_off, disturbed) = (changes.iter().filter(|change| change.turns_off()).count(), changes.len());
        let edited: FxHashSet<_> = edits.iter().map(|edit| edit.symbol).collect();
        changes.retain(|change| !edited.contains(&change.symbol));
        problem.is_solved_by(&result).then_some(Self { edits, side_effects: changes, turned_off, disturbed })
    }

    /// Only sets the goals themselves. If they do not all hold then, and after saving, returns how far it got.
    pub fn direct(base: &Config, goals: &[Goal]) -> Result<Self, Box<Config>> {
        let mut goals: Vec<&Goal> = goals.iter().collect();
        goals.sort_by_key(|goal| base.model()[goal.symbol].rank);
        let (mut result, mut edits) = (base.clone(), Vec::new());
        for goal in &goals {
            if !goal.holds(&result) {
                let edit = Edit { symbol: goal.symbol, value: Some(goal.value(&result)) };
                result.apply(std::slice::from_ref(&edit));
                edits.push(edit);
            }
        }
        let all_hold = |config: &Config| goals.iter().all(|goal| goal.holds(config));
        let reread = if all_hold(&result) { saved_and_read(&result) } else { None };
        if !reread.as_ref().is_some_and(all_hold) {
            return Err(Box::new(reread.unwrap_or(result)));
        }
        let mut side_effects = result.changes_since(base);
        side_effects.retain(|change| edits.iter().all(|edit| edit.symbol != change.symbol));
        Ok(Self { edits, side_effects, ..Self::default() })
    }

    /// Lower is better.
    pub(super) fn score(&self) -> (usize, usize, usize) {
        (self.turned_off, self.disturbed, self.edits.len())
    }

    pub fn turned_off(&self) -> usize {
        self.turned_off
    }

    pub(super) fn survives_saving(&self, problem: &Problem) -> bool {
        let mut result: Config = problem.base.clone();
        result.apply(&self.edits);
        saved_and_read(&result).is_some_and(|reread| problem.is_solved_by(&reread))
    }
}

fn saved_and_read(config: &Config) -> Option<Config> {
    let listing = Listing::read(config.model(), &dot_config(config, None)).ok()?;
    Some(Loaded::new(config.shared_model(), &listing).config)
}
