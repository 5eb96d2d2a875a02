//! A plan that grows by one batch of goals at a time.

use rustc_hash::FxHashSet;

use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::model::SymbolId;
use crate::reason::fix::{Budget, Goal, Unreached, solve_many};

/// The config so far, and the goals that it must go on meeting.
#[derive(Clone)]
pub struct Planner<'a> {
    pub config: Config,
    edits: Vec<Edit>,
    pub reached: Vec<Goal>,
    keep_off: &'a [SymbolId],
    budget: &'a Budget,
}

impl<'a> Planner<'a> {
    pub fn new(config: Config, keep_off: &'a [SymbolId], budget: &'a Budget) -> Self {
        Self { config, edits: Vec::new(), reached: Vec::new(), keep_off, budget }
    }

    /// For each goal, why it was not reached.
    pub fn reach(&mut self, goals: &[Goal]) -> Vec<Option<Unreached>> {
        let mut causes = vec![None; goals.len()];
        if goals.iter().all(|goal| goal.holds(&self.config)) {
            self.reached.extend_from_slice(goals);
            return causes;
        }
        let earlier = self.reached.len();
        let partial = solve_many(&self.config, &[&self.reached[..], goals].concat(), self.keep_off, self.budget);
        for unreached in partial.unreached.into_iter().filter(|it| it.index >= earlier) {
            let position = unreached.index - earlier;
            causes[position] = Some(unreached);
        }
        self.reached.extend(goals.iter().zip(&causes).filter(|(_, cause)| cause.is_none()).map(|it| it.0.clone()));
        self.edits.extend(partial.plan.edits);
        self.config = partial.result;
        causes
    }

    /// As [`Self::reach`], but no option that is on in `base` goes off or down for the goals.
    pub fn reach_harmlessly(&mut self, base: &Config, goals: &[Goal]) -> Vec<Option<Unreached>> {
        let model = base.model();
        loop {
            let mut trial = self.clone();
            let causes = trial.reach(goals);
            let mut pins = Vec::new();
            for symbol in trial.config.changes_since(&self.config).into_iter().map(|change| change.symbol) {
                let least = base.tri(symbol).min(self.config.tri(symbol));
                let pin = Goal::at_least(symbol, least);
                if model.is_switch(symbol) && trial.config.tri(symbol) < least && !self.reached.contains(&pin) {
                    pins.push(pin);
                }
            }
            if pins.is_empty() {
                *self = trial;
                return causes;
            }
            self.reached.extend(pins);
        }
    }

    /// The edits, without those that later goals made needless. The first virtio driver needs something to select
    /// the core, for example, and the transport that comes later does that too.
    pub fn needed_edits(self, start: &Config) -> Vec<Edit> {
        let mut seen = FxHashSet::default();
        let mut edits: Vec<Edit> = self.edits.iter().rev().filter(|edit| seen.insert(edit.symbol)).cloned().collect();
        edits.reverse();
        let mut trial = start.clone();
        let mut steps: Vec<_> =
            edits.into_iter().map(|edit| (trial.apply(std::slice::from_ref(&edit)), edit)).collect();
        let will_do = |trial: &Config| {
            self.reached.iter().all(|goal| goal.holds(trial))
                && trial.unmet().all(|symbol| self.config.state(symbol).is_unmet())
                && self.keep_off.iter().all(|&symbol| trial.tri(symbol) <= self.config.tri(symbol))
        };
        // Leaving one out can make another needless.
        loop {
            let before = steps.len();
            for position in (0..before).rev() {
                let redo = trial.revert(&steps[position].0);
                if will_do(&trial) {
                    steps.remove(position);
                } else {
                    trial.revert(&redo);
                }
            }
            if steps.len() == before {
                break;
            }
        }
        let edits: Vec<Edit> = steps.into_iter().map(|(_, edit)| edit).collect();
        let mut replayed = start.clone();
        replayed.apply(&edits);
        // In a choice, reverting one edit can undo a part of another.
        if will_do(&replayed) { edits } else { self.edits }
    }
}
