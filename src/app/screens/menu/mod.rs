//! The menu: pages of entries, or the whole tree.

mod narrow;
mod state;

pub use state::{Filter, Menu, Row, page_rows};

use self::narrow::Narrowing;
use self::state::picked_member;
use super::behaviour::{Behaviour, KeyHint, distance};
use crate::app::action::Action;
use crate::app::command::{Command, Route};
use crate::app::context::Context;
use crate::app::document::translation::Translation;
use crate::app::input::key::Key;
use crate::app::layout::Shape;
use crate::app::mconf::hotkey;
use crate::app::tasks::compare;
use crate::app::tasks::edit;
use crate::kconfig::model::{Entry, Kind, Model, NodeId, SymbolId, Tri};
use crate::report;

impl Behaviour for Menu {
    fn act(&mut self, action: Action, cx: &mut Context) -> bool {
        if let Some(lines) = distance(action, self.height(cx)) {
            self.cursor.step(lines, self.rows.len());
            return true;
        }
        let action = if action == Action::Cycle && self.filter == Filter::Differs { Action::Take } else { action };
        let rows: Vec<NodeId> = self.rows.iter().map(|row| row.node).collect();
        if self.marks.act(action, &rows, &mut self.cursor, cx) {
            return true;
        }
        let model = cx.model();
        let page = self.selected().filter(|&node| model[node].is_page());
        match (action, page) {
            (Action::Take, _) if self.filter == Filter::Differs => self.take(cx),
            (Action::Open | Action::Forward | Action::Select, None) if self.filter == Filter::Differs => {
                if let Some(node) = self.selected() {
                    cx.open(Route::Entry(node));
                }
            }
            (Action::Select, None) if self.is_on_toggle(cx) => self.say_how_to_toggle(cx),
            (Action::Narrow, _) => self.narrowing.get_or_insert_with(Narrowing::default).is_typing = true,
            (Action::Back, _) if self.narrowing.is_some() => self.narrowing = None,
            (Action::Back | Action::Filter | Action::Tree, _) if self.filter == Filter::Differs => return false,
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

    fn key_hints(&self, _cx: &Context) -> Vec<KeyHint> {
        let hints: &[(Action, &str)] = match &self.narrowing {
            Some(narrowing) if narrowing.is_typing => {
                let hints = [("Enter", "keep"), ("!word", "leave out"), ("Esc", "end")];
                return hints.map(|(key, word)| KeyHint::Fixed(key, word)).into();
            }
            _ if !self.marks.is_empty() => return self.marks.key_hints(),
            Some(_) if self.rows.is_empty() => &[(Action::Narrow, "edit"), (Action::Back, "show all")],
            Some(_) => &[
                (Action::Cycle, "change"),
                (Action::MarkAll, "mark all"),
                (Action::Narrow, "edit"),
                (Action::Undo, "undo"),
                (Action::Save, "save"),
                (Action::Back, "show all"),
            ],
            None if self.filter == Filter::Differs => &[
                (Action::Cycle, "take"),
                (Action::MarkRange, "mark"),
                (Action::Open, "go to"),
                (Action::Undo, "undo"),
                (Action::Save, "save"),
                (Action::Compare, "change or stop"),
                (Action::Back, "back"),
            ],
            None => &[
                (Action::Cycle, "change"),
                (Action::Search, "search"),
                (Action::Why, "why"),
                (Action::MarkRange, "mark"),
                (Action::Undo, "undo"),
                (Action::Save, "save"),
                (Action::Quit, "quit"),
                (Action::Fix, "fix"),
                (Action::Narrow, "narrow"),
                (Action::Review, "review"),
                (Action::Keys, "keys"),
            ],
        };
        hints.iter().map(|&(action, word)| KeyHint::Bound(action, word)).collect()
    }

    fn press(&mut self, key: Key, cx: &mut Context) -> bool {
        let Some(narrowing) = self.narrowing.as_mut().filter(|it| it.is_typing) else { return false };
        let is_empty = narrowing.field.text().trim().is_empty();
        match key {
            Key::Esc => self.narrowing = None,
            Key::Enter | Key::Backspace if is_empty => self.narrowing = None,
            Key::Enter | Key::Tab => narrowing.is_typing = false,
            _ if narrowing.field.press(key) => self.go_to_top(),
            _ => return false,
        }
        cx.is_dirty = true;
        true
    }

    fn paste(&mut self, text: &str, cx: &mut Context) -> bool {
        let Some(narrowing) = self.narrowing.as_mut().filter(|it| it.is_typing) else { return false };
        narrowing.field.insert(text);
        self.go_to_top();
        cx.is_dirty = true;
        true
    }

    fn is_typing(&self) -> bool {
        self.narrowing.as_ref().is_some_and(|narrowing| narrowing.is_typing)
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
        self.list_rows(cx);
    }

    fn translate(&mut self, translation: &Translation, _cx: &Context) {
        self.translate_nodes(|node| translation.node(node));
    }

    fn entry(&self, _cx: &Context) -> Option<NodeId> {
        self.selected()
    }

    fn shape(&self) -> Shape {
        Shape { has_pane: true, field_rows: self.narrowing.is_some().into() }
    }

    fn marked(&self) -> Vec<NodeId> {
        self.marks.among(self.rows.iter().map(|row| row.node), self.cursor.position)
    }

    fn route(&self) -> Option<Route> {
        (self.filter == Filter::Differs).then_some(Route::Differences)
    }

    fn is_stale(&self, cx: &Context) -> bool {
        self.filter == Filter::Differs && cx.other.is_none()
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
    /// Moves to the next row that has this hotkey. False if none has.
    pub fn go_to_hotkey(&mut self, model: &Model, letter: char) -> bool {
        let count = self.rows.len();
        let mut positions = (1..=count).map(|step| (self.cursor.position + step) % count);
        let has_letter = |&at: &usize| hotkey(&model.title(self.rows[at].node)).is_some_and(|(_, it)| it == letter);
        let Some(position) = positions.find(has_letter) else { return false };
        self.cursor.position = position;
        true
    }

    /// Whether `Open` would toggle the entry, and not edit or pick it.
    fn is_on_toggle(&self, cx: &Context) -> bool {
        let model = cx.model();
        let is_pick =
            |symbol: SymbolId| model[symbol].member_of.is_some() && cx.config().state(symbol).visible == Tri::Yes;
        self.symbol(cx).is_some_and(|symbol| model[symbol].kind.is_logic() && !is_pick(symbol))
    }

    fn say_how_to_toggle(&self, cx: &mut Context) {
        match self.symbol(cx).and_then(|symbol| report::why::lock(cx.config(), symbol)) {
            Some(lock) => edit::warn_of_obstacle(cx, lock),
            None => {
                cx.say(format!("{} changes no value", cx.settings.keymap.label(Action::Select)));
                cx.offer(Action::Cycle, "changes it");
            }
        }
    }

    fn take(&mut self, cx: &mut Context) {
        if let Some(symbol) = self.symbol(cx) {
            compare::take(cx, symbol);
        }
    }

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
