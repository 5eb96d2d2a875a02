//! Finding the same entries and symbols in another reading of the tree.

use std::sync::Arc;

use crate::kconfig::model::{Model, NodeId, SymbolId};

pub struct Translation {
    pub old: Arc<Model>,
    pub new: Arc<Model>,
}

impl Translation {
    pub fn symbol(&self, symbol: SymbolId) -> Option<SymbolId> {
        self.new.find_key(&self.old.key(symbol))
    }

    /// The root, if the entry has gone.
    pub fn node(&self, node: NodeId) -> NodeId {
        let Self { old, new } = self;
        let key = |model: &Model, node: NodeId| model[node].symbol().map(|symbol| model.key(symbol));
        let is_same = |&other: &NodeId| {
            other.index() < new.nodes.len()
                && new.raw_prompt(other) == old.raw_prompt(node)
                && key(new, other) == key(old, node)
        };
        std::iter::once(node).chain(new.node_ids()).find(is_same).unwrap_or(NodeId::ROOT)
    }
}
