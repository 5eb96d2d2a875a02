//! Finding edits that bring wanted values about.
//!
//! A goal-directed search proposes edits, and a SAT solver steps in where that fails. Neither is trusted:
//! every plan is trimmed and checked with the real evaluator.

mod circuit;
mod direct;
mod encode;
mod encode_text;
mod impossible;
mod plan;
mod route;
mod sat;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

pub use impossible::explain_impossible;
pub use plan::Plan;

use super::Bound;
use super::phrase::{link, shown};
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::files::unquote;
use crate::kconfig::model::{Kind, Model, SymbolId, Tri};
use crate::kconfig::text::excerpt;

pub const TIME_LIMIT: Duration = Duration::from_secs(10);
pub const GAVE_UP: &str = "Gave up: the search reached its limit with neither a plan nor proof that there is none.";
const MOST_PLANS: usize = 3;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Want {
    /// m or y.
    On,
    Is(Value),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Goal {
    pub symbol: SymbolId,
    pub want: Want,
}

impl Goal {
    /// From what follows the `=` in `SYMBOL=VALUE`. A string may be in quotes, as in a config file.
    pub fn parse(config: &Config, symbol: SymbolId, typed: &[u8]) -> Result<Self, String> {
        let model = config.model();
        let kind = model[symbol].kind;
        let want = match &typed.to_ascii_lowercase()[..] {
            _ if kind.is_text() => {
                let is_quoted = kind == Kind::String && typed.len() > 1 && typed.ends_with(b"\"");
                let unquoted = is_quoted.then(|| unquote(typed, model.dialect.raw_strings)).flatten();
                config.parse_text(symbol, unquoted.as_deref().unwrap_or(typed)).map(Want::Is)
            }
            b"on" => Ok(Want::On),
            b"y" | b"yes" => Ok(Want::Is(Value::Tri(Tri::Yes))),
            b"n" | b"no" | b"off" => Ok(Want::Is(Value::Tri(Tri::No))),
            b"m" if kind == Kind::Tristate => Ok(Want::Is(Value::Tri(Tri::Module))),
            _ if kind == Kind::Bool => Err(format!("it is a bool, so y or n, not `{}`", excerpt(typed))),
            _ => Err(format!("it is a tristate, so y, m or n, not `{}`", excerpt(typed))),
        };
        want.map(|want| Self { symbol, want }).map_err(|reason| format!("cannot set {}: {reason}", model.name(symbol)))
    }

    pub fn holds(&self, config: &Config) -> bool {
        match &self.want {
            Want::On => config.tri(self.symbol).is_on(),
            Want::Is(value) => config.setting(self.symbol).as_ref() == Some(value),
        }
    }

    /// The value to try first: for "on", y if that is allowed, else the least that would do.
    pub fn value(&self, config: &Config) -> Value {
        match &self.want {
            Want::Is(value) => value.clone(),
            Want::On if self.holds(config) => config.value(self.symbol),
            Want::On if config.state(self.symbol).visible == Tri::Module => Value::Tri(Tri::Module),
            Want::On => Value::Tri(Tri::Yes),
        }
    }

    /// `FOO=y`, with a link.
    pub fn describe(&self, model: &Model) -> String {
        match &self.want {
            Want::On => format!("{} on", link(model, self.symbol)),
            Want::Is(value) => format!("{}={}", link(model, self.symbol), shown(model, self.symbol, Some(value))),
        }
    }

    /// The levels between which a bool or tristate must end.
    fn bounds(&self) -> Option<[Bound; 2]> {
        match self.want {
            Want::On => Some([Bound::ON, Bound::AtMost(Tri::Yes)]),
            Want::Is(Value::Tri(level)) => Some([Bound::AtLeast(level), Bound::AtMost(level)]),
            Want::Is(Value::Text(_)) => None,
        }
    }
}

/// When to stop searching.
#[derive(Debug, Clone)]
pub struct Budget {
    deadline: Instant,
    cancelled: Arc<AtomicBool>,
}

impl Budget {
    pub fn new(time: Duration) -> Self {
        Self { deadline: Instant::now() + time, cancelled: Arc::default() }
    }

    /// Also ends the searches that hold a clone.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    fn is_spent(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed) || Instant::now() >= self.deadline
    }
}

#[derive(Debug, Clone)]
pub enum Outcome {
    /// Best first. One plan without edits if the goals hold already.
    Plans(Vec<Plan>),
    /// These goals cannot hold together.
    Impossible(Vec<Goal>),
    GaveUp,
}

/// One question put to the solver.
struct Problem<'a> {
    base: &'a Config,
    goals: &'a [Goal],
    budget: &'a Budget,
}

