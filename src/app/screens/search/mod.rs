//! The search field and its hits.

use super::behaviour::{Behaviour, KeyHint, distance};
use super::cursor::Cursor;
use super::marks::Marks;
use crate::app::action::Action;
use crate::app::command::{Command, Route};
use crate::app::context::Context;
use crate::app::document::translation::Translation;
use crate::app::input::field::Field;
use crate::app::input::key::Key;
use crate::app::layout::Shape;
use crate::app::settings::KeySet;
use crate::drivers;
use crate::kconfig::model::NodeId;
use crate::report::{self, Row, Style, Text, names};
use crate::search::{Hit, Note, Query, Scope};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Focus {
    #[default]
    Typing,
    /// The cursor has been moved since the last letter, so Space is meant for the hit.
    Browsing,
    /// Every key does what it does in a menu.
    Results,
}

pub struct Search {
    pub field: Field,
    pub query: Query,
    /// They keep their order while values change, so that none moves from under the cursor.
    pub hits: Vec<Hit>,
    pub note: Option<Note>,
    /// The position in `Context::lists` of the list that the query names. It is offered above the hits.
    pub list: Option<usize>,
    pub is_on_list: bool,
    /// What `in:here` means.
    open_menu: NodeId,
    /// The driver index may add to the hits, and has not been loaded yet.
    pub awaits_drivers: bool,
    pub cursor: Cursor,
    marks: Marks,
    pub focus: Focus,
}

impl Search {
    pub fn new(open_menu: NodeId) -> Self {
        Self {
            field: Field::default(),
            query: Query::default(),
            hits: Vec::new(),
            note: None,
            list: None,
            is_on_list: false,
            open_menu,
            awaits_drivers: false,
            cursor: Cursor::default(),
            marks: Marks::default(),
            focus: Focus::Typing,
        }
    }

    pub fn selected(&self) -> Option<NodeId> {
        if self.is_on_list { None } else { self.hits.get(self.cursor.position).map(|hit| hit.node) }
    }

    fn run(&mut self, cx: &mut Context) {
        cx.prepare_search();
        let Some(index) = &cx.search_index else { return };
        self.query = Query::new(cx.model(), self.field.text());
        let scope = Scope { saved: &cx.document.saved, open_menu: self.open_menu };
        let results = index.search_in(scope, cx.config(), cx.drivers.ready().map(|index| &**index), &self.query);
        self.awaits_drivers =
            cx.drivers.may_come() && drivers::search::needs_drivers_so_far(cx.model(), &self.query.text);
        self.hits = results.hits;
        // The name of an option comes first, as always.
        let is_name = cx.model().find_typed(self.query.text.as_bytes()).is_some();
        self.list = cx.lists.iter().flatten().position(|(_, list)| list.is_called(&self.query.text));
        self.is_on_list = self.list.is_some() && !is_name;
        self.note = results.note;
        if let Some(note) = self.note.as_ref()
            && !self.hits.is_empty()
        {
            cx.say(report::search::note(note));
        }
        self.cursor = Cursor::default();
        self.marks = Marks::default();
        self.focus = Focus::Typing;
    }

    /// Searches again once the driver index has come. A cursor that has been moved stays on its hit.
    fn complete(&mut self, cx: &mut Context) {
        let focus = self.focus;
        let selected = if focus == Focus::Typing { None } else { self.selected() };
        let marks = std::mem::take(&mut self.marks);
        self.run(cx);
        self.marks = marks;
        self.cursor.position = self.hits.iter().position(|hit| Some(hit.node) == selected).unwrap_or(0);
        self.is_on_list &= selected.is_none();
        self.focus = focus;
    }
}

impl Behaviour for Search {
    fn act(&mut self, action: Action, cx: &mut Context) -> bool {
        if let Some(hits) = distance(action, self.height(cx)) {
            let was_on_list = self.is_on_list;
            self.is_on_list = self.list.is_some() && (self.hits.is_empty() || hits < 0 && self.cursor.position == 0);
            self.cursor.step(hits - isize::from(was_on_list), self.hits.len());
            return true;
        }
        if self.is_on_list
            && matches!(action, Action::Open | Action::Forward)
            && let Some((source, _)) = self.list.and_then(|position| cx.lists.as_ref()?.get(position))
        {
            cx.open(Route::Checklist(source.clone()));
            return true;
        }
        let rows: Vec<NodeId> = self.hits.iter().map(|hit| hit.node).collect();
        if self.marks.act(action, &rows, &mut self.cursor, cx) {
            return true;
        }
        match (action, self.selected()) {
            (Action::Open | Action::Forward, Some(node)) => cx.open(Route::Entry(node)),
            (Action::Search, _) => *self = Self::new(self.open_menu),
            _ => return false,
        }
        true
    }

