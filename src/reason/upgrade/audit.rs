//! What becomes of each line of a config file. Every screen and command counts losses from this.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::computed::ComputedValues;
use super::declared::declared_renames;
use super::losses::{Loss, LossCause, LossGroup, differing_lines, find_losses, group};
use super::old_file::OldFile;
use super::old_tree::OldTree;
use super::pairing::{Pair, Pairing};
use super::rename::Rename;
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::files::{Line, Listing, Loaded, ProblemKind};
use crate::kconfig::model::SymbolId;
use crate::reason::why::Lookups;

/// A renamed option can make renamed options under it visible, and those others. This bounds the nesting.
const MAX_ROUNDS: usize = 6;

#[derive(Debug, Clone)]
pub struct Audit {
    /// What `olddefconfig` would give if the file had the new names of `renamed`. The causes are true of this.
    pub config: Arc<Config>,
    pub renamed: Vec<Rename>,
    /// Doubtful pairs, which were not applied. The old names that were set are also in `groups`.
    pub suggested: Vec<Rename>,
    /// The settings that do not hold even with the renames.
    pub groups: Vec<LossGroup>,
    /// The lines that hold only once the renames are carried.
    pub behind_renames: Vec<Line>,
    /// The names of lines that do not hold either, but that nobody can have set.
    pub computed: Vec<Vec<u8>>,
    /// Every option that a rename sets, also those that are not worth a line in `renamed`.
    pub(super) targets: FxHashSet<SymbolId>,
}

impl Audit {
    /// For a config that was loaded from nothing.
    pub fn empty(config: Arc<Config>) -> Self {
        Self {
            config,
            renamed: Vec::new(),
            suggested: Vec::new(),
            groups: Vec::new(),
            behind_renames: Vec::new(),
            computed: Vec::new(),
            targets: FxHashSet::default(),
        }
    }

    /// `plain` was loaded from `listing`, which was read from `text`.
    pub fn new(plain: Arc<Config>, listing: &Listing, text: &[u8], old_tree: Option<&OldTree>) -> Self {
        let model = plain.model();
        let declared = declared_renames(&plain, listing);
        let differing = differing_lines(&plain, listing);
        if declared.is_empty() && differing.is_empty() && listing.problems.is_empty() {
            return Self::empty(plain);
        }
        let file = OldFile::new(&plain, listing, text);
        let computed_values = ComputedValues::new(model, old_tree, file.is_generated);
        let is_setting = |rename: &Rename| {
            let was_computed = old_tree.is_some() && computed_values.includes(&rename.old_name, false);
            model.prompt_node(rename.symbol).is_some() && !was_computed
        };
        let Carried { config, listing: carried, mut renamed, unapplied } =
            carry(&plain, listing, &file, old_tree, declared, is_setting);

        // An option without a prompt that has a new name, and the same value under it, is no loss.
        let is_recomputed = |pair: &&Pair| {
            let Rename { symbol, value, .. } = &pair.rename;
            pair.is_certain && model.prompt_node(*symbol).is_none() && config.value(*symbol) == *value
        };
        let recomputed: FxHashSet<usize> = unapplied.iter().filter(is_recomputed).map(|it| it.rename.line).collect();
        let carried_lines: FxHashSet<usize> = renamed.iter().map(|rename| rename.line).collect();
        let mut losses = find_losses(&config, &carried, &file);
        losses.retain(|(cause, loss)| *cause != LossCause::Removed || !carried_lines.contains(&loss.line));
        let is_computed = |loss: &Loss| {
            let is_off = loss.old == b"n";
            recomputed.contains(&loss.line) || loss.name.as_ref().is_some_and(|it| computed_values.includes(it, is_off))
        };
        let (computed, losses): (Vec<_>, Vec<_>) = losses.into_iter().partition(|(_, loss)| is_computed(loss));

        // A doubtful pair needs nobody's decision if accepting it would change nothing.
        let lost_lines: FxHashSet<usize> = losses.iter().map(|(_, loss)| loss.line).collect();
        let mut suggested: Vec<Rename> = unapplied.into_iter().map(|pair| pair.rename).collect();
        suggested.retain(|rename| {
            let turns_off = rename.value.tri() < config.tri(rename.symbol) && config.is_changeable(rename.symbol);
            let would_change = config.value(rename.symbol) != rename.value;
            is_setting(rename) && would_change && (turns_off || lost_lines.contains(&rename.line))
        });
        let mut scratch = Config::clone(&config);
        for rename in &mut suggested {
            rename.lowers = lowered_by(&mut scratch, rename);
        }

        let targets = renamed.iter().map(|rename| rename.symbol).collect();
        // An option that was off, and is off anyway under its new name, is not worth a line.
        renamed.retain(|it| {
            it.value.tri().is_on() || model[it.symbol].kind.is_text() || config.default_value(it.symbol) != it.value
        });
        let is_behind_rename = |line: &&Line| {
            config.setting(line.symbol).as_ref() == Some(&line.value) && model.prompt_node(line.symbol).is_some()
        };
        Self {
            behind_renames: differing.into_iter().filter(is_behind_rename).cloned().collect(),
            groups: group(losses),
            computed: computed.into_iter().filter_map(|(_, loss)| loss.name).collect(),
            suggested,
            renamed,
            targets,
            config,
        }
    }

