//! Pairing the names that the tree no longer has with options that the old file does not mention.
//!
//! A wrong pair turns on something that nobody asked for, so a pair is only certain if its name, type and position
//! all agree (or the old tree's text does), and neither side has a rival that is nearly as good.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::NameMatch;
use super::old_file::{OldFile, UnknownLine};
use super::old_tree::{Description, OldTree, text_similarity};
use super::rename::{Evidence, Rename, Shape};
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{SymbolId, Tri};
use crate::reason::words::{WordCounts, words};

/// Within this many lines of where the old name stood, an option is in the same place.
const NEAR: usize = 5;
/// Bounds the work for one old name, in each way of finding candidates.
const MAX_CANDIDATES: usize = 150;
/// Bounds the work for one file. Two releases that are years apart differ in fewer names.
const MAX_NAMES: usize = 3000;
/// A rival whose score is this close makes a pair doubtful.
const MARGIN: f64 = 0.1;
/// A word in at most this many names identifies an option; one in at least this many is a mere prefix.
const RARE: usize = 3;
const COMMON: usize = 10;
/// This many pairs with the same words dropped and added make a pattern.
const PATTERN: usize = 3;

pub struct Pair {
    pub rename: Rename,
    pub is_certain: bool,
}

struct Candidate<'a> {
    line: &'a UnknownLine,
    symbol: SymbolId,
    value: Value,
    name: NameMatch<'a>,
    /// From where the old name stood, in lines of the old file. `None` if the file has no other line to go by.
    distance: Option<usize>,
    /// The similarity of prompts, of help and of objects, where the old tree is known and both options have one.
    texts: [Option<f64>; 3],
}

impl Candidate<'_> {
    fn is_near(&self) -> bool {
        self.distance.is_some_and(|distance| distance <= NEAR)
    }

    fn has_same(&self) -> [bool; 3] {
        self.texts.map(|similarity| similarity == Some(1.0))
    }

    fn score(&self) -> f64 {
        let texts: f64 = self.texts.iter().flatten().map(|similarity| similarity.powi(3) / 2.0).sum();
        let shape = if self.name.shape <= Shape::Extended { 0.15 } else { 0.0 };
        self.name.similarity + texts + shape + if self.is_near() { 0.3 } else { 0.0 }
    }

    /// Whether it is worth a person's look.
    fn is_plausible(&self) -> bool {
        let [prompt, help, objects] = self.has_same();
        let similarity = self.name.similarity;
        let has_shape = self.name.shape <= Shape::Reprefixed;
        let by_name = match self.distance {
            Some(0..=NEAR) => {
                similarity >= 0.65 || (has_shape && similarity >= 0.5 && self.name.rarest_in_ending <= COMMON)
            }
            _ => self.name.shape <= Shape::Extended && similarity >= 0.65,
        };
        let is_unique_ending = self.name.shape == Shape::Extended && self.name.rarest_in_ending == 1;
        let by_text = help || objects || (prompt && (self.is_near() || similarity >= 0.4));
        let by_both = self.texts[0] >= Some(0.7) && self.is_near() && similarity >= 0.4;
        // Strings and numbers are few, so one in the very same place needs less of the name.
        let by_type = matches!(self.value, Value::Text(_))
            && self.name.shape == Shape::Other
            && self.distance.is_some_and(|distance| distance <= 1)
            && similarity >= 0.45;
        // That a companion such as `X_FORCE` was off says nothing about `X`.
        if self.name.is_qualified() && self.value == Value::Tri(Tri::No) {
            return by_text;
        }
        !self.name.is_negated() && (by_name || by_type || is_unique_ending || by_text || by_both)
    }
}

pub struct Pairing<'a> {
    file: &'a OldFile<'a>,
    old_tree: Option<&'a OldTree>,
    counts: WordCounts<'a>,
    candidates: Vec<Candidate<'a>>,
}

