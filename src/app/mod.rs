//! Elm-style state. [`update`] takes a message, changes the [`App`], and returns what the outside world is to do.
//!
//! The app routes each key to the dialog or to the screen in front, and carries out what they leave or ask for.

pub mod action;
pub mod command;
pub mod context;
pub mod details;
pub mod dialog;
mod dispatch;
pub mod document;
pub mod freshness;
pub mod input;
pub mod job;
pub mod layout;
pub mod mconf;
mod message;
pub mod screens;
pub mod settings;
mod tasks;
pub mod tour;

use std::path::PathBuf;

use ratatui::layout::Position;

pub use self::action::Action;
use self::command::{Command, Route};
use self::context::{Context, Status};
use self::details::Details;
use self::dialog::Reaction;
use self::document::Document;
use self::document::preview::{Preview, next_value};
use self::document::request::{Verdict, judge};
use self::freshness::Freshness;
use self::input::key::Key;
use self::layout::Layout;
use self::mconf::MconfKeys;
pub use self::message::{Checked, Effect, HookReport, Indexing, Msg};
use self::screens::behaviour::distance;
use self::screens::menu::Menu;
use self::screens::{Origin, Screen};
use self::settings::{KeySet, Settings};
use self::tour::{Tour, View};
use crate::drivers::index::may_drive_devices;
use crate::kconfig::eval::Edit;
use crate::kconfig::model::NodeId;

pub struct App {
    pub context: Context,
    /// The screen in front.
    pub screen: Screen,
    /// What Back returns to, the latest last. The first of all screens is always a menu.
    behind: Vec<Screen>,
    pub details: Details,
    pub mconf: MconfKeys,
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
    pub is_demo: bool,
}

