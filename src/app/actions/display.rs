//! Switching what is shown.

use crate::app::views::menu::Menu;
use crate::app::{App, Effect};

impl App {
    pub(in crate::app) fn toggle_hidden(&mut self) {
        self.shows_hidden = !self.shows_hidden;
        self.say(if self.shows_hidden { "Hidden entries are shown" } else { "Hidden entries are left out" }, "");
        self.refresh();
    }

    pub(in crate::app) fn next_filter(&mut self) {
        self.with_menu(|menu, model| menu.set_filter(model, menu.filter.next()));
    }

    pub(in crate::app) fn toggle_tree(&mut self) {
        self.with_menu(Menu::toggle_tree);
    }

    pub(in crate::app) fn toggle_mouse(&mut self) {
        self.settings.mouse = !self.settings.mouse;
        self.effects.push(Effect::Mouse(self.settings.mouse));
        self.say(if self.settings.mouse { "The mouse is on" } else { "The mouse is left to the terminal" }, "");
    }
}
