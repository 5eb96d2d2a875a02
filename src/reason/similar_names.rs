//! The options whose names are close to one that the tree does not have.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::kconfig::model::{Model, SymbolId};

/// The work for one name is bounded by these, whatever the size of the tree.
const MAX_INDEX_ENTRIES_READ: usize = 3000;
const MAX_COMPARED: usize = 32;
const MAX_NAME_LENGTH: usize = 100;

type Trigram = [u8; 3];

/// Keep one for all the names of a file: it builds its index once.
pub struct SimilarNames<'a> {
    model: &'a Model,
    by_trigram: OnceCell<FxHashMap<Trigram, Vec<SymbolId>>>,
}

impl<'a> SimilarNames<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, by_trigram: OnceCell::new() }
    }

    /// The options within a few typing errors of the name, or that contain it. Best first.
    pub fn find(&self, name: &[u8]) -> Vec<SymbolId> {
        if name.len() > MAX_NAME_LENGTH {
            return Vec::new();
        }
        let typed = String::from_utf8_lossy(name).to_ascii_uppercase();
        let distance = |symbol: SymbolId| {
            let known = self.model.name(symbol).to_ascii_uppercase();
            let gap = known.len().abs_diff(typed.len());
            let edits = (gap <= 3).then(|| strsim::osa_distance(&typed, &known));
            let is_part = typed.len() >= 3 && known.contains(&typed);
            edits
                .filter(|&edits| edits <= (typed.len() / 3).clamp(1, 3))
                .map(|edits| 2 * edits)
                .or(is_part.then_some(gap))
        };
        let mut near: Vec<_> = self.candidates(name).filter_map(|symbol| Some((distance(symbol)?, symbol))).collect();
        near.sort();
        near.into_iter().take(3).map(|(_, symbol)| symbol).collect()
    }

    /// The options that share the most of the name's rarest trigrams.
    fn candidates(&self, name: &[u8]) -> impl Iterator<Item = SymbolId> {
        let index = self.by_trigram.get_or_init(|| {
            let mut index: FxHashMap<Trigram, Vec<SymbolId>> = FxHashMap::default();
            for symbol in self.model.options() {
                trigrams(self.model.raw_name(symbol))
                    .for_each(|trigram| index.entry(trigram).or_default().push(symbol));
            }
            index
        });
        let mut lists: Vec<&Vec<SymbolId>> = trigrams(name).filter_map(|trigram| index.get(&trigram)).collect();
        lists.sort_by_key(|list| list.len());
        let mut shared: FxHashMap<SymbolId, isize> = FxHashMap::default();
        lists
            .into_iter()
            .flatten()
            .take(MAX_INDEX_ENTRIES_READ)
            .for_each(|&symbol| *shared.entry(symbol).or_default() += 1);
        // Each character more or less in length costs as much as half a missing trigram.
        let rank = |(symbol, count): (SymbolId, isize)| {
            (self.model.raw_name(symbol).len().abs_diff(name.len()).min(4) as isize - 2 * count, symbol)
        };
        let mut ranked: Vec<(isize, SymbolId)> = shared.into_iter().map(rank).collect();
        if ranked.len() > MAX_COMPARED {
            ranked.select_nth_unstable(MAX_COMPARED);
        }
        ranked.into_iter().take(MAX_COMPARED).map(|(_, symbol)| symbol)
    }
}

/// Padded at both ends, so that a short name with one error still shares one.
fn trigrams(name: &[u8]) -> impl Iterator<Item = Trigram> {
    name.iter().take(MAX_NAME_LENGTH).chain(b"  ").scan([b' '; 3], |window, byte| {
        *window = [window[1], window[2], byte.to_ascii_uppercase()];
        Some(*window)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kconfig::eval::Config;
    use crate::kconfig::testing::{config, demo};

    fn similar(config: &Config, name: &str) -> Vec<String> {
        let found = SimilarNames::new(config.model()).find(name.as_bytes());
        found.into_iter().map(|symbol| config.model().name(symbol).into_owned()).collect()
    }

    #[test]
    fn suggests_names_with_a_typing_error_or_a_missing_part() {
        let config = demo("");
        assert_eq!(similar(&config, "ETHRENET"), ["ETHERNET"]);
        assert_eq!(similar(&config, "NTE"), ["NET"]);
        assert_eq!(similar(&config, "TICK"), ["TICK_RATE"]);
        assert_eq!(similar(&config, "ZZZZZZ"), [""; 0]);
    }

    #[test]
    fn finds_the_nearest_among_many_similar_names() {
        let tree: String = (0..5000).map(|index| format!("config DRIVER_{index}; bool \"d\";")).collect();
        assert_eq!(similar(&config(&tree, ""), "DRIVRE_4321")[0], "DRIVER_4321");
    }
}
