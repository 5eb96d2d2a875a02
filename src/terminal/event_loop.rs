//! The loop that runs while the menu is open.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::events::{self, Event};
use super::screen::Screen;
use super::startup::{Loading, Started};
use super::{files, jobs};
use crate::app::document::Document;
use crate::app::freshness::{Freshness, Progress, Provisional};
use crate::app::input::key::Key;
use crate::app::settings::Settings;
use crate::app::{self, App, Checked, Effect, Indexing, Msg, Start};
use crate::kconfig::eval::NamedEdit;
use crate::project::config_file::journal::Journal;
use crate::project::config_file::state::{ConcernKind, Format, SaveOutcome, Saved};
use crate::project::{Answers, ConfigFile, Error, Tree};
use crate::report;
use crate::ui;

/// A key that comes again within this time is being held. Keyboards repeat about thirty times a second.
const REPEAT_TIME: Duration = Duration::from_millis(50);
const IDLE_TIME: Duration = Duration::from_millis(70);

pub struct EventLoop {
    app: App,
    screen: Screen,
    file: ConfigFile,
    sender: Sender<Event>,
    loading: Loading,
    /// The app wants to know how far the probes are.
    watches_probes: bool,
    journal: Journal,
    /// What the journal is to hold. It is written after the frame, so that no key waits for the disk.
    unjournalled: Option<Vec<NamedEdit>>,
    has_warned_of_journal: bool,
    /// The lines to print once the terminal has been restored, each with the kind of its concern if it is one.
    summary: Vec<(Option<ConcernKind>, String)>,
    /// Why the tree could not be read after its provisional menu had opened.
    failure: Option<Error>,
    has_quit: bool,
}

impl Drop for EventLoop {
    fn drop(&mut self) {
        self.write_journal();
    }
}

fn messages_of(tree: &Tree) -> Vec<String> {
    tree.messages.iter().map(|message| message.text().to_owned()).collect()
}

impl EventLoop {
    pub fn new(
        Started { file, opened }: Started,
        loading: Loading,
        settings: Settings,
        settings_mistake: Option<String>,
        screen: Screen,
        sender: Sender<Event>,
    ) -> Self {
        let tree = file.tree();
        let (freshness, skipped) = match tree.answers {
            Answers::Fresh => (Freshness::Fresh, report::why::skipped_commands(&tree.model)),
            Answers::Cached => (Freshness::Checking, None),
            Answers::Provisional => (Freshness::Provisional(Provisional::new(&tree.model)), None),
        };
        let app = App::new(Start {
            document: Document::new(opened),
            settings,
            headlines: settings_mistake.into_iter().chain(file.project().notes.clone()).chain(skipped).collect(),
            notices: messages_of(tree),
            freshness,
            size: screen.size(),
            is_demo: loading.is_demo,
            has_drivers: file.project().driver_index().is_some(),
            export_folder: file.project().export_folder(),
        });
        Self {
            watches_probes: app.context.freshness.is_provisional(),
            journal: Journal::new(&file.state().path),
            app,
            screen,
            file,
            sender,
            loading,
            unjournalled: None,
            has_warned_of_journal: false,
            summary: Vec::new(),
            failure: None,
            has_quit: false,
        }
    }

    pub fn run(mut self, typed_ahead: Vec<Msg>, events: &Receiver<Event>) -> Result<Vec<String>, Error> {
        let outcome = self.serve(typed_ahead, events);
        let is_kept = self.app.context.document.has_unsaved_edits() && !self.has_warned_of_journal;
        const OFFERED_BACK: &str = "the next start offers the unsaved edits back";
        match (outcome, self.failure.take()) {
            (_, Some(error)) if is_kept => Err(Error::Other(format!("{}\ntconf: {OFFERED_BACK}", error.reason()))),
            (_, Some(error)) => Err(error),
            (Ok(()), None) if self.has_quit => {
                let overruled =
                    self.app.context.overruled.iter().map(|reason| format!("tconf: warning: not applied: {reason}"));
                Ok(overruled.chain(self.summary.drain(..).map(|(_, line)| line)).collect())
            }
            _ if is_kept => Err(Error::Other(format!("interrupted; {OFFERED_BACK}"))),
            _ => Err(Error::Interrupted),
        }
    }

