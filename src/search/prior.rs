//! How likely an entry is to be wanted, whatever is typed. The unit is that of `rank`: a perfect match of the words
//! is worth 100.

use super::index::Item;
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, NodeId, SymbolId};
use crate::reason::defconfigs::DefconfigCounts;

/// From 0 for none to 1 for `plenty` or more, on a logarithmic scale.
fn scaled(count: usize, plenty: usize) -> f32 {
    ((count as f32).ln_1p() / (plenty.max(1) as f32).ln_1p()).min(1.0)
}

pub(super) fn from_tree(model: &Model, node: NodeId) -> f32 {
    const PROMPT: f32 = 25.0;
    const DEPENDANTS: f32 = 6.0;
    const ENTRIES_BELOW: f32 = 6.0;
    const NO_SUB_OPTION: f32 = 3.0;
    let entry = &model[node];
    let dependants = entry.symbol().map_or(0, |symbol| model.dependants[symbol].len());
    let entries_below = entry.end.index() - node.index() - 1;
    PROMPT * f32::from(entry.prompt.is_some())
        + DEPENDANTS * scaled(dependants, 50)
        + ENTRIES_BELOW * scaled(entries_below, 50)
        + NO_SUB_OPTION * f32::from(entry.indent == 0)
}

pub(super) fn from_defconfigs(defconfigs: &DefconfigCounts, option: SymbolId) -> f32 {
    const SET_BY_MANY: f32 = 12.0;
    SET_BY_MANY * scaled(defconfigs.count(option), defconfigs.files() / 2)
}

/// The part that changes with the user's edits.
pub(super) fn from_config(config: &Config, item: &Item) -> f32 {
    const SHOWN: f32 = 5.0;
    const ON: f32 = 3.0;
    let Some(option) = item.option else { return SHOWN * f32::from(config.shows_prompt(item.node)) };
    let state = config.state(option);
    SHOWN * f32::from(state.visible.is_on()) + ON * f32::from(state.value.is_on())
}
