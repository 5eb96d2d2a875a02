//! The loop that runs while the menu is open.

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::events::{self, Event};
use super::files;
use super::screen::Screen;
use crate::app::document::{Document, File};
use crate::app::settings::Settings;
use crate::app::topics::fix::Answer;
use crate::app::{self, App, Checked, Effect, Format, Freshness, Msg, SaveOutcome, Start};
use crate::kconfig::eval::NamedEdit;
use crate::kconfig::reason;
use crate::project::journal::Journal;
use crate::project::{Answers, Error, Project, Tree, Watch};
use crate::ui;

pub struct Session {
    app: App,
    screen: Screen,
    project: Project,
    tree: Tree,
    sender: Sender<Event>,
    /// Of the probes that run again in the background.
    watch: Arc<Watch>,
    watches_probes: bool,
    journal: Journal,
    /// What the journal is to hold. It is written after the frame, so that no key waits for the disk.
    unjournalled: Option<Vec<NamedEdit>>,
    has_warned_of_journal: bool,
    farewell: Vec<String>,
    has_quit: bool,
}

impl Drop for Session {
    fn drop(&mut self) {
        self.write_journal();
        self.watch.stop();
    }
}

impl Session {
    pub fn new(
        project: Project,
        tree: Tree,
        document: Document,
        settings: Settings,
        mistake: Option<String>,
        screen: Screen,
        sender: Sender<Event>,
    ) -> Self {
        let journal = Journal::new(&document.file.path);
        let app = App::new(Start {
            document,
            settings,
            headlines: mistake
                .into_iter()
                .chain(project.notes.clone())
                .chain(reason::skipped_commands(&tree.model))
                .collect(),
            notices: tree.messages.iter().map(|message| message.text().to_owned()).collect(),
            freshness: if tree.is_cached { Freshness::Checking } else { Freshness::Fresh },
            size: screen.size(),
        });
        Self {
            app,
            screen,
            project,
            tree,
            sender,
            watch: Arc::default(),
            watches_probes: false,
            journal,
            unjournalled: None,
            has_warned_of_journal: false,
            farewell: Vec::new(),
            has_quit: false,
        }
    }

    pub fn run(mut self, typed_ahead: Vec<Msg>, events: &Receiver<Event>) -> Result<Vec<String>, Error> {
        let outcome = self.serve(typed_ahead, events);
        let is_kept = !self.app.document.changes.is_empty() && !self.has_warned_of_journal;
        match outcome {
            Ok(()) if self.has_quit => Ok(std::mem::take(&mut self.farewell)),
            _ if is_kept => Err(Error::Other("interrupted; the next start offers the unsaved edits back".into())),
            _ => Err(Error::Interrupted),
        }
    }

    fn serve(&mut self, typed_ahead: Vec<Msg>, events: &Receiver<Event>) -> io::Result<()> {
        /// Keys that are waiting share a frame, but a flood of them must not keep the screen still.
        const LONGEST_BATCH: Duration = Duration::from_millis(250);
        // Keys typed before the offer could be seen must not answer it.
        let abandoned = self.journal.find_abandoned();
        let typed_ahead = if abandoned.is_some() { Vec::new() } else { typed_ahead };
        abandoned.map(Msg::Abandoned).into_iter().chain(typed_ahead).try_for_each(|message| self.deliver(message))?;
        self.draw()?;
        self.start_background_work();

        while !self.has_quit {
            let is_watching = self.watches_probes && self.app.freshness == Freshness::Checking;
            let first = match events.recv_timeout(if is_watching { Duration::from_millis(500) } else { Duration::MAX })
            {
                Ok(event) => Some(event),
                Err(RecvTimeoutError::Timeout) => {
                    let slow = self.watch.progress().oldest.filter(|(_, age)| *age > Duration::from_secs(1));
                    slow.map(|(command, _)| Event::Message(Msg::Waiting(command)))
                }
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            };
            let started = Instant::now();
            for event in first.into_iter().chain(events.try_iter()) {
                match event {
                    Event::Ended => return Ok(()),
                    Event::Message(message) => self.deliver(message)?,
                    Event::Rechecked(result) => self.rechecked(result)?,
                    Event::Resumed => {
                        self.screen.take()?;
                        self.deliver(self.size_message())?;
                    }
                    Event::Loaded(_) => {}
                }
                if self.has_quit || started.elapsed() > LONGEST_BATCH {
                    break;
                }
            }
            self.draw()?;
        }
        Ok(())
    }

    fn draw(&mut self) -> io::Result<()> {
        if !self.has_quit {
            self.screen.draw(|frame| ui::view(&self.app, frame))?;
        }
        match self.write_journal() {
            Some(warning) => self.deliver(Msg::Warning(warning)).and_then(|()| self.draw()),
            None => Ok(()),
        }
    }

