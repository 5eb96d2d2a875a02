//! Which differences between two configs were chosen, and which followed from those.

use rustc_hash::FxHashSet;

use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::model::{Role, SymbolId, Tri};

/// The options that someone must have set to get from `old` to `new`. Every other difference follows from them.
pub fn split_chosen(old: &Config, new: &Config) -> FxHashSet<SymbolId> {
    let model = new.model();
    let (mut replay, mut chosen) = (old.clone(), FxHashSet::default());
    // In the order of evaluation, a difference that is still there has no earlier cause.
    for &symbol in &model.order {
        let edit = match model[symbol].role {
            Role::Pick(choice) => new
                .picked(choice)
                .filter(|&pick| replay.picked(choice) != Some(pick))
                .map(|pick| Edit::tri(pick, Tri::Yes)),
            Role::Named | Role::Choice(_) if new.is_changeable(symbol) && replay.value(symbol) != new.value(symbol) => {
                Some(Edit { symbol, value: Some(new.value(symbol)) })
            }
            _ => None,
        };
        if let Some(edit) = edit {
            chosen.insert(edit.symbol);
            replay.apply(&[edit]);
        }
    }
    chosen
}