impl<'a> Pairing<'a> {
    /// Finds the plausible pairs. `config` was loaded from `file`.
    pub fn new(config: &'a Config, file: &'a OldFile<'a>, old_tree: Option<&'a OldTree>) -> Self {
        let model = config.model();
        let is_new =
            |&symbol: &SymbolId| old_tree.is_none_or(|old| old.model.find_option(model.raw_name(symbol)).is_none());
        let newcomers: Vec<SymbolId> =
            model.options().filter(|&it| !file.mentions(it) && !model[it].transitional).filter(is_new).collect();
        let descriptions: FxHashMap<SymbolId, Description> =
            old_tree.iter().flat_map(|old| newcomers.iter().map(|&it| (it, old.describe_new(model, it)))).collect();
        let mut by_key: FxHashMap<&[u8], Vec<SymbolId>> = FxHashMap::default();
        for &symbol in &newcomers {
            let texts = descriptions.get(&symbol).into_iter().flat_map(Description::parts).filter(|it| !it.is_empty());
            words(model.raw_name(symbol)).chain(texts).for_each(|key| by_key.entry(key).or_default().push(symbol));
        }
        let shown: Vec<SymbolId> = newcomers.iter().copied().filter(|&it| config.state(it).written).collect();

        let counts = WordCounts::new(model);
        let mut candidates = Vec::new();
        for line in file.unknown.iter().take(MAX_NAMES) {
            let old = old_tree.and_then(|tree| tree.describe_old(&line.name));
            let keys = words(&line.name).chain(old.iter().flat_map(Description::parts));
            let mut lists: Vec<&Vec<SymbolId>> = keys.filter_map(|key| by_key.get(key)).collect();
            lists.sort_by_key(|list| list.len());
            let mut symbols: Vec<SymbolId> = lists.into_iter().flatten().take(MAX_CANDIDATES).copied().collect();
            for &expected in line.expected_at.iter().take(2) {
                let from = &shown[shown.partition_point(|&it| file.position(it) + NEAR < expected)..];
                symbols
                    .extend(from.iter().take_while(|&&it| file.position(it) <= expected + NEAR).take(MAX_CANDIDATES));
            }
            symbols.sort();
            symbols.dedup();
            let candidate = |symbol: SymbolId| {
                let compare = |part: usize| {
                    let [old, new] = [old.as_ref()?.parts()[part], descriptions.get(&symbol)?.parts()[part]];
                    (!old.is_empty() && !new.is_empty())
                        .then(|| if old == new { 1.0 } else { text_similarity(old, new).min(0.99) })
                };
                Some(Candidate {
                    line,
                    symbol,
                    value: line.value_for(config, symbol)?,
                    name: NameMatch::new(&line.name, model.raw_name(symbol), &counts),
                    distance: line.expected_at.iter().map(|expected| expected.abs_diff(file.position(symbol))).min(),
                    texts: [0, 1, 2].map(compare),
                })
            };
            candidates.extend(symbols.into_iter().filter_map(candidate).filter(Candidate::is_plausible));
        }
        candidates.sort_by(|first, second| second.score().total_cmp(&first.score()));
        Self { file, old_tree, counts, candidates }
    }

