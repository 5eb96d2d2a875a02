//! Getting to the first menu.
//!
//! With every answer in the cache, that takes one parse at most. Otherwise make and the probes run in the
//! background, and the tree is parsed once more without their answers, to be shown meanwhile.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::events::{self, Event};
use super::screen::Screen;
use crate::app::Msg;
use crate::app::input::key::Key;
use crate::app::settings::Settings;
use crate::kconfig::model::NodeId;
use crate::project::config_file::state::Opened;
use crate::project::{ConfigFile, Error, Project, Tree, Watch};
use crate::ui;

/// The background work on a tree. No probe outlives it.
pub struct Loading {
    pub watch: Arc<Watch>,
    project: Project,
    pub is_demo: bool,
    sender: Sender<Event>,
}

/// The config that the menu opens with.
pub struct Started {
    pub file: ConfigFile,
    pub opened: Opened,
}

impl Drop for Loading {
    fn drop(&mut self) {
        self.watch.stop();
    }
}

impl Loading {
    pub fn begin(project: Project, preloaded: Option<Tree>, sender: &Sender<Event>) -> Result<Self, Error> {
        let loading = Self { watch: Arc::default(), project, is_demo: preloaded.is_some(), sender: sender.clone() };
        loading.in_background(move |project, watch| {
            let fresh = || {
                events::lower_priority();
                project.load(watch)
            };
            Some(Event::Loaded(preloaded.or_else(|| project.load_cached()).map_or_else(fresh, Ok).map(Some)))
        })?;
        Ok(loading)
    }

    /// Does work on another thread, and sends the event that it returns.
    pub fn in_background(
        &self,
        work: impl FnOnce(&Project, &Watch) -> Option<Event> + Send + 'static,
    ) -> Result<(), Error> {
        let project = self.project.clone();
        let watch = Arc::clone(&self.watch);
        let sender = self.sender.clone();
        events::spawn(move || {
            let event = work(&project, &watch);
            // Drop this before sending the event, which may end the program: the project may own a temporary folder.
            drop(project);
            if let Some(event) = event {
                _ = sender.send(event);
            }
        })
    }

    /// Also returns what was typed meanwhile.
    pub fn wait(
        &self,
        events: &Receiver<Event>,
        screen: &mut Screen,
        settings: &Settings,
    ) -> Result<(Started, Vec<Msg>), Error> {
        /// Probes that end sooner than this are waited for, since a provisional menu would only flicker.
        const QUICK_PROBES: Duration = Duration::from_millis(40);
        /// A start from the cache finishes sooner than this, and needs no progress screen.
        const PROGRESS_DELAY: Duration = Duration::from_millis(200);
        let started = Instant::now();
        let mut typed_ahead = Vec::new();
        let mut has_run_commands = false;
        let mut provisional = None;
        loop {
            let pause = Duration::from_millis(if started.elapsed() < PROGRESS_DELAY { 4 } else { 100 });
            let mut redrawn = Ok(());
            match events.recv_timeout(pause) {
                Ok(Event::Loaded(tree)) => return Ok((self.open(tree?.ok_or(Error::Interrupted)?)?, typed_ahead)),
                // A tree with no entries until its probes have run has nothing to show.
                Ok(Event::Provisional(tree)) => {
                    provisional = Some(tree).filter(|it| it.model.children(NodeId::ROOT).next().is_some())
                }
                Ok(Event::Message(Msg::Key(Key::Ctrl('c'))) | Event::Ended) | Err(RecvTimeoutError::Disconnected) => {
                    break;
                }
                Ok(Event::Message(Msg::Key(Key::Esc))) if typed_ahead.is_empty() => break,
                Ok(Event::Message(Msg::Key(Key::Ctrl('z')))) => redrawn = screen.suspend(),
                Ok(Event::Message(Msg::Resize(width, height))) => redrawn = screen.resize((width, height)),
                Ok(Event::Stop) => redrawn = screen.stop(),
                Ok(Event::Resumed) => redrawn = screen.take(),
                Ok(Event::Message(message)) => typed_ahead.push(message),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // If the config cannot be opened this way, the final tree decides what the error is.
            if let Some(Ok(started)) =
                provisional.take_if(|_| started.elapsed() > QUICK_PROBES).map(|tree| self.open(tree))
            {
                return Ok((started, typed_ahead));
            }
            let progress = self.watch.progress();
            if (progress.oldest.is_some() || progress.expected > 0) && !std::mem::replace(&mut has_run_commands, true) {
                self.in_background(|project, _| project.load_provisional().map(Event::Provisional))?;
            }
            if started.elapsed() > PROGRESS_DELAY {
                let slow =
                    progress.oldest.as_ref().filter(|(_, age)| progress.expected == 0 || *age > 2 * PROGRESS_DELAY);
                let command = slow.map(|(command, _)| command.as_str());
                let view = |frame: &mut ratatui::Frame| {
                    ui::loading(&settings.theme, progress.finished, progress.expected, command, frame)
                };
                redrawn = redrawn.and(screen.draw(view));
            }
            if redrawn.is_err() {
                break;
            }
        }
        Err(Error::Interrupted)
    }

    fn open(&self, tree: Tree) -> Result<Started, Error> {
        let file = ConfigFile::new(self.project.clone(), tree);
        let mut file = if self.is_demo { file.optional() } else { file };
        Ok(Started { opened: file.open()?, file })
    }
}
