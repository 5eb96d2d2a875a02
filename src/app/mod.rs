//! Elm-style state. [`update`] takes a message, changes the [`App`], and returns what the outside world is to do.

pub mod action;
mod commands;
mod cursor;
pub mod dialog;
pub mod document;
mod editing;
pub mod field;
mod fixing;
mod input;
pub mod key;
pub mod layout;
pub mod menu;
mod message;
pub mod palette;
pub mod prose;
pub mod reader;
mod reloading;
mod saving;
pub mod search;
pub mod settings;
pub mod theme;
pub mod topics;

use std::path::PathBuf;

pub use cursor::Cursor;
pub use message::{Checked, Effect, Expect, Format, Msg, SaveOutcome, SaveRequest};

use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, NodeId, SymbolId};
use crate::kconfig::reason::fix::Goal;
use crate::kconfig::reason::{Elsewhere, Phrase};
use crate::kconfig::search::Index;
use action::Action;
use dialog::Dialog;
use document::Document;
use layout::Layout;
use menu::Menu;
use palette::Palette;
use reader::Reader;
use search::Search;
use settings::Settings;
use topics::Topic;

/// What fills the screen.
pub enum View {
    Menu(Menu),
    Search(Search),
    Reader(Reader),
    Palette(Palette),
}

/// The line that answers the last key.
#[derive(Debug, Clone, Default)]
pub struct Status {
    pub text: Phrase,
    /// Stays in sight when the text has to be cut.
    pub hint: String,
    pub is_warning: bool,
}

/// Whether the probes' answers that the tree was read with can be trusted.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Freshness {
    Fresh,
    Checking,
    Unknown(String),
}

pub struct App {
    pub document: Document,
    pub settings: Settings,
    /// The view in front.
    pub view: View,
    /// What Back returns to, the latest last. The first of all views is always a menu.
    behind: Vec<View>,
    pub dialog: Option<Dialog>,
    pub status: Status,
    pub shows_hidden: bool,
    pub freshness: Freshness,
    /// A save that waits for the probes.
    pending_save: Option<SaveRequest>,
    /// What a reload had to say just before a save, which the save's own message must not hide.
    news: Option<Status>,
    /// What there was to say about the tree and the settings.
    notices: Vec<Phrase>,
    elsewhere: Elsewhere,
    /// Made when it is first needed.
    index: Option<Index>,
    /// What the last key asked for in vain.
    refused: Option<Goal>,
    /// The config file that the build uses.
    home: PathBuf,
    size: (u16, u16),
    last_search: u64,
    effects: Vec<Effect>,
}

/// What the program knows when the tree has been read.
pub struct Start {
    pub document: Document,
    pub settings: Settings,
    /// Worth the status line.
    pub headlines: Vec<String>,
    pub notices: Vec<String>,
    pub freshness: Freshness,
    pub size: (u16, u16),
}

pub fn update(app: &mut App, message: Msg) -> Vec<Effect> {
    match message {
        Msg::Key(key) => app.press(key),
        Msg::Paste(text) => app.paste(&text),
        Msg::Click(position) => app.click(position),
        Msg::Wheel(lines) => app.wheel(lines),
        Msg::Resize(width, height) => {
            app.size = (width, height);
            app.refresh();
        }
        Msg::Solved(search, answer) => app.solved(search, answer),
        Msg::Saved(request, outcome) => app.saved(request, outcome),
        Msg::Opened(file) => app.opened(file),
        Msg::Waiting(command) => app.waiting(&command),
        Msg::Checked(checked) => app.checked(checked),
        Msg::Elsewhere(elsewhere) => {
            app.elsewhere = elsewhere;
            app.refresh();
        }
        Msg::Abandoned(edits) => app.offer_recovery(&edits),
        Msg::Warning(text) => app.warn(text, ""),
    }
    app.keep_cursor_in_sight();
    std::mem::take(&mut app.effects)
}

