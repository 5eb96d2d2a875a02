//! What other programs can use: public types around the code that the commands run.

mod browse;
mod editing;
mod merge;
mod requirements;
mod search;
mod upgrade;

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use browse::{Entry, EntryKind, Symbol, Type};
pub use editing::{Change, Plan};
pub use merge::{FailedLine, Merged};
pub use requirements::{Checked, Requirement};
pub use search::Hit;
pub use upgrade::{LostSetting, Problem, RenamedSetting, Upgraded};

use crate::kconfig::eval::{Config, Value};
use crate::kconfig::files::Listing;
use crate::kconfig::model::SymbolId;
use crate::project::config_file::state::ListSource;
use crate::project::{self, ConfigFile, Project, Request, Watch};
use crate::reason::SimilarNames;
use crate::reason::fix::Goal;
use crate::reason::requirements::held_goals;
use crate::reason::why::{self, Hints, Lookups, Source};
use crate::report;

/// Why something could not be done. It displays as text that is safe to print on a terminal.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The tree or a config file could not be found, read or written.
    #[error("{0}")]
    Files(String),
    /// The tree has no option of that name.
    #[error("{0}")]
    UnknownSymbol(String),
    /// The value does not suit the option's type, or would not hold.
    #[error("{0}")]
    Refused(String),
}

impl From<project::Error> for Error {
    fn from(error: project::Error) -> Self {
        Self::Files(error.reason())
    }
}

/// How to find and read a tree. What is not set is found as the `tconf` program finds it.
#[derive(Debug, Clone)]
pub struct Options {
    request: Request,
    dialect: Option<String>,
}

impl Options {
    /// For the tree or build folder in `directory`. Relative paths in other options start there.
    pub fn new(directory: impl Into<PathBuf>) -> Self {
        Self { request: Request { directory: directory.into(), no_cache: true, ..Request::default() }, dialect: None }
    }

    /// The top Kconfig file.
    pub fn kconfig(mut self, path: impl Into<PathBuf>) -> Self {
        self.request.kconfig = Some(path.into());
        self
    }

    /// The config file to read and save.
    pub fn config(mut self, path: impl Into<PathBuf>) -> Self {
        self.request.config = Some(path.into());
        self
    }

    /// A dialect by the name that `--dialect` takes.
    pub fn dialect(mut self, name: impl Into<String>) -> Self {
        self.dialect = Some(name.into());
        self
    }

    /// A variable as on make's command line, such as `ARCH` or `O`.
    pub fn variable(mut self, name: impl Into<OsString>, value: impl Into<OsString>) -> Self {
        self.request.assignments.push((name.into(), value.into()));
        self
    }

    /// Runs neither make nor the tree's `$(shell)` commands. Use it for a tree that you do not trust.
    pub fn no_shell(mut self) -> Self {
        self.request.no_shell = true;
        self
    }

    /// Reads the tree, and its config file or the defaults that stand in for it.
    pub fn open(mut self) -> Result<Session, Error> {
        let directory = &self.request.directory;
        self.request.directory =
            directory.canonicalize().map_err(|error| project::Error::file("enter", directory, error))?;
        self.request.environment = std::env::vars_os().collect();
        self.request.dialect = self.dialect.map(|name| name.parse()).transpose().map_err(Error::Files)?;
        let project = Project::locate(self.request.with_make_conventions())?;
        let tree = project.load(&Watch::default())?;
        let mut warnings: Vec<String> = tree.messages.iter().map(|message| message.text().to_owned()).collect();
        let mut file = ConfigFile::new(project, tree);
        let opened = file.open()?;
        let audit = &opened.audit;
        let name = opened.file.source_name();
        warnings.extend(opened.file.toolchain_warning.clone());
        for (cause, loss) in audit.losses() {
            let cause = report::audit::loss(&audit.config, cause, loss, &Hints::default());
            warnings.push(format!("{name}:{}: {cause}", loss.line));
        }
        for rename in &audit.renamed {
            let pair = report::audit::pair(audit.config.model(), rename);
            warnings.push(format!("{name}:{}: seems to be renamed: {pair}", rename.line));
        }
        Ok(Session {
            disk: Mutex::new(OnDisk { file, source: Some(opened.source()), lists_to_remember: Vec::new() }),
            path: opened.file.path,
            config: opened.loaded.config,
            unedited: Some(opened.listing),
            warnings,
            indexes: search::Indexes::default(),
        })
    }
}

