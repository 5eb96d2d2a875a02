//! One plan that meets many entries, and turns off nothing that they do not ask for.

use super::list::Entry;
use super::status::{Standing, Values};
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::model::{SymbolId, Tri};
use crate::reason::conventions::build_test_switches;
use crate::reason::fix::{Budget, Failure, Goal, Plan, Unreached, keep_settings, solve_many};

pub struct Meeting {
    pub plan: Plan,
    pub result: Config,
    /// The settings by which the entries that were not met are met now.
    pub goals: Vec<Goal>,
    pub unmet: Vec<Unmet>,
}

pub struct Unmet {
    /// Its position among the entries.
    pub entry: usize,
    pub obstruction: Obstruction,
}

/// What stands in the way of an entry's preferred alternative.
#[derive(Clone)]
pub enum Obstruction {
    /// Its value does not suit the option's type.
    WrongType,
    /// It can only be met by turning these off or down.
    WouldTurnOff(Vec<SymbolId>),
    Unreached(Unreached),
}

/// An entry that is not met yet.
struct Pending {
    entry: usize,
    /// The alternatives that have not failed, the preferred one first.
    goals: Vec<Goal>,
    first_obstruction: Option<Obstruction>,
}

/// `spared` are settings of other lists, which hold and must go on holding. Where entries conflict, the earlier wins.
pub fn meet(base: &Config, entries: &[&Entry], spared: &[Goal], may_turn_off: bool, budget: &Budget) -> Meeting {
    let keep_off = build_test_switches(base.model());
    let mut held: Vec<Goal> = entries.iter().filter_map(|entry| entry.held_goal(base)).collect();
    held.extend_from_slice(spared);
    let mut pending = Vec::new();
    for (position, entry) in entries.iter().enumerate() {
        if entry.standing(Values::Tree(base)) == Standing::Unmet {
            let goals: Vec<Goal> = entry.alternatives.iter().filter_map(|setting| setting.goal(base)).collect();
            let first_obstruction = goals.is_empty().then_some(Obstruction::WrongType);
            pending.push(Pending { entry: position, goals, first_obstruction });
        }
    }

    // Each round either drops an alternative or pins an option that the last plan turned off, so the rounds end.
    let mut pins: Vec<Goal> = Vec::new();
    loop {
        let mut pursued: Vec<&mut Pending> = pending.iter_mut().filter(|it| !it.goals.is_empty()).collect();
        let wanted: Vec<Goal> = pursued.iter().map(|it| it.goals[0].clone()).collect();
        let first_wanted = held.len() + pins.len();
        let partial = solve_many(base, &[&held[..], &pins, &wanted].concat(), &keep_off, budget);
        let mut plan = partial.plan;
        plan.edits.extend(keep_settings(base, &wanted, &plan.edits));
        let mut result = base.clone();
        result.apply(&plan.edits);

        let mut changes = if may_turn_off { Vec::new() } else { result.changes_since(base) };
        changes.retain(|change| {
            is_unasked_loss(base, change, &wanted) && pins.iter().all(|it| it.symbol != change.symbol)
        });
        if !changes.is_empty() {
            pins.extend(changes.iter().map(|change| Goal::at_least(change.symbol, base.tri(change.symbol))));
            continue;
        }
        let mut has_other_way = false;
        for unreached in partial.unreached {
            let Some(entry) = unreached.index.checked_sub(first_wanted).map(|at| &mut pursued[at]) else { continue };
            entry.goals.remove(0);
            has_other_way |= !entry.goals.is_empty();
            if entry.first_obstruction.is_none() {
                let is_pinned =
                    matches!(&unreached.failure, Failure::Conflicts(it) if it.iter().all(|rival| pins.contains(rival)));
                let losses = if is_pinned { losses_alone(base, &held, &unreached.goal, budget) } else { Vec::new() };
                entry.first_obstruction = Some(if losses.is_empty() {
                    Obstruction::Unreached(unreached)
                } else {
                    Obstruction::WouldTurnOff(losses)
                });
            }
        }
        if has_other_way {
            continue;
        }
        let is_unmet = |it: &Pending| entries[it.entry].standing(Values::Tree(&result)) != Standing::Met;
        let failed = pending.into_iter().filter(is_unmet);
        let unmet =
            failed.filter_map(|it| Some(Unmet { entry: it.entry, obstruction: it.first_obstruction? })).collect();
        let goals = wanted.into_iter().filter(|goal| goal.holds(&result)).collect();
        return Meeting { plan, result, goals, unmet };
    }
}

/// To ask for a member of a choice is to ask for its rival to go.
fn is_unasked_loss(base: &Config, change: &Change, wanted: &[Goal]) -> bool {
    let model = base.model();
    let choice = model[change.symbol].member_of;
    let asks =
        |goal: &Goal| goal.symbol == change.symbol || (choice.is_some() && model[goal.symbol].member_of == choice);
    model.is_switch(change.symbol)
        && base.tri(change.symbol) > change.new.as_ref().map_or(Tri::No, |it| it.tri())
        && !wanted.iter().any(asks)
}

/// All that the goal would cost. The solver names only as much as proves a conflict.
fn losses_alone(base: &Config, held: &[Goal], goal: &Goal, budget: &Budget) -> Vec<SymbolId> {
    let wanted = std::slice::from_ref(goal);
    let result = solve_many(base, &[held, wanted].concat(), &build_test_switches(base.model()), budget).result;
    let losses = result.changes_since(base).into_iter().filter(|change| is_unasked_loss(base, change, wanted));
    losses.map(|change| change.symbol).collect()
}
