//! Fuzzy search over names, prompts, menu titles and help.

mod query;
mod score;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use memchr::memmem;

pub use query::Query;

use super::eval::Config;
use super::model::{Entry, Model, NodeId, Span};

/// One thing that can be found: a symbol, with all its definitions, a choice or a menu.
struct Item {
    node: NodeId,
    name: Span,
    /// Every prompt that it has.
    title: Span,
    /// The item for the page that lists it.
    page: Option<u32>,
    /// Where its help ends in `Index::help`. It starts where that of the item before ends.
    help_end: u32,
    /// How much in the tree hangs on it.
    weight: u8,
}

/// The text of a model, in lower case.
pub struct Index {
    items: Vec<Item>,
    text: Vec<u8>,
    help: Vec<u8>,
}

impl Index {
    pub fn new(model: &Model) -> Self {
        let mut index = Self { items: Vec::new(), text: Vec::new(), help: Vec::new() };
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
            definitions.iter().for_each(|&node| index.help.extend(model.bytes(model[node].help)));
            index.help.push(b'\n');
            let home = model[node].symbol().and_then(|symbol| model.home(symbol)).unwrap_or(node);
            item_of_node[node.index()] = Some(index.items.len() as u32);
            index.items.push(Item {
                node: home,
                name: Span::append(&mut index.text, name),
                title: Span::append(&mut index.text, &prompts.join(&b'\n')),
                page: None,
                help_end: index.help.len() as u32,
                weight: (1 + reach).ilog2() as u8,
            });
        }
        index.items.iter_mut().for_each(|item| item.page = item_of_node[model[item.node].page.index()]);
        index.text.make_ascii_lowercase();
        index.help.make_ascii_lowercase();
        index
    }

    /// The entries that match every word, best first.
    pub fn search(&self, config: &Config, query: &Query) -> Vec<NodeId> {
        let mut scored = score::Scorer::new(self, config, query).scores();
        if scored.is_empty() {
            scored = score::misspelt(self, query);
        }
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

    /// For each item, whether a word of its help starts with `word`.
    fn in_help(&self, word: &[u8]) -> Vec<bool> {
        let mut found = vec![false; self.items.len()];
        let (finder, mut from) = (memmem::Finder::new(word), 0);
        while let Some(at) = finder.find(&self.help[from..]).map(|offset| from + offset) {
            from = at + 1;
            if at == 0 || !self.help[at - 1].is_ascii_alphanumeric() {
                let item = self.items.partition_point(|item| item.help_end as usize <= at);
                found[item] = true;
                from = self.items[item].help_end as usize;
            }
        }
        found
    }
}
