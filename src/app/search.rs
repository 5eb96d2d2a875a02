//! The search view.

use super::action::Action;
use super::field::Field;
use super::key::Key;
use super::{App, Cursor, View};
use crate::kconfig::model::NodeId;
use crate::kconfig::search::{Index, Query};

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
    pub cursor: Cursor,
    pub focus: Focus,
}

impl Search {
    pub fn selected(&self) -> Option<NodeId> {
        self.hits.get(self.cursor.position).copied()
    }
}

impl App {
    pub(super) fn start_search(&mut self) {
        match &mut self.view {
            View::Search(search) => search.focus = Focus::Typing,
            _ => {
                self.index.get_or_insert_with(|| Index::new(self.document.config.model()));
                self.push(View::Search(Search::default()));
            }
        }
    }

    pub(super) fn run_search(&mut self) {
        let (View::Search(search), config) = (&mut self.view, &self.document.config) else { return };
        search.query = Query::new(config.model(), search.field.text());
        search.hits = self.index.get_or_insert_with(|| Index::new(config.model())).search(config, &search.query);
        (search.cursor, search.focus) = (Cursor::default(), Focus::Typing);
    }

    /// Takes the keys that mean something else here than in a menu. False for any other.
    pub(super) fn search_key(&mut self, key: Key) -> bool {
        let View::Search(search) = &mut self.view else { return false };
        match (search.focus, key) {
            (Focus::Results, Key::Tab | Key::BackTab) => search.focus = Focus::Typing,
            (Focus::Results, _) => return false,
            (_, Key::Tab | Key::BackTab) => search.focus = Focus::Results,
            (Focus::Browsing, Key::Char(' ')) => self.act(Action::Cycle),
            (_, Key::Up | Key::Down | Key::PageUp | Key::PageDown) => {
                search.focus = Focus::Browsing;
                return false;
            }
            (_, Key::Backspace) if search.field.text().is_empty() => {}
            _ => {
                let before = search.field.text().to_owned();
                if !search.field.press(key) {
                    return false;
                }
                if search.field.text() != before {
                    self.run_search();
                }
            }
        }
        true
    }
}
