//! Elm-style state. [`update`] takes a message, changes the [`App`], and returns what the outside world is to do.
//!
//! The app routes each key to the dialog or to the screen in front, and carries out what they leave or ask for.

pub mod action;
pub mod command;
pub mod context;
pub mod dialog;
mod dispatch;
pub mod document;
pub mod freshness;
pub mod input;
pub mod job;
pub mod layout;
mod message;
pub mod screens;
pub mod settings;
mod tasks;

use std::path::PathBuf;

use ratatui::layout::Position;

pub use self::action::Action;
use self::command::{Command, Route};
use self::context::{Context, Status};
use self::dialog::Reaction;
use self::document::Document;
use self::document::preview::{Preview, next_value};
use self::freshness::Freshness;
use self::input::key::Key;
use self::layout::{Layout, Pane};
pub use self::message::{Checked, Effect, HookReport, Indexing, Msg};
use self::screens::Screen;
use self::screens::menu::Menu;
use self::settings::Settings;
use crate::drivers::index::may_drive_devices;
use crate::kconfig::eval::Edit;
use crate::kconfig::model::NodeId;

pub struct App {
    pub context: Context,
    /// The screen in front.
    pub screen: Screen,
    /// What Back returns to, the latest last. The first of all screens is always a menu.
    behind: Vec<Screen>,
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
    pub has_drivers: bool,
}

pub fn update(app: &mut App, message: Msg) -> Vec<Effect> {
    let cx = &mut app.context;
    match message {
        Msg::Key(key) => app.press(key),
        Msg::Paste(text) => app.paste(&text),
        Msg::Click(position) => app.click(position),
        Msg::Wheel(lines) if cx.dialog.is_some() => app.scroll_dialog(lines),
        Msg::Wheel(lines) => app.screen.behaviour_mut().wheel(lines, cx),
        Msg::Resize(width, height) => {
            cx.size = (width, height);
            cx.is_dirty = true;
        }
        Msg::Saved(outcome) => tasks::save::saved(cx, outcome),
        Msg::Fragments(fragments) => tasks::merge::merge(cx, fragments),
        Msg::Reread(file) => tasks::save::reread(cx, file),
        Msg::Opened(file) => tasks::open::opened(cx, file),
        Msg::Progress(progress) => tasks::probes::progressed(cx, progress),
        Msg::Checked(checked) => {
            if let Some(translation) = tasks::probes::checked(cx, checked) {
                for screen in app.behind.iter_mut().chain([&mut app.screen]) {
                    screen.behaviour_mut().translate(&translation, cx);
                }
            }
        }
        Msg::Hints(hints) => {
            cx.hints.extend(*hints);
            cx.is_dirty = true;
        }
        Msg::Unsaved(edits) => tasks::recover::offer(cx, edits),
        Msg::Hook(report) => tasks::hook::reported(cx, report),
        Msg::Indexing(state) => {
            cx.is_dirty |= !matches!(state, Indexing::Loading(Some(_)));
            cx.drivers = state;
        }
        Msg::JobEnded(job, outcome) => {
            let mut screens = app.behind.iter_mut().chain([&mut app.screen]).map(Screen::behaviour_mut);
            if let Some(screen) = screens.find(|screen| screen.awaits(job)) {
                screen.receive(*outcome, cx);
            }
        }
        Msg::Defconfigs(counts) => {
            if let Some(index) = &mut cx.search_index {
                index.add_defconfigs(&counts);
            }
        }
        Msg::Warning(text) => cx.warn(text),
    }
    app.settle();
    std::mem::take(&mut app.context.effects)
}

impl App {
    pub fn new(start: Start) -> Self {
        let mut context = Context::new(start.document, start.settings, start.freshness, start.size);
        context.paths.export_folder = start.export_folder;
        context.has_drivers = start.has_drivers;
        context.notices = [&start.headlines[..], &start.notices].concat();
        tasks::open::summarise(&mut context, start.headlines, start.notices.len());
        let mut menu = Menu::at_top();
        if context.settings.whole_tree {
            menu.toggle_tree(context.model());
        }
        let mut app = Self { context, screen: Screen::Menu(menu), behind: Vec::new() };
        app.settle();
        app
    }

    pub fn layout(&self) -> Layout {
        Layout::new(&self.context, self.screen.behaviour().pane())
    }

    /// The entry under the cursor.
    pub fn entry(&self) -> Option<NodeId> {
        self.screen.behaviour().entry(&self.context)
    }

    fn press(&mut self, key: Key) {
        let cx = &mut self.context;
        let screen = self.screen.behaviour_mut();
        let key = match key.unbound_meaning() {
            meaning if cx.dialog.is_some() || cx.settings.keymap.action(key).is_none() => meaning,
            meaning @ (Key::Backspace | Key::Enter) if screen.is_typing() => meaning,
            _ => key,
        };
        let action = cx.settings.keymap.action(key);
        if !matches!(action, Some(Action::Redraw | Action::Suspend)) && cx.saves.queue.is_empty() {
            cx.status = Status::default();
        }
        match (action, key, &mut cx.dialog) {
            (Some(action @ (Action::Redraw | Action::Suspend)), Key::Ctrl(_), _) => cx.run(Command::Act(action)),
            (Some(Action::Interrupt), Key::Ctrl(_), Some(_)) => cx.dialog = None,
            (_, _, Some(dialog)) => {
                let reaction = dialog.press(key);
                self.react(reaction);
            }
            (_, Key::Esc, None) if !cx.saves.queue.is_empty() => tasks::save::cancel(cx),
            (_, _, None) => {
                if !screen.press(key, cx)
                    && let Some(action) = action
                {
                    cx.run(Command::Act(action));
                }
            }
        }
    }

