//! Plans that leave certain settings alone where they can.

use super::budget::Budget;
use super::goal::Goal;
use super::plan::{Outcome, Plan};
use super::solve::solve;
use crate::kconfig::eval::Config;

const MAX_ROUNDS: usize = 3;

/// As [`solve`]. If there are plans after which each of `spared` still holds, only those are returned.
pub fn solve_sparing(base: &Config, goals: &[Goal], spared: &[Goal], budget: &Budget) -> Outcome {
    let first = solve(base, goals, budget);
    let is_free = |it: &&Goal| it.holds(base) && goals.iter().all(|goal| goal.symbol != it.symbol);
    let spared: Vec<&Goal> = spared.iter().filter(is_free).collect();
    let broken_by = |plan: &Plan| {
        let mut result = base.clone();
        result.apply(&plan.edits);
        spared.iter().filter(|goal| !goal.holds(&result)).map(|&goal| goal.clone()).collect::<Vec<Goal>>()
    };
    let mut pinned = goals.to_vec();
    let mut outcome = first.clone();
    for _ in 0..MAX_ROUNDS {
        let Outcome::Plans(mut plans) = outcome else { break };
        let broken = plans.first().map(&broken_by).unwrap_or_default();
        plans.retain(|plan| broken_by(plan).is_empty());
        if !plans.is_empty() {
            return Outcome::Plans(plans);
        }
        pinned.extend(broken);
        outcome = solve(base, &pinned, budget);
    }
    first
}
