//! Editing one of the fragments that a build merges, so that merging them again gives the present config.

use bstr::ByteSlice;
use rustc_hash::FxHashSet;

use super::format::assignment;
use super::lines::NotAConfig;
use super::{Listing, Loaded};
use crate::kconfig::eval::{Change, Config, Edit};
use crate::kconfig::model::SymbolId;

/// The edited fragment.
pub struct KeptFragment {
    pub text: Vec<u8>,
    /// For each new line, the value that the option would have without it, and the one that it gets.
    pub changes: Vec<Change>,
    /// Options that will still differ, each with the later fragment that overrides it, if any.
    pub missed: Vec<(SymbolId, Option<usize>)>,
    /// Options whose lines were left unchanged and no longer have any effect.
    pub idle: Vec<SymbolId>,
}

/// `fragments[own]`, whose text is `text`, gets a line for each value of `wanted` that does not follow from the rest.
pub fn keep(wanted: &Config, fragments: &[Listing], own: usize, text: &[u8]) -> Result<KeptFragment, NotAConfig> {
    let model = wanted.model();
    let before = Loaded::in_layers(wanted.shared_model(), fragments).config;
    let changes = needed_changes(before.clone(), wanted);
    let needed: Vec<SymbolId> = changes.iter().map(|change| change.symbol).collect();
    let text = rewritten(wanted, text, &fragments[own], &needed);

    let listing = Listing::read(model, &text)?;
    let layers = fragments.iter().enumerate().map(|(index, other)| if index == own { &listing } else { other });
    let after = Loaded::in_layers(wanted.shared_model(), layers).config;
    let overrider = |symbol: SymbolId| {
        let sets_it = |listing: &Listing| listing.lines.iter().any(|line| conflict(wanted, line.symbol, symbol));
        fragments.iter().rposition(sets_it).filter(|&index| index > own)
    };
    let missed =
        needed_changes(after.clone(), wanted).into_iter().map(|it| (it.symbol, overrider(it.symbol))).collect();
    let has_stopped_holding = |line: &&super::Line| {
        after.value(line.symbol) != line.value
            && before.value(line.symbol) == line.value
            && !needed.contains(&line.symbol)
    };
    let idle = listing.final_lines(model).into_iter().filter(has_stopped_holding).map(|line| line.symbol).collect();
    Ok(KeptFragment { text, changes, missed, idle })
}

/// Visits options in dependency order, so that one which follows from an earlier edit gets no line of its own.
fn needed_changes(mut config: Config, wanted: &Config) -> Vec<Change> {
    let model = wanted.model();
    let is_settable = |&symbol: &SymbolId| {
        wanted.state(symbol).visible.is_on() && (model[symbol].member_of.is_none() || wanted.tri(symbol).is_on())
    };
    let mut options: Vec<SymbolId> = model.options().filter(is_settable).collect();
    options.sort_by_key(|&symbol| model[symbol].rank);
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

/// The same option, or members of one choice.
fn conflict(config: &Config, one: SymbolId, other: SymbolId) -> bool {
    let choice = |symbol: SymbolId| config.model()[symbol].member_of;
    one == other || (choice(one).is_some() && choice(one) == choice(other))
}

/// A new line replaces the lines that it overrides, or else is appended. Comments are kept.
fn rewritten(wanted: &Config, text: &[u8], listing: &Listing, needed: &[SymbolId]) -> Vec<u8> {
    let mut output = Vec::new();
    let mut placed = FxHashSet::default();
    for (number, line) in (1..).zip(text.lines_with_terminator()) {
        let old = listing.lines.binary_search_by_key(&number, |line| line.number).map(|it| &listing.lines[it]).ok();
        let old = old.filter(|old| old.value != wanted.value(old.symbol));
        match old.and_then(|old| needed.iter().find(|&&symbol| conflict(wanted, old.symbol, symbol))) {
            Some(&symbol) if placed.insert(symbol) => assignment(&mut output, wanted, symbol),
            Some(_) => {}
            None => output.extend(line),
        }
    }
    for &symbol in needed.iter().filter(|symbol| !placed.contains(symbol)) {
        if output.last().is_some_and(|&last| last != b'\n') {
            output.push(b'\n');
        }
        assignment(&mut output, wanted, symbol);
    }
    output
}