impl App {
    pub fn new(start: Start) -> Self {
        let mut app = Self {
            home: start.document.file.path.clone(),
            document: start.document,
            settings: start.settings,
            view: View::Menu(Menu::at_top()),
            behind: Vec::new(),
            dialog: None,
            status: Status::default(),
            shows_hidden: false,
            freshness: start.freshness,
            pending_save: None,
            news: None,
            notices: start.headlines.iter().chain(&start.notices).map(Phrase::from).collect(),
            elsewhere: Elsewhere::default(),
            index: None,
            refused: None,
            size: start.size,
            last_search: 0,
            effects: Vec::new(),
        };
        if app.settings.whole_tree {
            app.with_menu(Menu::toggle_tree);
        }
        app.refresh();
        app.greet(start.headlines, start.notices.len());
        app
    }

    pub fn config(&self) -> &Config {
        &self.document.config
    }

    pub fn model(&self) -> &Model {
        self.document.config.model()
    }

    pub fn layout(&self) -> Layout {
        Layout::new(self)
    }

    /// The entry under the cursor.
    pub fn subject(&self) -> Option<NodeId> {
        match &self.view {
            View::Menu(menu) => menu.selected(),
            View::Search(search) => search.selected(),
            View::Reader(reader) => self.config().shown_node(reader.selected_symbol()?),
            View::Palette(_) => None,
        }
    }

    /// Its symbol. A link may also lead to one that has no entry.
    fn subject_symbol(&self) -> Option<SymbolId> {
        match &self.view {
            View::Reader(reader) => reader.selected_symbol(),
            _ => self.model()[self.subject()?].symbol(),
        }
    }

    /// The key of an action, and a word for it: `c to review`.
    fn hint(&self, action: Action, purpose: &str) -> String {
        format!("{} {purpose}", self.settings.keymap.label(action))
    }

    fn say(&mut self, text: impl Into<Phrase>, hint: impl Into<String>) {
        self.status = Status { text: text.into(), hint: hint.into(), is_warning: false };
    }

    fn warn(&mut self, text: impl Into<Phrase>, hint: impl Into<String>) {
        self.status = Status { text: text.into(), hint: hint.into(), is_warning: true };
    }

    fn push(&mut self, view: View) {
        self.behind.push(std::mem::replace(&mut self.view, view));
        self.refresh();
    }

    /// False if the view in front is the only one.
    fn pop(&mut self) -> bool {
        let Some(previous) = self.behind.pop() else { return false };
        if let View::Reader(Reader { topic: Topic::Fix(fix), .. }) = std::mem::replace(&mut self.view, previous) {
            fix.budget.cancel();
        }
        self.refresh();
        true
    }

    fn read(&mut self, topic: Topic) {
        self.push(View::Reader(Reader::new(topic)));
    }

    /// Shows an entry in its menu. Back returns to the present view.
    fn jump(&mut self, node: NodeId) {
        self.push(View::Menu(Menu::showing(self.model(), node)));
    }

    /// Brings what the view in front has worked out into line with the configuration and the screen.
    fn refresh(&mut self) {
        let width = self.layout().list.width.saturating_sub(2).min(110);
        let paragraphs = if let View::Reader(reader) = &self.view { reader.topic.paragraphs(self) } else { Vec::new() };
        match &mut self.view {
            View::Menu(menu) => menu.refresh(&self.document, self.shows_hidden),
            View::Reader(reader) => reader.set_text(&paragraphs, width.into()),
            View::Search(_) | View::Palette(_) => {}
        }
    }

    fn keep_cursor_in_sight(&mut self) {
        let height = self.layout().list.height.into();
        match &mut self.view {
            View::Menu(menu) => menu.cursor.follow(menu.rows.len(), height),
            View::Search(search) => search.cursor.follow(search.hits.len(), height / search::LINES_PER_HIT),
            View::Palette(palette) => palette.cursor.follow(palette.actions.len(), height),
            View::Reader(reader) => reader.scroll(0, height),
        }
    }
}
