//! Going back.

use crate::app::{Action, App, View};

impl App {
    pub(in crate::app) fn back(&mut self) {
        if let View::Menu(menu) = &mut self.view
            && menu.back(self.document.config.model())
        {
            self.refresh();
        } else if !self.pop() {
            self.say("This is the top menu", self.hint(Action::Quit, "to quit"));
        }
    }
}
