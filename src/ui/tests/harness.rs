//! An app with a screen in memory, and the real [`ConfigFile`] on a temporary folder.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

use crate::app::document::Document;
use crate::app::input::key::Key;
use crate::app::settings::Settings;
use crate::app::views::topics::fix::Answer;
use crate::app::{App, Checked, Effect, Freshness, Msg, Provisional, Start, update};
use crate::kconfig::eval::NamedEdit;
use crate::kconfig::model::Model;
use crate::kconfig::{demo, files, testing};
use crate::project::{Answers, ConfigFile, Project, Tree, Watch};
use crate::terminal;

pub struct Harness {
    pub app: App,
    pub file: ConfigFile,
    folder: TempDir,
    pub journal: Vec<NamedEdit>,
    pub has_quit: bool,
    /// Leaves work for other threads unanswered.
    pub is_slow: bool,
    /// The outcomes of the jobs for a machine that were done meanwhile.
    pub held_back: Vec<Msg>,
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
            export_folder: file.project().export_folder(),
        });
        Self {
            app,
            file,
            folder,
            journal: Vec::new(),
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
            for effect in update(&mut self.app, message) {
                match effect {
                    Effect::Save(request, config) => {
                        waiting.push_back(terminal::files::save(&mut self.file, &request, &config))
                    }
                    Effect::Open(path) => waiting.push_back(terminal::files::open(&mut self.file, &path)),
                    Effect::ReadFragment(path) => waiting.push_back(terminal::files::read_fragment(&self.file, &path)),
                    Effect::Reread => waiting.push_back(terminal::files::reread(&mut self.file)),
                    Effect::Solve { search, config, wanted, budget, hints } if !self.is_slow => {
                        waiting.push_back(Msg::Solved(search, Answer::find(&config, wanted, &budget, &hints)));
                    }
                    Effect::Upgrade(bytes, config) => {
                        waiting.push_back(terminal::files::upgrade_report(&mut self.file, bytes, &config))
                    }
                    Effect::Journal(edits) => self.journal = edits,
                    Effect::Hook(step) => waiting.push_back(terminal::hook::take_step(self.file.project(), step)),
                    Effect::IndexDrivers { may_build } if !self.is_slow => {
                        let (source, (sender, told)) = (self.file.project().require_driver_index(), mpsc::channel());
                        terminal::drivers::load_index(source, may_build, |message| _ = sender.send(message));
                        waiting.extend(told.try_iter());
                    }
                    Effect::ForMachine(job) => {
                        let outcome = terminal::drivers::run(self.file.project(), &Watch::default(), *job);
                        if self.is_slow { self.held_back.push(outcome) } else { waiting.push_back(outcome) }
                    }
                    Effect::Quit => self.has_quit = true,
                    _ => {}
                }
            }
        }
        self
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
                self.app.config().value(testing::symbol(self.app.config(), name)).to_string(),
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
        assert!(
            self.screen().lines().any(|line| line.starts_with(" > ") && line.contains(text)),
            "not on `{text}` in\n{}",
            self.screen()
        );
        self
    }

    pub fn go_to(&mut self, name: &str) -> &mut Self {
        self.keys(&format!("/{name}<enter>"))
    }
}
