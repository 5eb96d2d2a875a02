//! The menu: pages of entries, or the whole tree.

mod state;

pub use state::{Filter, Menu, Row, page_rows};

use self::state::picked_member;
use super::behaviour::{Behaviour, KeyHint, distance};
use crate::app::action::Action;
use crate::app::command::{Command, Route};
use crate::app::context::Context;
use crate::app::document::translation::Translation;
use crate::app::layout::Pane;
use crate::app::tasks::edit;
use crate::kconfig::model::{Entry, Kind, NodeId, Tri};

impl Behaviour for Menu {
    fn act(&mut self, action: Action, cx: &mut Context) -> bool {
        if let Some(lines) = distance(action, self.height(cx)) {
            self.cursor.step(lines, self.rows.len());
            return true;
        }
        let model = cx.model();
        let page = self.selected().filter(|&node| model[node].is_page());
        match (action, page) {
            (Action::Open | Action::Forward, Some(page)) => self.open_page(page, cx),
            (Action::Cycle, Some(page)) if !has_value(cx, page) => self.open_page(page, cx),
            (Action::Open, None) => self.change_value(cx),
            (Action::Forward, None) if self.symbol(cx).is_some() => {
                cx.say("This entry has no menu");
                cx.offer(Action::Cycle, "changes it");
            }
            (Action::Back, _) if self.back(model) => {}
            (Action::Parent, _) => _ = self.go_up(model),
            (Action::Filter, _) => self.set_filter(model, self.filter.next()),
            (Action::Tree, _) => self.toggle_tree(model),
            _ => return false,
        }
        cx.is_dirty = true;
        true
    }

    fn key_hints(&self) -> Vec<KeyHint> {
        let hints = [
            (Action::Cycle, "change"),
            (Action::Search, "search"),
            (Action::Why, "why"),
            (Action::Undo, "undo"),
            (Action::Save, "save"),
            (Action::Quit, "quit"),
            (Action::Fix, "fix"),
            (Action::Help, "help"),
            (Action::Review, "review"),
            (Action::Keys, "keys"),
        ];
        hints.map(|(action, word)| KeyHint::Bound(action, word)).into()
    }

    fn click(&mut self, column: usize, row: usize, cx: &mut Context) {
        if let Some(action) = self.cursor.click(column, row, self.rows.len()) {
            cx.run(Command::Act(action));
        }
    }

    fn wheel(&mut self, lines: isize, _cx: &mut Context) {
        self.cursor.step(lines, self.rows.len());
    }

    fn tick(&mut self, cx: &mut Context) {
        self.cursor.follow(self.rows.len(), self.height(cx));
    }

    fn refresh(&mut self, cx: &mut Context) {
        self.list_rows(&cx.document, cx.shows_hidden);
    }

    fn translate(&mut self, translation: &Translation, _cx: &Context) {
        self.translate_nodes(|node| translation.node(node));
    }

    fn entry(&self, _cx: &Context) -> Option<NodeId> {
        self.selected()
    }

    fn pane(&self) -> Pane {
        Pane::BesideOrBelow
    }
}

/// Whether Space changes the entry. A plain menu has no value, and neither has a choice whose mode is fixed.
pub fn has_value(cx: &Context, node: NodeId) -> bool {
    let model = cx.model();
    model[node].symbol().is_some_and(|symbol| {
        model[symbol].kind != Kind::Unknown && (model.is_option(symbol) || cx.config().is_changeable(symbol))
    })
}

impl Menu {
    fn open_page(&mut self, page: NodeId, cx: &mut Context) {
        if self.filter == Filter::All {
            self.enter(page, picked_member(cx.config(), page));
        } else {
            cx.open(Route::Inside(page));
        }
    }

    /// Picking a member also closes the page of its choice.
    fn change_value(&mut self, cx: &mut Context) {
        let Some(symbol) = self.symbol(cx).filter(|&symbol| cx.model()[symbol].kind != Kind::Unknown) else { return };
        let is_in_choice = !self.is_outline() && matches!(cx.model()[self.page].entry, Entry::Choice(_));
        let can_be_picked = cx.config().allowed(symbol) == [Tri::Yes];
        edit::cycle(cx, symbol);
        if is_in_choice && can_be_picked {
            self.back(cx.model());
        }
    }
}
