//! Keeping what a plan's prerequisites would turn off only by changing a default.

use rustc_hash::FxHashSet;

use super::goal::Goal;
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::model::SymbolId;

/// The edits to add to `edits`, a plan for `goals`, so that a switch which is only opened on the way costs no setting.
///
/// An option that the config file does not mention follows its default, which may be `!EXPERT`.
pub fn keep_settings(base: &Config, goals: &[Goal], edits: &[Edit]) -> Vec<Edit> {
    let model = base.model();
    let wanted: FxHashSet<SymbolId> = goals.iter().map(|goal| goal.symbol).collect();
    let prerequisites: Vec<Edit> = edits.iter().filter(|edit| !wanted.contains(&edit.symbol)).cloned().collect();
    if prerequisites.is_empty() {
        return Vec::new();
    }
    let edited: FxHashSet<SymbolId> = edits.iter().map(|edit| edit.symbol).collect();
    let mut lowered = base.clone().apply(&prerequisites).changes;
    lowered.retain(|change| {
        let symbol = change.symbol;
        let is_free = !wanted.contains(&symbol) && !edited.contains(&symbol) && model[symbol].member_of.is_none();
        is_free && change.is_lowering()
    });
    lowered.sort_by_key(|change| model.edit_order(change.symbol));

    let mut result = base.clone();
    result.apply(edits);
    let unmet: Vec<SymbolId> = result.unmet().collect();
    let mut kept = Vec::new();
    for symbol in lowered.into_iter().map(|change| change.symbol) {
        let level = base.tri(symbol);
        if result.tri(symbol) >= level || !result.allowed(symbol).contains(&level) {
            continue;
        }
        let edit = Edit::tri(symbol, level);
        let step = result.apply(std::slice::from_ref(&edit));
        // It may only bring values back to what they were.
        let only_restores =
            step.changes.iter().all(|it| !wanted.contains(&it.symbol) && it.new == base.setting(it.symbol));
        if only_restores && result.unmet().all(|symbol| unmet.binary_search(&symbol).is_ok()) {
            kept.push(edit);
        } else {
            result.revert(&step);
        }
    }
    kept
}
