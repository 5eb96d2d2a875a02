//! How two configs differ: what was chosen, and what followed from that.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::upgrade::differing_lines;
use crate::kconfig::eval::{Change, Config, Edit};
use crate::kconfig::files::{Listing, ProblemKind};
use crate::kconfig::model::{NodeId, Role, SymbolId, Tri};
use crate::kconfig::text::excerpt;

pub struct Difference {
    /// The changes, by the menu that lists them.
    pub menus: BTreeMap<NodeId, Vec<Change>>,
    pub chosen: FxHashSet<SymbolId>,
    /// By name, the old and the new value of each line that differs and that this tree does not take from a file.
    pub without_effect: BTreeMap<String, [Option<String>; 2]>,
}

impl Difference {
    /// Each config comes with the lines that it was loaded from.
    pub fn new(old: (&Config, &Listing), new: (&Config, &Listing)) -> Self {
        let model = new.0.model();
        let mut menus: BTreeMap<NodeId, Vec<Change>> = BTreeMap::new();
        for change in new.0.changes_since(old.0) {
            let node = new.0.shown_node(change.symbol).unwrap_or(NodeId::ROOT);
            menus.entry(model[node].page).or_default().push(change);
        }
        let sides = [old, new].map(|(config, listing)| (config, ignored_lines(config, listing)));
        let mut without_effect = BTreeMap::new();
        for name in sides.iter().flat_map(|(_, lines)| lines.keys()) {
            let values = sides.each_ref().map(|(config, lines)| {
                let computed = || config.setting(model.find_option(name.as_bytes())?).map(|value| value.to_string());
                lines.get(name).cloned().or_else(computed)
            });
            if values[0] != values[1] {
                without_effect.insert(name.clone(), values);
            }
        }
        Self { menus, chosen: split_chosen(old.0, new.0), without_effect }
    }
}

/// What a file says that this tree does not take from it, by name.
fn ignored_lines(config: &Config, listing: &Listing) -> BTreeMap<String, String> {
    let differing = differing_lines(config, listing).into_iter();
    let differing = differing.map(|line| (config.model().name(line.symbol).into_owned(), line.value.to_string()));
    let unknown = listing.problems.iter().filter_map(|problem| match &problem.kind {
        ProblemKind::Unknown { name, value } if value != b"n" => Some((excerpt(name), excerpt(value))),
        _ => None,
    });
    differing.chain(unknown).collect()
}

/// The options that someone must have set to get from `old` to `new`. Every other difference follows from them.
fn split_chosen(old: &Config, new: &Config) -> FxHashSet<SymbolId> {
    let model = new.model();
    let mut replay = old.clone();
    let mut chosen = FxHashSet::default();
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

#[cfg(test)]
mod tests {
    use crate::kconfig::testing::demo;

    #[test]
    fn tells_what_was_chosen_from_what_followed() {
        let new = demo("NET=y SPI=y WIFI=y CPU_M7=y DHCP=y RAM_KIB=512");
        let mut chosen: Vec<_> =
            super::split_chosen(&demo(""), &new).into_iter().map(|it| new.model().name(it)).collect();
        chosen.sort();
        assert_eq!(chosen, ["CPU_M7", "NET", "SPI", "WIFI"]);
    }
}