impl Problem<'_> {
    fn newly_unmet(&self, trial: &Config) -> Vec<SymbolId> {
        trial.unmet().filter(|&symbol| !self.base.state(symbol).is_unmet()).collect()
    }

    fn is_solved_by(&self, trial: &Config) -> bool {
        self.goals.iter().all(|goal| goal.holds(trial)) && self.newly_unmet(trial).is_empty()
    }

    fn is_goal(&self, symbol: SymbolId) -> bool {
        self.goals.iter().any(|goal| goal.symbol == symbol)
    }

    /// Plans from the goal-directed search. Each variation forbids one more edit of a good plan.
    fn direct_plans(&self) -> Vec<Plan> {
        const MOST_RUNS: usize = 12;
        const MOST_EDITS_TRIED: usize = 400;
        let mut search = direct::Search::new(self);
        let mut plans: Vec<Plan> = Vec::new();
        let mut waiting: VecDeque<Vec<Edit>> = VecDeque::from([Vec::new()]);
        let mut edits_tried = 0;
        for _ in 0..MOST_RUNS {
            let Some(banned) = waiting.pop_front().filter(|_| edits_tried < MOST_EDITS_TRIED) else { break };
            let Some(plan) = search.run(&banned).and_then(|edits| Plan::trimmed(self, edits)) else { continue };
            edits_tried += plan.edits.len();
            if plans.iter().any(|known| known.edits_the_same(&plan)) {
                continue;
            }
            let is_best = plans.iter().all(|known| plan.score() < known.score());
            let mut avoidable: Vec<&Edit> = plan.edits.iter().filter(|edit| self.is_avoidable(edit)).collect();
            avoidable.sort_by_cached_key(|edit| search.cost(edit));
            for edit in avoidable.into_iter().rev().take(MOST_RUNS / 2).rev() {
                let variation = banned.iter().chain([edit]).cloned().collect();
                if is_best { waiting.push_front(variation) } else { waiting.push_back(variation) }
            }
            plans.push(plan);
        }
        plans
    }

    /// Setting a goal itself is the plain way, unless its prompt alone is hidden.
    fn is_avoidable(&self, edit: &Edit) -> bool {
        let state = self.base.state(edit.symbol);
        !self.is_goal(edit.symbol) || (!state.visible.is_on() && state.direct.is_on())
    }
}

pub fn solve(base: &Config, goals: &[Goal], budget: &Budget) -> Outcome {
    let problem = Problem { base, goals, budget };
    if problem.is_solved_by(base) {
        return Outcome::Plans(vec![Plan::default()]);
    }
    let mut plans = problem.direct_plans();
    plans.sort_by_key(Plan::score);
    let mut plans = best_that_survive(&problem, plans);
    // On a small question the solver is quick, and may know a way that the search does not look for.
    let is_plain = plans.first().is_some_and(|plan| plan.edits.iter().all(|edit| problem.is_goal(edit.symbol)));
    if plans.is_empty() || (!is_plain && sat::is_small(&problem)) {
        match sat::solve(&problem) {
            Outcome::Plans(more) => plans.extend(more),
            failure if plans.is_empty() => return failure,
            _ => {}
        }
        plans.sort_by_key(Plan::score);
        plans = best_that_survive(&problem, plans);
    }
    Outcome::Plans(plans)
}

/// `plans` are sorted. One that is far worse than the best is no alternative.
fn best_that_survive(problem: &Problem, plans: Vec<Plan>) -> Vec<Plan> {
    let mut kept: Vec<Plan> = Vec::new();
    for plan in plans {
        // Doing without modules turns every m into y, which is no way to raise one of them.
        let drops_modules = problem
            .base
            .model()
            .modules
            .filter(|&it| !problem.is_goal(it))
            .is_some_and(|it| plan.edits.contains(&Edit::tri(it, Tri::No)));
        // All that the best plan needs, by an edit or as a side effect, and more besides.
        let is_detour = |best: &Plan| {
            let edited = plan.edits.iter().map(|edit| edit.symbol);
            let changed: FxHashSet<_> = edited.chain(plan.side_effects.iter().map(|change| change.symbol)).collect();
            best.edits.iter().all(|edit| problem.is_goal(edit.symbol) || changed.contains(&edit.symbol))
        };
        let is_silly = kept
            .first()
            .is_some_and(|best| drops_modules || is_detour(best) || plan.turned_off() > 2 * best.turned_off() + 20);
        let is_known = kept.iter().any(|known| known.edits_the_same(&plan));
        if kept.len() < MOST_PLANS && !is_silly && !is_known && plan.survives_saving(problem) {
            kept.push(plan);
        }
    }
    kept
}
