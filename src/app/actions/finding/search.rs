//! Searching.

use crate::app::input::key::Key;
use crate::app::views::search::{Focus, Search};
use crate::app::{Action, App, Cursor, View};
use crate::kconfig::search::{Index, Query};

impl App {
    pub(in crate::app) fn start_search(&mut self) {
        match &mut self.view {
            View::Search(search) => *search = Search::default(),
            _ => {
                self.index.get_or_insert_with(|| Index::new(self.document.config.model()));
                self.push(View::Search(Search::default()));
            }
        }
    }

    pub(in crate::app) fn run_search(&mut self) {
        let (View::Search(search), config) = (&mut self.view, &self.document.config) else { return };
        search.query = Query::new(config.model(), search.field.text());
        search.hits = self.index.get_or_insert_with(|| Index::new(config.model())).search(config, &search.query);
        (search.cursor, search.focus) = (Cursor::default(), Focus::Typing);
    }

    /// Takes the keys that mean something else here than in a menu. False for any other.
    pub(in crate::app) fn search_key(&mut self, key: Key) -> bool {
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