    fn key_hints(&self, cx: &Context) -> Vec<KeyHint> {
        use KeyHint::{Bound, Fixed};
        let second = match self.focus {
            Focus::Typing if cx.settings.key_set == KeySet::Mconf => {
                return vec![Fixed("Enter", "to the results"), Fixed("Esc", "back")];
            }
            Focus::Results if !self.marks.is_empty() => return self.marks.key_hints(),
            Focus::Typing => Fixed("Down", "select"),
            Focus::Browsing => Fixed("Space", "change"),
            Focus::Results => {
                return vec![
                    Bound(Action::Open, "go to"),
                    Bound(Action::Cycle, "change"),
                    Bound(Action::Why, "why"),
                    Bound(Action::Fix, "fix"),
                    Bound(Action::MarkAll, "mark all"),
                    Bound(Action::Search, "new search"),
                    Bound(Action::Back, "back"),
                ];
            }
        };
        vec![Fixed("Enter", "go to"), second, Fixed("Tab", "act on results"), Fixed("Esc", "back")]
    }

    fn click(&mut self, column: usize, row: usize, cx: &mut Context) {
        self.focus = Focus::Browsing;
        self.is_on_list = false;
        if let Some(action) = self.cursor.click(column, row, self.hits.len()) {
            cx.run(Command::Act(action));
        }
    }

    fn wheel(&mut self, lines: isize, _cx: &mut Context) {
        self.cursor.step(lines, self.hits.len());
    }

    fn tick(&mut self, cx: &mut Context) {
        // Built before the first letter, so that the letter does not wait for it.
        cx.prepare_search();
        cx.load_lists();
        if self.awaits_drivers && cx.drivers.may_come() {
            cx.load_drivers(true);
        } else if self.awaits_drivers {
            self.complete(cx);
        }
        self.cursor.follow(self.hits.len(), self.height(cx));
    }

    fn translate(&mut self, translation: &Translation, _cx: &Context) {
        for hit in &mut self.hits {
            hit.node = translation.node(hit.node);
        }
        self.marks.translate(|node| translation.node(node));
        self.open_menu = translation.node(self.open_menu);
    }

    fn press(&mut self, key: Key, cx: &mut Context) -> bool {
        match (self.focus, key) {
            (Focus::Results, Key::Tab | Key::BackTab) => self.focus = Focus::Typing,
            (Focus::Results, Key::Char(digit @ '1'..='9')) if cx.settings.keymap.action(key).is_none() => {
                let position = self.cursor.top + usize::from(digit as u8 - b'1');
                if let Some(hit) = self.hits.get(position) {
                    self.cursor.position = position;
                    cx.open(Route::Entry(hit.node));
                }
            }
            (Focus::Results, _) => return false,
            (_, Key::Tab | Key::BackTab) => self.focus = Focus::Results,
            (Focus::Browsing, Key::Char(' ')) => {
                // The status line may now offer keys, which must not be taken as letters.
                self.focus = Focus::Results;
                cx.run(Command::Act(Action::Cycle));
            }
            (_, Key::Up | Key::Down | Key::PageUp | Key::PageDown) => {
                self.focus = Focus::Browsing;
                return false;
            }
            _ => {
                let before = self.field.text().to_owned();
                if !self.field.press(key) {
                    return false;
                }
                if self.field.text() != before {
                    self.run(cx);
                }
            }
        }
        true
    }

    fn paste(&mut self, text: &str, cx: &mut Context) -> bool {
        self.field.insert(text);
        self.run(cx);
        true
    }

    fn is_typing(&self) -> bool {
        self.focus != Focus::Results
    }

    fn entry(&self, _cx: &Context) -> Option<NodeId> {
        self.selected()
    }

    fn shape(&self) -> Shape {
        Shape { has_pane: !self.hits.is_empty(), field_rows: 1 + u16::from(self.list.is_some()) }
    }

    fn marked(&self) -> Vec<NodeId> {
        self.marks.among(self.hits.iter().map(|hit| hit.node), self.cursor.position)
    }

    /// Why the hit was found, and where it is.
    fn remarks(&self, cx: &Context) -> Vec<Row> {
        let Some(hit) = self.hits.get(self.cursor.position) else { return Vec::new() };
        let fact = |label: &str, text: String| Row::cells([Text::span(label, Style::Faint), text.into()]);
        let remark = report::search::remark(cx.config(), &self.query, hit).map(|remark| fact("Found", remark));
        let menu = names::menu(cx.model(), cx.model()[hit.node].page).replace(" > ", " › ");
        let unavailable = (!hit.is_available).then(|| Row::new(Text::span(report::search::UNAVAILABLE, Style::Faint)));
        remark.into_iter().chain([fact("Menu", menu)]).chain(unavailable).collect()
    }

    /// Back returns to the results, where no key is taken as a letter.
    fn cover(&mut self) {
        if !self.hits.is_empty() {
            self.focus = Focus::Results;
        }
    }
}
