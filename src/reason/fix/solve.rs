//! The best few plans for goals that must all hold.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::budget::{Budget, TIME_LIMIT};
use super::caution::Caution;
use super::goal::Goal;
use super::keep::keep_settings;
use super::plan::{MAX_PLANS, Outcome, Plan};
use super::problem::Problem;
use super::sat;
use super::search::Search;
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::model::Tri;
use crate::reason::conventions;

pub fn solve(base: &Config, goals: &[Goal], budget: &Budget) -> Outcome {
    const MAX_RUNS: usize = 12;
    let problem = Problem::new(base, goals, budget);
    if problem.is_solved_by(base) {
        return Outcome::Plans(vec![Plan::default()]);
    }
    let mut plans = direct_plans(&problem, MAX_RUNS);
    if let Some(best) = plans.iter().min_by_key(|plan| plan.score()) {
        plans.extend(plans_that_spare_the_platform(&problem, best));
    }
    plans.sort_by_key(Plan::score);
    let mut plans = best_alternatives(&problem, plans);
    // On a small question the solver is quick, and may know a way that the search does not look for.
    let sets_only_goals = plans.first().is_some_and(|plan| plan.edits.iter().all(|edit| problem.is_goal(edit.symbol)));
    if plans.is_empty() || (!sets_only_goals && sat::is_small(&problem)) {
        match sat::solve(&problem) {
            Outcome::Plans(more) => plans.extend(more),
            failure if plans.is_empty() => return failure,
            _ => {}
        }
        plans.sort_by_key(Plan::score);
        plans = best_alternatives(&problem, plans);
    }
    Outcome::Plans(plans.into_iter().map(|plan| keeping_settings(&problem, plan)).collect())
}

fn keeping_settings(problem: &Problem, plan: Plan) -> Plan {
    let kept = keep_settings(problem.base, problem.goals, &plan.edits);
    if kept.is_empty() {
        return plan;
    }
    Plan::from_edits(problem, [plan.edits, kept].concat()).0
}

/// Plans that keep the part of the machine or toolchain which `best` replaces. Forbidding its edits would not find
/// them: in place of one other architecture, the search would pick the next.
fn plans_that_spare_the_platform(problem: &Problem, best: &Plan) -> Vec<Plan> {
    const MAX_RUNS: usize = 3;
    let Some((caution, kept)) = best.cautions.iter().find_map(|it| Some((it, it.replaced_option()?))) else {
        return Vec::new();
    };
    let legacy = conventions::legacy_marker(problem.base.model()).filter(|&it| !problem.base.tri(it).is_on());
    let pins = legacy.into_iter().chain([kept]).map(|symbol| Goal::tri(symbol, problem.base.tri(symbol)));
    let goals: Vec<Goal> = pins.chain(problem.goals.iter().cloned()).collect();
    let budget = problem.budget.at_most(TIME_LIMIT / 4);
    let pinned = Problem::new(problem.base, &goals, &budget);
    let plans = direct_plans(&pinned, MAX_RUNS);
    let is_worth_solver = matches!(caution, Caution::Architecture(_) | Caution::ToolchainSource(_));
    match (plans.is_empty() && is_worth_solver).then(|| sat::solve(&pinned)) {
        Some(Outcome::Plans(plans)) => plans,
        _ => plans,
    }
}

/// The first few of the sorted `plans` that still hold after saving, without those much worse than the best.
fn best_alternatives(problem: &Problem, plans: Vec<Plan>) -> Vec<Plan> {
    let mut kept: Vec<Plan> = Vec::new();
    for plan in plans {
        // Turning modules off makes every m a y. Nobody wants that as a way to raise one option.
        let drops_modules = problem
            .base
            .model()
            .modules
            .filter(|&it| !problem.is_goal(it))
            .is_some_and(|it| plan.edits.contains(&Edit::tri(it, Tri::No)));
        // A detour changes everything that the best plan edits, and more.
        let is_detour = |best: &Plan| {
            let edited = plan.edits.iter().map(|edit| edit.symbol);
            let changed: FxHashSet<_> = edited.chain(plan.side_effects.iter().map(|change| change.symbol)).collect();
            best.edits.iter().all(|edit| problem.is_goal(edit.symbol) || changed.contains(&edit.symbol))
        };
        let is_much_worse =
            kept.first().is_some_and(|best| drops_modules || is_detour(best) || plan.is_much_worse_than(best));
        let is_known = kept.iter().any(|known| known.edits_the_same(&plan));
        if kept.len() < MAX_PLANS && !is_much_worse && !is_known && plan.survives_saving(problem) {
            kept.push(plan);
        }
    }
    kept
}

/// Plans from the goal-directed search. Each variation forbids one more edit of a good plan.
pub(super) fn direct_plans(problem: &Problem, max_runs: usize) -> Vec<Plan> {
    const MAX_EDITS_TRIED: usize = 400;
    let mut search = Search::new(problem);
    let mut plans: Vec<Plan> = Vec::new();
    let mut waiting: VecDeque<Vec<Edit>> = VecDeque::from([Vec::new()]);
    let mut edits_tried = 0;
    for _ in 0..max_runs {
        let Some(banned) = waiting.pop_front() else { break };
        if edits_tried >= MAX_EDITS_TRIED {
            break;
        }
        let Some(plan) = search.run(&banned).and_then(|edits| Plan::trimmed(problem, edits)) else { continue };
        edits_tried += plan.edits.len();
        if plans.iter().any(|known| known.edits_the_same(&plan)) {
            continue;
        }
        let is_best = plans.iter().all(|known| plan.score() < known.score());
        let mut avoidable: Vec<&Edit> = plan.edits.iter().filter(|edit| is_avoidable(problem, edit)).collect();
        avoidable.sort_by_cached_key(|edit| search.cost(edit));
        for edit in avoidable.into_iter().rev().take(max_runs / 2).rev() {
            let variation = banned.iter().chain([edit]).cloned().collect();
            if is_best { waiting.push_front(variation) } else { waiting.push_back(variation) }
        }
        plans.push(plan);
    }
    plans
}

/// Whether to look for a plan without this edit. A goal is set directly, unless only its prompt is hidden.
fn is_avoidable(problem: &Problem, edit: &Edit) -> bool {
    let state = problem.base.state(edit.symbol);
    !problem.is_goal(edit.symbol) || (!state.visible.is_on() && state.direct.is_on())
}
