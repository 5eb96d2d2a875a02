//! The new configuration, and all that a person should know about it.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::computed::ComputedValues;
use super::declared::declared_renames;
use super::losses::{LossCause, LossGroup, find_losses, group};
use super::old_file::OldFile;
use super::old_tree::OldTree;
use super::pairing::Pairing;
use super::rename::Rename;
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Line, Listing, Loaded};
use crate::kconfig::model::{Model, NodeId, SymbolId};
use crate::reason::fix::Budget;

/// A renamed option can make renamed options under it visible, and those others. This bounds the nesting.
const MOST_ROUNDS: usize = 6;

#[derive(Debug, Clone)]
pub struct Upgrade {
    /// What `olddefconfig` would give if the old file had the new names of `renamed`.
    pub config: Config,
    pub renamed: Vec<Rename>,
    /// Doubtful pairs, which were not applied. Their old names are also in `lost`.
    pub suggested: Vec<Rename>,
    pub lost: Vec<LossGroup>,
    /// The names of lines that do not hold either, but that nobody can have set.
    pub computed: Vec<Vec<u8>>,
    /// The visible options that the old file says nothing about, in menu order.
    pub new: Vec<SymbolId>,
}

impl Upgrade {
    /// `listing` was read from `text`, the old config file. `budget` limits the search for plans.
    pub fn new(
        model: &Arc<Model>,
        listing: &Listing,
        text: &[u8],
        old_tree: Option<&OldTree>,
        budget: &Budget,
    ) -> Self {
        let load = |listing: &Listing| Loaded::new(Arc::clone(model), listing).into_unedited();
        let plain = load(listing);
        let file = OldFile::new(&plain, listing, text);
        let pairing = Pairing::new(&plain, &file, old_tree);
        let computed_values = ComputedValues::new(model, old_tree, file.is_generated);
        let is_setting = |rename: &Rename| {
            model.prompt_node(rename.symbol).is_some()
                && old_tree.is_none_or(|_| !computed_values.includes(&rename.old_name))
        };

        let mut renamed = declared_renames(&plain, listing);
        let mut carried = with_renames(listing, &renamed);
        let mut config = if renamed.is_empty() { plain.clone() } else { load(&carried) };
        let mut pairs = pairing.pairs(&config);
        for _ in 0..MOST_ROUNDS {
            let (lines, symbols): (FxHashSet<usize>, FxHashSet<SymbolId>) =
                renamed.iter().map(|it| (it.line, it.symbol)).unzip();
            let certain =
                pairs.iter().filter(|pair| pair.is_certain && is_setting(&pair.rename)).map(|pair| &pair.rename);
            let count = renamed.len();
            renamed.extend(certain.filter(|it| !lines.contains(&it.line) && !symbols.contains(&it.symbol)).cloned());
            if renamed.len() == count {
                break;
            }
            carried = with_renames(listing, &renamed);
            config = load(&carried);
            pairs = pairing.pairs(&config);
        }
        renamed.sort_by_key(|rename| rename.line);

        let carried_lines: FxHashSet<usize> = renamed.iter().map(|rename| rename.line).collect();
        let mut others: Vec<_> = pairs.into_iter().filter(|pair| !carried_lines.contains(&pair.rename.line)).collect();
        // An option without a prompt that has a new name, and the same value under it, is no loss.
        let is_recomputed =
            |rename: &Rename| model.prompt_node(rename.symbol).is_none() && config.value(rename.symbol) == rename.value;
        let recomputed: FxHashSet<usize> =
            others.iter().filter(|it| it.is_certain && is_recomputed(&it.rename)).map(|it| it.rename.line).collect();
        let mut losses = find_losses(&config, &carried, &file);
        losses.retain(|(cause, loss)| *cause != LossCause::Removed || !carried_lines.contains(&loss.line));
        let (computed, losses): (Vec<_>, Vec<_>) = losses
            .into_iter()
            .partition(|(_, loss)| recomputed.contains(&loss.line) || computed_values.includes(&loss.name));

        let lost_lines: FxHashSet<usize> = losses.iter().map(|(_, loss)| loss.line).collect();
        others.retain(|pair| lost_lines.contains(&pair.rename.line) && is_setting(&pair.rename));
        // A doubtful pair needs nobody's decision if accepting it would change nothing.
        others.retain(|pair| config.value(pair.rename.symbol) != pair.rename.value);
        let targets: FxHashSet<SymbolId> = renamed.iter().map(|rename| rename.symbol).collect();
        // An option that was off, and is off anyway under its new name, is not worth a line.
        renamed.retain(|it| {
            it.value.tri().is_on() || model[it.symbol].kind.is_text() || config.default_value(it.symbol) != it.value
        });
        // A defconfig leaves out most options, so only the old tree can say which of those are new.
        let was_known = |symbol| {
            !file.is_generated && old_tree.is_some_and(|old| old.model.find_option(model.raw_name(symbol)).is_some())
        };
        let is_new = |&symbol: &SymbolId| {
            config.is_changeable(symbol) && !file.mentions(symbol) && !targets.contains(&symbol) && !was_known(symbol)
        };
        Self {
            new: model.options().filter(is_new).collect(),
            lost: group(&config, losses, budget),
            computed: computed.into_iter().map(|(_, loss)| loss.name).collect(),
            suggested: others.into_iter().map(|pair| pair.rename).collect(),
            renamed,
            config,
        }
    }

    /// The new options under the titles of their two outermost menus. Deeper ones would make a heading for almost each.
    pub fn new_by_menu(&self) -> Vec<(String, Vec<SymbolId>)> {
        let model = self.config.model();
        let mut menus: BTreeMap<NodeId, Vec<SymbolId>> = BTreeMap::new();
        for &symbol in &self.new {
            let pages: Vec<NodeId> =
                model.pages_above(self.config.shown_node(symbol).unwrap_or(NodeId::ROOT)).collect();
            let page = pages.get(pages.len().saturating_sub(2)).copied().unwrap_or(NodeId::ROOT);
            menus.entry(page).or_default().push(symbol);
        }
        let title = |page| if page == NodeId::ROOT { "Main menu".into() } else { model.full_path(page).join(" > ") };
        menus.into_iter().map(|(page, symbols)| (title(page), symbols)).collect()
    }

    /// How many items of each kind there are, as a clause.
    pub fn summary(&self) -> String {
        let lost: usize = self.lost.iter().map(|group| group.losses.len()).sum();
        let (renamed, doubtful, new) = (self.renamed.len(), self.suggested.len(), self.new.len());
        format!("{renamed} renamed, {doubtful} perhaps renamed, {lost} lost, {new} new")
    }
}

/// The file as it would be with the new names in the places of the old.
fn with_renames(listing: &Listing, renames: &[Rename]) -> Listing {
    let cleared = renames.iter().filter_map(|rename| rename.clears.as_ref()).map(|edit| edit.symbol);
    let replaced: FxHashSet<SymbolId> = renames.iter().map(|rename| rename.symbol).chain(cleared).collect();
    let mut listing = listing.clone();
    listing.lines.retain(|line| !replaced.contains(&line.symbol));
    listing.lines.extend(renames.iter().map(|it| Line { number: it.line, symbol: it.symbol, value: it.value.clone() }));
    listing.lines.sort_by_key(|line| line.number);
    listing
}
