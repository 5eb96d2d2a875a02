//! Asking a SAT solver for few edits, or for proof that there are none.

use batsat::Lit;

use super::circuit::Circuit;
use super::cone::cone;
use super::encoder::Encoder;
use super::text;
use crate::kconfig::eval::Edit;
use crate::kconfig::model::SymbolId;
use crate::reason::fix::cost::EditCosts;
use crate::reason::fix::goal::Goal;
use crate::reason::fix::plan::{MAX_PLANS, Outcome, Plan};
use crate::reason::fix::problem::Problem;

fn goal_symbols(problem: &Problem) -> Vec<SymbolId> {
    problem.goals.iter().map(|goal| goal.symbol).collect()
}

/// Whether the goals depend on so few symbols that the solver answers at once.
pub fn is_small(problem: &Problem) -> bool {
    const SYMBOLS: usize = 300;
    cone(problem.base.model(), &goal_symbols(problem), &mut Default::default(), SYMBOLS).len() < SYMBOLS
}

pub fn solve(problem: &Problem) -> Outcome {
    const MAX_ROUNDS: usize = 200;
    let Problem { base, goals, budget, .. } = *problem;
    let mut encoder = Encoder::new(base, Circuit::new(budget), text::candidates(base, goals));
    encoder.cover(&goal_symbols(problem));
    let wanted: Vec<Lit> = goals.iter().map(|goal| goal_literal(&mut encoder, goal)).collect();
    let mut costs = EditCosts::new(problem);
    let mut plans: Vec<Plan> = Vec::new();
    let most_plans = if is_small(problem) { 2 * MAX_PLANS } else { 1 };
    for _ in 0..MAX_ROUNDS {
        match encoder.circuit.is_satisfiable(&wanted) {
            Some(true) => {}
            Some(false) if plans.is_empty() => {
                return Outcome::Impossible(conflict(&mut encoder.circuit, goals, wanted));
            }
            _ => break,
        }
        let Some(chosen) = few_edits(&mut encoder, &wanted, &mut costs, problem) else { break };
        let mut edits: Vec<Edit> = chosen.iter().map(|&index| encoder.edits[index].0.clone()).collect();
        edits.sort_by_key(|edit| base.model().edit_order(edit.symbol));
        let mut trial = base.clone();
        trial.apply(&edits);
        // The circuit holds only what the goals depend on. If the answer leaves other dependencies unmet, add those.
        if encoder.cover(&problem.newly_unmet(&trial)) {
            continue;
        }
        let plan = Plan::trimmed(problem, edits).filter(|plan| plan.survives_saving(problem));
        let clause = match &plan {
            Some(plan) => plan.edits.iter().map(|edit| !is_edited(&mut encoder, edit.symbol)).collect(),
            None => other_than(&encoder, &chosen),
        };
        encoder.circuit.require_any(&clause);
        plans.extend(plan);
        if plans.len() == most_plans {
            break;
        }
    }
    if plans.is_empty() { Outcome::GaveUp } else { Outcome::Plans(plans) }
}

fn is_edited(encoder: &mut Encoder, symbol: SymbolId) -> Lit {
    let inputs: Vec<Lit> =
        encoder.edits.iter().filter(|(edit, _)| edit.symbol == symbol).map(|&(_, input)| input).collect();
    encoder.circuit.or(&inputs)
}

/// A clause that rules out exactly this set of edits.
fn other_than(encoder: &Encoder, chosen: &[usize]) -> Vec<Lit> {
    let differs =
        |(index, &(_, input)): (usize, &(Edit, Lit))| if chosen.binary_search(&index).is_ok() { !input } else { input };
    encoder.edits.iter().enumerate().map(differs).collect()
}

/// An input that, when assumed, makes the goal hold.
fn goal_literal(encoder: &mut Encoder, goal: &Goal) -> Lit {
    let needs = match goal.bounds() {
        Some(bounds) => bounds.map(|bound| encoder.circuit.meets(encoder.level(goal.symbol), bound)),
        None => {
            let value = goal.value(encoder.base);
            let never = encoder.circuit.constant(false);
            let case = encoder.cases(goal.symbol).into_iter().find(|(text, _)| text == value.as_bytes());
            [case.map_or(never, |(_, when)| when), encoder.present.get(&goal.symbol).copied().unwrap_or(!never)]
        }
    };
    let literal = encoder.circuit.input();
    for need in needs {
        encoder.circuit.require_any(&[!literal, need]);
    }
    literal
}

/// A minimal set of conflicting goals. The solver must just have failed on all the goals.
fn conflict(circuit: &mut Circuit, goals: &[Goal], wanted: Vec<Lit>) -> Vec<Goal> {
    let mut blamed: Vec<(Lit, &Goal)> = wanted.into_iter().zip(goals).collect();
    if blamed.iter().any(|&(literal, _)| circuit.is_in_unsat_core(literal)) {
        blamed.retain(|&(literal, _)| circuit.is_in_unsat_core(literal));
    }
    for index in (0..blamed.len()).rev() {
        let others: Vec<Lit> =
            blamed.iter().map(|&(literal, _)| literal).filter(|&other| other != blamed[index].0).collect();
        if !others.is_empty() && circuit.is_satisfiable(&others) == Some(false) {
            blamed.remove(index);
        }
    }
    blamed.into_iter().map(|(_, goal)| goal.clone()).collect()
}

/// The indexes of a small set of edits. Starts from none, allows the cheapest of those in the unsat core
/// until there is a solution, then tries to do without each, the costliest first.
fn few_edits(encoder: &mut Encoder, wanted: &[Lit], costs: &mut EditCosts, problem: &Problem) -> Option<Vec<usize>> {
    let Encoder { circuit, edits, .. } = encoder;
    let mut allowed = vec![false; edits.len()];
    let attempt = |circuit: &mut Circuit, allowed: &[bool]| {
        let forbidden = edits.iter().zip(allowed).filter(|&(_, &allowed)| !allowed).map(|((_, input), _)| !*input);
        let assumptions: Vec<Lit> = wanted.iter().copied().chain(forbidden).collect();
        let is_satisfiable = circuit.is_satisfiable(&assumptions)?;
        if problem.budget.is_spent() { None } else { Some(is_satisfiable) }
    };
    let mut failures = 0;
    while !attempt(circuit, &allowed)? {
        let mut blamed: Vec<usize> =
            (0..edits.len()).filter(|&index| !allowed[index] && circuit.is_in_unsat_core(edits[index].1)).collect();
        blamed.sort_by_cached_key(|&index| costs.of(&edits[index].0));
        // Allowing one edit at a time costs a solver call for each, so allow more in each round.
        failures += 1;
        blamed.truncate(1 << (failures / 8).min(30));
        if blamed.is_empty() || failures > 400 {
            allowed.fill(true);
        }
        for index in blamed {
            allowed[index] = true;
        }
    }
    let made = |circuit: &Circuit| edits.iter().map(|&(_, input)| circuit.holds(input)).collect::<Vec<bool>>();
    let mut best = made(circuit);
    let mut suspects: Vec<usize> = (0..edits.len()).filter(|&index| allowed[index]).collect();
    suspects.sort_by_cached_key(|&index| std::cmp::Reverse(costs.of(&edits[index].0)));
    for index in suspects {
        allowed[index] = false;
        if best[index] {
            if attempt(circuit, &allowed)? { best = made(circuit) } else { allowed[index] = true }
        }
    }
    Some((0..edits.len()).filter(|&index| best[index]).collect())
}
