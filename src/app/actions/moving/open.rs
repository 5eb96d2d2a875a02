//! Opening a menu, a value or a link.

use crate::app::views::menu::{Filter, Menu};
use crate::app::views::prose::Target;
use crate::app::views::topics::Topic;
use crate::app::{Action, App, View};
use crate::kconfig::model::{Entry, NodeId, Role, Tri};

impl App {
    pub(in crate::app) fn open(&mut self) {
        match (&self.view, self.subject()) {
            (View::Palette(palette), _) => {
                let action = palette.actions.get(palette.cursor.position).copied();
                self.pop();
                action.into_iter().for_each(|action| self.act(action));
            }
            (View::Reader(reader), None) => match reader.target() {
                Some(Target::Plan(position)) => self.apply_plan(position),
                Some(Target::Symbol(symbol)) => self.read_once(Topic::Why(symbol)),
                Some(Target::Item(..)) => _ = self.decide_item(None),
                None => _ = self.pop(),
            },
            (View::Reader(_) | View::Search(_), Some(node)) => self.jump(node),
            (View::Menu(_), Some(node)) if self.model()[node].is_page() => self.open_page(node),
            (View::Menu(menu), Some(node)) => {
                let closes_choice = !menu.is_outline() && matches!(self.model()[menu.page].entry, Entry::Choice(_));
                let is_offered =
                    self.model()[node].symbol().is_some_and(|symbol| self.config().allowed(symbol) == [Tri::Yes]);
                self.cycle();
                if closes_choice && is_offered {
                    self.with_menu(|menu, model| _ = menu.back(model));
                }
            }
            (_, None) => {}
        }
    }

    /// As [`Self::open`] where that only navigates.
    pub(in crate::app) fn forward(&mut self) {
        match (&self.view, self.subject()) {
            (View::Menu(_), Some(node)) if self.model()[node].is_page() => self.open_page(node),
            (View::Menu(_), Some(node)) if self.model()[node].symbol().is_some() => {
                self.say("This entry has no menu", self.hint(Action::Cycle, "changes it"));
            }
            (View::Reader(_) | View::Search(_), Some(node)) => self.jump(node),
            (View::Reader(reader), None) => {
                reader.selected_symbol().into_iter().for_each(|it| self.read_once(Topic::Why(it)))
            }
            _ => {}
        }
    }

    pub(in crate::app) fn open_page(&mut self, page: NodeId) {
        let (config, model) = (self.config(), self.model());
        let picked = match model[page].symbol().map(|symbol| model[symbol].role) {
            Some(Role::Choice(choice)) => config.picked(choice).and_then(|member| config.shown_node(member)),
            _ => None,
        };
        match &self.view {
            View::Menu(menu) if menu.filter == Filter::All => self.with_menu(|menu, _| menu.enter(page, picked)),
            _ => {
                let mut menu = Menu::showing(model, picked.unwrap_or(page));
                menu.page = page;
                self.push(View::Menu(menu));
            }
        }
    }
}