    fn serve(&mut self, typed_ahead: Vec<Msg>, events: &Receiver<Event>) -> io::Result<()> {
        /// Keys that are waiting share a frame, but a flood of them must not keep the screen still.
        const MAX_BATCH: Duration = Duration::from_millis(250);
        // Keys typed before the offer could be seen must not answer it.
        let unsaved = self.journal.find_unsaved();
        let typed_ahead = if unsaved.is_some() { Vec::new() } else { typed_ahead };
        unsaved.map(Msg::Unsaved).into_iter().chain(typed_ahead).try_for_each(|message| self.deliver(message))?;
        self.draw()?;
        self.start_background_work();

        let mut last_key: Option<(Key, Instant)> = None;
        while !self.has_quit {
            let is_watching = self.watches_probes && self.app.context.freshness.is_waiting();
            let (timeout, on_timeout) = if self.app.awaits_idle() {
                (IDLE_TIME, Msg::Idle)
            } else if is_watching {
                (Duration::from_millis(300), Msg::Progress(self.progress()))
            } else {
                (Duration::MAX, Msg::Idle)
            };
            let first = match events.recv_timeout(timeout) {
                Ok(event) => Some(event),
                Err(RecvTimeoutError::Timeout) => Some(Event::Message(on_timeout)),
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            };
            let started = Instant::now();
            for event in first.into_iter().chain(events.try_iter()) {
                match event {
                    Event::Ended => return Ok(()),
                    Event::Message(Msg::Key(key)) => {
                        let is_held = last_key.is_some_and(|(last, at)| last == key && at.elapsed() < REPEAT_TIME);
                        last_key = Some((key, Instant::now()));
                        self.deliver(if is_held { Msg::Repeat(key) } else { Msg::Key(key) })?;
                    }
                    Event::Message(message) => self.deliver(message)?,
                    Event::Loaded(result) => self.probes_ended(result)?,
                    Event::Stop => self.screen.stop()?,
                    Event::Resumed => {
                        self.screen.take()?;
                        self.deliver(self.size_message())?;
                    }
                    Event::Provisional(_) => {}
                }
                if self.has_quit || started.elapsed() > MAX_BATCH {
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
        is_first.then(|| format!("{}. Edits cannot be recovered after a crash: {error}", self.app.context.status.text))
    }

    fn size_message(&self) -> Msg {
        Msg::Resize(self.screen.size().0, self.screen.size().1)
    }

    fn progress(&self) -> Progress {
        let progress = self.loading.watch.progress();
        let slow_command = progress.oldest.filter(|(_, age)| *age > Duration::from_secs(1)).map(|(command, _)| command);
        Progress { finished: progress.finished, expected: progress.expected, slow_command }
    }

    /// What can wait until the first menu has been drawn.
    fn start_background_work(&self) {
        self.cache_model();
        let tree = self.file.tree().clone();
        if tree.answers != Answers::Cached {
            return;
        }
        let started = self.loading.in_background(move |project, watch| {
            events::lower_priority();
            Some(Event::Loaded(project.recheck(&tree, watch)))
        });
        if let Err(error) = started {
            _ = self.sender.send(Event::Loaded(Err(error)));
        }
    }

    /// Only the menu does this, so that no batch mode pays for it.
    fn cache_model(&self) {
        if let Some(job) = self.file.tree().caching_job() {
            _ = events::spawn(move || {
                events::lower_priority();
                job();
            });
        }
    }

    fn probes_ended(&mut self, result: Result<Option<Tree>, Error>) -> io::Result<()> {
        let checked = match result.and_then(|tree| tree.map(|tree| self.file.reopen_on(tree)).transpose()) {
            Ok(None) => {
                self.file.confirm_answers();
                Checked::Same
            }
            Ok(Some(opened)) => Checked::Changed { opened: Box::new(opened), messages: messages_of(self.file.tree()) },
            // Nothing can be saved from provisional values, so the menu ends. The journal keeps the edits.
            Err(error) if self.app.context.freshness.is_provisional() => {
                self.failure = Some(error);
                self.has_quit = true;
                return Ok(());
            }
            Err(error) => Checked::Failed(error.reason()),
        };
        let has_new_tree = matches!(checked, Checked::Changed { .. });
        self.deliver(Msg::Checked(checked))?;
        // Only now, so that the encoded copy is not in memory beside both models.
        if has_new_tree {
            self.cache_model();
        }
        Ok(())
    }

    /// A save may be followed by quitting at once, so its warnings are printed as well as shown.
    fn add_to_summary(&mut self, saved: &Saved, format: &Format) {
        let what = if *format == Format::Whole { "configuration written to" } else { "exported to" };
        if *format == Format::Kept {
            // That step has now been taken.
            self.summary.retain(|&(kind, _)| kind != Some(ConcernKind::NextStep));
        }
        let warnings = saved.concerns.iter().map(|concern| (Some(concern.kind), concern.warning()));
        for line in warnings.chain([(None, format!("tconf: {what} {}", saved.file.name))]) {
            self.summary.retain(|earlier| *earlier != line);
            self.summary.push(line);
        }
    }

    /// Gives the app a message, and then the answer to each effect that has one at once.
    fn deliver(&mut self, message: Msg) -> io::Result<()> {
        let mut waiting = VecDeque::from([message]);
        while !self.has_quit
            && let Some(mut message) = waiting.pop_front()
        {
            if let Msg::Resize(width, height) = message {
                self.screen.resize((width, height))?;
                message = self.size_message();
            }
            let path = self.app.context.document.file.path.clone();
            for effect in app::update(&mut self.app, message) {
                waiting.extend(self.carry_out(effect)?);
            }
            if self.app.context.document.file.path != path {
                self.write_journal();
                self.journal = Journal::new(&self.app.context.document.file.path);
                waiting.extend(self.journal.find_unsaved().map(Msg::Unsaved));
            }
        }
        Ok(())
    }

    fn carry_out(&mut self, effect: Effect) -> io::Result<Option<Msg>> {
        match effect {
            Effect::Save(request, config) => {
                // A save can hang or crash, and the edits must be safe before it does.
                self.write_journal();
                let message = files::save(&mut self.file, &request, &config);
                if let Msg::Saved(Ok(SaveOutcome::Done(saved @ Saved { was_written: true, .. }))) = &message {
                    self.add_to_summary(saved, &request.format);
                }
                return Ok(Some(message));
            }
            Effect::Open(path) => return Ok(Some(files::open(&mut self.file, &path))),
            Effect::ReadFragment(path) => return Ok(Some(files::read_fragment(&self.file, &path))),
            Effect::FindUsualConfigs => return Ok(Some(files::usual_configs(&self.file))),
            Effect::ReadOtherConfig(path) => return Ok(Some(files::read_other_config(&self.file, &path))),
            Effect::Complete(typed) => return Ok(Some(Msg::Completions(self.file.project().completions(&typed)))),
            Effect::FindLists => return Ok(Some(files::find_lists(&self.file))),
            Effect::ReadList(path) => return Ok(Some(files::read_list(&self.file, &path))),
            Effect::RememberList { source, forgets } => {
                return Ok(Some(files::remember_list(&mut self.file, source, forgets)));
            }
            Effect::Reread => return Ok(Some(files::reread(&mut self.file))),
            Effect::LookUp(lookups) => {
                let tree = self.file.tree().clone();
                let started = self.loading.in_background(move |project, watch| {
                    Some(Event::Message(Msg::Hints(Box::new(project.look_up(&tree, &lookups, watch)))))
                });
                return Ok(started.err().map(|error| Msg::Warning(error.reason())));
            }
            Effect::Journal(edits) => self.unjournalled = Some(edits),
            Effect::RemoveOfferedJournal => {
                let warning = self.write_journal();
                // The other journal is the only copy of its edits until this run's own has been written.
                if !self.has_warned_of_journal || !self.app.context.document.has_unsaved_edits() {
                    self.journal.remove_offered();
                }
                return Ok(warning.map(Msg::Warning));
            }
            Effect::WatchProbes => self.watches_probes = true,
            Effect::Hook(step) => return Ok(Some(super::hook::take_step(self.file.project(), step))),
            Effect::IndexDrivers { may_build } => {
                let source = self.file.project().require_driver_index();
                let sender = self.sender.clone();
                let load = move || {
                    events::lower_priority();
                    jobs::load_index(source, may_build, |message| _ = sender.send(Event::Message(message)));
                };
                return Ok(events::spawn(load).err().map(|error| Msg::Indexing(Indexing::Absent(error.reason()))));
            }
            Effect::Run(job) => {
                let run = |project: &_, watch: &_| Some(Event::Message(jobs::run(project, watch, *job)));
                return Ok(self.loading.in_background(run).err().map(|error| Msg::Warning(error.reason())));
            }
            Effect::ReadDefconfigs => {
                return Ok(Some(Msg::Defconfigs(self.file.project().defconfig_counts(self.app.context.model()))));
            }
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
