//! Which menu entries are shown.

use super::Config;
use crate::kconfig::model::{Model, NodeId, SymbolId};

/// Decides which entries a menu lists, during one walk in menu order over an unchanged config.
#[derive(Default)]
pub struct Listed {
    /// The last entry found to show its prompt. All of its ancestors are listed, which keeps a walk linear.
    last_shown: Option<NodeId>,
}

impl Listed {
    /// A symbol that is on and whose prompt is hidden is still listed if an entry under it is visible.
    pub fn includes(&mut self, config: &Config, node: NodeId) -> bool {
        let model = config.model();
        if self.last_shown.is_some_and(|last_shown| (node..model[node].end).contains(&last_shown)) {
            return true;
        }
        let mut next = node;
        while next < model[node].end {
            if config.shows_prompt(next) {
                self.last_shown = Some(next);
                return true;
            }
            let has_listed_children =
                model[next].prompt.is_some() && model[next].symbol().is_some_and(|it| config.tri(it).is_on());
            next = if has_listed_children { NodeId::new(next.index() + 1) } else { model[next].end };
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
    /// A walk over `root` and its descendants.
    pub fn new(model: &Model, root: NodeId) -> Self {
        Self { next: root, end: model[root].end, listed: Listed::default() }
    }

    /// The next listed entry. Skips the descendants of an entry that is not listed.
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

    /// The definition whose prompt is shown, or else the main one.
    pub fn shown_node(&self, symbol: SymbolId) -> Option<NodeId> {
        self.model.prompt_nodes(symbol).find(|&node| self.shows_prompt(node)).or(self.model.home(symbol))
    }

    /// The user can change it, and it has no user value.
    pub fn is_new(&self, symbol: SymbolId) -> bool {
        self.model.is_option(symbol)
            && self.is_changeable(symbol)
            && self.user_value(symbol).is_none()
            && self.marked_default(symbol).is_none()
    }
}
