//! Steps in a plan that an expert would avoid. They rank plans, and are shown when a plan cannot do without them.

use std::mem::discriminant;

use rustc_hash::FxHashSet;

use super::problem::Problem;
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::model::{ExprId, Model, Read, Role, SymbolId, Tri};
use crate::reason::conventions;
use crate::reason::why::{ForceKind, active_forces};
use crate::reason::words::words;

/// The most serious first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caution {
    /// Turns on the marker of legacy options, which stops the build.
    Legacy(SymbolId),
    /// Picks another architecture than this one.
    Architecture(SymbolId),
    /// Takes the toolchain from another source, whose features the tree has to take on trust.
    ToolchainSource(SymbolId),
    /// Replaces or turns off an option that describes the CPU or the platform.
    Cpu(SymbolId),
    /// Turns on a switch that is meant for build tests.
    BuildTest(SymbolId),
    /// Replaces the compiler, the C library or another part of the toolchain.
    Toolchain(SymbolId),
    /// Turns on an option that has nothing to do with the goal, only because of what it selects.
    Unrelated { selector: SymbolId, target: SymbolId },
    /// Turns on the switch that shows expert options.
    Expert(SymbolId),
}

impl Caution {
    /// Of one change, from the values in `base`.
    pub(super) fn of_change(base: &Config, change: &Change) -> Option<Self> {
        /// Turning off an option that this many others read makes another platform of it, as with 64-bit support.
        const WIDELY_READ: usize = 40;
        let model = base.model();
        let symbol = change.symbol;
        let turns_on = !base.tri(symbol).is_on() && change.new.as_ref().is_some_and(|value| value.tri().is_on());
        let is_basic = || model[symbol].member_of.is_some() || model.dependants[symbol].len() >= WIDELY_READ;
        let is_in_outermost_choice = || {
            model
                .choice_of(symbol)
                .and_then(|it| model.home(it.symbol))
                .is_some_and(|node| model[node].depends == ExprId::ALWAYS)
        };
        match turns_on {
            true if conventions::is_legacy_marker(model, symbol) => Some(Self::Legacy(symbol)),
            true if conventions::is_build_test_switch(model, symbol) => Some(Self::BuildTest(symbol)),
            true if conventions::is_expert_switch(model, symbol) => Some(Self::Expert(symbol)),
            false if !change.is_loss(model) || !is_basic() => None,
            false if conventions::describes_toolchain(model, symbol) => {
                Some(if is_in_outermost_choice() { Self::ToolchainSource(symbol) } else { Self::Toolchain(symbol) })
            }
            // Every other choice about the CPU depends on the choice of the architecture.
            false if conventions::describes_cpu(model, symbol) => {
                let is_architecture = is_in_outermost_choice() && model.dependants[symbol].len() >= WIDELY_READ;
                Some(if is_architecture { Self::Architecture(symbol) } else { Self::Cpu(symbol) })
            }
            _ => None,
        }
    }

    /// On the scale of [`loss_weight`](super::cost::loss_weight), where losing an option that the user chose is 4.
    pub(super) fn penalty(&self) -> usize {
        match self {
            Self::Legacy(_) => 32000,
            Self::Architecture(_) => 8000,
            Self::ToolchainSource(_) => 6000,
            Self::Cpu(_) => 2000,
            Self::BuildTest(_) => 1000,
            Self::Toolchain(_) => 400,
            Self::Unrelated { .. } => 6,
            Self::Expert(_) => 3,
        }
    }

    /// Whether the result is no longer a config for the same machine and toolchain.
    pub(super) fn is_drastic(&self) -> bool {
        !matches!(self, Self::Unrelated { .. } | Self::Expert(_))
    }

    /// The part of the machine or toolchain that goes off.
    pub(super) fn replaced_option(&self) -> Option<SymbolId> {
        match *self {
            Self::Architecture(it) | Self::ToolchainSource(it) | Self::Cpu(it) | Self::Toolchain(it) => Some(it),
            _ => None,
        }
    }
}

