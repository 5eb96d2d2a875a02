//! Marked rows, to which a value applies all at once.

use rustc_hash::FxHashSet;

use super::behaviour::KeyHint;
use super::cursor::Cursor;
use crate::app::action::Action;
use crate::app::context::Context;
use crate::app::tasks::bulk;
use crate::kconfig::model::NodeId;

#[derive(Default)]
pub struct Marks {
    fixed: FxHashSet<NodeId>,
    /// The rows from here to the cursor are marked too.
    range_start: Option<NodeId>,
}

impl Marks {
    pub fn is_empty(&self) -> bool {
        self.fixed.is_empty() && self.range_start.is_none()
    }

    /// Those of `rows` that are marked, in their order.
    pub fn among(&self, rows: impl Iterator<Item = NodeId> + Clone, cursor: usize) -> Vec<NodeId> {
        if self.is_empty() {
            return Vec::new();
        }
        let start = rows.clone().position(|node| Some(node) == self.range_start);
        let range = start.map_or(0..0, |start| start.min(cursor)..start.max(cursor) + 1);
        let marked = rows.enumerate().filter(|(position, node)| range.contains(position) || self.fixed.contains(node));
        marked.map(|(_, node)| node).collect()
    }

    /// False if the action has nothing to do with marks.
    pub fn act(&mut self, action: Action, rows: &[NodeId], cursor: &mut Cursor, cx: &mut Context) -> bool {
        let marked = self.among(rows.iter().copied(), cursor.position);
        let current = rows.get(cursor.position).copied();
        match action {
            Action::MarkRange => {
                self.fixed = marked.into_iter().collect();
                self.range_start = if self.range_start.is_some() { None } else { current };
            }
            Action::MarkAll if marked.len() == rows.len() => *self = Self::default(),
            Action::MarkAll => *self = Self { fixed: rows.iter().copied().collect(), range_start: None },
            Action::Mark => {
                *self = Self { fixed: marked.into_iter().collect(), range_start: None };
                if let Some(node) = current
                    && !self.fixed.remove(&node)
                {
                    self.fixed.insert(node);
                }
                cursor.step(1, rows.len());
            }
            _ if marked.is_empty() => return false,
            Action::Back => *self = Self::default(),
            Action::Yes | Action::Module | Action::No | Action::Default | Action::Revert | Action::Take => {
                bulk::apply(cx, action, &marked);
                *self = Self::default();
            }
            _ => return false,
        }
        true
    }

    pub fn translate(&mut self, translate: impl Fn(NodeId) -> NodeId) {
        self.fixed = self.fixed.iter().map(|&node| translate(node)).collect();
        self.range_start = self.range_start.map(translate);
    }

    pub fn key_hints(&self) -> Vec<KeyHint> {
        let range = if self.range_start.is_some() { "end the range" } else { "range" };
        let hints = [
            (Action::Yes, "on"),
            (Action::Module, "module"),
            (Action::No, "off"),
            (Action::Default, "default"),
            (Action::Take, "take"),
            (Action::Mark, "one"),
            (Action::MarkRange, range),
            (Action::Back, "unmark"),
        ];
        hints.map(|(action, word)| KeyHint::Bound(action, word)).into()
    }
}
