//! An app with a screen and a disk in memory.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use unicode_width::UnicodeWidthStr;

use crate::app::document::{Document, File};
use crate::app::key::Key;
use crate::app::settings::Settings;
use crate::app::topics::fix::Answer;
use crate::app::{App, Effect, Expect, Format, Freshness, Msg, SaveOutcome, SaveRequest, Start, update};
use crate::kconfig::eval::{Config, NamedEdit};
use crate::kconfig::model::Model;
use crate::kconfig::{demo, files, testing};

pub struct Harness {
    pub app: App,
    pub disk: BTreeMap<PathBuf, String>,
    pub journal: Vec<NamedEdit>,
    pub has_quit: bool,
    /// Leaves searches for a fix unanswered.
    pub is_slow: bool,
    size: (u16, u16),
}

pub fn file(name: &str, text: Option<&str>) -> File {
    File { path: name.into(), name: name.into(), bytes: text.map(|text| text.as_bytes().into()), ..File::default() }
}

impl Harness {
    /// The demo, with an up-to-date `.config` that has these `NAME=value` words.
    pub fn demo(settings: &str) -> Self {
        let config = testing::demo(settings);
        Self::on(
            config.shared_model(),
            file(".config", Some(&String::from_utf8(files::dot_config(&config, None)).unwrap())),
        )
    }

    pub fn demo_reading(text: &str) -> Self {
        Self::on(Arc::new(demo::model().unwrap()), file(".config", Some(text)))
    }

    pub fn on(model: Arc<Model>, file: File) -> Self {
        let disk = file.bytes.iter().map(|bytes| (file.path.clone(), String::from_utf8_lossy(bytes).into())).collect();
        let app = App::new(Start {
            document: Document::open(model, file).unwrap(),
            settings: Settings::standard(),
            headlines: Vec::new(),
            notices: Vec::new(),
            freshness: Freshness::Fresh,
            size: (80, 24),
        });
        Self { app, disk, journal: Vec::new(), has_quit: false, is_slow: false, size: (80, 24) }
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
                        waiting.push_back(Msg::Saved(request.clone(), self.save(&request, &config)))
                    }
                    Effect::Open(path) => {
                        waiting.push_back(Msg::Opened(self.read(&path).ok_or("there is no such file".into())))
                    }
                    Effect::Solve { search, config, goal, budget, elsewhere } if !self.is_slow => {
                        waiting.push_back(Msg::Solved(search, Answer::find(&config, goal, &budget, &elsewhere)));
                    }
                    Effect::Journal(edits) => self.journal = edits,
                    Effect::Quit => self.has_quit = true,
                    _ => {}
                }
            }
        }
        self
    }

    fn read(&self, path: &Path) -> Option<File> {
        self.disk.get(path).map(|text| file(path.to_str().unwrap(), Some(text)))
    }

    /// Nothing can be written under `full/`.
    fn save(&mut self, request: &SaveRequest, config: &Config) -> SaveOutcome {
        match (self.read(&request.path), &request.expect) {
            _ if request.path.starts_with("full") => return SaveOutcome::Failed("No space left on device".into()),
            (Some(present), Expect::Unchanged(known)) if present.bytes.as_ref() == Some(known) => {}
            (None, _) | (_, Expect::Anything) => {}
            (Some(present), _) => return SaveOutcome::Occupied(present),
        }
        let text = match &request.format {
            Format::Whole => files::dot_config(config, None),
            Format::Minimal => files::minimal(config),
            Format::Fragment(edits) => files::fragment(config, edits),
        };
        self.disk.insert(request.path.clone(), String::from_utf8_lossy(&text).into());
        SaveOutcome::Done(self.read(&request.path).unwrap(), true)
    }

    pub fn stored(&self, name: &str) -> &str {
        &self.disk[Path::new(name)]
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
