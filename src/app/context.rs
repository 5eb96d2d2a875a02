//! What all screens share: the document, the settings, the dialog and the status line.

use std::collections::VecDeque;
use std::path::PathBuf;

use super::action::Action;
use super::command::{Command, PendingSave, Purpose, Route, Wanted};
use super::dialog::{Answer, Dialog};
use super::document::Document;
use super::document::comparison::Comparison;
use super::freshness::Freshness;
use super::job::{Job, JobId, Running, Work};
use super::message::{Effect, Indexing};
use super::settings::Settings;
use super::tour::Tour;
use crate::drivers::index::Facts;
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, NodeId};
use crate::project::config_file::state::ListSource;
use crate::reason::fix::Budget;
use crate::reason::merge::Check;
use crate::reason::requirements::List;
use crate::reason::why::{Hints, Lookups};
use crate::report::{Row, Text};
use crate::search::Index;

/// The line that answers the last key.
#[derive(Debug, Clone, Default)]
pub struct Status {
    pub text: Text,
    /// The keys that matter now. They stay in sight when the text has to be cut.
    pub keys: Vec<String>,
    pub is_warning: bool,
}

/// Saves wait in a queue until the probes have ended.
#[derive(Default)]
pub struct Saves {
    pub queue: VecDeque<PendingSave>,
    /// The one whose outcome is awaited.
    pub running: Option<PendingSave>,
    /// What was said just before a save, which the save's own message must not hide.
    pub earlier_status: Option<Status>,
}

/// What prompts for a path start with.
#[derive(Default)]
pub struct Paths {
    /// The config file that the build uses.
    pub build_config: PathBuf,
    pub export_folder: PathBuf,
    /// As they were typed last.
    pub device_list: Vec<u8>,
    pub module_list: Vec<u8>,
    pub other_config: Vec<u8>,
}

pub struct Context {
    pub document: Document,
    /// Counts the changes of the document's config.
    pub revision: u64,
    pub settings: Settings,
    pub dialog: Option<Dialog>,
    pub status: Status,
    pub size: (u16, u16),
    pub shows_hidden: bool,
    pub freshness: Freshness,
    pub saves: Saves,
    pub paths: Paths,
    /// What there was to say about the tree and the settings.
    pub notices: Vec<String>,
    /// The fragments that were merged, each with the lines that were not applied.
    pub merges: Vec<Check>,
    /// Edits that the probes' answers ruled out. They are named again on leaving, which may follow at once.
    pub overruled: Vec<String>,
    /// What the last key asked for, if that was refused.
    pub refused: Option<Wanted>,
    /// Why the rows of the last change in bulk that were refused could not be changed.
    pub not_applied: Vec<Text>,
    /// The config that is being compared with.
    pub other: Option<Comparison>,
    /// The lists of requirements that can be opened, once they have been looked for.
    pub lists: Option<Vec<(ListSource, List)>>,
    /// Only the demo has one.
    pub tour: Option<Tour>,
    /// Made when it is first needed.
    pub search_index: Option<Index>,
    /// The tree has sources for a driver index.
    pub has_drivers: bool,
    pub drivers: Indexing,
    /// What has been looked up so far.
    pub hints: Hints,
    pub looked_up: Lookups,
    /// The text of the screen in front is out of date.
    pub is_dirty: bool,
    pub effects: Vec<Effect>,
    /// For the app to carry out, once the screen or task that asks has returned.
    pub commands: VecDeque<Command>,
    last_job: JobId,
}

impl Context {
    pub fn new(mut document: Document, settings: Settings, freshness: Freshness, size: (u16, u16)) -> Self {
        document.is_final = !freshness.is_waiting();
        Self {
            paths: Paths { build_config: document.file.path.clone(), ..Paths::default() },
            document,
            revision: 0,
            settings,
            dialog: None,
            status: Status::default(),
            size,
            shows_hidden: false,
            freshness,
            saves: Saves::default(),
            notices: Vec::new(),
            merges: Vec::new(),
            overruled: Vec::new(),
            refused: None,
            not_applied: Vec::new(),
            other: None,
            lists: None,
            tour: None,
            search_index: None,
            has_drivers: false,
            drivers: Indexing::default(),
            hints: Hints::default(),
            looked_up: Lookups::default(),
            is_dirty: true,
            effects: Vec::new(),
            commands: VecDeque::new(),
            last_job: JobId::default(),
        }
    }

