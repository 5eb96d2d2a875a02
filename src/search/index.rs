//! What search knows of a tree.

use std::ops::Range;

use super::lexicon::{self, Lexicon};
use super::prior;
use super::vocabulary::Vocabulary;
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Entry, Model, NodeId, Span, SymbolId};
use crate::reason::availability::available_symbols;
use crate::reason::conventions::legacy_marker;
use crate::reason::defconfigs::DefconfigCounts;

/// One thing that can be found: a symbol, with all its definitions, a choice or a menu.
pub(super) struct Item {
    pub node: NodeId,
    /// `None` for a choice or a menu.
    pub option: Option<SymbolId>,
    /// The item that it is shown under. That one comes earlier.
    pub parent: Option<usize>,
    /// Ranges of the lexicon's tokens. Those of any further prompts follow.
    pub name: Range<usize>,
    pub title: Range<usize>,
    /// Where its help is in `Index::help`.
    pub help: Span,
    /// Some config for real hardware has it.
    pub is_available: bool,
    /// How likely it is to be wanted, whatever is typed.
    pub prior: f32,
}

pub struct Index {
    pub(super) items: Vec<Item>,
    /// For each node, the item that it is part of.
    item_of_node: Vec<Option<u32>>,
    pub(super) lexicon: Lexicon,
    pub(super) vocabulary: Vocabulary,
    /// In lower case.
    pub(super) help: Vec<u8>,
}

impl Index {
    pub fn new(model: &Model) -> Self {
        Self::with_vocabulary(model, Vocabulary::new(model))
    }

    pub(super) fn with_vocabulary(model: &Model, vocabulary: Vocabulary) -> Self {
        let available = available_symbols(model);
        let legacy_file = legacy_marker(model).and_then(|it| model.home(it)).map(|node| model[node].at.file);
        // A tree of one file has its working options there too.
        let legacy_file = legacy_file.filter(|&file| model[file].sourced_at.is_some());
        let mut items = Vec::new();
        let mut item_of_node = vec![None; model.nodes.len()];
        let mut lexicon = lexicon::Builder::default();
        let mut help = Vec::new();
        for node in model.node_ids() {
            let symbol = model[node].symbol();
            let definitions = match symbol {
                Some(symbol) if model.home(symbol) == Some(node) => &model.definitions[symbol],
                None if model[node].entry == Entry::Menu => std::slice::from_ref(&node),
                _ => continue,
            };
            let position = items.len();
            let option = if matches!(model[node].entry, Entry::Choice(_)) { None } else { symbol };
            let name = lexicon.add(position, option.map_or(&[], |option| model.raw_name(option)));
            let title = lexicon.add(position, model.raw_prompt(node));
            let mut text = Vec::new();
            for &definition in definitions {
                if model[definition].prompt.is_some() && model.raw_prompt(definition) != model.raw_prompt(node) {
                    lexicon.add(position, model.raw_prompt(definition));
                }
                text.extend_from_slice(model.bytes(model[definition].help));
                item_of_node[definition.index()] = Some(position as u32);
            }
            text.push(b'\n');
            let parent = item_of_node[model[node].parent.index()].map(|parent| parent as usize);
            let is_available = symbol.map_or_else(|| available.holds(model[node].depends), |it| available.has(it));
            items.push(Item {
                node,
                option,
                parent: parent.filter(|&parent| parent < position),
                name,
                title,
                help: Span::append(&mut help, &text),
                is_available: is_available && Some(model[node].at.file) != legacy_file,
                prior: prior::from_tree(model, node),
            });
        }
        help.make_ascii_lowercase();
        Self { lexicon: lexicon.finish(items.len()), items, item_of_node, vocabulary, help }
    }

    /// Prefers the options that the tree's own defconfigs often set.
    pub fn add_defconfigs(&mut self, counts: &DefconfigCounts) {
        for item in &mut self.items {
            item.prior += item.option.map_or(0.0, |option| prior::from_defconfigs(counts, option));
        }
    }

    pub(super) fn item_of(&self, node: NodeId) -> Option<usize> {
        self.item_of_node[node.index()].map(|item| item as usize)
    }

    /// False for an entry that no config for real hardware can have, and that this one does not have either.
    pub(super) fn is_available(&self, config: &Config, node: NodeId) -> bool {
        let Some(item) = self.item_of(node).map(|item| &self.items[item]) else { return true };
        item.is_available || item.option.is_some_and(|option| config.tri(option).is_on())
    }
}

impl Item {
    /// The definition to show.
    pub fn shown_node(&self, config: &Config) -> NodeId {
        let symbol = config.model()[self.node].symbol().filter(|&it| config.model().definitions[it].len() > 1);
        symbol.and_then(|symbol| config.shown_node(symbol)).unwrap_or(self.node)
    }
}
