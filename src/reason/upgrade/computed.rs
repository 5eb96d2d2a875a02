//! Telling settings from values that the old tree computed, such as `CC_HAS_*` and `HAVE_*`.

use rustc_hash::FxHashMap;

use super::old_tree::OldTree;
use crate::kconfig::model::{Model, SymbolId};
use crate::reason::words::words;

/// Words with which Kconfig authors name what a toolchain or platform can do.
const CAPABILITY_WORDS: [&str; 9] = ["HAVE", "HAS", "SUPPORTS", "WANT", "WANTS", "NEED", "NEEDS", "USES", "SELECT"];
const TOOL_PREFIXES: [&str; 5] = ["CC", "AS", "LD", "GCC", "CLANG"];
/// A prefix must start this many names before it says anything about another.
const MIN_NAMES: usize = 5;

pub struct ComputedValues<'a> {
    model: &'a Model,
    old_tree: Option<&'a OldTree>,
    file_is_generated: bool,
    /// For each start of a name, of up to three words: how many options have it, and how many of those have a prompt.
    prefixes: FxHashMap<&'a [u8], (usize, usize)>,
}

fn prefixes(name: &[u8]) -> impl Iterator<Item = &[u8]> {
    memchr::memchr_iter(b'_', name).take(3).map(|end| &name[..end])
}

impl<'a> ComputedValues<'a> {
    pub fn new(model: &'a Model, old_tree: Option<&'a OldTree>, file_is_generated: bool) -> Self {
        let mut counts: FxHashMap<&[u8], (usize, usize)> = FxHashMap::default();
        for symbol in model.options() {
            for prefix in prefixes(model.raw_name(symbol)) {
                let (all, prompted) = counts.entry(prefix).or_default();
                *all += 1;
                *prompted += usize::from(model.prompt_node(symbol).is_some());
            }
        }
        Self { model, old_tree, file_is_generated, prefixes: counts }
    }

    /// Whether nobody can have written this line. The old tree knows; without it, the new tree's option of that name
    /// is the next best evidence, and then the options with names like it.
    pub fn includes(&self, name: &[u8], is_off: bool) -> bool {
        let model = self.model;
        if let Some((old, symbol)) = self.old_tree.and_then(|old| Some((&old.model, old.model.find_option(name)?))) {
            return old.prompt_node(symbol).is_none();
        }
        // Most tools write "is not set" only for an option with a prompt.
        if is_off && !model.dialect.output.writes_everything && !model.dialect.output.writes_default_n {
            return false;
        }
        match model.find_option(name) {
            Some(symbol) if model.prompt_node(symbol).is_some() => false,
            Some(symbol) if self.was_split_up(symbol) => false,
            Some(symbol) => self.file_is_generated || self.is_probed(symbol) || self.is_named_like_one(name),
            None => self.is_named_like_one(name),
        }
    }

    /// The usual way to lose a prompt: the option became a choice, whose members have the words of its name and select it.
    fn was_split_up(&self, symbol: SymbolId) -> bool {
        let model = self.model;
        let name = model.raw_name(symbol);
        let mut selectors = model.forced_by[symbol].iter().map(|force| force.by);
        selectors.any(|it| {
            model[it].member_of.is_some() && words(name).all(|word| words(model.raw_name(it)).any(|it| it == word))
        })
    }

    fn is_probed(&self, symbol: SymbolId) -> bool {
        self.model.defaults[symbol].iter().any(|default| self.model.exprs.probe(default.value).is_some())
    }

    fn is_named_like_one(&self, name: &[u8]) -> bool {
        let is_among = |word: &[u8], list: &[&str]| list.iter().any(|known| known.as_bytes() == word);
        let known = prefixes(name).filter_map(|prefix| self.prefixes.get(prefix)).filter(|(all, _)| *all >= MIN_NAMES);
        known.last().is_some_and(|&(all, prompted)| 10 * prompted <= all)
            || words(name).any(|word| is_among(word, &CAPABILITY_WORDS))
            || words(name).next().is_some_and(|word| is_among(word, &TOOL_PREFIXES))
    }
}
