//! The one way to open, audit, lock and save a config.
//!
//! The menu, every command, every batch mode and the library go through [`ConfigFile`], so a rule about saving is
//! written once: in `save.rs` if it decides what is written, in `concerns.rs` if it is something to tell.

mod concerns;
mod generated;
mod header;
mod includes;
mod inputs;
pub mod journal;
mod keep;
mod lock;
mod save;
pub mod state;
pub(super) mod toolchain;
mod upgrade;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use inputs::ConfigText;
pub(super) use keep::BuildFragments;
use lock::FolderLock;
pub(super) use toolchain::Mismatch;
pub use upgrade::UpgradeReport;

use super::{Error, Project, Tree, paths};
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, Loaded, dot_config, other_prefix};
use crate::kconfig::model::Model;
use crate::kconfig::text::printable;
use crate::project::config_file::state::{FileState, Opened};
use crate::reason::upgrade::Rename;
use crate::reason::{self, Finding};

/// A config file, and the tree that it is read against.
#[derive(Debug)]
pub struct ConfigFile {
    project: Project,
    tree: Tree,
    file: FileState,
    /// `None` until a config has been opened or saved.
    baseline: Option<Baseline>,
    lock: Option<FolderLock>,
    /// The other file that the config was started from, resolved. No backup may replace it.
    started_from: Option<PathBuf>,
    /// The caller writes the generated files after saving.
    will_generate: bool,
}

/// The state of things at the last open or save.
#[derive(Debug)]
struct Baseline {
    config: Config,
    /// The lines that did not hold, and the name of the file that has them.
    findings: Vec<Finding>,
    source_name: String,
    /// The new names of some of those lines, once the menu has asked for them.
    renames: Vec<Rename>,
    toolchain_warning: Option<String>,
    relation: Relation,
}

/// How a baseline relates to the file on disk.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Relation {
    /// It was read from the file, or written to it.
    Same,
    /// It came from another file, such as a defconfig, and is to replace whatever this one holds.
    Replaces,
    /// The file also holds another writer's changes, which a save must keep.
    Merged,
}

impl ConfigFile {
    /// The project's config file. Nothing is read yet; saving now would replace it.
    pub fn new(project: Project, tree: Tree) -> Self {
        let mut this = Self {
            project,
            tree,
            file: FileState::default(),
            baseline: None,
            lock: None,
            started_from: None,
            will_generate: false,
        };
        this.file = this.state_of(&this.project.config_path, None);
        this
    }

