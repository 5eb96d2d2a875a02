//! A set of edits that has been checked with the real evaluator.

use rustc_hash::FxHashSet;

use super::caution::{Caution, cautions};
use super::cost::{CHANGES_PER_LOSS, loss_weight};
use super::goal::Goal;
use super::problem::Problem;
use crate::kconfig::eval::{Change, Config, Edit, Transaction, Value};
use crate::kconfig::files::{Listing, Loaded, dot_config};
use crate::kconfig::model::Tri;

pub const MAX_PLANS: usize = 3;
/// Replaying a plan without each of its edits takes quadratic time.
const MAX_REPLAYED: usize = 40;

#[derive(Debug, Clone)]
pub enum Outcome {
    /// Best first. One plan without edits if the goals hold already.
    Plans(Vec<Plan>),
    /// These goals cannot hold together.
    Impossible(Vec<Goal>),
    GaveUp,
}

#[derive(Debug, Clone, Default)]
pub struct Plan {
    /// Each comes after those that make it possible.
    pub edits: Vec<Edit>,
    /// What else changes, goals aside.
    pub side_effects: Vec<Change>,
    /// What a person should know before applying it, the most serious first.
    pub cautions: Vec<Caution>,
    /// The sum of [`loss_weight`] over the options that go off.
    losses: usize,
    /// How many options other than the goals go off, by an edit or as a side effect.
    turned_off: usize,
    /// How many change in any way.
    disturbed: usize,
}

impl Plan {
    /// A plan from which no edit can be left out, if these edits solve the problem.
    pub(super) fn trimmed(problem: &Problem, mut edits: Vec<Edit>) -> Option<Self> {
        let model = problem.base.model();
        edits.sort_by_key(|edit| model.edit_order(edit.symbol));
        let mut trial = problem.base.clone();
        let mut steps: Vec<(Edit, Transaction)> = Vec::new();
        for edit in edits {
            let step = trial.apply(std::slice::from_ref(&edit));
            steps.push((edit, step));
        }
        if !problem.is_solved_by(&trial) {
            return None;
        }
        // Leaving one out can make another needless, so repeat until none can go.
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

        let mut edits: Vec<Edit> = steps.into_iter().map(|(edit, _)| edit).collect();
        let mut is_lowered = false;
        // Asking for y and getting m would read as a mistake.
        for edit in edits
            .iter_mut()
            .filter(|edit| edit.value == Some(Value::Tri(Tri::Yes)) && trial.tri(edit.symbol) == Tri::Module)
        {
            *edit = Edit::tri(edit.symbol, Tri::Module);
            is_lowered = true;
        }
        // An edit in a choice also sets other symbols, so taking it back is not quite the same as never making it.
        let is_in_choice = |edit: &Edit| model[edit.symbol].member_of.is_some() || !model.is_option(edit.symbol);
        if (is_lowered || edits.iter().any(is_in_choice)) && edits.len() <= MAX_REPLAYED {
            while let Some(needless) = (0..edits.len()).find(|&index| is_needless(problem, &edits, index)) {
                edits.remove(needless);
            }
        }
        let (plan, result) = Self::from_edits(problem, edits);
        problem.is_solved_by(&result).then_some(plan)
    }

    /// The plan that makes exactly these edits, and its result.
    pub(super) fn from_edits(problem: &Problem, edits: Vec<Edit>) -> (Self, Config) {
        let base = problem.base;
        let mut result = base.clone();
        let mut changes = result.apply(&edits).changes;
        changes.retain(|change| !problem.is_goal(change.symbol));
        let cautions = cautions(problem, &result, &changes);
        let losses = changes.iter().map(|change| loss_weight(base, change)).sum();
        let turned_off = changes.iter().filter(|change| change.is_loss(base.model())).count();
        let disturbed = changes.len();
        let edited: FxHashSet<_> = edits.iter().map(|edit| edit.symbol).collect();
        changes.retain(|change| !edited.contains(&change.symbol));
        (Self { edits, side_effects: changes, cautions, losses, turned_off, disturbed }, result)
    }

    /// Only sets the goals themselves. If they do not all hold then, and after saving, returns the attempt.
    pub fn direct(base: &Config, goals: &[Goal]) -> Result<Self, Box<Config>> {
        let mut goals: Vec<&Goal> = goals.iter().collect();
        goals.sort_by_key(|goal| base.model().edit_order(goal.symbol));
        let mut result = base.clone();
        let mut edits = Vec::new();
        let mut steps = Vec::new();
        for goal in &goals {
            if !goal.holds(&result) {
                let edit = Edit { symbol: goal.symbol, value: Some(goal.value(&result)) };
                let step = result.apply(std::slice::from_ref(&edit));
                steps.push((goal, step));
                edits.push(edit);
            }
        }
        let all_hold = |config: &Config| goals.iter().all(|goal| goal.holds(config));
        let reread = if all_hold(&result) { saved_and_read(&result) } else { None };
        if !reread.as_ref().is_some_and(all_hold) {
            // A number that is out of range keeps its value, and the message should show that, not the nearest bound.
            for (goal, step) in steps.iter().rev().filter(|(goal, _)| base.model()[goal.symbol].kind.is_number()) {
                if !goal.holds(&result) {
                    result.revert(step);
                }
            }
            return Err(Box::new(reread.unwrap_or(result)));
        }
        let mut side_effects = result.changes_since(base);
        let edited: FxHashSet<_> = edits.iter().map(|edit| edit.symbol).collect();
        side_effects.retain(|change| !edited.contains(&change.symbol));
        Ok(Self { edits, side_effects, ..Self::default() })
    }

    /// Lower is better.
    pub(super) fn score(&self) -> (usize, usize, usize) {
        let penalties: usize = self.cautions.iter().map(Caution::penalty).sum();
        (penalties + self.losses + self.disturbed / CHANGES_PER_LOSS, self.disturbed, self.edits.len())
    }

    /// Whether it is not worth offering beside `best`.
    pub(super) fn is_much_worse_than(&self, best: &Self) -> bool {
        let severity = |plan: &Self| plan.cautions.iter().filter(|it| it.is_drastic()).map(Caution::penalty).max();
        self.turned_off > 2 * best.turned_off + 20 || severity(self) > severity(best)
    }

    /// Plans that only differ in m and y are one plan to the user.
    pub(super) fn edits_the_same(&self, other: &Self) -> bool {
        self.edits.iter().map(|edit| edit.symbol).eq(other.edits.iter().map(|edit| edit.symbol))
    }

    pub(super) fn survives_saving(&self, problem: &Problem) -> bool {
        let mut result: Config = problem.base.clone();
        result.apply(&self.edits);
        saved_and_read(&result).is_some_and(|reread| problem.is_solved_by(&reread))
    }
}

fn is_needless(problem: &Problem, edits: &[Edit], index: usize) -> bool {
    let mut trial = problem.base.clone();
    trial.apply(&[&edits[..index], &edits[index + 1..]].concat());
    problem.is_solved_by(&trial)
}

pub(super) fn saved_and_read(config: &Config) -> Option<Config> {
    let listing = Listing::read(config.model(), &dot_config(config, None)).ok()?;
    Some(Loaded::new(config.shared_model(), &listing).config)
}
