//! Which menu entries are shown.

use super::Config;
use crate::kconfig::model::{Model, NodeId, SymbolId};

/// Tells which entries a menu lists, for a walk in menu order over one state of a configuration.
#[derive(Default)]
pub struct Listed {
    /// The last entry found to show its prompt. It answers for all that it is under, which keeps a walk linear.
    witness: Option<NodeId>,
}

impl Listed {
    /// A symbol that is on stays listed, without its prompt being visible, for the sake of entries under it that are.
    pub fn includes(&mut self, config: &Config, node: NodeId) -> bool {
        let model = config.model();
        if self.witness.is_some_and(|witness| (node..model[node].end).contains(&witness)) {
            return true;
        }
        let mut next = node;
        while next < model[node].end {
            if config.shows_prompt(next) {
                self.witness = Some(next);
                return true;
            }
            let leads_on =
                model[next].prompt.is_some() && model[next].symbol().is_some_and(|it| config.tri(it).is_on());
            next = if leads_on { NodeId::new(next.index() + 1) } else { model[next].end };
        }
        false
    }
}

/// A walk over the listed entries, during which the configuration may change.
pub struct Walk {
    pub next: NodeId,
    end: NodeId,
    listed: Listed,
}

impl Walk {
    /// Over `root` and all that is under it.
    pub fn new(model: &Model, root: NodeId) -> Self {
        Self { next: root, end: model[root].end, listed: Listed::default() }
    }

    /// Passes over all that is under an entry which is not listed.
    pub fn advance(&mut self, config: &Config) -> Option<NodeId> {
        while self.next < self.end {
            let node = self.next;
            if self.listed.includes(config, node) {
                self.next = NodeId::new(node.index() + 1);
                return Some(node);
            }
            self.next = config.model()[node].end;
        }
        None
    }
}

impl Config {
    /// Whether the entry's own prompt is shown.
    pub fn shows_prompt(&self, node: NodeId) -> bool {
        let entry = &self.model[node];
        let is_only_definition = entry.symbol().is_some_and(|symbol| self.model.definitions[symbol].len() == 1);
        entry.prompt.is_some()
            && entry.symbol().is_none_or(|symbol| self.state(symbol).visible.is_on())
            && (is_only_definition || self.eval(entry.visible).is_on())
    }

    /// The definition whose prompt is shown, or else the one that best stands for the symbol.
    pub fn shown_node(&self, symbol: SymbolId) -> Option<NodeId> {
        self.model.prompt_nodes(symbol).find(|&node| self.shows_prompt(node)).or(self.model.home(symbol))
    }

    /// The user can change it and has said nothing about it.
    pub fn is_new(&self, symbol: SymbolId) -> bool {
        self.model.is_option(symbol) && self.is_changeable(symbol) && self.user_value(symbol).is_none()
    }
}
