//! The reason why wanted values cannot be had.

use super::direct::Prices;
use super::route::{Pins, Router};
use super::{Budget, Goal, Outcome, TIME_LIMIT, solve};
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::reason::blockers::{Blockers, Obstacle};
use crate::kconfig::reason::phrase::link;
use crate::kconfig::reason::{Elsewhere, Sentence};
use crate::kconfig::text::listed;

/// `goals` are those of [`Outcome::Impossible`].
pub fn explain_impossible(base: &Config, goals: &[Goal], elsewhere: &Elsewhere) -> Vec<Sentence> {
    let model = base.model();
    let Some((last, others)) = goals.split_last() else { return Vec::new() };
    let wanted = listed(goals.iter().map(|goal| goal.describe(model)), 8);
    let verdict = match others {
        [] => format!("Impossible: no edits give {wanted}."),
        _ => format!("Impossible: {wanted} exclude each other."),
    };
    let mut sentences = vec![Sentence { depth: 0, phrase: verdict.into() }];

    // Getting all but one shows what then stands in the way of that one.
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
    let mut prices = Prices::new(config);
    let mut router = Router::new(config, &mut prices, &pins, &[], &budget);
    let mut is_fixed = |obstacle, bound| match obstacle {
        Obstacle::Term(term) => router.expr(term, bound).is_none(),
        Obstacle::Symbol(symbol) => router.symbol(symbol, bound).is_none(),
    };
    let mut out = Blockers::new(config, elsewhere).only(&mut is_fixed);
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
    sentences
}