/// A tree and a configuration of it. Symbols are named with or without `CONFIG_`.
pub struct Session {
    /// In a mutex, since a save updates it and [`Self::save`] takes `&self`.
    disk: Mutex<OnDisk>,
    path: PathBuf,
    config: Config,
    /// The lines that `config` was loaded from, until it is changed.
    unedited: Option<Listing>,
    warnings: Vec<String>,
    indexes: search::Indexes,
}

struct OnDisk {
    file: ConfigFile,
    /// Where in that file each value was set.
    source: Option<Source>,
    /// Those that have been required since the last save.
    lists_to_remember: Vec<ListSource>,
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("path", &self.path).field("warnings", &self.warnings).finish_non_exhaustive()
    }
}

fn text(value: Option<Value>) -> Option<String> {
    value.map(|value| String::from_utf8_lossy(value.as_bytes()).into_owned())
}

impl Session {
    fn disk(&self) -> MutexGuard<'_, OnDisk> {
        self.disk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn find(&self, name: &str) -> Result<SymbolId, Error> {
        let model = self.config.model();
        model.find_typed(name.as_bytes()).ok_or_else(|| {
            let name = model.strip_prefix(name.as_bytes());
            let similar = SimilarNames::new(model).find(name);
            Error::UnknownSymbol(report::why::unknown_name(model, name, &similar, &Hints::default()).to_string())
        })
    }

    /// The settings that the remembered lists need.
    fn spared(&self) -> Vec<Goal> {
        held_goals(&self.disk().file.state().remembered.lists, &self.config)
    }

    fn look_up(&self, lookups: &Lookups) -> Hints {
        let OnDisk { file, source, .. } = &*self.disk();
        Hints { source: source.clone(), ..file.project().look_up(file.tree(), lookups, &Watch::default()) }
    }

    /// `y`, `m`, `n`, a number, or a string without its quotes. `None` for a string or number that is left out.
    pub fn get(&self, name: &str) -> Result<Option<String>, Error> {
        Ok(text(self.config.setting(self.find(name)?)))
    }

    /// In plain words: the value, where it comes from, and what stands in the way of others.
    pub fn why(&self, name: &str) -> Result<String, Error> {
        let symbol = self.find(name)?;
        let steps = why::explain(&self.config, symbol, self.disk().source.as_ref());
        let hints = self.look_up(&steps.iter().map(|step| step.lookups(self.config.model())).collect());
        let mut sentences = report::why::sentences(&self.config, &steps, &hints);
        sentences.extend(report::requirements::needs_of(
            &self.disk().file.state().remembered.lists,
            &self.config,
            symbol,
        ));
        Ok(report::why::report(&sentences).to_string())
    }

    /// What the tree said while it was read, and each setting in the config file that was not applied, with the cause.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What the commands warn of when they save: settings that are still lost, and what will break the build.
    pub fn concerns(&self) -> Vec<String> {
        self.disk().file.concerns(&self.config).into_iter().map(|concern| concern.summary).collect()
    }

    /// The config file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Replaces the config file atomically, and keeps the old one as `.old`. False if nothing had to change.
    ///
    /// If another program has changed the file since it was read, this session's edits are applied on top of that.
    pub fn save(&self) -> Result<bool, Error> {
        let OnDisk { file, source, lists_to_remember } = &mut *self.disk();
        let was_written = file.save_unattended(&self.config)?.was_written;
        if let Some(source) = source {
            source.is_replaced |= was_written;
        }
        if !lists_to_remember.is_empty() {
            file.remember_lists(lists_to_remember)?;
            lists_to_remember.clear();
        }
        Ok(was_written)
    }
}
