//! An app with a screen in memory, and the real [`ConfigFile`] and [`Journal`] in temporary folders.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

use crate::app::document::Document;
use crate::app::freshness::{Freshness, Provisional};
use crate::app::input::key::Key;
use crate::app::settings::Settings;
use crate::app::settings::theme::Part;
use crate::app::{App, Checked, Effect, Msg, Start, update};
use crate::kconfig::eval::NamedEdit;
use crate::kconfig::model::Model;
use crate::kconfig::{demo, files, testing};
use crate::project::config_file::journal::Journal;
use crate::project::{Answers, ConfigFile, Project, Tree, Watch};
use crate::terminal::{self, jobs};

pub struct Harness {
    pub app: App,
    pub file: ConfigFile,
    folder: TempDir,
    journal: Journal,
    journal_folder: TempDir,
    pub has_quit: bool,
    /// Keeps work for other threads in `held_back`.
    pub is_slow: bool,
    pub held_back: Vec<Effect>,
    /// The effects that need a terminal or running probes.
    pub recorded: Vec<Effect>,
    size: (u16, u16),
}

impl Harness {
    /// The demo, with an up-to-date `.config` that has these `NAME=value` words.
    pub fn demo(settings: &str) -> Self {
        let config = testing::demo(settings);
        Self::on(config.shared_model(), Some(&files::dot_config(&config, None)))
    }

    pub fn demo_reading(text: &str) -> Self {
        Self::on(Arc::new(demo::model().unwrap()), Some(text.as_bytes()))
    }

    /// With these bytes in `.config`, or with no such file.
    pub fn on(model: Arc<Model>, config: Option<&[u8]>) -> Self {
        Self::on_tree(Tree::in_memory(model), config)
    }

    pub fn on_tree(tree: Tree, config: Option<&[u8]>) -> Self {
        Self::in_folder(|folder| {
            config.into_iter().for_each(|bytes| std::fs::write(folder.join(".config"), bytes).unwrap());
            ConfigFile::new(Project::without_tree(folder, ".config"), tree)
        })
    }

