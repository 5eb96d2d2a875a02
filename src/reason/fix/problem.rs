//! One question for the planner: a configuration, and the goals to reach from it.

use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::goal::Goal;
use crate::kconfig::eval::Config;
use crate::kconfig::model::SymbolId;

pub struct Problem<'a> {
    pub base: &'a Config,
    pub goals: &'a [Goal],
    pub budget: &'a Budget,
    goal_symbols: FxHashSet<SymbolId>,
}

impl<'a> Problem<'a> {
    pub fn new(base: &'a Config, goals: &'a [Goal], budget: &'a Budget) -> Self {
        Self { base, goals, budget, goal_symbols: goals.iter().map(|goal| goal.symbol).collect() }
    }

    /// The options that are selected past their dependencies in `trial`, and were not before.
    pub fn newly_unmet(&self, trial: &Config) -> Vec<SymbolId> {
        trial.unmet().filter(|&symbol| !self.base.state(symbol).is_unmet()).collect()
    }

    pub fn is_solved_by(&self, trial: &Config) -> bool {
        self.goals.iter().all(|goal| goal.holds(trial)) && self.newly_unmet(trial).is_empty()
    }

    pub fn is_goal(&self, symbol: SymbolId) -> bool {
        self.goal_symbols.contains(&symbol)
    }
}
