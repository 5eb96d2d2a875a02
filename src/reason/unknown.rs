//! "Unknown symbol; did you mean ...?"

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::why::{Hints, undefined};
use crate::kconfig::model::{Model, SymbolId};
use crate::kconfig::text::excerpt;

/// The work for one name is bounded by these, whatever the size of the tree.
const MOST_INDEX_ENTRIES_READ: usize = 3000;
const MOST_COMPARED: usize = 32;
const LONGEST_NAME: usize = 100;

type Trigram = [u8; 3];

/// [`UnknownNames::describe`], for a single name.
pub fn unknown(model: &Model, name: &[u8], hints: &Hints) -> String {
    UnknownNames::new(model).describe(name, hints)
}

/// Describes names that are not options. Keep one for all the names of a file: it builds its index once.
pub struct UnknownNames<'a> {
    model: &'a Model,
    by_trigram: OnceCell<FxHashMap<Trigram, Vec<SymbolId>>>,
}

impl<'a> UnknownNames<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, by_trigram: OnceCell::new() }
    }

    /// Says that there is no such option, and what may have been meant.
    pub fn describe(&self, name: &[u8], hints: &Hints) -> String {
        let bare = self.model.strip_prefix(name);
        if hints.elsewhere.contains_key(bare) {
            return format!("{} is {}", excerpt(bare), undefined(bare, hints));
        }
        let near: Vec<_> = self.suggestions(bare).into_iter().map(|symbol| self.model.name(symbol)).collect();
        let hint = if near.is_empty() { String::new() } else { format!("; did you mean {}?", near.join(" or ")) };
        format!("unknown symbol {}{hint}", excerpt(bare))
    }

    /// The options within a few typing errors of the name, or that contain it. Best first.
    fn suggestions(&self, name: &[u8]) -> Vec<SymbolId> {
        if name.len() > LONGEST_NAME {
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
            .take(MOST_INDEX_ENTRIES_READ)
            .for_each(|&symbol| *shared.entry(symbol).or_default() += 1);
        // Each character more or less in length costs as much as half a missing trigram.
        let rank = |(symbol, count): (SymbolId, isize)| {
            (self.model.raw_name(symbol).len().abs_diff(name.len()).min(4) as isize - 2 * count, symbol)
        };
        let mut ranked: Vec<(isize, SymbolId)> = shared.into_iter().map(rank).collect();
        if ranked.len() > MOST_COMPARED {
            ranked.select_nth_unstable(MOST_COMPARED);
        }
        ranked.into_iter().take(MOST_COMPARED).map(|(_, symbol)| symbol)
    }
}

/// Padded at both ends, so that a short name with one error still shares one.
fn trigrams(name: &[u8]) -> impl Iterator<Item = Trigram> {
    name.iter().take(LONGEST_NAME).chain(b"  ").scan([b' '; 3], |window, byte| {
        *window = [window[1], window[2], byte.to_ascii_uppercase()];
        Some(*window)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kconfig::testing::{config, demo};

    #[test]
    fn suggests_names_with_a_typing_error_or_a_missing_part() {
        let config = demo("");
        let names = UnknownNames::new(config.model());
        let describe = |name: &str| names.describe(name.as_bytes(), &Hints::default());
        assert_eq!(describe("CONFIG_ETHRENET"), "unknown symbol ETHRENET; did you mean ETHERNET?");
        assert_eq!(describe("NTE"), "unknown symbol NTE; did you mean NET?");
        assert_eq!(describe("TICK"), "unknown symbol TICK; did you mean TICK_RATE?");
        assert_eq!(describe("ZZZZZZ"), "unknown symbol ZZZZZZ");
    }

    #[test]
    fn finds_the_nearest_among_many_similar_names() {
        let tree: String = (0..5000).map(|index| format!("config DRIVER_{index}; bool \"d\";")).collect();
        let config = config(&tree, "");
        let said = UnknownNames::new(config.model()).describe(b"DRIVRE_4321", &Hints::default());
        assert!(said.contains("did you mean DRIVER_4321 or"), "{said}");
    }
}
