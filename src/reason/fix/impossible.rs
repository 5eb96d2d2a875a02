//! The reason why wanted values cannot be had.

use super::budget::{Budget, TIME_LIMIT};
use super::cost::EditCosts;
use super::goal::{Goal, Want};
use super::plan::Outcome;
use super::problem::Problem;
use super::route::{Pins, Router};
use super::solve::solve;
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{Force, Tri};
use crate::kconfig::text::listed;
use crate::reason::phrase::{Phrase, Sentence, link};
use crate::reason::why::{Blockers, Hints, Obstacle, Root, RootFinder, contradiction, refusal};

const MOST_SELECTS_FOLLOWED: usize = 200;

/// `goals` are those of [`Outcome::Impossible`].
pub fn explain_impossible(base: &Config, goals: &[Goal], hints: &Hints) -> Vec<Sentence> {
    let model = base.model();
    let Some((last, others)) = goals.split_last() else { return Vec::new() };
    let wanted = listed(goals.iter().map(|goal| goal.describe(model)), 8);
    let verdict = match others {
        [] => format!("Impossible: no edits give {wanted}."),
        _ => format!("Impossible: {wanted} exclude each other."),
    };
    let mut sentences = vec![Sentence { depth: 0, phrase: verdict.into() }];

    // Reach all goals but the last, then explain what blocks that one.
    let budget = Budget::new(TIME_LIMIT / 5);
    let mut trial = base.clone();
    if let Outcome::Plans(plans) = solve(base, others, &budget) {
        trial.apply(plans.first().map_or(&[], |plan| &plan.edits));
    }
    let value = last.value(&trial);
    let mut attempt = trial.clone();
    attempt.apply(&[Edit { symbol: last.symbol, value: Some(value.clone()) }]);
    let mut pins = Pins::default();
    for goal in goals {
        goal.bounds().into_iter().flatten().for_each(|bound| pins.add(goal.symbol, bound));
    }

    let config = if last.holds(&attempt) { &attempt } else { &trial };
    let mut costs = EditCosts::new(&Problem::new(config, goals, &budget));
    let mut router = Router::new(config, &mut costs, &pins, &[], &budget);
    let mut is_fixed = |obstacle, bound| match obstacle {
        Obstacle::Term(term) => router.expr(term, bound).is_none(),
        Obstacle::Symbol(symbol) => router.symbol(symbol, bound).is_none(),
    };
    let mut out = Blockers::new(config, hints).only(&mut is_fixed);
    if !last.holds(&attempt) {
        out.refusal(last.symbol, &value);
    } else {
        for broken in others.iter().filter(|other| !other.holds(&attempt)) {
            out.refusal(broken.symbol, &broken.value(&trial));
        }
        for unmet in attempt.unmet().filter(|&symbol| !base.state(symbol).is_unmet()).take(3) {
            out.say(0, format!("It would select {}, whose dependencies cannot be met:", link(model, unmet)));
            out.dependencies(1, unmet);
        }
    }
    sentences.extend(out.sentences);
    let root = format!("Root cause: {}.", root_cause(&trial, goals, hints).markup());
    sentences.insert(1, Sentence { depth: 0, phrase: root.into() });
    sentences
}

/// One clause that says why the last goal is impossible. The other goals hold in `config`, and must stay.
pub fn root_cause(config: &Config, goals: &[Goal], hints: &Hints) -> Phrase {
    let model = config.model();
    let Some((last, others)) = goals.split_last() else { return Phrase::default() };
    let pinned = || others.iter().map(|goal| goal.symbol);
    let value = if last.want == Want::On { Value::Tri(Tri::Module) } else { last.value(config) };
    let root = RootFinder::new(config, pinned()).of_value(last.symbol, &value);
    if !matches!(root, Root::Setting(_) | Root::Pinned(_)) {
        return root.describe(config, hints);
    }
    let logic_goals = goals.iter().filter(|goal| model[goal.symbol].kind.is_logic());
    if let Some(phrase) = contradiction(model, logic_goals.map(|goal| (goal.symbol, goal.value(config).tri().is_on())))
    {
        return phrase;
    }
    if matches!(root, Root::Pinned(_)) {
        return root.describe(config, hints);
    }
    // The option itself can be reached, so look at what it would select.
    let mut finder = RootFinder::new(config, pinned());
    let mut selected = Vec::from_iter((!model.dialect.evaluation.select_needs_dependencies).then_some(last.symbol));
    let mut next = 0;
    while let Some(&selector) = selected.get(next).filter(|_| value.tri().is_on() && next < MOST_SELECTS_FOLLOWED) {
        next += 1;
        for &(target, _) in &model.forces[selector] {
            let applies = |it: &Force| it.by == selector && it.is_select && config.eval(it.guard.written).is_on();
            if selected.contains(&target) || !model.forced_by[target].iter().any(applies) {
                continue;
            }
            if let Some(root) = finder.of_dependencies(target).filter(|root| !matches!(root, Root::Setting(_))) {
                let (target, root) = (link(model, target), root.describe(config, hints));
                return format!("it would select {target}, which is not available because {}", root.markup()).into();
            }
            selected.push(target);
        }
    }
    match root {
        Root::Setting(symbol) if symbol == last.symbol && others.is_empty() => refusal(config, symbol, &value),
        _ => format!(
            "{}, and every way to change that breaks another condition of {}",
            root.describe(config, hints).markup(),
            listed(goals.iter().map(|goal| goal.describe(model)), 4)
        )
        .into(),
    }
}
