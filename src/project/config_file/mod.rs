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
mod remembered;
mod save;
pub mod state;
mod upgrade;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use inputs::ConfigText;
pub(super) use keep::BuildFragments;
use lock::FolderLock;

use super::toolchain::Mismatch;
use super::{Answers, Error, Project, Tree, paths};
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, Loaded, dot_config, other_prefix};
use crate::kconfig::model::Model;
use crate::kconfig::text::printable;
use crate::project::config_file::state::{FileState, Opened};
use crate::reason::upgrade::{Audit, Loss, LossCause};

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
    /// What became of the lines of the file that was read, and its name. `None` after a save.
    audit: Option<(Arc<Audit>, String)>,
    toolchain_warning: Option<String>,
    toolchain_lines: Vec<usize>,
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
        self.tree.answers = Answers::Fresh;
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
        let config = Arc::new(loaded.config.clone());
        // What does not hold under provisional values means nothing.
        let is_provisional = self.tree.answers == Answers::Provisional;
        let audit = if is_provisional { Audit::empty(config) } else { Audit::new(config, &listing, &text.text, None) };
        let mut file = self.state_of(&text.path, Some(text.bytes.clone()));
        let mut toolchain_lines = Vec::new();
        if let Some(mismatch) = self.project.family.toolchain_mismatch(&self.project, &self.tree, &text.text) {
            toolchain_lines = self.lines_lost_to(&mismatch, &audit);
            if mismatch.is_certain || !toolchain_lines.is_empty() {
                file.toolchain_warning = Some(format!("{} {}", file.name, mismatch.message));
            }
        }
        Ok(Opened { file, listing, loaded, audit: Arc::new(audit), toolchain_lines })
    }

    /// The lost lines that the mismatch explains.
    fn lines_lost_to(&self, mismatch: &Mismatch, audit: &Audit) -> Vec<usize> {
        let other_arch = mismatch.is_other_architecture.then(|| self.project.other_arch_symbols(&self.tree));
        let is_caused = |&(cause, loss): &(&LossCause, &Loss)| match (cause, &other_arch) {
            (LossCause::Tool(_), _) => true,
            (LossCause::Removed, Some(other_arch)) => loss.name.as_ref().is_some_and(|it| other_arch.contains_key(it)),
            (LossCause::Dependency(_) | LossCause::NoPrompt(_), Some(_)) => true,
            _ => false,
        };
        audit.losses().filter(is_caused).map(|(_, loss)| loss.line).collect()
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
                    let audit = Arc::new(Audit::empty(Arc::new(loaded.config.clone())));
                    Opened { file: absent, listing: Listing::default(), loaded, audit, toolchain_lines: Vec::new() }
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
            audit: Some((opened.audit.clone(), file.source_name().to_owned())),
            toolchain_lines: opened.toolchain_lines.clone(),
            toolchain_warning: file.toolchain_warning.clone(),
            relation,
        });
    }

    fn state_of(&self, path: &Path, bytes: Option<Arc<[u8]>>) -> FileState {
        let name = paths::shown_from(&self.project.request.directory, path);
        let is_own = path == self.project.config_path;
        let persistent_fragment = if is_own { self.project.family.persistent_fragment(&self.project) } else { None };
        let remembered = Arc::new(self.project.remembered(Some(&self.tree), path));
        FileState { path: path.to_owned(), name, bytes, persistent_fragment, remembered, ..FileState::default() }
    }
}