pub fn update(app: &mut App, message: Msg) -> Vec<Effect> {
    let cx = &mut app.context;
    app.details.is_paused = match message {
        Msg::Repeat(key) => cx.settings.keymap.action(key).is_some_and(|action| distance(action, 1).is_some()),
        Msg::Key(_) | Msg::Idle | Msg::Paste(_) | Msg::Click(_) => false,
        _ => app.details.is_paused,
    };
    match message {
        Msg::Key(key) | Msg::Repeat(key) => app.press(key),
        Msg::Idle => cx.document.look_ahead(),
        Msg::Paste(text) => app.paste(&text),
        Msg::Click(position) => app.click(position),
        Msg::Wheel(lines, position) => app.wheel(lines, position),
        Msg::Resize(width, height) => {
            cx.size = (width, height);
            cx.is_dirty = true;
        }
        Msg::Saved(outcome) => tasks::save::saved(cx, outcome),
        Msg::Fragments(fragments) => tasks::merge::merge(cx, fragments),
        Msg::Lists(lists) => tasks::lists::found(cx, lists),
        Msg::List(list) => tasks::lists::opened(cx, list),
        Msg::Remembered(remembered) => tasks::lists::remembered(cx, remembered),
        Msg::UsualConfigs(offers) => tasks::compare::ask_path(cx, offers),
        Msg::OtherConfig(file) => tasks::compare::start(cx, file),
        Msg::Completions(paths) => {
            if let Some(dialog) = &mut cx.dialog {
                dialog.complete(paths);
            }
        }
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
        context.tour = if start.is_demo { Tour::of_demo() } else { None };
        context.notices = [&start.headlines[..], &start.notices].concat();
        tasks::open::summarise(&mut context, start.headlines, start.notices.len());
        let mut menu = Menu::at_top();
        if context.settings.whole_tree {
            menu.toggle_tree(context.model());
        }
        let mut app = Self {
            context,
            screen: Screen::Menu(menu),
            behind: Vec::new(),
            details: Details::default(),
            mconf: MconfKeys::default(),
        };
        app.settle();
        app
    }

    pub fn layout(&self) -> Layout {
        Layout::new(&self.context, self.screen.behaviour().shape())
    }

    /// Whether there is work for [`Msg::Idle`].
    pub fn awaits_idle(&self) -> bool {
        self.details.is_paused || self.context.document.can_look_ahead()
    }

    /// The entry under the cursor.
    pub fn entry(&self) -> Option<NodeId> {
        self.screen.behaviour().entry(&self.context)
    }

    fn press(&mut self, key: Key) {
        let cx = &mut self.context;
        let key = match key.unbound_meaning() {
            meaning if cx.dialog.is_some() || cx.settings.keymap.action(key).is_none() => meaning,
            meaning @ (Key::Backspace | Key::Enter) if self.screen.behaviour().is_typing() => meaning,
            _ => key,
        };
        let action = cx.settings.keymap.action(key);
        if !matches!(action, Some(Action::Redraw | Action::Suspend)) && cx.saves.queue.is_empty() {
            cx.status = Status::default();
        }
        if cx.settings.key_set == KeySet::Mconf && self.mconf.press(key, &mut self.screen, cx) {
            return;
        }
        let screen = self.screen.behaviour_mut();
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
        let is_on_title = position.y == layout.frame.y && layout.frame.contains(position);
        if is_on_title && matches!(self.screen, Screen::Menu(_) | Screen::Page(_)) {
            cx.run(Command::Act(Action::Back));
        } else if layout.list.contains(position) {
            let column = position.x - layout.list.x;
            let row = position.y - layout.list.y;
            self.screen.behaviour_mut().click(column.into(), row.into(), cx);
        }
    }

    fn wheel(&mut self, lines: isize, position: Position) {
        match self.layout().details {
            _ if self.context.dialog.is_some() => self.scroll_dialog(lines),
            Some(pane) if pane.frame.contains(position) => self.details.scroll(lines, pane.text),
            _ => self.screen.behaviour_mut().wheel(lines, &mut self.context),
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
            Reaction::Complete(typed) => self.context.effects.push(Effect::Complete(typed)),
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
        self.follow_tour();
        self.prepare_pane();
    }

    fn follow_tour(&mut self) {
        let menu_entry = if matches!(self.screen, Screen::Menu(_)) { self.entry() } else { None };
        let view = View { route: self.screen.behaviour().route(), menu_entry };
        let cx = &mut self.context;
        if let Some(tour) = &mut cx.tour {
            tour.follow(&cx.document.config, &view);
            // The next step may take another number of lines.
            self.screen.behaviour_mut().tick(cx);
        }
    }

    fn act(&mut self, mut action: Action) {
        let pane = self.layout().details;
        let cx = &mut self.context;
        // What was refused is what a fix is wanted for, also after reading about it, or when asking through the palette.
        let is_reading =
            matches!(self.screen, Screen::Palette(_)) || matches!(self.screen, Screen::Page(_)) && action.is_movement();
        if !matches!(action, Action::Why | Action::Notices | Action::Fix | Action::Palette) && !is_reading {
            cx.refused = None;
        }
        let screen = self.screen.behaviour_mut();
        match (action, pane) {
            (Action::DetailsUp | Action::DetailsDown, Some(pane)) => {
                let lines = (pane.text.height / 2).max(1) as isize;
                return self.details.scroll(if action == Action::DetailsUp { -lines } else { lines }, pane.text);
            }
            // It differs from `Open` only on a screen that takes it.
            (Action::Select, _) if screen.act(action, cx) => return,
            (Action::Select, _) => action = Action::Open,
            _ => {}
        }
        if !screen.act(action, cx) {
            dispatch::act(action, self.screen.behaviour(), cx);
        }
    }

    fn open(&mut self, route: Route) {
        if self.screen.behaviour().route().as_ref() == Some(&route) {
            return;
        }
        // A jump from a new search replaces the last search, and the places that it led to.
        if matches!((&self.screen, &route), (Screen::Search(_), Route::Entry(_)))
            && let Some(earlier) = self.behind.iter().position(|screen| matches!(screen, Screen::Search(_)))
        {
            self.behind.truncate(earlier);
        }
        let origin = Origin { open_menu: self.open_menu(), hints: self.screen.behaviour().key_hints(&self.context) };
        self.screen.behaviour_mut().cover();
        let screen = Screen::open(route, origin, &self.context);
        self.behind.push(std::mem::replace(&mut self.screen, screen));
        self.context.is_dirty = true;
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
            None if self.context.settings.key_set == KeySet::Mconf => self.context.run(Command::Act(Action::Quit)),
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
        let pane = self.layout().details;
        let is_drawn = pane.is_some();
        let entry = if is_drawn && !self.details.is_paused { self.entry() } else { None };
        let takes = self.screen.behaviour().route() == Some(Route::Differences);
        let cx = &mut self.context;
        let config = &cx.document.config;
        let model = config.model();
        let option = entry.and_then(|node| model[node].symbol()).filter(|&symbol| model.is_option(symbol));
        let edit = option.and_then(|symbol| {
            if takes {
                let edit = cx.other.as_ref()?.edit_for(config, symbol)?;
                return (judge(config, &edit) != Verdict::Refused).then_some(edit);
            }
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
        if let Some(pane) = pane {
            self.details.update(self.screen.behaviour(), pane.text, cx);
        }
    }
}
