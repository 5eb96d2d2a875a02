//! The words that an option's name is made of, and how rare each is in a tree.

use rustc_hash::FxHashMap;

use crate::kconfig::model::Model;

pub fn words(name: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
    name.split(|&byte| byte == b'_').filter(|word| !word.is_empty())
}

/// How many options of a tree have each word in their name.
pub struct WordCounts<'a> {
    counts: FxHashMap<&'a [u8], usize>,
    options: usize,
}

impl<'a> WordCounts<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut counts = FxHashMap::default();
        let mut options = 0;
        for symbol in model.options() {
            words(model.raw_name(symbol)).for_each(|word| *counts.entry(word).or_default() += 1);
            options += 1;
        }
        Self { counts, options }
    }

    pub fn count(&self, word: &[u8]) -> usize {
        self.counts.get(word).copied().unwrap_or(0)
    }

    /// The inverse document frequency: more for a rarer word, and never zero.
    pub fn weight(&self, word: &[u8]) -> f64 {
        (1.0 + self.options as f64 / self.count(word).max(1) as f64).ln()
    }
}