    /// Pasted text is never taken as keys. Outside a field it is searched for.
    fn paste(&mut self, text: &str) {
        if let Some(dialog) = &mut self.context.dialog {
            dialog.paste(text);
        } else if !self.screen.behaviour_mut().paste(text, &mut self.context) {
            self.open(Route::Search);
            self.screen.behaviour_mut().paste(text, &mut self.context);
        }
    }

    fn click(&mut self, position: Position) {
        let layout = self.layout();
        let cx = &mut self.context;
        if let Some((dialog, area)) = cx.dialog.as_ref().zip(layout.dialog) {
            if area.body.contains(position) {
                let reaction = dialog.click((position.y - area.body.y).into());
                self.react(reaction);
            }
            return;
        }
        cx.status = Status::default();
        if layout.subtitle.contains(position) && matches!(self.screen, Screen::Menu(_) | Screen::Page(_)) {
            cx.run(Command::Act(Action::Back));
        } else if layout.list.contains(position) {
            let column = position.x - layout.list.x;
            let row = position.y - layout.list.y;
            self.screen.behaviour_mut().click(column.into(), row.into(), cx);
        }
    }

    fn react(&mut self, reaction: Reaction) {
        match reaction {
            Reaction::Stay => {}
            Reaction::Scroll(screens) => {
                let height = self.layout().dialog.map_or(1, |layout| layout.text.height.max(1));
                self.scroll_dialog(screens * height as isize);
            }
            Reaction::Run(command) => {
                self.context.dialog = None;
                self.context.run(command);
            }
            Reaction::Submit(submission) => dispatch::submit(submission, &mut self.context),
        }
    }

    fn scroll_dialog(&mut self, lines: isize) {
        let layout = self.layout().dialog;
        if let Some((dialog, layout)) = self.context.dialog.as_mut().zip(layout) {
            let last_top = layout.lines.len().saturating_sub(layout.text.height.into());
            dialog.top = dialog.top.saturating_add_signed(lines).min(last_top);
        }
    }

    /// Carries out what was asked for, and brings the screen in front up to date, until it asks for no more.
    fn settle(&mut self) {
        loop {
            self.close_stale_screens();
            if std::mem::take(&mut self.context.is_dirty) {
                self.screen.behaviour_mut().refresh(&mut self.context);
            }
            if self.context.commands.is_empty() {
                self.screen.behaviour_mut().tick(&mut self.context);
            }
            match self.context.commands.pop_front() {
                Some(Command::Act(action)) => self.act(action),
                Some(Command::Open(route)) => self.open(route),
                Some(Command::Close) => self.close(),
                Some(command) => dispatch::run(command, &mut self.context),
                None => break,
            }
        }
        tasks::save::start_next(&mut self.context);
        self.prepare_pane();
    }

    fn act(&mut self, action: Action) {
        let cx = &mut self.context;
        // What was refused is what a fix is wanted for, also after asking why.
        if !matches!(action, Action::Why | Action::Notices | Action::Fix) {
            cx.refused = None;
        }
        if !self.screen.behaviour_mut().act(action, cx) {
            dispatch::act(action, self.screen.behaviour(), cx);
        }
    }

    fn open(&mut self, route: Route) {
        if self.screen.behaviour().route().as_ref() != Some(&route) {
            self.screen.behaviour_mut().cover();
            let screen = Screen::open(route, self.open_menu(), &self.context);
            self.behind.push(std::mem::replace(&mut self.screen, screen));
            self.context.is_dirty = true;
        }
    }

    /// The page of the menu that was in front last.
    fn open_menu(&self) -> NodeId {
        let mut screens = std::iter::once(&self.screen).chain(self.behind.iter().rev());
        let page = screens.find_map(|screen| if let Screen::Menu(menu) = screen { Some(menu.page) } else { None });
        page.unwrap_or(NodeId::ROOT)
    }

    fn close(&mut self) {
        match self.behind.pop() {
            Some(previous) => {
                self.screen = previous;
                self.context.is_dirty = true;
            }
            None => {
                self.context.say("This is the top menu");
                self.context.offer(Action::Quit, "to quit");
            }
        }
    }

    fn close_stale_screens(&mut self) {
        self.behind.retain(|screen| !screen.behaviour().is_stale(&self.context));
        if self.screen.behaviour().is_stale(&self.context) {
            self.close();
        }
    }

    /// Works out what the details pane shows of the entry under the cursor: its preview, and what it builds.
    fn prepare_pane(&mut self) {
        let has_pane = self.context.settings.details && self.screen.behaviour().pane() != Pane::None;
        let is_drawn = has_pane && self.layout().details.is_some();
        let entry = if has_pane { self.entry() } else { None };
        let cx = &mut self.context;
        let config = &cx.document.config;
        let model = config.model();
        let option = entry.and_then(|node| model[node].symbol()).filter(|&symbol| model.is_option(symbol));
        let edit = option.and_then(|symbol| {
            let next = next_value(config, symbol).filter(|&next| next != config.tri(symbol))?;
            Some(Edit::tri(symbol, next))
        });
        let can_build = is_drawn && option.is_some_and(|symbol| model[symbol].kind.is_logic());
        let may_be_driver = can_build && entry.is_some_and(|node| may_drive_devices(model, node));
        if cx.document.preview.as_ref().map(|preview| &preview.edit) != edit.as_ref() {
            cx.document.preview = edit.map(|edit| Preview::new(config, edit));
        }
        // Only moving the cursor is no reason to read the whole source tree.
        if can_build && (cx.settings.long_details || may_be_driver) {
            cx.load_drivers(cx.settings.long_details);
        }
    }
}
