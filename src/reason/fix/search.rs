//! The goal-directed search: route one unmet requirement, make its edits, look again.

use rustc_hash::FxHashMap;

use super::cost::EditCosts;
use super::goal::Want;
use super::problem::Problem;
use super::route::{Pins, Router};
use crate::kconfig::eval::{Edit, Value};
use crate::kconfig::model::{SymbolId, Tri};
use crate::reason::bound::Bound;

pub struct Search<'a> {
    problem: &'a Problem<'a>,
    costs: EditCosts,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        Self { problem, costs: EditCosts::new(problem) }
    }

    pub fn cost(&mut self, edit: &Edit) -> u32 {
        self.costs.of(edit)
    }

    /// Edits that solve the problem and are not among `banned`. Some may be needless.
    pub fn run(&mut self, banned: &[Edit]) -> Option<Vec<Edit>> {
        let Problem { base, goals, budget, .. } = *self.problem;
        let mut trial = base.clone();
        let mut pins = Pins::default();
        for goal in goals {
            goal.bounds().into_iter().flatten().for_each(|bound| pins.add(goal.symbol, bound));
        }
        let mut edits: FxHashMap<SymbolId, Edit> = FxHashMap::default();
        for _ in 0..64 + 4 * goals.len() {
            let mut router = Router::new(&trial, &mut self.costs, &pins, banned, budget);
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
                // Later rounds may move the value further in this direction, but not back.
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
