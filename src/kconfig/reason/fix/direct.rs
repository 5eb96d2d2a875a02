//! The goal-directed search: route one unmet requirement, make its edits, look again.

use rustc_hash::FxHashMap;

use super::route::{Pins, Router};
use super::{Bound, Problem, Want};
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{SymbolId, Tri};

/// What edits cost, measured once on the configuration that the question is about.
pub struct Prices {
    scratch: Config,
    known: FxHashMap<Edit, u32>,
}

impl Prices {
    pub fn new(base: &Config) -> Self {
        Self { scratch: base.clone(), known: FxHashMap::default() }
    }

    pub fn of(&mut self, edit: &Edit) -> u32 {
        // Losing something that the user has on is far worse than gaining something.
        const TURNING_OFF: usize = 50;
        if let Some(&price) = self.known.get(edit) {
            return price;
        }
        let config = &mut self.scratch;
        let price = if config.state(edit.symbol).visible.is_on() {
            let step = config.apply(std::slice::from_ref(edit));
            config.revert(&step);
            step.changes.len()
                + TURNING_OFF * step.changes.iter().filter(|change| change.is_loss(config.model())).count()
        } else if edit.value == Some(Value::Tri(Tri::No)) {
            TURNING_OFF
        } else {
            // It cannot be tried yet, so guess from what it selects.
            1 + config.model().forces[edit.symbol].iter().filter(|&&(target, _)| !config.tri(target).is_on()).count()
        };
        *self.known.entry(edit.clone()).or_insert(1 + price as u32)
    }
}

pub struct Search<'a> {
    problem: &'a Problem<'a>,
    prices: Prices,
}

impl<'a> Search<'a> {
    pub(super) fn new(problem: &'a Problem<'a>) -> Self {
        Self { problem, prices: Prices::new(problem.base) }
    }

    pub fn cost(&mut self, edit: &Edit) -> u32 {
        self.prices.of(edit)
    }

    /// Edits that solve the problem and are not among `banned`. Some may be needless.
    pub fn run(&mut self, banned: &[Edit]) -> Option<Vec<Edit>> {
        let Problem { base, goals, budget } = *self.problem;
        let mut trial = base.clone();
        let mut pins = Pins::default();
        for goal in goals {
            goal.bounds().into_iter().flatten().for_each(|bound| pins.add(goal.symbol, bound));
        }
        let mut edits: FxHashMap<SymbolId, Edit> = FxHashMap::default();
        for _ in 0..64 + 4 * goals.len() {
            let mut router = Router::new(&trial, &mut self.prices, &pins, banned, budget);
            let route = if let Some(goal) = goals.iter().find(|goal| !goal.holds(&trial)) {
                let modules = base.model().modules.filter(|_| !trial.has_modules());
                match (&goal.want, goal.bounds()) {
                    (Want::Is(Value::Tri(Tri::Module)), _) if !trial.has_modules() => {
                        router.symbol(modules?, Bound::ON)
                    }
                    (_, Some(bounds)) => {
                        let bound = bounds.into_iter().find(|bound| !bound.admits(trial.tri(goal.symbol)))?;
                        router.symbol(goal.symbol, bound)
                    }
                    _ => {
                        router.through_prompt(Edit { symbol: goal.symbol, value: Some(goal.value(&trial)) }, Bound::ON)
                    }
                }
            } else if let Some(&unmet) = self.problem.newly_unmet(&trial).first() {
                router.meet_dependencies(unmet)
            } else {
                return Some(edits.into_values().collect());
            };

            let mut progress = false;
            for edit in router.edits(route?) {
                let level = edit.value.as_ref().map_or(Tri::No, Value::tri);
                if !pins.allow(edit.symbol, level) || edits.get(&edit.symbol) == Some(&edit) {
                    continue;
                }
                // A later round may take it further the same way, but not back.
                pins.add(
                    edit.symbol,
                    if level.is_on() && level >= trial.tri(edit.symbol) {
                        Bound::AtLeast(level)
                    } else {
                        Bound::AtMost(level)
                    },
                );
                trial.apply(std::slice::from_ref(&edit));
                edits.insert(edit.symbol, edit);
                progress = true;
            }
            if !progress {
                return None;
            }
        }
        None
    }
}
