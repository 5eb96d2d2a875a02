//! What an edit costs, for choosing between routes.

use rustc_hash::FxHashMap;

use super::caution::{Caution, is_unrelated};
use super::problem::Problem;
use crate::kconfig::eval::{Change, Config, Edit, Value};
use crate::kconfig::model::{SymbolId, Tri};

/// How many harmless changes one point of [`loss_weight`] is worth.
pub const CHANGES_PER_LOSS: usize = 16;

/// How much the user would miss what a change turns off: more if they chose it than if it was on by default.
pub fn loss_weight(base: &Config, change: &Change) -> usize {
    if !change.is_loss(base.model()) {
        0
    } else if base.default_value(change.symbol).tri().is_on() {
        2
    } else {
        4
    }
}

/// Measured once for each edit, on the configuration that the question is about.
pub struct EditCosts {
    scratch: Config,
    /// The options of the goals that do not hold yet.
    pursued: Vec<SymbolId>,
    known: FxHashMap<Edit, u32>,
}

impl EditCosts {
    pub fn new(problem: &Problem) -> Self {
        let pursued = problem.goals.iter().filter(|goal| !goal.holds(problem.base)).map(|goal| goal.symbol);
        Self { scratch: problem.base.clone(), pursued: pursued.collect(), known: FxHashMap::default() }
    }

    pub fn of(&mut self, edit: &Edit) -> u32 {
        if let Some(&cost) = self.known.get(edit) {
            return cost;
        }
        let config = &mut self.scratch;
        let (changes, guessed) = if config.state(edit.symbol).visible.is_on() {
            let step = config.apply(std::slice::from_ref(edit));
            config.revert(&step);
            (step.changes, 0)
        } else {
            // It cannot be tried yet, so guess from what it selects.
            let turns_on = edit.value != Some(Value::Tri(Tri::No));
            let targets = config.model().forces[edit.symbol].iter();
            let selected = targets.filter(|&&(target, _)| turns_on && !config.tri(target).is_on()).count();
            (config.as_changes(std::slice::from_ref(edit)), selected)
        };
        let losses: usize = changes.iter().map(|change| loss_weight(config, change)).sum();
        let penalty =
            changes.iter().filter_map(|change| Caution::of_change(config, change)).map(|it| it.penalty()).max();
        let cost = 1 + changes.len() + guessed + CHANGES_PER_LOSS * (losses + penalty.unwrap_or(0));
        *self.known.entry(edit.clone()).or_insert(cost as u32)
    }

    /// The extra cost of turning `selector` on in order to get `target`.
    pub fn of_selector(&self, selector: SymbolId, target: SymbolId) -> u32 {
        if !is_unrelated(self.scratch.model(), selector, target, &self.pursued) {
            return 0;
        }
        (CHANGES_PER_LOSS * Caution::Unrelated { selector, target }.penalty()) as u32
    }
}