    /// No build needs the file: see [`FileState::is_optional`].
    pub fn optional(mut self) -> Self {
        self.file.is_optional = true;
        self
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub fn model(&self) -> &Model {
        &self.tree.model
    }

    pub fn state(&self) -> &FileState {
        &self.file
    }

    /// Keeps other writers out from now on. A command calls it before [`Self::open`], so that its change is made to
    /// what the last writer left.
    pub fn lock(&mut self) -> Result<(), Error> {
        if self.lock.is_none() {
            self.lock = self.lock_folder_of(&self.file.path, lock::COMMAND_TIMEOUT)?;
        }
        Ok(())
    }

    /// Reads the file as it is now or, if there is none, what `make menuconfig` would start from.
    pub fn open(&mut self) -> Result<Opened, Error> {
        self.open_text(ConfigText::read(&self.file.path)?)
    }

    /// Goes on with another file, which must exist.
    pub fn switch_to(&mut self, path: &Path) -> Result<Opened, Error> {
        let opened = self.read(&ConfigText::require(path)?)?;
        self.file = opened.file.clone();
        self.set_baseline(&opened, Relation::Same);
        Ok(opened)
    }

    /// Reads the same bytes against another reading of the tree. If there was no file, the defaults that stand in for
    /// it are chosen again, since a probe may have picked them.
    pub fn reopen_on(&mut self, tree: Tree) -> Result<Opened, Error> {
        let known = self.file.bytes.clone().map(|bytes| ConfigText::decode(&self.file.path, bytes)).transpose()?;
        let earlier = std::mem::replace(&mut self.tree, tree);
        self.open_text(known).inspect_err(|_| self.tree = earlier)
    }

    /// Notes that the cached answers which the tree was read with have been run again, with the same result.
    pub fn confirm_answers(&mut self) {
        self.tree.answers = super::Answers::Fresh;
    }

    /// Starts from another file, such as a defconfig. Saving then replaces the config file.
    pub fn start_from(&mut self, text: &ConfigText) -> Result<Opened, Error> {
        let opened = self.read(text)?;
        self.set_baseline(&opened, Relation::Replaces);
        self.started_from = Some(paths::resolved(&text.path));
        Ok(opened)
    }

    /// Reads and audits any config against this tree, and changes nothing.
    pub fn read(&self, text: &ConfigText) -> Result<Opened, Error> {
        self.require_own_prefix(text)?;
        let listing = text.listing(self.model())?;
        let loaded = Loaded::new(self.tree.model.clone(), &listing);
        let findings = reason::audit(&loaded.config, &listing);
        let mut file = self.state_of(&text.path, Some(text.bytes.clone()));
        let mismatch = self.project.family.toolchain_mismatch(&self.project, &self.tree, &text.text);
        let mismatch = mismatch.filter(|it| it.is_certain || findings.iter().any(|finding| finding.is_loss));
        file.toolchain_warning = mismatch.map(|mismatch| format!("{} {}", file.name, mismatch.message));
        Ok(Opened { file, listing, loaded, findings })
    }

    /// Where the prefix is a guess, a wrong one would reset every setting to its default.
    fn require_own_prefix(&self, text: &ConfigText) -> Result<(), Error> {
        if self.project.own_build.is_none() {
            return Ok(());
        }
        // Against a dialect that the user named, one line is more likely a typing mistake.
        let least = if self.project.request.dialect.is_some() { 2 } else { 1 };
        let Some(prefix) = other_prefix(self.model(), &text.text, least) else { return Ok(()) };
        let describe = |prefix: &[u8]| match prefix {
            [] => "no prefix".to_owned(),
            _ => format!("the prefix {}", printable(prefix)),
        };
        let cause = format!(
            "its names have {}, and tconf expects {}. To keep its settings, run `CONFIG_={} tconf`",
            describe(prefix),
            describe(&self.model().dialect.output.prefix),
            printable(prefix)
        );
        Err(Error::file("use", &text.path, cause))
    }

    fn open_text(&mut self, own: Option<ConfigText>) -> Result<Opened, Error> {
        let absent = self.state_of(&self.file.path, None);
        let mut opened = match own {
            Some(text) => self.read(&text)?,
            None => match self.project.default_config(&self.tree) {
                Some(defaults) => {
                    let mut opened = self.read(&defaults)?;
                    opened.loaded.is_current = false;
                    opened.file = FileState { defaults: Some(opened.file.name), ..absent };
                    opened
                }
                // The demo starts as if from a saved file, whose values stay put as they do in a real project.
                None if self.file.is_optional => {
                    let text = dot_config(&Config::new(self.tree.model.clone()), None);
                    Opened { file: absent, ..self.read(&ConfigText::decode(&self.file.path, text.into())?)? }
                }
                None => {
                    let loaded = Loaded::nothing(self.tree.model.clone());
                    Opened { file: absent, listing: Listing::default(), loaded, findings: Vec::new() }
                }
            },
        };
        opened.file.is_optional = self.file.is_optional;
        self.file = opened.file.clone();
        self.set_baseline(&opened, Relation::Same);
        Ok(opened)
    }

    fn set_baseline(&mut self, opened: &Opened, relation: Relation) {
        let file = &opened.file;
        self.baseline = Some(Baseline {
            config: opened.loaded.config.clone(),
            findings: opened.findings.clone(),
            source_name: file.defaults.as_ref().unwrap_or(&file.name).clone(),
            renames: Vec::new(),
            toolchain_warning: file.toolchain_warning.clone(),
            relation,
        });
    }

    fn state_of(&self, path: &Path, bytes: Option<Arc<[u8]>>) -> FileState {
        let name = paths::shown_from(&self.project.request.directory, path);
        let lasting_file =
            self.project.family.persistent_fragment(&self.project).filter(|_| path == self.project.config_path);
        FileState { path: path.to_owned(), name, bytes, lasting_file, ..FileState::default() }
    }
}
