//! Editing one of the files that make up a config, so that they give the present config.

mod rewrite;
#[cfg(test)]
mod tests;

use super::merge;
use crate::kconfig::eval::{Change, Config, Edit};
use crate::kconfig::files::{Line, Listing, NotAConfig};
use crate::kconfig::model::SymbolId;
use rewrite::{conflict, rewritten};

pub use rewrite::OffStyle;

/// Loading a file is not quite the same as making its edits, so the result is checked, and mended if need be.
const MAX_ROUNDS: usize = 4;

/// The files, in the order in which they are applied.
pub struct Layers<'a> {
    pub listings: &'a [Listing],
    /// The position of the one to edit.
    pub own: usize,
    /// Its bytes, with their line ends.
    pub text: &'a [u8],
    pub off_style: OffStyle,
    /// Options that the build sets by itself, and that such a file should not have.
    pub ignored: &'a [SymbolId],
}

/// The edited file.
pub struct KeptFragment {
    pub text: Vec<u8>,
    /// For each new line, the value that the option would have without it, and the one that it gets.
    pub changes: Vec<Change>,
    /// Options that will still differ, each with the later fragment that overrides it, if any.
    pub missed: Vec<(SymbolId, Option<usize>)>,
    /// Options whose lines were left unchanged and no longer have any effect.
    pub idle: Vec<SymbolId>,
    /// The numbers of the lines that cannot be used in this tree.
    pub unused_lines: Vec<usize>,
}

impl Layers<'_> {
    fn load(&self, wanted: &Config, own: &Listing) -> Config {
        let mut layers = self.listings.iter().enumerate().map(|(at, other)| if at == self.own { own } else { other });
        let first = layers.next().cloned().unwrap_or_default();
        merge::load(&wanted.shared_model(), first, layers).config
    }
}

/// The file gets a line for each value of `wanted` that does not follow from the rest.
pub fn keep(wanted: &Config, layers: &Layers) -> Result<KeptFragment, NotAConfig> {
    let model = wanted.model();
    let mut listing = layers.listings[layers.own].clone();
    let before = layers.load(wanted, &listing);
    let mut after = before.clone();
    let mut text = layers.text.to_vec();
    let mut changes: Vec<Change> = Vec::new();
    let mut differences = needed_changes(before.clone(), wanted, layers.ignored);
    for _ in 0..MAX_ROUNDS {
        let is_new = |change: &&Change| changes.iter().all(|known| known.symbol != change.symbol);
        let lines = listing.final_lines(model);
        // Where the file says so already, something else overrules it, which another copy of the line would not cure.
        let is_useful = |change: &&Change| {
            let mut own = lines.iter().filter(|line| conflict(wanted, line.symbol, change.symbol));
            own.clone().all(|line| line.symbol != change.symbol)
                || own.any(|line| line.value != wanted.value(line.symbol))
        };
        let new: Vec<Change> = differences.iter().filter(is_new).filter(is_useful).cloned().collect();
        if new.is_empty() {
            break;
        }
        let symbols: Vec<SymbolId> = new.iter().map(|change| change.symbol).collect();
        text = rewritten(wanted, &text, &listing, &symbols, layers.off_style);
        changes.extend(new);
        listing = Listing::read(model, &text)?;
        after = layers.load(wanted, &listing);
        differences = needed_changes(after.clone(), wanted, layers.ignored);
    }
    changes.sort_by_key(|change| model.home(change.symbol));

    let overrider = |symbol: SymbolId| {
        let sets_it = |listing: &Listing| listing.lines.iter().any(|line| conflict(wanted, line.symbol, symbol));
        layers.listings.iter().rposition(sets_it).filter(|&index| index > layers.own)
    };
    let mut left: Vec<SymbolId> = differences.into_iter().map(|change| change.symbol).collect();
    if left.is_empty() && layers.ignored.is_empty() {
        // No line can set these, but the caller must not be told that all is kept.
        let others = after.changes_since(wanted).into_iter().map(|change| change.symbol);
        left.extend(others.filter(|&symbol| after.value(symbol) != wanted.value(symbol)));
    }
    let missed = left.into_iter().map(|symbol| (symbol, overrider(symbol))).collect();
    let has_stopped_holding = |line: &&Line| {
        after.value(line.symbol) != line.value
            && before.value(line.symbol) == line.value
            && changes.iter().all(|change| change.symbol != line.symbol)
    };
    let idle = listing.final_lines(model).into_iter().filter(has_stopped_holding).map(|line| line.symbol).collect();
    let unused = listing.problems.iter().filter(|it| listing.lines.iter().all(|line| line.number != it.line));
    let unused_lines = unused.map(|problem| problem.line).collect();
    Ok(KeptFragment { text, changes, missed, idle, unused_lines })
}

/// The smallest fragment that turns the config of `old` into `new`.
pub fn fragment_between(old: &Listing, new: &Config) -> Result<KeptFragment, NotAConfig> {
    let listings = [old.clone(), Listing::default()];
    keep(new, &Layers { listings: &listings, own: 1, text: b"", off_style: OffStyle::NotSet, ignored: &[] })
}

/// Visits options in dependency order, so that one which follows from an earlier edit gets no line of its own.
fn needed_changes(mut config: Config, wanted: &Config, ignored: &[SymbolId]) -> Vec<Change> {
    let model = wanted.model();
    let is_settable = |&symbol: &SymbolId| match model[symbol].member_of {
        // A member goes off by the picking of another, unless the choice has none picked.
        Some(choice) if !wanted.tri(symbol).is_on() => {
            wanted.picked(choice).is_none() && wanted.state(model[choice].symbol).visible.is_on()
        }
        _ => wanted.state(symbol).visible.is_on(),
    };
    let mut options: Vec<SymbolId> = model.options().filter(is_settable).filter(|it| !ignored.contains(it)).collect();
    options.sort_by_key(|&symbol| model.edit_order(symbol));
    let mut changes = Vec::new();
    for symbol in options {
        if config.value(symbol) != wanted.value(symbol) {
            changes.push(Change { symbol, old: config.setting(symbol), new: wanted.setting(symbol) });
            config.apply(&[Edit { symbol, value: Some(wanted.value(symbol)) }]);
        }
    }
    changes.sort_by_key(|change| model.home(change.symbol));
    changes
}
