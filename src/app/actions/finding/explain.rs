//! Asking for help, and why.

use crate::app::App;
use crate::app::views::topics::Topic;

impl App {
    pub(in crate::app) fn help(&mut self) {
        self.subject().into_iter().for_each(|node| self.read_once(Topic::Help(node)));
    }

    pub(in crate::app) fn why(&mut self) {
        match (self.subject_symbol(), self.subject()) {
            (Some(symbol), _) => self.read_once(Topic::Why(symbol)),
            // A menu or a comment has only its conditions to show.
            (None, Some(node)) => self.read_once(Topic::Help(node)),
            (None, None) => {}
        }
    }
}