    /// The settings that are lost, each with its cause, the most important first.
    pub fn losses(&self) -> impl Iterator<Item = (&LossCause, &Loss)> {
        let groups = self.groups.iter().filter(|group| !group.cause.is_raise());
        groups.flat_map(|group| group.losses.iter().map(|loss| (&group.cause, loss)))
    }

    /// How many options are higher than the file asks.
    pub fn raised(&self) -> usize {
        self.groups.iter().filter(|group| group.cause.is_raise()).map(|group| group.losses.len()).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.groups.is_empty() && self.renamed.is_empty() && self.suggested.is_empty()
    }

    pub fn lookups(&self) -> Lookups {
        self.groups.iter().map(|group| group.cause.lookups()).collect()
    }
}

/// The best guess at a new name for each name of a file that the tree lacks. `config` has the file's other lines.
pub fn likely_renames(config: &Config, listing: &Listing, text: &[u8]) -> Vec<Rename> {
    if !listing.problems.iter().any(|problem| matches!(problem.kind, ProblemKind::Unknown { .. })) {
        return Vec::new();
    }
    let file = OldFile::new(config, listing, text);
    Pairing::new(config, &file, None).pairs(config).into_iter().map(|pair| pair.rename).collect()
}

/// The file with the renames that are certain.
struct Carried {
    config: Arc<Config>,
    listing: Listing,
    renamed: Vec<Rename>,
    unapplied: Vec<Pair>,
}

fn carry(
    plain: &Arc<Config>,
    listing: &Listing,
    file: &OldFile,
    old_tree: Option<&OldTree>,
    mut renamed: Vec<Rename>,
    is_setting: impl Fn(&Rename) -> bool,
) -> Carried {
    let load = |listing: &Listing| Arc::new(Loaded::new(plain.shared_model(), listing).into_unedited());
    let mut carried = with_renames(listing, &renamed);
    let mut config = if renamed.is_empty() { plain.clone() } else { load(&carried) };
    let pairing = (!file.unknown.is_empty()).then(|| Pairing::new(plain, file, old_tree));
    let pairs = |config: &Config| pairing.as_ref().map(|pairing| pairing.pairs(config)).unwrap_or_default();
    let mut unapplied = pairs(&config);
    for _ in 0..MAX_ROUNDS {
        let count = renamed.len();
        let mut scratch = Config::clone(&config);
        let paired: FxHashMap<SymbolId, &Rename> = unapplied.iter().map(|it| (it.rename.symbol, &it.rename)).collect();
        for pair in unapplied.iter().filter(|pair| pair.is_certain && is_setting(&pair.rename)) {
            let rename = &pair.rename;
            if renamed.iter().any(|known| known.line == rename.line || known.symbol == rename.symbol) {
                continue;
            }
            let lowers = lowered_by(&mut scratch, rename);
            if !lowers.iter().any(|change| costs_a_setting(&config, file, &paired, rename, change)) {
                scratch.apply(&rename.edits());
                renamed.push(Rename { lowers, ..rename.clone() });
            }
        }
        if renamed.len() == count {
            break;
        }
        carried = with_renames(listing, &renamed);
        config = load(&carried);
        unapplied = pairs(&config);
    }
    renamed.sort_by_key(|rename| rename.line);
    unapplied.retain(|pair| renamed.binary_search_by_key(&pair.rename.line, |rename| rename.line).is_err());
    Carried { config, listing: carried, renamed, unapplied }
}

/// The other options that go off or down when the rename is carried in `config`, which is left as it was.
fn lowered_by(config: &mut Config, rename: &Rename) -> Vec<Change> {
    let step = config.apply(&rename.edits());
    config.revert(&step);
    step.changes.into_iter().filter(|change| change.symbol != rename.symbol && change.is_lowering()).collect()
}

/// Whether a change that a guessed rename brings would take away something that the old file had.
fn costs_a_setting(
    config: &Config,
    file: &OldFile,
    paired: &FxHashMap<SymbolId, &Rename>,
    rename: &Rename,
    change: &Change,
) -> bool {
    let model = config.model();
    let symbol = change.symbol;
    if model.prompt_node(symbol).is_none() {
        return false;
    }
    if let Some(other) = paired.get(&symbol) {
        return Some(&other.value) == change.old.as_ref();
    }
    if file.mentions(symbol) {
        return config.user_value(symbol) == change.old;
    }
    // A generated file mentions all that was on. A defconfig leaves out what was on by default.
    let is_rival = model[symbol].member_of.is_some() && model[symbol].member_of == model[rename.symbol].member_of;
    !file.is_generated && !is_rival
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
