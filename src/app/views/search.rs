//! The search view.

use crate::app::Cursor;
use crate::app::input::field::Field;
use crate::kconfig::model::NodeId;
use crate::search::Query;

pub const LINES_PER_HIT: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Focus {
    #[default]
    Typing,
    /// The cursor has been moved since the last letter, so Space is meant for the hit.
    Browsing,
    /// Every key does what it does in a menu.
    Results,
}

#[derive(Default)]
pub struct Search {
    pub field: Field,
    pub query: Query,
    /// They keep their order while values change, so that none moves from under the cursor.
    pub hits: Vec<NodeId>,
    /// For each hit, why it matched, unless that was by its name, prompt or help.
    pub reasons: Vec<Option<String>>,
    /// What was found that no option stands for.
    pub note: Option<String>,
    /// The driver index may add to the hits, and has not been loaded yet.
    pub awaits_drivers: bool,
    pub cursor: Cursor,
    pub focus: Focus,
}

impl Search {
    pub fn selected(&self) -> Option<NodeId> {
        self.hits.get(self.cursor.position).copied()
    }
}
