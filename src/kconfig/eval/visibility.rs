//! Which menu entries are shown.

use super::Config;
use crate::kconfig::model::{NodeId, SymbolId};

impl Config {
    /// Whether the entry's own prompt is shown.
    pub fn shows_prompt(&self, node: NodeId) -> bool {
        let entry = &self.model[node];
        entry.prompt.is_some()
            && self.eval(entry.visible).is_on()
            && entry.symbol().is_none_or(|symbol| self.state(symbol).visible.is_on())
    }

    /// Whether the menu lists the entry. A symbol that is on stays listed, without its prompt being visible,
    /// for the sake of entries under it that are.
    pub fn is_listed(&self, node: NodeId) -> bool {
        let model = &self.model;
        let mut next = node;
        while next < model[node].end {
            if self.shows_prompt(next) {
                return true;
            }
            let leads_on = model[next].prompt.is_some() && model[next].symbol().is_some_and(|it| self.tri(it).is_on());
            next = if leads_on { NodeId::new(next.index() + 1) } else { model[next].end };
        }
        false
    }

    /// The definition whose prompt is shown, or else the one that best stands for the symbol.
    pub fn shown_node(&self, symbol: SymbolId) -> Option<NodeId> {
        self.model.prompt_nodes(symbol).find(|&node| self.shows_prompt(node)).or(self.model.home(symbol))
    }

    /// The user can change it and has said nothing about it.
    pub fn is_new(&self, symbol: SymbolId) -> bool {
        self.model.is_option(symbol) && self.is_changeable(symbol) && self.user_value(symbol).is_none()
    }

    /// The listed entries under `root`, at any depth, in menu order.
    pub fn listed_under(&self, root: NodeId) -> impl Iterator<Item = NodeId> {
        let mut next = NodeId::new(root.index() + 1);
        std::iter::from_fn(move || self.next_listed(&mut next, self.model[root].end))
    }

    /// The first listed entry from `next` up to `end`, passing over all that is under one that is not.
    /// Leaves `next` just after it.
    pub fn next_listed(&self, next: &mut NodeId, end: NodeId) -> Option<NodeId> {
        while *next < end {
            let node = *next;
            if self.is_listed(node) {
                *next = NodeId::new(node.index() + 1);
                return Some(node);
            }
            *next = self.model[node].end;
        }
        None
    }
}
