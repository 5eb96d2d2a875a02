//! Steps in a plan that an expert would avoid. They rank plans, and are shown when a plan cannot do without them.

use rustc_hash::FxHashSet;

use super::problem::Problem;
use crate::kconfig::conventions;
use crate::kconfig::eval::{Change, Config, Edit, Value};
use crate::kconfig::model::{Model, Read, Role, SymbolId, Tri};
use crate::kconfig::reason::phrase::{Phrase, link};
use crate::kconfig::reason::words::words;

/// The most serious first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caution {
    /// Replaces or turns off an option that describes the CPU or the toolchain.
    Platform(SymbolId),
    /// Turns on a switch that is meant for build tests.
    BuildTest(SymbolId),
    /// Turns on the switch that shows expert options.
    Expert(SymbolId),
    /// Turns on an option that has nothing to do with the goal, only because of what it selects.
    Unrelated { selector: SymbolId, target: SymbolId },
}

impl Caution {
    /// Of one change, from the values in `base`.
    pub(super) fn of_change(base: &Config, change: &Change) -> Option<Self> {
        /// Turning off an option that this many others read makes another platform of it, as with 64-bit support.
        const WIDELY_READ: usize = 40;
        let (model, symbol) = (base.model(), change.symbol);
        let turns_on = !base.tri(symbol).is_on() && change.new.as_ref().is_some_and(|value| value.tri().is_on());
        let is_basic = || model[symbol].member_of.is_some() || model.dependants[symbol].len() >= WIDELY_READ;
        match turns_on {
            true if conventions::is_build_test_switch(model, symbol) => Some(Self::BuildTest(symbol)),
            true if conventions::is_expert_switch(model, symbol) => Some(Self::Expert(symbol)),
            false if change.is_loss(model) && is_basic() && conventions::describes_platform(model, symbol) => {
                Some(Self::Platform(symbol))
            }
            _ => None,
        }
    }

    /// On the scale of [`loss_weight`](super::cost::loss_weight), where losing an option that the user chose is 4.
    pub(super) fn penalty(&self) -> usize {
        match self {
            Self::Platform(_) => 2000,
            Self::BuildTest(_) => 1000,
            Self::Expert(_) => 3,
            Self::Unrelated { .. } => 2,
        }
    }

    /// Whether the result is no longer a config for the same machine.
    pub(super) fn is_drastic(&self) -> bool {
        matches!(self, Self::Platform(_) | Self::BuildTest(_))
    }

    pub fn describe(&self, model: &Model) -> Phrase {
        match *self {
            Self::Platform(symbol) => format!("It changes the CPU or toolchain: {} goes off.", link(model, symbol)),
            Self::BuildTest(symbol) => format!(
                "It turns on {}, which is for build tests: the result may not work on this target.",
                link(model, symbol)
            ),
            Self::Expert(symbol) => {
                format!("It turns on {}: this setting is not meant to change in normal use.", link(model, symbol))
            }
            Self::Unrelated { selector, target } => {
                format!("It turns on {} only because that selects {}.", link(model, selector), link(model, target))
            }
        }
        .into()
    }
}

/// `changes` are all that the edits cause, except in the goals.
pub(super) fn cautions(problem: &Problem, result: &Config, edits: &[Edit], changes: &[Change]) -> Vec<Caution> {
    let (base, model) = (problem.base, problem.base.model());
    let mut cautions: Vec<Caution> = changes.iter().filter_map(|change| Caution::of_change(base, change)).collect();
    // One edit of the platform takes many options with it. The first in evaluation order stands for them.
    let platform = cautions.iter().copied().find(|caution| matches!(caution, Caution::Platform(_)));
    cautions.retain(|&caution| !matches!(caution, Caution::Platform(_)) || Some(caution) == platform);

    let pursued: Vec<SymbolId> =
        problem.goals.iter().filter(|goal| !goal.holds(base)).map(|goal| goal.symbol).collect();
    let (prerequisites, wanted) = prerequisites(result, pursued.iter().copied(), edits);
    let turned_on = edits.iter().filter(|edit| edit.value.as_ref().map_or(Tri::No, Value::tri) > base.tri(edit.symbol));
    for selector in turned_on.map(|edit| edit.symbol).filter(|&it| !problem.is_goal(it) && !prerequisites.contains(&it))
    {
        let mut targets = model.forces[selector].iter().map(|&(target, _)| target);
        let Some(target) = targets.find(|it| wanted.contains(it) && result.tri(*it) > base.tri(*it)) else { continue };
        if !pursued.iter().chain([&target]).any(|&other| are_related(model, selector, other)) {
            cautions.push(Caution::Unrelated { selector, target });
        }
    }
    cautions.sort();
    cautions
}

/// The options that the goals or edits depend on and that are on; and those together with the goals.
fn prerequisites(
    result: &Config,
    goals: impl Iterator<Item = SymbolId> + Clone,
    edits: &[Edit],
) -> (FxHashSet<SymbolId>, FxHashSet<SymbolId>) {
    let mut found = FxHashSet::default();
    let mut waiting: Vec<SymbolId> = goals.clone().chain(edits.iter().map(|edit| edit.symbol)).collect();
    while let Some(symbol) = waiting.pop() {
        result.model().for_each_read(symbol, |read, how, _| {
            if matches!(how, Read::Dependency | Read::Prompt) && result.tri(read).is_on() && found.insert(read) {
                waiting.push(read);
            }
        });
    }
    let wanted = found.iter().copied().chain(goals).collect();
    (found, wanted)
}

/// Whether two options belong to the same feature: they are defined in one file, or their names share a word
/// beyond the start that they have in common, which only names a subsystem.
pub(super) fn are_related(model: &Model, first: SymbolId, second: SymbolId) -> bool {
    if model[first].role != Role::Named || model[second].role != Role::Named {
        return false;
    }
    let file = |symbol| model.home(symbol).map(|node| model[node].at.file);
    let [ours, theirs] = [first, second].map(|symbol| words(model.raw_name(symbol)));
    let common = ours.clone().zip(theirs.clone()).take_while(|(ours, theirs)| ours == theirs).count();
    let is_prefix = ours.clone().count() == common || theirs.clone().count() == common;
    let mut rest = ours.skip(common).filter(|word| word.len() > 2);
    is_prefix || file(first) == file(second) || rest.any(|word| theirs.clone().skip(common).any(|other| other == word))
}