    /// Returns a warning the first time that it fails.
    fn write_journal(&mut self) -> Option<String> {
        let error = self.journal.record(&self.unjournalled.take()?).err()?;
        let is_first = !std::mem::replace(&mut self.has_warned_of_journal, true);
        is_first.then(|| format!("{}. Edits cannot be recovered after a crash: {error}", self.app.status.text))
    }

    fn size_message(&self) -> Msg {
        Msg::Resize(self.screen.size().0, self.screen.size().1)
    }

    fn start_background_work(&self) {
        let (project, tree, sender, watch) =
            (self.project.clone(), self.tree.clone(), self.sender.clone(), Arc::clone(&self.watch));
        let started = events::spawn(move || {
            // On Linux this lowers only this thread and what it starts, so keys never wait for a compiler.
            if cfg!(target_os = "linux") {
                _ = rustix::process::nice(10);
            }
            let elsewhere = project.defined_elsewhere(&tree);
            if !elsewhere.is_empty() {
                _ = sender.send(Event::Message(Msg::Elsewhere(elsewhere)));
            }
            if tree.is_cached {
                let fresh = project.load(Answers::Fresh, &watch);
                _ = sender.send(Event::Rechecked(
                    fresh.map(|fresh| Some(fresh).filter(|it| it.fingerprint != tree.fingerprint)),
                ));
            }
        });
        if let Err(error) = started {
            _ = self.sender.send(Event::Rechecked(Err(error)));
        }
    }

    fn rechecked(&mut self, result: Result<Option<Tree>, Error>) -> io::Result<()> {
        let checked = match result {
            Ok(None) => Checked::Same,
            Ok(Some(tree)) => {
                let open = &self.app.document.file;
                let mismatch = files::describe(&self.project, &tree, &open.path, open.bytes.as_deref()).mismatch;
                let file = Box::new(File { mismatch, ..open.clone() });
                self.tree = tree;
                Checked::Changed(self.tree.model.clone(), file)
            }
            Err(error) => Checked::Failed(error.reason()),
        };
        self.deliver(Msg::Checked(checked))
    }

    /// Gives the app a message, and then the answer to each effect that has one at once.
    fn deliver(&mut self, message: Msg) -> io::Result<()> {
        let mut waiting = VecDeque::from([message]);
        while let Some(mut message) = waiting.pop_front().filter(|_| !self.has_quit) {
            if let Msg::Resize(width, height) = message {
                self.screen.resize((width, height))?;
                message = self.size_message();
            }
            let path = self.app.document.file.path.clone();
            for effect in app::update(&mut self.app, message) {
                waiting.extend(self.carry_out(effect)?);
            }
            if self.app.document.file.path != path {
                self.write_journal();
                self.journal = Journal::new(&self.app.document.file.path);
                waiting.extend(self.journal.find_abandoned().map(Msg::Abandoned));
            }
        }
        Ok(())
    }

    fn carry_out(&mut self, effect: Effect) -> io::Result<Option<Msg>> {
        match effect {
            Effect::Save(request, config) => {
                // A save can hang or crash, and the edits must be safe before it does.
                self.write_journal();
                let outcome = files::save(&self.project, &self.tree, &request, &config);
                if let SaveOutcome::Done(file, true) = &outcome {
                    let what = if request.format == Format::Whole { "configuration written to" } else { "exported to" };
                    let line = format!("tconf: {what} {}", file.name);
                    self.farewell.retain(|earlier| *earlier != line);
                    self.farewell.push(line);
                }
                return Ok(Some(Msg::Saved(request, outcome)));
            }
            Effect::Open(path) => return Ok(Some(Msg::Opened(files::open(&self.project, &self.tree, &path)))),
            Effect::Solve { search, config, goal, budget, elsewhere } => {
                let sender = self.sender.clone();
                let solve = move || {
                    _ = sender
                        .send(Event::Message(Msg::Solved(search, Answer::find(&config, goal, &budget, &elsewhere))))
                };
                return Ok(events::spawn(solve).err().map(|error| Msg::Warning(error.reason())));
            }
            Effect::Journal(edits) => self.unjournalled = Some(edits),
            Effect::ForgetAbandoned => {
                self.write_journal();
                self.journal.forget_abandoned();
            }
            Effect::WatchProbes => self.watches_probes = true,
            Effect::Mouse(is_on) => self.screen.set_mouse(is_on),
            Effect::Redraw => {
                self.screen.take()?;
                return Ok(Some(self.size_message()));
            }
            Effect::Suspend => {
                self.write_journal();
                self.screen.suspend()?;
                return Ok(Some(self.size_message()));
            }
            Effect::Quit => self.has_quit = true,
        }
        Ok(None)
    }
}
