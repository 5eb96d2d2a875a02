//! Searching.

use crate::app::input::key::Key;
use crate::app::views::search::{Focus, Search};
use crate::app::{Action, App, Cursor, View};
use crate::drivers;
use crate::search::{Index, Query};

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
        let (model, typed, drivers) = (config.model(), search.field.text(), &self.drivers.index);
        let names = self.index.get_or_insert_with(|| Index::new(model));
        let results = drivers::search::search(config, names, drivers.ready().map(|index| &**index), typed);
        search.awaits_drivers = drivers.may_come() && drivers::search::needs_drivers_so_far(model, typed);
        search.query = Query::new(model, typed);
        (search.hits, search.reasons) = results.hits.into_iter().map(|hit| (hit.node, hit.why.map(|it| it.1))).unzip();
        (search.note, search.cursor, search.focus) = (results.note, Cursor::default(), Focus::Typing);
    }

    /// Searches again once the driver index has come. A cursor that has been moved stays on its hit.
    pub(in crate::app) fn complete_search(&mut self) {
        let View::Search(search) = &mut self.view else { return };
        if !search.awaits_drivers || self.drivers.index.may_come() {
            return;
        }
        let (selected, focus) = (search.selected().filter(|_| search.focus != Focus::Typing), search.focus);
        self.run_search();
        if let View::Search(search) = &mut self.view {
            search.cursor.position = search.hits.iter().position(|&hit| Some(hit) == selected).unwrap_or(0);
            search.focus = focus;
        }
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
