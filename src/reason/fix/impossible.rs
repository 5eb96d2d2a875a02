//! The reason why wanted values cannot be had.

use super::budget::{Budget, TIME_LIMIT};
use super::cost::EditCosts;
use super::goal::{Goal, Want};
use super::plan::Outcome;
use super::problem::Problem;
use super::route::{Pins, Router};
use super::solve::solve;
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{Force, SymbolId, Tri};
use crate::reason::why::{
    Blocker, Blockers, Contradiction, Lookups, Reason, Refusal, Root, RootFinder, Step, contradiction,
};

const MAX_SELECTS_FOLLOWED: usize = 200;

/// Why goals cannot hold together.
#[derive(Debug, Clone)]
pub struct Impossible {
    pub goals: Vec<Goal>,
    pub root_cause: RootCause,
    /// All goals but the last hold in it. The root cause is true of it.
    pub trial: Config,
    pub steps: Vec<Step>,
    /// The configuration that the steps are true of, and the goals that were set to get it.
    pub attempt: Config,
    pub assumed: Vec<Goal>,
}

#[derive(Debug, Clone)]
pub enum RootCause {
    Root(Root),
    Contradiction(Contradiction),
    /// The option would select this one, whose dependencies have that root.
    WouldSelect(SymbolId, Root),
    Refused(Refusal),
    /// Edits could remove this root, but not without breaking another condition.
    Entangled(Root),
}

impl Impossible {
    /// `goals` are those of [`Outcome::Impossible`]. `None` if there are none.
    pub fn explain(base: &Config, goals: &[Goal]) -> Option<Self> {
        let (last, others) = goals.split_last()?;

        // Reach all goals but the last, then explain what blocks that one.
        let budget = Budget::new(TIME_LIMIT / 5);
        let mut trial = base.clone();
        if let Outcome::Plans(plans) = solve(base, others, &budget)
            && let Some(best) = plans.first()
        {
            trial.apply(&best.edits);
        }
        let value = last.value(&trial);
        let mut attempt = trial.clone();
        attempt.apply(&[Edit { symbol: last.symbol, value: Some(value.clone()) }]);
        let can_be_set = last.holds(&attempt);
        if !can_be_set {
            attempt = trial.clone();
        }

        let mut pins = Pins::default();
        for goal in goals {
            for bound in goal.bounds().into_iter().flatten() {
                pins.add(goal.symbol, bound);
            }
        }
        let mut costs = EditCosts::new(&Problem::new(&attempt, goals, &budget));
        let mut router = Router::new(&attempt, &mut costs, &pins, &[], &budget);
        let mut is_fixed = |blocker, bound| match blocker {
            Blocker::Term(term) => router.expr(term, bound).is_none(),
            Blocker::Symbol(symbol) => router.symbol(symbol, bound).is_none(),
        };
        let mut out = Blockers::new(&attempt).only(&mut is_fixed);
        if can_be_set {
            for broken in others.iter().filter(|other| !other.holds(&attempt)) {
                out.refusal(broken.symbol, &broken.value(&trial));
            }
            for unmet in attempt.unmet().filter(|&symbol| !base.state(symbol).is_unmet()).take(3) {
                out.push(0, Reason::WouldSelect(unmet));
                out.dependencies(1, unmet);
            }
        } else {
            out.refusal(last.symbol, &value);
        }
        let steps = out.steps;
        let assumed = goals.iter().filter(|goal| goal.holds(&attempt) && !goal.holds(base)).cloned().collect();
        let root_cause = RootCause::new(&trial, last, others);
        Some(Self { goals: goals.to_vec(), root_cause, trial, steps, attempt, assumed })
    }

    pub fn lookups(&self) -> Lookups {
        let steps = self.steps.iter().map(|step| step.lookups(self.attempt.model()));
        steps.chain(self.root_cause.root().map(Root::lookups)).collect()
    }
}

impl RootCause {
    /// Why `goal` is impossible. The `others` hold in `config`, and must go on holding.
    pub fn new(config: &Config, goal: &Goal, others: &[Goal]) -> Self {
        let model = config.model();
        let mut finder = RootFinder::new(config, others.iter().map(|other| other.symbol));
        let lowest = Tri::Module.promoted_if(config.is_two_valued(goal.symbol));
        let value = if goal.want == Want::On { Value::Tri(lowest) } else { goal.value(config) };
        let root = finder.of_value(goal.symbol, &value);
        let is_pinned = matches!(root, Root::Pinned(_));
        if !root.is_editable() && !is_pinned {
            return Self::Root(root);
        }
        let logic_goals = others.iter().chain([goal]).filter(|goal| model[goal.symbol].kind.is_logic());
        let wanted = logic_goals.map(|goal| (goal.symbol, goal.value(config).tri().is_on()));
        if let Some(contradiction) = contradiction(model, wanted) {
            return Self::Contradiction(contradiction);
        }
        if is_pinned {
            return Self::Root(root);
        }
        if value.tri().is_on()
            && !model.dialect.evaluation.select_needs_dependencies
            && let Some(cause) = unavailable_target(config, &mut finder, goal.symbol)
        {
            return cause;
        }
        if root == Root::Setting(goal.symbol) && others.is_empty() {
            return Self::Refused(Refusal::new(config, goal.symbol, &value));
        }
        Self::Entangled(root)
    }

    pub fn root(&self) -> Option<Root> {
        match self {
            Self::Root(root) | Self::WouldSelect(_, root) | Self::Entangled(root) => Some(*root),
            Self::Contradiction(_) | Self::Refused(_) => None,
        }
    }
}

/// An option that `symbol` would select, directly or not, and whose dependencies no edit can meet.
fn unavailable_target(config: &Config, finder: &mut RootFinder, symbol: SymbolId) -> Option<RootCause> {
    let model = config.model();
    let mut selected = vec![symbol];
    for next in 0..MAX_SELECTS_FOLLOWED {
        let selector = *selected.get(next)?;
        for &(target, _) in &model.forces[selector] {
            let applies = |it: &Force| it.by == selector && it.is_select && config.eval(it.guard.written).is_on();
            if selected.contains(&target) || !model.forced_by[target].iter().any(applies) {
                continue;
            }
            if let Some(root) = finder.of_dependencies(target).filter(|root| !root.is_editable()) {
                return Some(RootCause::WouldSelect(target, root));
            }
            selected.push(target);
        }
    }
    None
}