/// `changes` are all that lead from the problem's base to `result`, except in the goals.
pub(super) fn cautions(problem: &Problem, result: &Config, changes: &[Change]) -> Vec<Caution> {
    let base = problem.base;
    let model = base.model();
    let mut cautions: Vec<Caution> = Vec::new();
    // One edit of the platform takes many options with it. The first change of each kind stands for the others.
    for caution in changes.iter().filter_map(|change| Caution::of_change(base, change)) {
        if cautions.iter().all(|known| discriminant(known) != discriminant(&caution)) {
            cautions.push(caution);
        }
    }
    if cautions.iter().any(|caution| matches!(caution, Caution::Architecture(_))) {
        cautions.retain(|caution| !matches!(caution, Caution::Cpu(_)));
    }
    if cautions.iter().any(|caution| matches!(caution, Caution::ToolchainSource(_))) {
        cautions.retain(|caution| !matches!(caution, Caution::Toolchain(_)));
    }

    let pursued: Vec<SymbolId> =
        problem.goals.iter().filter(|goal| !goal.holds(base)).map(|goal| goal.symbol).collect();
    let needed = needed_by(base, result, &pursued);
    for &target in needed
        .iter()
        .filter(|&&it| !base.tri(it).is_on() && result.user_value(it).is_none_or(|user| !user.tri().is_on()))
    {
        let selectors = active_forces(result, target, ForceKind::Select, Tri::No);
        // What came on by its own default was not turned on for the target's sake.
        let is_forced = |it| result.user_value(it) != base.user_value(it) || result.state(it).floor.is_on();
        let is_stranger = |it| !needed.contains(&it) && is_forced(it) && is_unrelated(model, it, target, &pursued);
        if !selectors.is_empty() && selectors.iter().all(|force| is_stranger(force.by)) {
            cautions.push(Caution::Unrelated { selector: selectors[0].by, target });
        }
    }
    cautions.sort();
    cautions.dedup_by(|first, second| {
        matches!((first, second), (Caution::Unrelated { selector, .. }, Caution::Unrelated { selector: other, .. }) if selector == other)
    });
    cautions
}

/// The goals, and the options that came on which they depend on or select, directly or not.
fn needed_by(base: &Config, result: &Config, goals: &[SymbolId]) -> FxHashSet<SymbolId> {
    let mut found: FxHashSet<SymbolId> = goals.iter().copied().collect();
    let mut waiting = goals.to_vec();
    while let Some(symbol) = waiting.pop() {
        let mut add = |other| {
            if result.tri(other) > base.tri(other) && found.insert(other) {
                waiting.push(other);
            }
        };
        result.model().forces[symbol].iter().for_each(|&(target, _)| add(target));
        result.model().for_each_read(symbol, |read, how, _| {
            if matches!(how, Read::Dependency | Read::Prompt) {
                add(read);
            }
        });
    }
    found
}

/// Whether turning on `selector` in order to get `target` brings in a feature that has nothing to do with the goals.
pub(super) fn is_unrelated(model: &Model, selector: SymbolId, target: SymbolId, goals: &[SymbolId]) -> bool {
    const MAX_GOALS_COMPARED: usize = 8;
    // These are the switches that are meant for the target.
    let is_its_switch = model.prompt_node(target).is_none()
        && (model.forced_by[target].len() == 1
            || conventions::describes_toolchain(model, selector)
            || conventions::describes_cpu(model, selector));
    !is_its_switch
        && !goals.iter().take(MAX_GOALS_COMPARED).chain([&target]).any(|&it| have_related_names(model, selector, it))
}

/// Whether one name starts with the other, or they share a word other than those at the start, which name a subsystem.
fn have_related_names(model: &Model, first: SymbolId, second: SymbolId) -> bool {
    if model[first].role != Role::Named || model[second].role != Role::Named {
        return false;
    }
    let [ours, theirs] = [first, second].map(|symbol| words(model.raw_name(symbol)));
    let common = ours.clone().zip(theirs.clone()).take_while(|(ours, theirs)| ours == theirs).count();
    let is_prefix = ours.clone().count() == common || theirs.clone().count() == common;
    let subsystems = [ours.clone().next(), theirs.clone().next()];
    let is_subsystem = |word| common == 0 && subsystems.contains(&Some(word));
    let mut rest = ours.skip(common).filter(|&word| !is_subsystem(word)).map(stem).filter(|word| word.len() > 2);
    // A word may have grown at its start, as `TAP` has in `MACVTAP`.
    is_prefix
        || rest.any(|word| theirs.clone().skip(common).map(stem).any(|other| other.len() > 2 && word.ends_with(other)))
}

/// Without a number at its end, so that `RAID6` is like `RAID456`.
fn stem(word: &[u8]) -> &[u8] {
    &word[..word.iter().rposition(|byte| !byte.is_ascii_digit()).map_or(word.len(), |last| last + 1)]
}
