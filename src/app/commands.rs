//! What each action does.

use super::action::Action;
use super::menu::{Filter, Menu};
use super::palette::Palette;
use super::prose::Target;
use super::topics::Topic;
use super::{App, Effect, View};
use crate::kconfig::model::{Entry, NodeId, Role, Tri};

impl App {
    pub(super) fn act(&mut self, action: Action) {
        let refused = self.refused.take();
        let page = self.layout().list.height.saturating_sub(1).max(1) as isize;
        match action {
            Action::Up => self.step(-1),
            Action::Down => self.step(1),
            Action::PageUp => self.step_far(-page),
            Action::PageDown => self.step_far(page),
            Action::First => self.step_far(isize::MIN / 2),
            Action::Last => self.step_far(isize::MAX / 2),
            Action::NextLink => self.leap(1),
            Action::PreviousLink => self.leap(-1),
            Action::Open => self.open(),
            Action::Back => self.back(),
            Action::Parent => self.with_menu(|menu, model| _ = menu.go_up(model)),

            Action::Cycle => self.cycle(),
            Action::Yes => self.set_level(Tri::Yes),
            Action::Module => self.set_level(Tri::Module),
            Action::No => self.set_level(Tri::No),
            Action::Default => self.reset(),
            Action::Revert => self.revert(),
            Action::Undo => self.undo(),
            Action::Redo => self.redo(),
            Action::Review => self.read_once(Topic::Review),

            Action::Search => self.start_search(),
            Action::Help => self.subject().into_iter().for_each(|node| self.read_once(Topic::Help(node))),
            Action::Why => {
                self.why();
                // The refusal is still what a fix is wanted for.
                self.refused = refused;
            }
            Action::Fix => self.fix(refused),
            Action::Notices => self.read_once(Topic::Notices),

            Action::Hidden => {
                self.shows_hidden = !self.shows_hidden;
                self.say(
                    if self.shows_hidden { "Hidden entries are shown" } else { "Hidden entries are left out" },
                    "",
                );
                self.refresh();
            }
            Action::Filter => self.with_menu(|menu, model| menu.set_filter(model, menu.filter.next())),
            Action::Tree => self.with_menu(Menu::toggle_tree),
            Action::Details => self.settings.details = !self.settings.details,
            Action::Names => self.settings.symbol_names = !self.settings.symbol_names,

            Action::Save => self.save(false),
            Action::SaveAs => self.ask_format(),
            Action::OpenFile => self.open_another(),
            Action::Quit => self.quit(true),
            Action::Interrupt => self.quit(false),

            Action::Keys => self.read_once(Topic::Keys),
            Action::Palette => self.push(View::Palette(Palette::new())),
            Action::Mouse => {
                self.settings.mouse = !self.settings.mouse;
                self.effects.push(Effect::Mouse(self.settings.mouse));
                self.say(if self.settings.mouse { "The mouse is on" } else { "The mouse is left to the terminal" }, "");
            }
            Action::Redraw => self.effects.push(Effect::Redraw),
            Action::Suspend => self.effects.push(Effect::Suspend),
        }
    }

    pub(super) fn with_menu(&mut self, change: impl FnOnce(&mut Menu, &crate::kconfig::model::Model)) {
        if let View::Menu(menu) = &mut self.view {
            change(menu, self.document.config.model());
            self.refresh();
        }
    }

    /// Does nothing if that page is in front already.
    fn read_once(&mut self, topic: Topic) {
        if !matches!(&self.view, View::Reader(reader) if reader.topic.title(self) == topic.title(self)) {
            self.read(topic);
        }
    }

    fn why(&mut self) {
        match (self.subject_symbol(), self.subject()) {
            (Some(symbol), _) => self.read_once(Topic::Why(symbol)),
            // A menu or a comment has only its conditions to show.
            (None, Some(node)) => self.read_once(Topic::Help(node)),
            (None, None) => {}
        }
    }

    pub(super) fn step(&mut self, distance: isize) {
        let height = self.layout().list.height.into();
        match &mut self.view {
            View::Menu(menu) => menu.cursor.step(distance, menu.rows.len()),
            View::Search(search) => search.cursor.step(distance, search.hits.len()),
            View::Palette(palette) => palette.cursor.step(distance, palette.actions.len()),
            View::Reader(reader) => reader.step(distance, height),
        }
    }

    fn step_far(&mut self, lines: isize) {
        let height = self.layout().list.height.into();
        match &mut self.view {
            View::Reader(reader) => {
                reader.scroll(lines, height);
                reader.selected = if lines < 0 { 0 } else { reader.text.targets.len().saturating_sub(1) };
            }
            View::Search(_) => self.step(lines / super::search::LINES_PER_HIT as isize),
            View::Menu(_) | View::Palette(_) => self.step(lines),
        }
    }

    fn leap(&mut self, direction: isize) {
        let height = self.layout().list.height.into();
        match &mut self.view {
            View::Reader(reader) => reader.leap(direction, height),
            _ => self.step(direction),
        }
    }

    fn back(&mut self) {
        if let View::Menu(menu) = &mut self.view
            && menu.back(self.document.config.model())
        {
            self.refresh();
        } else if !self.pop() {
            self.say("This is the top menu", self.hint(Action::Quit, "to quit"));
        }
    }

    fn open(&mut self) {
        match (&self.view, self.subject()) {
            (View::Palette(palette), _) => {
                let action = palette.actions.get(palette.cursor.position).copied();
                self.pop();
                action.into_iter().for_each(|action| self.act(action));
            }
            (View::Reader(reader), None) => match reader.target() {
                Some(Target::Plan(position)) => self.apply_plan(position),
                Some(Target::Symbol(symbol)) => self.read_once(Topic::Why(symbol)),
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

    pub(super) fn open_page(&mut self, page: NodeId) {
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
