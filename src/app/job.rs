//! Work that a screen has done on another thread.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::command::Wanted;
use crate::drivers::hardware::{self, EnableRequest, Enabling, Finding, Rules};
use crate::drivers::index::DriverIndex;
use crate::drivers::local_modules::Trimmed;
use crate::drivers::machine::Machine;
use crate::drivers::module_list::ModuleList;
use crate::kconfig::eval::Config;
use crate::reason::effects::{self, Effects};
use crate::reason::fix::{self, Budget, Goal, Impossible, Plan};
use crate::reason::merge::{self, Verdict};
use crate::reason::requirements::{Entry, Obstruction, Unmet, meet};
use crate::reason::upgrade::Proposal;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct JobId(pub u64);

pub struct Job {
    /// Comes back with the outcome.
    pub id: JobId,
    pub work: Work,
    pub config: Config,
    /// What the remembered lists need, and plans should leave alone.
    pub spared: Vec<Goal>,
    pub budget: Budget,
}

pub enum Work {
    Solve(Wanted),
    /// With the bytes of the file that was opened, if it existed.
    Upgrade(Option<Arc<[u8]>>),
    ReadDevices(Option<PathBuf>),
    ReadModules(Option<PathBuf>),
    Survey(Arc<DriverIndex>, Arc<Machine>),
    Enable(Arc<Machine>, Vec<Finding>, EnableRequest),
    Trim {
        index: Arc<DriverIndex>,
        modules: ModuleList,
        builds_in: bool,
    },
}

impl Work {
    pub fn time_limit(&self) -> Duration {
        match self {
            Self::Solve(Wanted::Value(_)) => fix::TIME_LIMIT,
            Self::Solve(Wanted::Lines(_) | Wanted::Entries(_)) => merge::TIME_LIMIT,
            _ => hardware::TIME_LIMIT,
        }
    }
}

pub enum Outcome {
    Solved(Solution),
    Proposal(Proposal),
    Devices(Machine, &'static Rules),
    Modules(ModuleList),
    Findings(Vec<Finding>),
    Enabling(Enabling),
    Trimmed(Trimmed),
    Failed(String),
}

/// A job that is running. Dropping it cancels the job.
pub struct Running {
    pub id: JobId,
    /// Of the config that it works on.
    pub revision: u64,
    pub budget: Budget,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.budget.cancel();
    }
}

/// A plan that has edits, with all that it would do.
pub struct TracedPlan {
    pub goals: Vec<Goal>,
    pub plan: Plan,
    pub result: Config,
    pub effects: Effects,
}

pub enum Solution {
    /// Best first. With them, by goal, why it was given up.
    Plans(Vec<TracedPlan>, Vec<Option<Verdict>>),
    /// For the entries of a list. With them, those that the first plan leaves unmet.
    Meetings(Vec<TracedPlan>, Vec<Unmet>),
    Impossible(Box<Impossible>),
    GaveUp,
}

impl Solution {
    /// This takes as long as the budget allows.
    pub fn find(config: &Config, wanted: &Wanted, spared: &[Goal], budget: &Budget) -> Self {
        let goals = wanted.goals();
        let (plans, verdicts) = match wanted {
            Wanted::Lines(_) => merge::prerequisites(config, goals, spared, budget),
            Wanted::Entries(entries) => return Self::meeting(config, entries, spared, budget),
            Wanted::Value(_) => match fix::solve_sparing(config, goals, spared, budget) {
                fix::Outcome::Plans(plans) => (plans, Vec::new()),
                fix::Outcome::Impossible(conflict) => {
                    return Impossible::explain(config, &conflict)
                        .map_or(Self::GaveUp, |it| Self::Impossible(it.into()));
                }
                fix::Outcome::GaveUp => return Self::GaveUp,
            },
        };
        let plans = plans.into_iter().filter(|plan| !plan.edits.is_empty());
        Self::Plans(plans.map(|plan| TracedPlan::new(config, goals, plan)).collect(), verdicts)
    }

    /// The first plan turns nothing off. If that leaves entries unmet, a second one does.
    fn meeting(config: &Config, entries: &[Entry], spared: &[Goal], budget: &Budget) -> Self {
        let entries: Vec<&Entry> = entries.iter().collect();
        let careful = meet(config, &entries, spared, false, budget);
        let needs_more = careful.unmet.iter().any(|unmet| matches!(unmet.obstruction, Obstruction::WouldTurnOff(_)));
        let bold = needs_more.then(|| meet(config, &entries, spared, true, budget));
        let meetings = [Some(&careful), bold.as_ref()].into_iter().flatten().filter(|it| !it.plan.edits.is_empty());
        let plans = meetings.map(|it| TracedPlan::new(config, &it.goals, it.plan.clone())).collect();
        Self::Meetings(plans, careful.unmet)
    }
}

impl TracedPlan {
    fn new(config: &Config, goals: &[Goal], plan: Plan) -> Self {
        let mut result = config.clone();
        result.apply(&plan.edits);
        Self { effects: effects::trace(config, &result, goals, &plan.edits), goals: goals.to_vec(), plan, result }
    }
}
