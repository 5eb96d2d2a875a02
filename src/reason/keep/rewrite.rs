//! Changing and adding lines in a file that people maintain, and leaving every other byte as it is.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use rustc_hash::FxHashSet;

use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, assignment};
use crate::kconfig::model::{NodeId, SymbolId, Tri};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// How a line turns an option off.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OffStyle {
    /// `# CONFIG_X is not set`, which every tool reads.
    NotSet,
    /// `CONFIG_X=n`, as in Zephyr's fragments.
    EqualsN,
}

/// The same option, or members of one choice of which only one can be on.
pub fn conflict(config: &Config, one: SymbolId, other: SymbolId) -> bool {
    let model = config.model();
    let is_exclusive = model.choice_of(one).is_some_and(|choice| config.tri(choice.symbol) != Tri::Module);
    one == other || (is_exclusive && model[one].member_of == model[other].member_of)
}

/// Without its line end.
fn setting(config: &Config, symbol: SymbolId, style: OffStyle) -> Vec<u8> {
    let model = config.model();
    if style == OffStyle::NotSet && model[symbol].kind.is_logic() && !config.tri(symbol).is_on() {
        return [&b"# "[..], &model.dialect.output.prefix, model.raw_name(symbol), b" is not set"].concat();
    }
    let mut line = Vec::new();
    assignment(&mut line, config, symbol);
    line.pop();
    line
}

fn ending(line: &[u8]) -> &[u8] {
    &line[line.trim_end_with(|letter| letter == '\r' || letter == '\n').len()..]
}

/// A comment after a bool or tristate, with the blanks before it.
fn trailing_comment(line: &[u8]) -> Option<&[u8]> {
    let line = line.trim_ascii();
    let value_end = line.find("is not set").map(|at| at + "is not set".len()).or(line.find("=").map(|at| at + 2))?;
    line.get(value_end..).filter(|rest| rest.trim_ascii_start().starts_with(b"#"))
}

/// A new line replaces the line that it overrides, or else goes beside its relatives.
pub fn rewritten(wanted: &Config, text: &[u8], listing: &Listing, needed: &[SymbolId], style: OffStyle) -> Vec<u8> {
    let model = wanted.model();
    let (mark, text) = text.split_at(if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 });
    let lines: Vec<&[u8]> = text.lines_with_terminator().collect();
    let usual_ending = lines.iter().map(|line| ending(line)).find(|it| !it.is_empty()).unwrap_or(b"\n");

    // By line number, the option that takes the line's place, if any does.
    let mut replaced: BTreeMap<usize, Option<SymbolId>> = BTreeMap::new();
    let mut placed = FxHashSet::default();
    for old in listing.lines.iter().filter(|old| old.value != wanted.value(old.symbol)) {
        let itself = needed.iter().find(|&&symbol| symbol == old.symbol);
        if let Some(&symbol) = itself.or(needed.iter().find(|&&symbol| conflict(wanted, old.symbol, symbol))) {
            replaced.insert(old.number, placed.insert(symbol).then_some(symbol));
        }
    }
    // By the number of lines that come before them.
    let mut added: BTreeMap<usize, Vec<SymbolId>> = BTreeMap::new();
    let neighbours = Neighbours::new(wanted, listing, &lines);
    for &symbol in needed.iter().filter(|symbol| !placed.contains(symbol)) {
        added.entry(neighbours.place_for(symbol)).or_default().push(symbol);
    }

    let mut output = mark.to_vec();
    for before in 0..=lines.len() {
        for &symbol in added.get(&before).into_iter().flatten() {
            if output.len() > mark.len() && !output.ends_with(b"\n") {
                output.extend(usual_ending);
            }
            output.extend([&setting(wanted, symbol, style), usual_ending].concat());
        }
        let Some(&line) = lines.get(before) else { break };
        let Some(replacement) = replaced.get(&(before + 1)) else {
            output.extend(line);
            continue;
        };
        let Some(symbol) = *replacement else { continue };
        let mut new = setting(wanted, symbol, style);
        let comment = if model[symbol].kind.is_logic() { trailing_comment(line) } else { None };
        match comment {
            // Not every tool reads "is not set" with text after it.
            Some(comment) if new.starts_with(b"#") => new = [comment.trim_ascii_start(), usual_ending, &new].concat(),
            Some(comment) => new.extend(comment),
            None => {}
        }
        output.extend([&new, ending(line)].concat());
    }
    output
}

/// The settings that a file has, by their places in the menus.
struct Neighbours<'a> {
    config: &'a Config,
    /// Each with its line number, in menu order.
    nodes: Vec<(NodeId, usize)>,
    lines: &'a [&'a [u8]],
}

impl<'a> Neighbours<'a> {
    fn new(config: &'a Config, listing: &Listing, lines: &'a [&'a [u8]]) -> Self {
        let homes = listing.lines.iter().filter_map(|line| Some((config.model().home(line.symbol)?, line.number)));
        let mut nodes: Vec<(NodeId, usize)> = homes.collect();
        nodes.sort();
        Self { config, nodes, lines }
    }

    /// How many lines come before the option's new one.
    fn place_for(&self, symbol: SymbolId) -> usize {
        let model = self.config.model();
        let Some(home) = model.home(symbol) else { return self.lines.len() };
        let next = self.nodes.partition_point(|&(node, _)| node < home);
        let earlier = next.checked_sub(1).map(|at| self.nodes[at]);
        let later = self.nodes.get(next).copied();
        // The smallest part of the tree that has both the option and one of the two.
        let mut family = home;
        while family != NodeId::ROOT {
            let is_relative = |&(node, _): &(NodeId, usize)| (family..model[family].end).contains(&node);
            if let Some((_, number)) = earlier.filter(is_relative) {
                return number;
            }
            if let Some((_, number)) = later.filter(is_relative) {
                return self.place_by_later(number);
            }
            family = model[family].parent;
        }
        // With no relative, a file in menu order stays so, as `savedefconfig` would write it.
        match (earlier, later) {
            _ if !self.nodes.is_sorted_by_key(|&(_, number)| number) => self.lines.len(),
            (Some((_, number)), Some(_)) => number,
            (None, Some((_, number))) => self.place_by_later(number),
            (_, None) => self.lines.len(),
        }
    }

    /// A comment at the very top is about the whole file, and stays there. One after a blank line heads a group, which
    /// the new line joins.
    fn place_by_later(&self, number: usize) -> usize {
        let is_comment = |line: &&&[u8]| line.starts_with(b"#") && !line.contains_str(" is not set");
        let above = &self.lines[..(number - 1).min(self.lines.len())];
        let comments = above.iter().rev().take_while(is_comment).count();
        match above[..above.len() - comments].last() {
            None => above.len(),
            Some(line) if comments > 0 && line.trim_ascii().is_empty() => number,
            Some(_) => above.len() - comments,
        }
    }
}
