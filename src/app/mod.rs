//! Elm-style state. [`update`] takes a message, changes the [`App`], and returns what the outside world is to do.

mod actions;
pub mod document;
pub mod input;
pub mod layout;
mod message;
pub mod preview;
mod provisional;
mod reload;
mod replay;
pub mod request;
pub mod settings;
pub mod views;

use std::path::PathBuf;

pub use actions::Action;
use actions::files::save::Saves;
pub use actions::hook::{HookReport, HookStep};
use actions::machine::Drivers;
pub use actions::machine::index::Indexing;
pub use actions::machine::work::{Job, Outcome, Work};
use document::Document;
use input::palette::Palette;
use layout::Layout;
pub use message::{Checked, Effect, Msg};
pub use provisional::{Progress, Provisional};
use settings::Settings;
pub use views::cursor::Cursor;
use views::dialog::Dialog;
use views::menu::Menu;
use views::reader::Reader;
use views::search::{self, Search};
use views::topics::Topic;
use views::topics::fix::Wanted;

use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, NodeId, SymbolId};
use crate::reason::{Elsewhere, Phrase, ScriptMessages};
use crate::search::Index;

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
    /// The answers are from the cache, and the probes are running again.
    Checking,
    /// There are no answers yet, and the probes are running.
    Provisional(Provisional),
    /// The answers are from the cache, and the probes failed for this reason.
    Unknown(String),
}

impl Freshness {
    pub fn is_waiting(&self) -> bool {
        matches!(self, Self::Checking | Self::Provisional(_))
    }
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
    saves: Saves,
    /// What there was to say about the tree and the settings.
    notices: Vec<Phrase>,
    elsewhere: Elsewhere,
    /// `None` until they have been asked for.
    script_messages: Option<ScriptMessages>,
    /// Made when it is first needed.
    index: Option<Index>,
    drivers: Drivers,
    /// What the last key asked for, if that was refused.
    refused: Option<Wanted>,
    /// The config file that the build uses.
    build_config: PathBuf,
    export_folder: PathBuf,
    /// Edits that the probes' answers ruled out. They are named again on leaving, which may follow at once.
    pub overruled: Vec<Phrase>,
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
    /// Where exports go unless the user types another path.
    pub export_folder: PathBuf,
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
        Msg::Saved(outcome) => app.saved(outcome),
        Msg::Fragments(fragments) => app.merge(fragments),
        Msg::Reread(file) => app.reread(file),
        Msg::Opened(file) => app.opened(file),
        Msg::Progress(progress) => app.progressed(progress),
        Msg::Checked(checked) => app.checked(checked),
        Msg::Elsewhere(elsewhere) => {
            app.elsewhere = elsewhere;
            app.refresh();
        }
        Msg::ScriptMessages(messages) => app.scripts_answered(messages),
        Msg::UpgradeReport(report) => app.upgrade_reported(report),
        Msg::Unsaved(edits) => app.offer_recovery(edits),
        Msg::Hook(report) => app.hook_reported(report),
        Msg::Indexing(state) => app.indexed(state),
        Msg::ForMachine(job, outcome) => app.machine_job_ended(job, *outcome),
        Msg::Warning(text) => app.warn(text, ""),
    }
    app.start_next_save();
    app.request_upgrade_report();
    app.attend_to_drivers();
    app.scroll_to_cursor();
    app.update_preview();
    std::mem::take(&mut app.effects)
}

impl App {
    pub fn new(start: Start) -> Self {
        let mut app = Self {
            build_config: start.document.file.path.clone(),
            export_folder: start.export_folder,
            overruled: Vec::new(),
            document: start.document,
            settings: start.settings,
            view: View::Menu(Menu::at_top()),
            behind: Vec::new(),
            dialog: None,
            status: Status::default(),
            shows_hidden: false,
            freshness: start.freshness,
            saves: Saves::default(),
            notices: start.headlines.iter().chain(&start.notices).map(Phrase::from).collect(),
            elsewhere: Elsewhere::default(),
            script_messages: None,
            index: None,
            drivers: Drivers::default(),
            refused: None,
            size: start.size,
            last_search: 0,
            effects: Vec::new(),
        };
        app.document.is_final = !app.freshness.is_waiting();
        if app.settings.whole_tree {
            app.with_menu(Menu::toggle_tree);
        }
        app.refresh();
        app.update_preview();
        app.summarise_file(start.headlines, start.notices.len());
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

    /// Does nothing if that page is in front already.
    fn read_once(&mut self, topic: Topic) {
        if !matches!(&self.view, View::Reader(reader) if reader.topic.title(self) == topic.title(self)) {
            self.read(topic);
        }
    }

    fn with_menu(&mut self, change: impl FnOnce(&mut Menu, &Model)) {
        if let View::Menu(menu) = &mut self.view {
            change(menu, self.document.config.model());
            self.refresh();
        }
    }

    /// Shows an entry in its menu. Back returns to the present view.
    fn jump(&mut self, node: NodeId) {
        self.push(View::Menu(Menu::showing(self.model(), node)));
    }

    /// Recomputes the rows or the text of the view in front.
    fn refresh(&mut self) {
        let width = self.layout().list.width.saturating_sub(2).min(110);
        let paragraphs = if let View::Reader(reader) = &self.view { reader.topic.paragraphs(self) } else { Vec::new() };
        self.ask_scripts_named_in(&paragraphs);
        match &mut self.view {
            View::Menu(menu) => menu.refresh(&self.document, self.shows_hidden),
            View::Reader(reader) => reader.set_text(&paragraphs, width.into()),
            View::Search(_) | View::Palette(_) => {}
        }
    }

    fn scroll_to_cursor(&mut self) {
        let height = self.layout().list.height.into();
        match &mut self.view {
            View::Menu(menu) => menu.cursor.follow(menu.rows.len(), height),
            View::Search(search) => search.cursor.follow(search.hits.len(), height / search::LINES_PER_HIT),
            View::Palette(palette) => palette.cursor.follow(palette.actions.len(), height),
            View::Reader(reader) => reader.scroll(0, height),
        }
    }
}
