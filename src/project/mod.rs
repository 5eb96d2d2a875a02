//! The outside world: finding the tree and its environment, running probes, the cache, and config files.

pub mod config_file;
pub mod demo;
pub mod drivers;
mod error;
mod exports;
mod families;
pub mod hook;
mod paths;
pub mod probes;
pub mod store;
mod tree;
pub mod user_folders;
mod variables;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use config_file::{ConfigFile, ConfigText};
pub use error::Error;
use families::Family;
pub use paths::shown;
pub use probes::Watch;
#[cfg(fuzzing)]
pub use tree::damaged_model::check_damaged_model;
pub use tree::{Answers, MAKE_VARIABLES, Tree};
pub use variables::Variables;

use crate::kconfig::dialect::Dialect;

/// What is going to be done with the tree. Some projects' Makefiles set variables accordingly.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Task {
    /// Read the config file, and perhaps write it.
    #[default]
    Edit,
    /// Read this file instead.
    Inspect(PathBuf),
    Defconfig(PathBuf),
    /// `--allyesconfig` and its kin.
    Fill,
}

#[derive(Debug, Clone, Default)]
pub struct Request {
    /// Absolute. Every other path may be relative to it.
    pub directory: PathBuf,
    pub kconfig: Option<PathBuf>,
    pub config: Option<PathBuf>,
    /// `NAME=value` from the command line.
    pub assignments: Vec<(OsString, OsString)>,
    pub environment: Variables,
    pub dialect: Option<Dialect>,
    pub task: Task,
    /// The config file will not be written, so no build folder is created.
    pub is_read_only: bool,
    pub no_cache: bool,
    pub no_shell: bool,
}

/// A tree that has been found, and not yet read.
#[derive(Debug, Clone)]
pub struct Project {
    request: Request,
    family: &'static dyn Family,
    source: PathBuf,
    /// Where the config and generated files go.
    output: PathBuf,
    /// A temporary folder that make and the probes get in place of `output`: see [`Self::make_output`].
    scratch: Option<Arc<tempfile::TempDir>>,
    /// The project's build system started tconf, and has set the variables.
    is_run_by_build: bool,
    /// There is no Makefile to ask: the build has supplied the environment, or the tree has none.
    is_supplied: bool,
    /// The request's environment with its assignments.
    variables: Variables,
    pub config_path: PathBuf,
    /// What was decided on the user's behalf.
    pub notes: Vec<String>,
}

impl Project {
    /// The same project, for another task.
    pub fn for_task(&self, task: Task) -> Self {
        Self { request: Request { task, ..self.request.clone() }, ..self.clone() }
    }

    /// A variable from the command line or the environment.
    pub fn variable(&self, name: &str) -> Option<&OsStr> {
        self.variables.get(name)
    }

    /// Whether a variable is set, and not empty.
    pub fn is_set(&self, name: &str) -> bool {
        self.variables.filled(name).is_some()
    }

    /// A path that the user typed. As in a shell, `~` is the home folder; `-` is standard input.
    pub fn typed_path(&self, typed: &Path) -> PathBuf {
        match typed.strip_prefix("~").ok().zip(self.variables.filled("HOME")) {
            Some((rest, home)) => Path::new(home).join(rest),
            None if typed.as_os_str() == paths::STANDARD_INPUT => typed.to_owned(),
            None => self.request.directory.join(typed),
        }
    }

    /// Whether the project's Makefile follows `--allyesconfig` and its kin with `--olddefconfig`.
    pub fn refines_filled_configs(&self) -> bool {
        self.family.refines_filled_configs() && !self.is_supplied
    }
}