    /// The best pair for each old name, with no option in two. `config` has the renames that are certain so far.
    pub fn pairs(&self, config: &Config) -> Vec<Pair> {
        // Without the old tree, an option that the config leaves out may have been there all along, and hidden.
        let is_eligible = |it: &&Candidate| self.old_tree.is_some() || config.state(it.symbol).written;
        let eligible: Vec<&Candidate> = self.candidates.iter().filter(is_eligible).collect();
        let mut by_line = FxHashMap::default();
        let mut by_symbol = FxHashMap::default();
        let mut best: Vec<&Candidate> = Vec::new();
        let mut contested = FxHashSet::default();
        for candidate in eligible {
            let rivals = [by_line.get(&candidate.line.number), by_symbol.get(&candidate.symbol)].map(|it| it.copied());
            match rivals {
                [None, None] => {
                    by_line.insert(candidate.line.number, best.len());
                    by_symbol.insert(candidate.symbol, best.len());
                    best.push(candidate);
                }
                // Both of its sides have a better partner, so it is no threat to either pair.
                [Some(_), Some(_)] => {}
                [Some(index), None] | [None, Some(index)] => {
                    if best[index].score() - candidate.score() < MARGIN {
                        contested.insert(index);
                    }
                }
            }
        }
        let mut patterns: FxHashMap<_, usize> = FxHashMap::default();
        best.iter().for_each(|it| *patterns.entry((&it.name.dropped, &it.name.added)).or_default() += 1);

        let pair = |(index, &candidate): (usize, &&Candidate)| {
            let name = &candidate.name;
            let alike = if name.shape == Shape::Respelled { 1 } else { patterns[&(&name.dropped, &name.added)] };
            let [prompt, help, objects] = candidate.has_same();
            let evidence = [
                (prompt, Evidence::SamePrompt),
                (help, Evidence::SameHelp),
                (objects, Evidence::SameObjects),
                (name.similarity >= 0.4, Evidence::Name(name.shape)),
                (candidate.is_near(), Evidence::SamePlace),
                (alike > 1, Evidence::Pattern),
            ];
            let rename = Rename {
                line: candidate.line.number,
                old_name: candidate.line.name.clone(),
                symbol: candidate.symbol,
                value: candidate.value.clone(),
                evidence: evidence.into_iter().filter_map(|(holds, clause)| holds.then_some(clause)).collect(),
                clears: None,
                lowers: Vec::new(),
            };
            Pair { rename, is_certain: !contested.contains(&index) && self.is_convincing(candidate, alike) }
        };
        let mut pairs: Vec<Pair> = best.iter().enumerate().map(pair).collect();
        pairs.sort_by_key(|pair| pair.rename.line);
        pairs
    }

    /// `alike` is how many pairs drop and add the same words as this one.
    fn is_convincing(&self, candidate: &Candidate, alike: usize) -> bool {
        let name = &candidate.name;
        let is_near = candidate.is_near();
        let has_pattern = alike >= PATTERN;
        let [prompt, help, _] = candidate.texts;
        let is_proved = match candidate.has_same().into_iter().filter(|&same| same).count() {
            // Drivers for sibling chips have almost the same text, so similar text only supports a name of clear shape.
            0 => name.shape <= Shape::Shortened && (prompt >= Some(0.7) || help >= Some(0.8)),
            1 => has_pattern || (name.similarity >= 0.5 && (is_near || name.shape <= Shape::Reprefixed)),
            _ => true,
        };
        let is_contradicted = prompt.is_some_and(|it| it < 0.3) && help.is_none_or(|it| it < 0.4);
        if is_proved || is_contradicted || name.is_qualified() {
            return is_proved;
        }
        // A generated file mentions every option that was visible, so a visible one that it lacks is new. A defconfig
        // says far less, both about that and about positions.
        let is_new = self.file.is_generated || self.old_tree.is_some();
        let is_rare = name.rarest_in_ending <= RARE;
        let are_prefixes = |words: &[&[u8]]| words.iter().all(|word| self.counts.count(word) >= COMMON);
        let swaps_prefix = name.differs_at_start
            && are_prefixes(&name.dropped)
            && are_prefixes(&name.added)
            && name.rarest_in_ending <= 3 * COMMON;
        match name.shape {
            Shape::Respelled => is_near || is_new || self.file.is_short,
            Shape::Extended if self.file.is_short && name.rarest_in_ending == 1 => true,
            Shape::Extended => has_pattern || (is_near && (is_new || is_rare || name.similarity >= 0.7)),
            Shape::Shortened => {
                is_near && (has_pattern || (is_new && (are_prefixes(&name.dropped) || name.similarity >= 0.7)))
            }
            Shape::Reprefixed if swaps_prefix => is_near && (is_new || is_rare || alike > 1),
            Shape::Reprefixed => is_near && (name.is_generalised() || (is_rare && has_pattern)),
            Shape::Other => is_near && is_new && name.is_generalised(),
        }
    }
}
