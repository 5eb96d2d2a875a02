//! How an old name relates to a new one.

use super::rename::Shape;
use crate::reason::words::{WordCounts, words};

/// Adding or dropping one of these turns the meaning round.
const NEGATIONS: [&str; 9] = ["NO", "NOT", "NON", "NONE", "DISABLE", "DISABLED", "WITHOUT", "OFF", "SKIP"];
/// Adding or dropping one of these makes a companion of an option, not the option.
pub(super) const QUALIFIERS: [&str; 17] = [
    "ALL", "ALWAYS", "COMMON", "COMPAT", "CORE", "DEBUG", "DEBUGFS", "DEFAULT", "EXTRA", "FORCE", "LEGACY", "MAX",
    "MIN", "ONLY", "SELFTEST", "STATS", "TEST",
];

pub struct NameMatch<'a> {
    pub shape: Shape,
    /// From 0 to 1: the share of the words that both have, weighted by rarity.
    pub similarity: f64,
    pub dropped: Vec<&'a [u8]>,
    pub added: Vec<&'a [u8]>,
    pub differs_at_start: bool,
    /// In how many names of the tree the rarest word of the common ending occurs.
    pub rarest_in_ending: usize,
}

impl<'a> NameMatch<'a> {
    pub fn new(old: &'a [u8], new: &'a [u8], counts: &WordCounts) -> Self {
        let olds: Vec<&[u8]> = words(old).collect();
        let news: Vec<&[u8]> = words(new).collect();
        let only_in = |ours: &[&'a [u8]], theirs: &[&[u8]]| {
            ours.iter().copied().filter(|it| !theirs.contains(it)).collect::<Vec<_>>()
        };
        let dropped = only_in(&olds, &news);
        let added = only_in(&news, &olds);
        let weight = |words: &[&[u8]]| words.iter().map(|word| counts.weight(word)).sum::<f64>();
        let is_respelled =
            olds.concat().eq_ignore_ascii_case(&news.concat()) || (dropped.is_empty() && added.is_empty());
        let ending = olds.iter().rev().zip(news.iter().rev()).take_while(|(old, new)| old == new);
        let rarest_in_ending = ending.map(|(word, _)| counts.count(word)).min();
        let shape = match rarest_in_ending {
            _ if is_respelled => Shape::Respelled,
            Some(_) if dropped.is_empty() => Shape::Extended,
            Some(_) if added.is_empty() => Shape::Shortened,
            Some(_) => Shape::Reprefixed,
            None => Shape::Other,
        };
        // A word that became a more general one, as RK808 did RK8XX, was spelt out, or gained or lost a version.
        // With no word in common, a longer form is more likely another chip: IXGB and IXGBEVF.
        let shares_word = dropped.len() < olds.len();
        let is_changed = |word: &&[u8]| {
            added.iter().any(|new| matches_wildcard(word, new) || (shares_word && is_longer_form(word, new)))
        };
        let changed = weight(&dropped.iter().copied().filter(is_changed).collect::<Vec<_>>());
        let total = weight(&olds) + weight(&news);
        let different = weight(&dropped) + weight(&added);
        let similarity = if is_respelled { 1.0 } else { (total - different + 1.4 * changed) / total };
        Self {
            shape,
            similarity: similarity.min(1.0),
            differs_at_start: olds.first() != news.first(),
            dropped,
            added,
            rarest_in_ending: rarest_in_ending.unwrap_or(usize::MAX),
        }
    }

    fn changes_any(&self, list: &[&str]) -> bool {
        self.shape != Shape::Respelled
            && self.dropped.iter().chain(&self.added).any(|word| list.iter().any(|it| it.as_bytes() == *word))
    }

    /// Whether the only change is from one chip to its family: `MT7986_WMAC`, `MT798X_WMAC`.
    pub fn is_generalised(&self) -> bool {
        matches!((&self.dropped[..], &self.added[..]), ([old], [new]) if matches_wildcard(old, new))
    }

    pub fn is_negated(&self) -> bool {
        self.changes_any(&NEGATIONS)
    }

    pub fn is_qualified(&self) -> bool {
        self.changes_any(&QUALIFIERS)
    }
}

fn matches_wildcard(old: &[u8], new: &[u8]) -> bool {
    let fits = |(old, new): (&u8, &u8)| old == new || (old.is_ascii_digit() && *new == b'X');
    old.len() >= 4 && old.len() == new.len() && old.iter().zip(new).all(fits)
}

/// Whether one word is the other spelt out, or with one more character.
fn is_longer_form(old: &[u8], new: &[u8]) -> bool {
    let (short, long) = if old.len() < new.len() { (old, new) } else { (new, old) };
    let is_spelt_out = short.len() >= 3 && long.iter().all(u8::is_ascii_alphabetic);
    long.starts_with(short) && (is_spelt_out || (short.len() >= 4 && long.len() == short.len() + 1))
}
