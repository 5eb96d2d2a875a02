//! Fuzzy search over names, prompts, menu titles, values and help.

mod hits;
mod query;
mod score;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use memchr::memmem;

pub use hits::{Hit, MatchedBy, Results, search};
pub use query::Query;

use crate::kconfig::eval::Config;
use crate::kconfig::model::{Entry, Model, NodeId, Span};

/// One thing that can be found: a symbol, with all its definitions, a choice or a menu.
struct Item {
    node: NodeId,
    name: Span,
    /// Every prompt that it has.
    title: Span,
    /// The item for the page that lists it.
    page: Option<u32>,
    /// Where its help is in `Index::help`.
    help: Span,
    /// Which letters its name and title have, as `letter_set` gives them.
    letters: u64,
    /// How much in the tree hangs on it.
    weight: u8,
}

/// The text of a model, in lower case.
pub struct Index {
    items: Vec<Item>,
    names: Vec<u8>,
    titles: Vec<u8>,
    help: Vec<u8>,
}

/// The line end keeps a match from running on into the next item.
fn append_line(lines: &mut Vec<u8>, line: &[u8]) -> Span {
    let span = Span::append(lines, line);
    lines.push(b'\n');
    span
}

/// A bit for each letter in the text, whatever its case. Rare characters share bits.
fn letter_set(text: &[u8]) -> u64 {
    text.iter().fold(0, |set, letter| set | 1 << (letter.to_ascii_uppercase() % 64))
}

impl Index {
    pub fn new(model: &Model) -> Self {
        let mut index = Self { items: Vec::new(), names: Vec::new(), titles: Vec::new(), help: Vec::new() };
        let mut item_of_node = vec![None; model.nodes.len()];
        for node in model.node_ids() {
            let (name, definitions, reach) = match (model[node].symbol(), model[node].entry) {
                (Some(symbol), _) if model.definitions[symbol][0] != node => {
                    item_of_node[node.index()] = item_of_node[model.definitions[symbol][0].index()];
                    continue;
                }
                (Some(symbol), Entry::Choice(_)) => (&[][..], &model.definitions[symbol], 0),
                (Some(symbol), _) => {
                    (model.raw_name(symbol), &model.definitions[symbol], model.dependants[symbol].len())
                }
                (None, Entry::Menu) => (&[][..], std::slice::from_ref(&node), 0),
                _ => continue,
            };
            let mut prompts: Vec<&[u8]> =
                definitions.iter().map(|&node| model.raw_prompt(node)).filter(|it| !it.is_empty()).collect();
            prompts.dedup();
            let title = prompts.join(&b'\n');
            let help: Vec<&[u8]> = definitions.iter().map(|&node| model.bytes(model[node].help)).collect();
            let home = model[node].symbol().and_then(|symbol| model.home(symbol)).unwrap_or(node);
            item_of_node[node.index()] = Some(index.items.len() as u32);
            index.items.push(Item {
                node: home,
                name: append_line(&mut index.names, name),
                title: append_line(&mut index.titles, &title),
                page: None,
                help: append_line(&mut index.help, &help.concat()),
                letters: letter_set(name) | letter_set(&title),
                weight: (1 + reach).ilog2() as u8,
            });
        }
        index.items.iter_mut().for_each(|item| item.page = item_of_node[model[item.node].page.index()]);
        [&mut index.names, &mut index.titles, &mut index.help].into_iter().for_each(|text| text.make_ascii_lowercase());
        index
    }

    /// The entries that match every word, best first. If there are none, those that match but for a typo.
    pub fn search(&self, config: &Config, query: &Query) -> Vec<NodeId> {
        let hits = self.search_as_spelt(config, query);
        if hits.is_empty() { self.best_first(config, score::misspelt(self, query)) } else { hits }
    }

    pub fn search_as_spelt(&self, config: &Config, query: &Query) -> Vec<NodeId> {
        self.best_first(config, score::Scorer::new(self, config, query).scores())
    }

    fn best_first(&self, config: &Config, mut scored: Vec<(i32, usize)>) -> Vec<NodeId> {
        scored.sort_unstable_by_key(|&(score, item)| (Reverse(score), item));
        let shown = |(_, item): (i32, usize)| {
            let node = self.items[item].node;
            match config.model()[node].symbol() {
                Some(symbol) if config.model().definitions[symbol].len() > 1 => {
                    config.shown_node(symbol).unwrap_or(node)
                }
                _ => node,
            }
        };
        scored.into_iter().map(shown).collect()
    }

    /// For each item, the best rating of a place where `word` stands in its part of `text`, or 0. A rating of `enough`
    /// ends the search in that item. One pass over all the text is several times faster than a search per item.
    fn rate(
        &self,
        word: &[u8],
        text: &[u8],
        part: fn(&Item) -> Span,
        enough: u8,
        rating: impl Fn(usize) -> u8,
    ) -> Vec<u8> {
        let mut best = vec![0; self.items.len()];
        let (finder, mut from, mut item) = (memmem::Finder::new(word), 0, 0);
        while let Some(at) = finder.find(&text[from..]).map(|offset| from + offset) {
            while part(&self.items[item]).end() <= at {
                item += 1;
            }
            best[item] = best[item].max(rating(at));
            from = if best[item] >= enough { part(&self.items[item]).end() } else { at + 1 };
        }
        best
    }
}
