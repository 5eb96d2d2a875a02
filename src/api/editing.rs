//! Changing values: directly, or by a plan that also makes the edits that they need.

use std::sync::Arc;

use super::{Error, Session, text};
use crate::kconfig::eval::{self, Config, Edit};
use crate::kconfig::model::Model;
use crate::reason::fix::{self, Budget, Goal, Impossible, Outcome};
use crate::reason::why::Refusal;
use crate::report;

/// An option whose value changed. `None` is a string or number that the configuration leaves out.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Its name, without a prefix.
    pub symbol: String,
    /// Its value before.
    pub old: Option<String>,
    /// Its value after.
    pub new: Option<String>,
}

impl Change {
    pub(super) fn list(model: &Model, changes: &[eval::Change]) -> Vec<Self> {
        let change = |it: &eval::Change| Self {
            symbol: model.name(it.symbol).into_owned(),
            old: text(it.old.clone()),
            new: text(it.new.clone()),
        };
        changes.iter().map(change).collect()
    }
}

/// One way to give options the values that were asked for. [`Session::apply`] carries it out.
#[derive(Clone)]
#[non_exhaustive]
pub struct Plan {
    /// What to set, each after those that make it possible.
    pub edits: Vec<Change>,
    /// What else would change.
    pub side_effects: Vec<Change>,
    /// What a person should know first, such as that it changes the processor.
    pub cautions: Vec<String>,
    steps: Vec<Edit>,
    /// The configuration that it was checked on.
    base: Arc<Config>,
}

impl std::fmt::Debug for Plan {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut plan = f.debug_struct("Plan");
        plan.field("edits", &self.edits).field("side_effects", &self.side_effects).field("cautions", &self.cautions);
        plan.finish_non_exhaustive()
    }
}

impl Session {
    /// Gives the option a value, if that would hold. Returns all that changed.
    pub fn set(&mut self, name: &str, value: &str) -> Result<Vec<Change>, Error> {
        let goal = self.goal(name, value)?;
        let refusal = |attempt: Box<Config>| {
            let refusal = Refusal::new(&attempt, goal.symbol, &goal.value(&attempt));
            Error::Refused(report::why::refusal(&attempt, &refusal).to_string())
        };
        let plan = fix::Plan::direct(&self.config, std::slice::from_ref(&goal)).map_err(refusal)?;
        Ok(self.edit(&plan.edits))
    }

    /// As [`Self::set`], also making the edits that the value needs: the best [plan](Self::plan), applied.
    pub fn resolve(&mut self, name: &str, value: &str) -> Result<Vec<Change>, Error> {
        let best = self.plan(&[(name, value)])?.into_iter().next();
        best.map_or(Ok(Vec::new()), |plan| self.apply(&plan))
    }

    /// Up to three ways to give all these options their values, best first. Nothing changes yet.
    ///
    /// If the values hold already, there is one plan with no edits. If no plan exists, the error says why.
    pub fn plan(&self, values: &[(&str, &str)]) -> Result<Vec<Plan>, Error> {
        let goals: Vec<Goal> = values.iter().map(|(name, value)| self.goal(name, value)).collect::<Result<_, _>>()?;
        let plans = match fix::solve_sparing(&self.config, &goals, &self.spared(), &Budget::new(fix::TIME_LIMIT)) {
            Outcome::Plans(plans) => plans,
            Outcome::Impossible(conflict) => return Err(self.no_plan(Impossible::explain(&self.config, &conflict))),
            Outcome::GaveUp => return Err(self.no_plan(None)),
        };
        let base = Arc::new(self.config.clone());
        let model = self.config.model();
        let public = |plan: fix::Plan| Plan {
            edits: Change::list(model, &base.as_changes(&plan.edits)),
            side_effects: Change::list(model, &plan.side_effects),
            cautions: plan.cautions.iter().map(|caution| report::fix::caution(model, caution).to_string()).collect(),
            steps: plan.edits,
            base: Arc::clone(&base),
        };
        Ok(plans.into_iter().map(public).collect())
    }

    /// Makes a plan's edits, and returns all that changed.
    ///
    /// A plan is refused if it comes from another session, or if this one has been edited since.
    pub fn apply(&mut self, plan: &Plan) -> Result<Vec<Change>, Error> {
        let is_same_tree = std::ptr::eq(self.config.model(), plan.base.model());
        if !is_same_tree || !self.config.edits_since(&plan.base).is_empty() {
            return Err(Error::Refused("the plan was made for another configuration: ask for a new one".into()));
        }
        Ok(self.edit(&plan.steps))
    }

    fn no_plan(&self, impossible: Option<Impossible>) -> Error {
        let Some(impossible) = impossible else { return Error::Refused(report::fix::GAVE_UP.into()) };
        let sentences = report::fix::impossible(&impossible, &self.look_up(&impossible.lookups()));
        Error::Refused(report::why::report(&sentences).to_string())
    }

    fn goal(&self, name: &str, value: &str) -> Result<Goal, Error> {
        Goal::parse(&self.config, self.find(name)?, value.as_bytes()).map_err(Error::Refused)
    }

    pub(super) fn edit(&mut self, edits: &[Edit]) -> Vec<Change> {
        if !edits.is_empty() {
            self.unedited = None;
        }
        let changes = self.config.apply(edits).changes;
        Change::list(self.config.model(), &changes)
    }
}
