//! The outside world: finding the tree and its environment, running probes, the cache, and config files.

pub mod completion;
pub mod config_file;
mod defconfigs;
pub mod demo;
pub mod drivers;
mod error;
mod families;
pub mod hook;
mod lists;
mod locate;
mod make;
pub mod own_build;
mod paths;
pub mod probes;
pub mod store;
mod toolchain;
mod tree;
pub mod user_folders;
mod variables;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use config_file::{ConfigFile, ConfigText};
pub use error::Error;
use families::Family;
pub use make::conventions::{as_assignment, expand_tilde};
pub use paths::shown;
pub use probes::Watch;
#[cfg(fuzzing)]
pub use tree::damaged_model::check_damaged_model;
pub use tree::{Answers, Tree};
pub use variables::{MAKE_VARIABLES, Variables};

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
    /// `--allyesconfig` and similar modes.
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
    /// The command can work on config files alone. See [`Project::has_tree`].
    pub may_lack_tree: bool,
    pub no_cache: bool,
    pub no_shell: bool,
    /// Called with the folder when a save has to wait for another writer in it.
    pub on_lock_wait: Option<fn(&Path)>,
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
    /// Set for a project that has no file under `families/`.
    own_build: Option<Arc<own_build::OwnBuild>>,
    pub config_path: PathBuf,
    /// Notes on choices that tconf made automatically.
    pub notes: Vec<String>,
}

impl Project {
    /// The same project, for another task.
    pub fn for_task(&self, task: Task) -> Self {
        Self { request: Request { task, ..self.request.clone() }, ..self.clone() }
    }

    /// The same project, with [`Request::on_lock_wait`] set.
    pub fn reporting_lock_waits(mut self, report: fn(&Path)) -> Self {
        self.request.on_lock_wait = Some(report);
        self
    }

    /// Whether the project's own build runs tconf, and has set its environment.
    pub fn is_run_by_build(&self) -> bool {
        self.is_run_by_build
    }

    /// A variable from the command line alone.
    fn assigned(&self, name: &str) -> Option<&OsStr> {
        self.request.assignments.iter().rfind(|(typed, _)| typed == name).map(|(_, value)| &**value)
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
        if typed.as_os_str() == paths::STANDARD_INPUT {
            return typed.to_owned();
        }
        self.request.directory.join(expand_tilde(typed, self.variables.filled("HOME")))
    }

    /// The folder that `make savedefconfig` writes to, unless the project names a file of its own.
    pub fn savedefconfig_folder(&self) -> &Path {
        let has_build_folder = self.family.make_query().is_some() || self.assigned("O").is_some();
        if has_build_folder { &self.output } else { &self.request.directory }
    }

    /// The same folder as the menu offers it for exports: relative to the working folder if it lies in that.
    pub fn export_folder(&self) -> PathBuf {
        let folder = self.savedefconfig_folder();
        folder.strip_prefix(&self.request.directory).unwrap_or(folder).to_owned()
    }

    /// The file that `make savedefconfig` writes, or that `DEFCONFIG=` names.
    pub fn savedefconfig_path(&self) -> Result<PathBuf, Error> {
        match self.assigned("DEFCONFIG").filter(|path| !path.is_empty()) {
            Some(path) => Ok(path.into()),
            None => self.family.savedefconfig_path(self),
        }
    }

    /// Whether the project's Makefile runs `--olddefconfig` after `--allyesconfig` and similar modes.
    pub fn refines_filled_configs(&self) -> bool {
        self.family.refines_filled_configs() && !self.is_supplied
    }
}