    /// `prepare` fills the folder, and finds the config in it.
    pub fn in_folder(prepare: impl FnOnce(PathBuf) -> ConfigFile) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut file = prepare(folder.path().to_owned());
        let app = App::new(Start {
            document: Document::new(file.open().unwrap()),
            settings: Settings::standard(),
            headlines: Vec::new(),
            notices: Vec::new(),
            freshness: match file.tree().answers {
                Answers::Fresh => Freshness::Fresh,
                Answers::Cached => Freshness::Checking,
                Answers::Provisional => Freshness::Provisional(Provisional::new(file.model())),
            },
            size: (80, 24),
            has_drivers: file.project().driver_index().is_some(),
            is_demo: false,
            export_folder: file.project().export_folder(),
        });
        let journal_folder = tempfile::tempdir().unwrap();
        Self {
            journal: Journal::in_folder(Some(journal_folder.path().into()), &file.state().path),
            journal_folder,
            app,
            file,
            folder,
            recorded: Vec::new(),
            has_quit: false,
            is_slow: false,
            held_back: Vec::new(),
            size: (80, 24),
        }
    }

    /// The probes have ended, and the tree now reads as this model.
    pub fn settle_on(&mut self, model: Arc<Model>) -> &mut Self {
        let opened = Box::new(self.file.reopen_on(Tree::in_memory(model)).unwrap());
        self.send(Msg::Checked(Checked::Changed { opened, messages: Vec::new() }))
    }

    /// Characters, and names such as `<enter>`.
    pub fn keys(&mut self, mut keys: &str) -> &mut Self {
        while let Some(first) = keys.chars().next() {
            let (key, rest) = match keys.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
                Some((name, rest)) => (name.parse().unwrap(), rest),
                None => (Key::Char(first), &keys[first.len_utf8()..]),
            };
            self.send(Msg::Key(key));
            keys = rest;
        }
        self
    }

    pub fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        self.size = (width, height);
        self.send(Msg::Resize(width, height))
    }

    pub fn send(&mut self, message: Msg) -> &mut Self {
        let mut waiting = VecDeque::from([message]);
        while let Some(message) = waiting.pop_front() {
            let path = self.app.context.document.file.path.clone();
            for effect in update(&mut self.app, message) {
                let is_background = matches!(effect, Effect::Run(_) | Effect::LookUp(_) | Effect::IndexDrivers { .. });
                if is_background && self.is_slow {
                    self.held_back.push(effect);
                } else {
                    waiting.extend(self.carry_out(effect));
                }
            }
            if self.app.context.document.file.path != path {
                self.journal = self.new_journal();
                waiting.extend(self.journal.find_unsaved().map(Msg::Unsaved));
            }
        }
        self
    }

    /// Returns the answers, which the app has not seen yet.
    pub fn carry_out(&mut self, effect: Effect) -> Vec<Msg> {
        let watch = Watch::default();
        let mut answers = Vec::new();
        match effect {
            Effect::Save(request, config) => answers.push(terminal::files::save(&mut self.file, &request, &config)),
            Effect::Open(path) => answers.push(terminal::files::open(&mut self.file, &path)),
            Effect::ReadFragment(path) => answers.push(terminal::files::read_fragment(&self.file, &path)),
            Effect::FindUsualConfigs => answers.push(terminal::files::usual_configs(&self.file)),
            Effect::ReadOtherConfig(path) => answers.push(terminal::files::read_other_config(&self.file, &path)),
            Effect::Complete(typed) => answers.push(Msg::Completions(self.file.project().completions(&typed))),
            Effect::FindLists => answers.push(terminal::files::find_lists(&self.file)),
            Effect::ReadList(path) => answers.push(terminal::files::read_list(&self.file, &path)),
            Effect::RememberList { source, forgets } => {
                answers.push(terminal::files::remember_list(&mut self.file, source, forgets))
            }
            Effect::Reread => answers.push(terminal::files::reread(&mut self.file)),
            Effect::Run(job) => answers.push(jobs::run(self.file.project(), &watch, *job)),
            Effect::LookUp(lookups) => {
                let hints = self.file.project().look_up(self.file.tree(), &lookups, &watch);
                answers.push(Msg::Hints(Box::new(hints)));
            }
            Effect::IndexDrivers { may_build } => {
                let (sender, told) = mpsc::channel();
                let source = self.file.project().require_driver_index();
                jobs::load_index(source, may_build, |message| sender.send(message).unwrap());
                answers.extend(told.try_iter());
            }
            Effect::Hook(step) => answers.push(terminal::hook::take_step(self.file.project(), step)),
            Effect::Journal(edits) => self.journal.record(&edits).unwrap(),
            Effect::RemoveOfferedJournal => self.journal.remove_offered(),
            Effect::Quit => self.has_quit = true,
            Effect::ReadDefconfigs => {}
            Effect::WatchProbes | Effect::Mouse(_) | Effect::Redraw | Effect::Suspend => self.recorded.push(effect),
        }
        answers
    }

    /// Does the work that was held back, and returns its answers, which the app has not seen yet.
    pub fn finish_held_back(&mut self) -> Vec<Msg> {
        std::mem::take(&mut self.held_back).into_iter().flat_map(|effect| self.carry_out(effect)).collect()
    }

    pub fn send_all(&mut self, messages: Vec<Msg>) -> &mut Self {
        for message in messages {
            self.send(message);
        }
        self
    }

    fn new_journal(&self) -> Journal {
        Journal::in_folder(Some(self.journal_folder.path().into()), &self.app.context.document.file.path)
    }

    /// The edits that another run would find on the disk for the open file.
    pub fn journal(&self) -> Vec<NamedEdit> {
        self.new_journal().find_unsaved().map_or(Vec::new(), |unsaved| unsaved.edits)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Empty, if there is no such file.
    pub fn stored(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap_or_default()).into_owned()
    }

    pub fn buffer(&self) -> Buffer {
        let mut terminal = Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        terminal.draw(|frame| crate::ui::view(&self.app, frame)).unwrap().buffer.clone()
    }

    pub fn screen(&self) -> String {
        let buffer = self.buffer();
        let line = |y| {
            let (mut text, mut x) = (String::new(), 0);
            while x < buffer.area.width {
                text += buffer[(x, y)].symbol();
                x += buffer[(x, y)].symbol().width().max(1) as u16;
            }
            text.trim_end().to_owned() + "\n"
        };
        (0..buffer.area.height).map(line).collect()
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        assert!(self.screen().contains(text), "no `{text}` in\n{}", self.screen());
        self
    }

    #[track_caller]
    pub fn lacks(&mut self, text: &str) -> &mut Self {
        assert!(!self.screen().contains(text), "`{text}` in\n{}", self.screen());
        self
    }

    /// `settings` are `NAME=value` words.
    #[track_caller]
    pub fn has(&mut self, settings: &str) -> &mut Self {
        for (name, value) in settings.split(' ').map(|setting| setting.split_once('=').unwrap()) {
            assert_eq!(
                self.app.context.config().value(testing::symbol(self.app.context.config(), name)).to_string(),
                value,
                "{name}\n{}",
                self.screen()
            );
        }
        self
    }

    /// The text of the row that the cursor is on.
    #[track_caller]
    pub fn is_on(&mut self, text: &str) -> &mut Self {
        let buffer = self.buffer();
        let list = self.app.layout().list;
        let cursor = self.app.context.settings.theme.style(Part::Cursor).bg;
        let has_cursor =
            |y: u16| (list.top()..list.bottom()).contains(&y) && Some(buffer[(list.x + 1, y)].bg) == cursor;
        assert!(
            (0..).zip(self.screen().lines()).any(|(y, line)| has_cursor(y) && line.contains(text)),
            "not on `{text}` in\n{}",
            self.screen()
        );
        self
    }

    pub fn go_to(&mut self, name: &str) -> &mut Self {
        self.keys(&format!("/{name}<enter>"))
    }
}
