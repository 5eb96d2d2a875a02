//! Work that a screen has done on another thread.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::command::Wanted;
use crate::drivers::hardware::{self, BootOption, EnableRequest, Enabling, Finding};
use crate::drivers::index::DriverIndex;
use crate::drivers::local_modules::Trimmed;
use crate::drivers::machine::Machine;
use crate::kconfig::eval::Config;
use crate::reason::effects::{self, Effects};
use crate::reason::fix::{self, Budget, Impossible, Plan};
use crate::reason::merge::{self, Verdict};
use crate::reason::upgrade::Proposal;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct JobId(pub u64);

pub struct Job {
    /// Comes back with the outcome.
    pub id: JobId,
    pub work: Work,
    pub config: Config,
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
        modules: Vec<String>,
        builds_in: bool,
    },
}

impl Work {
    pub fn time_limit(&self) -> Duration {
        match self {
            Self::Solve(Wanted::Value(_)) => fix::TIME_LIMIT,
            Self::Solve(Wanted::Lines(_)) => merge::TIME_LIMIT,
            _ => hardware::TIME_LIMIT,
        }
    }
}

pub enum Outcome {
    Solved(Solution),
    Proposal(Proposal),
    Devices(Machine, &'static [BootOption]),
    Modules(Vec<String>),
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
    pub plan: Plan,
    pub result: Config,
    pub effects: Effects,
}

pub enum Solution {
    /// Best first. With them, by goal, why it was given up.
    Plans(Vec<TracedPlan>, Vec<Option<Verdict>>),
    Impossible(Box<Impossible>),
    GaveUp,
}

impl Solution {
    /// This takes as long as the budget allows.
    pub fn find(config: &Config, wanted: &Wanted, budget: &Budget) -> Self {
        let goals = wanted.goals();
        let (plans, verdicts) = match wanted {
            Wanted::Lines(_) => merge::prerequisites(config, goals, budget),
            Wanted::Value(_) => match fix::solve(config, goals, budget) {
                fix::Outcome::Plans(plans) => (plans, Vec::new()),
                fix::Outcome::Impossible(conflict) => {
                    return Impossible::explain(config, &conflict)
                        .map_or(Self::GaveUp, |it| Self::Impossible(it.into()));
                }
                fix::Outcome::GaveUp => return Self::GaveUp,
            },
        };
        let trace = |plan: Plan| {
            let mut result = config.clone();
            result.apply(&plan.edits);
            TracedPlan { effects: effects::trace(config, &result, goals, &plan.edits), plan, result }
        };
        Self::Plans(plans.into_iter().filter(|plan| !plan.edits.is_empty()).map(trace).collect(), verdicts)
    }
}
