//! One plan for many goals, of which some may be out of reach.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::goal::{Goal, Want};
use super::impossible::RootCause;
use super::plan::{Outcome, Plan, saved_and_read};
use super::problem::Problem;
use super::sat;
use super::solve::direct_plans;
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{SymbolId, Tri};

/// So that one hard goal does not use up the time of the others.
const SOLVER_TIME_PER_GOAL: Duration = Duration::from_secs(3);
const SEARCHES_PER_GOAL: usize = 3;

#[derive(Debug, Clone)]
pub struct PartialPlan {
    /// Reaches every goal that is not in `unreached`. Its edits must be applied in order.
    pub plan: Plan,
    /// The base configuration after the plan.
    pub result: Config,
    pub unreached: Vec<Unreached>,
}

#[derive(Debug, Clone)]
pub struct Unreached {
    /// Its position among the goals.
    pub index: usize,
    pub goal: Goal,
    pub failure: Failure,
    /// The result of the plan, in which the failure is explained.
    pub config: Arc<Config>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Failure {
    /// No edits give it.
    Impossible,
    /// It needs one of these options, which were to be kept off.
    NeedsForbidden(Vec<SymbolId>),
    /// It cannot hold together with these earlier goals.
    Conflicts(Vec<Goal>),
    GaveUp,
}

impl Unreached {
    /// For [`Failure::Impossible`].
    pub fn root_cause(&self) -> RootCause {
        RootCause::new(&self.config, &self.goal, &[])
    }
}

/// Reaches as many goals as it can. Where goals conflict, the earlier wins. No option in `keep_off` is turned on,
/// by an edit or as a side effect; one that is on already may stay on.
pub fn solve_many(base: &Config, goals: &[Goal], keep_off: &[SymbolId], budget: &Budget) -> PartialPlan {
    let forbidden: Vec<Goal> =
        keep_off.iter().filter(|&&it| !base.tri(it).is_on()).map(|&it| Goal::tri(it, Tri::No)).collect();
    let mut progress =
        Progress { config: base.clone(), edits: Vec::new(), held: Vec::new(), by_symbol: FxHashMap::default() };
    forbidden.iter().for_each(|goal| progress.hold(goal));
    let mut failures = Vec::new();
    for (index, goal) in goals.iter().enumerate() {
        match progress.reach(goal, forbidden.len(), budget) {
            Ok(()) => progress.hold(goal),
            Err(failure) => failures.push((index, failure)),
        }
    }
    let (plan, result) =
        Plan::from_edits(&Problem::new(base, &progress.held[forbidden.len()..], budget), progress.edits);
    // What counts is the saved file. In old dialects a value can hold in memory and still be dropped on loading.
    if let Some(reread) = saved_and_read(&result) {
        let is_dropped = |(_, goal): &(usize, &Goal)| goal.holds(&result) && !goal.holds(&reread);
        let dropped = goals.iter().enumerate().filter(is_dropped);
        failures.extend(dropped.map(|(index, _)| (index, Failure::GaveUp)));
    }
    failures.sort_by_key(|&(index, _)| index);
    failures.dedup_by_key(|&mut (index, _)| index);
    let config = Arc::new(result.clone());
    let unreached = |(index, failure): (usize, Failure)| Unreached {
        index,
        goal: goals[index].clone(),
        failure,
        config: config.clone(),
    };
    let unreached = failures.into_iter().map(unreached).collect();
    PartialPlan { plan, result, unreached }
}

struct Progress {
    config: Config,
    edits: Vec<Edit>,
    /// The goals that hold and must go on holding. The options to keep off come first.
    held: Vec<Goal>,
    by_symbol: FxHashMap<SymbolId, Vec<usize>>,
}

impl Progress {
    fn hold(&mut self, goal: &Goal) {
        self.by_symbol.entry(goal.symbol).or_default().push(self.held.len());
        self.held.push(goal.clone());
    }

    /// `forbidden` is how many of the held goals keep an option off.
    fn reach(&mut self, goal: &Goal, forbidden: usize, budget: &Budget) -> Result<(), Failure> {
        if goal.holds(&self.config) || self.set_directly(goal) {
            return Ok(());
        }
        if budget.is_spent() {
            return Err(Failure::GaveUp);
        }
        let goals: Vec<Goal> = self.held.iter().chain([goal]).cloned().collect();
        let plans = direct_plans(&Problem::new(&self.config, &goals, budget), SEARCHES_PER_GOAL);
        let plan = match plans.into_iter().min_by_key(Plan::score) {
            Some(plan) => plan,
            None => self.ask_solver(&goals, forbidden, &budget.at_most(SOLVER_TIME_PER_GOAL))?,
        };
        self.config.apply(&plan.edits);
        self.edits.extend(plan.edits);
        Ok(())
    }

    /// The common case, without a search: the option is visible, and setting it breaks nothing.
    fn set_directly(&mut self, goal: &Goal) -> bool {
        let config = &mut self.config;
        // As in the search, "on" is the lowest level that will do.
        let value = match &goal.want {
            Want::Is(value) => Some(value.clone()),
            Want::On => config.allowed(goal.symbol).into_iter().find(|level| level.is_on()).map(Value::Tri),
        };
        if value.is_none() || !config.is_changeable(goal.symbol) {
            return false;
        }
        let edit = Edit { symbol: goal.symbol, value };
        let unmet: Vec<SymbolId> = config.unmet().collect();
        let step = config.apply(std::slice::from_ref(&edit));
        let mut touched = step.changes.iter().filter_map(|change| self.by_symbol.get(&change.symbol)).flatten();
        let is_fine = goal.holds(config)
            && touched.all(|&index| self.held[index].holds(config))
            && config.unmet().all(|symbol| unmet.binary_search(&symbol).is_ok());
        if is_fine {
            self.edits.push(edit);
        } else {
            config.revert(&step);
        }
        is_fine
    }

    /// For the last of `goals`. Asks first without the earlier goals: that circuit is far smaller, and most often
    /// it already proves that there is no plan.
    fn ask_solver(&self, goals: &[Goal], forbidden: usize, budget: &Budget) -> Result<Plan, Failure> {
        let (earlier, last) = goals.split_at(goals.len() - 1);
        let alone = [&earlier[..forbidden], last].concat();
        let mut outcome = sat::solve(&Problem::new(&self.config, &alone, budget));
        if matches!(outcome, Outcome::Plans(_)) && alone.len() < goals.len() {
            outcome = sat::solve(&Problem::new(&self.config, goals, budget));
        }
        match outcome {
            Outcome::Plans(plans) => plans.into_iter().min_by_key(Plan::score).ok_or(Failure::GaveUp),
            Outcome::GaveUp => Err(Failure::GaveUp),
            Outcome::Impossible(mut others) => {
                others.retain(|other| *other != last[0]);
                let (kept_off, rivals): (Vec<Goal>, Vec<Goal>) =
                    others.into_iter().partition(|it| earlier[..forbidden].contains(it));
                Err(match (&kept_off[..], &rivals[..]) {
                    ([], []) => Failure::Impossible,
                    (_, []) => Failure::NeedsForbidden(kept_off.iter().map(|goal| goal.symbol).collect()),
                    _ => Failure::Conflicts(rivals),
                })
            }
        }
    }
}