    pub fn config(&self) -> &Config {
        &self.document.config
    }

    pub fn model(&self) -> &Model {
        self.document.config.model()
    }

    /// False for an action that means nothing in this project, or not now.
    pub fn applies(&self, action: Action) -> bool {
        match action {
            Action::Module => self.model().modules.is_some(),
            Action::Hardware => self.has_drivers,
            Action::Take => self.other.is_some(),
            Action::Hook => self.tour.is_none(),
            _ => true,
        }
    }

    pub fn say(&mut self, text: impl Into<Text>) {
        self.status = Status { text: text.into(), keys: Vec::new(), is_warning: false };
    }

    pub fn warn(&mut self, text: impl Into<Text>) {
        self.status = Status { text: text.into(), keys: Vec::new(), is_warning: true };
    }

    /// Adds the key of an action to the status line, with a few words: `c to review`.
    pub fn offer(&mut self, action: Action, purpose: &str) {
        self.status.keys.push(format!("{} {purpose}", self.settings.keymap.label(action)));
    }

    pub fn ask(&mut self, title: &str, text: Vec<Row>, answers: Vec<Answer>) {
        self.dialog = Some(Dialog::question(title, text, answers));
    }

    pub fn ask_text(&mut self, title: &str, text: Vec<Row>, purpose: Purpose, initial: &[u8]) {
        self.dialog = Some(Dialog::input(title, text, purpose, initial));
    }

    /// Keeps the open field, and says why its text cannot be used.
    pub fn refuse_input(&mut self, reason: String) {
        match &mut self.dialog {
            Some(dialog) => dialog.refuse(reason),
            None => self.warn(reason),
        }
    }

    pub fn run(&mut self, command: Command) {
        self.commands.push_back(command);
    }

    pub fn open(&mut self, route: Route) {
        self.run(Command::Open(route));
    }

    /// Has the work done on another thread, on the config as it is now.
    pub fn start(&mut self, work: Work) -> Running {
        self.last_job.0 += 1;
        let id = self.last_job;
        let budget = Budget::new(work.time_limit());
        self.effects.push(Effect::Run(Box::new(Job {
            id,
            work,
            config: self.config().clone(),
            spared: self.document.spared(),
            budget: budget.clone(),
        })));
        Running { id, revision: self.revision, budget }
    }

    /// The hints so far. Those of `lookups` that are missing are asked for, and the screen is made again with them.
    pub fn hints_for(&mut self, lookups: Lookups) -> Hints {
        let missing = self.looked_up.add(lookups);
        if missing != Lookups::default() {
            self.effects.push(Effect::LookUp(missing));
        }
        Hints { source: Some(self.document.source.clone()), ..self.hints.clone() }
    }

    /// Asks for the lists, if that has not been done.
    pub fn load_lists(&mut self) {
        if self.lists.is_none() {
            self.lists = Some(Vec::new());
            self.effects.push(Effect::FindLists);
        }
    }

    /// Builds the search index, if that has not been done.
    pub fn prepare_search(&mut self) {
        if self.search_index.is_none() {
            self.search_index = Some(Index::new(self.model()));
            self.effects.push(Effect::ReadDefconfigs);
        }
    }

    /// Asks for the driver index. Unless `may_build`, only a cached one is loaded.
    pub fn load_drivers(&mut self, may_build: bool) {
        let is_missing = match self.drivers {
            Indexing::Unasked => true,
            Indexing::NotCached => may_build,
            _ => false,
        };
        if is_missing {
            self.drivers = Indexing::Asked;
            self.effects.push(Effect::IndexDrivers { may_build });
        }
    }

    /// What the entry's option builds, if the driver index has been loaded.
    pub fn built_by(&self, node: NodeId) -> Option<Facts> {
        let model = self.model();
        let option = model[node].symbol().filter(|&symbol| model.is_option(symbol))?;
        Some(self.drivers.ready()?.facts(model, option)).filter(|facts| !facts.files.is_empty())
    }
}
