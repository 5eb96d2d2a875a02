//! What other programs can use.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::SymbolId;
use crate::kconfig::reason::fix::{self, Budget, Goal, Outcome, Plan};
use crate::kconfig::reason::{self, Elsewhere};
use crate::project::{self, ConfigFile, Project, Request, Watch};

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

/// An option whose value changed. `None` is a string or number that the configuration leaves out.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Its name, without a prefix.
    pub symbol: String,
    /// Its value before.
    pub old: Option<String>,
    /// Its value after.
    pub new: Option<String>,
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
        let project = Project::locate(self.request)?;
        let tree = project.load(&Watch::default())?;
        let mut warnings: Vec<String> = tree.messages.iter().map(|message| message.text().to_owned()).collect();
        let mut file = ConfigFile::new(project, tree);
        let opened = file.open()?;
        let (config, name) = (opened.loaded.config, opened.file.defaults.unwrap_or(opened.file.name));
        warnings.extend(opened.file.toolchain_warning);
        let losses = opened.findings.iter().filter(|finding| finding.is_loss);
        warnings.extend(losses.map(|loss| format!("{name}:{}: {}", loss.line, loss.describe(&config))));
        Ok(Session { path: opened.file.path, file: Mutex::new(file), config, warnings })
    }
}

/// A tree and a configuration of it. Symbols are named with or without `CONFIG_`.
#[derive(Debug)]
pub struct Session {
    /// In a mutex, since a save updates it and [`Self::save`] takes `&self`.
    file: Mutex<ConfigFile>,
    path: PathBuf,
    config: Config,
    warnings: Vec<String>,
}

fn text(value: Option<Value>) -> Option<String> {
    value.map(|value| String::from_utf8_lossy(value.as_bytes()).into_owned())
}

impl Session {
    fn find(&self, name: &str) -> Result<SymbolId, Error> {
        let model = self.config.model();
        let unknown = || Error::UnknownSymbol(reason::unknown(model, name.as_bytes(), &Elsewhere::default()));
        model.find_typed(name.as_bytes()).ok_or_else(unknown)
    }

    fn goal(&self, name: &str, value: &str) -> Result<Goal, Error> {
        Goal::parse(&self.config, self.find(name)?, value.as_bytes()).map_err(Error::Refused)
    }

    fn apply(&mut self, plan: &Plan) -> Vec<Change> {
        let changes = self.config.apply(&plan.edits).changes.into_iter();
        let name = |symbol| self.config.model().name(symbol).into_owned();
        changes
            .map(|change| Change { symbol: name(change.symbol), old: text(change.old), new: text(change.new) })
            .collect()
    }

    /// `y`, `m`, `n`, a number, or a string without its quotes. `None` for a string or number that is left out.
    pub fn get(&self, name: &str) -> Result<Option<String>, Error> {
        Ok(text(self.config.setting(self.find(name)?)))
    }

    /// Gives the option a value, if that would hold. Returns all that changed.
    pub fn set(&mut self, name: &str, value: &str) -> Result<Vec<Change>, Error> {
        let goal = self.goal(name, value)?;
        let refusal = |attempt: Box<Config>| {
            Error::Refused(reason::refusal(&attempt, goal.symbol, &goal.value(&attempt)).to_string())
        };
        let plan = Plan::direct(&self.config, std::slice::from_ref(&goal)).map_err(refusal)?;
        Ok(self.apply(&plan))
    }

    /// As [`Self::set`], also making the edits that the value needs.
    pub fn resolve(&mut self, name: &str, value: &str) -> Result<Vec<Change>, Error> {
        match fix::solve(&self.config, &[self.goal(name, value)?], &Budget::new(fix::TIME_LIMIT)) {
            Outcome::Plans(plans) => Ok(self.apply(&plans.into_iter().next().unwrap_or_default())),
            Outcome::Impossible(goals) => Err(Error::Refused(reason::plain_text(&fix::explain_impossible(
                &self.config,
                &goals,
                &Elsewhere::default(),
            )))),
            Outcome::GaveUp => Err(Error::Refused(fix::GAVE_UP.into())),
        }
    }

    /// In plain words: the value, where it comes from, and what stands in the way of others.
    pub fn why(&self, name: &str) -> Result<String, Error> {
        Ok(reason::plain_text(&reason::explain(&self.config, self.find(name)?, &Elsewhere::default())))
    }

    /// What the tree said while it was read, and each setting in the config file that did not hold, with the cause.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The config file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Replaces the config file atomically, and keeps the old one as `.old`. False if nothing had to change.
    ///
    /// If another program has changed the file since it was read, this session's edits are applied on top of that.
    pub fn save(&self) -> Result<bool, Error> {
        Ok(self.file.lock().unwrap_or_else(PoisonError::into_inner).save_unattended(&self.config)?.was_written)
    }
}
