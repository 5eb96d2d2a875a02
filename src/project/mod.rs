//! The outside world: finding the tree and its environment, running probes, the cache, and safe writes.

pub mod cache;
mod configs;
pub mod demo;
mod detect;
mod disk_host;
mod environment;
mod family;
pub mod folders;
mod foreign;
pub mod journal;
mod load;
mod locate;
mod make;
mod origin;
mod probes;
mod process;
mod roots;
pub mod store;
mod sync;

use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use configs::ConfigText;
pub use environment::Variables;
pub use load::Answers;
pub use origin::Mismatch;
pub use process::Watch;

use crate::kconfig::diagnostic::{Diagnostic, Message};
use crate::kconfig::dialect::Dialect;
use crate::kconfig::model::Model;
use crate::kconfig::text::printable;
use family::Family;

/// Every message is printable.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{diagnostic}")]
    Kconfig { diagnostic: Box<Diagnostic>, earlier: Vec<Message> },
    #[error("tconf: cannot {action} {}: {cause}", shown(path))]
    File { action: &'static str, path: PathBuf, cause: String },
    #[error("tconf: {0}")]
    Other(String),
    #[error("tconf: interrupted")]
    Interrupted,
}

impl Error {
    pub fn file(action: &'static str, path: &Path, cause: impl ToString) -> Self {
        let cause = cause.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Self::File { action, path: path.to_owned(), cause: printable(cause.as_bytes()).into_owned() }
    }

    /// Without the program's name.
    pub fn reason(&self) -> String {
        let text = self.to_string();
        text.strip_prefix("tconf: ").unwrap_or(&text).to_owned()
    }
}

/// A path as text to show: short, if it is under the working folder.
pub fn shown(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let short = path.strip_prefix(&here).ok().filter(|rest| !rest.as_os_str().is_empty());
    printable(short.unwrap_or(path).as_os_str().as_bytes()).into_owned()
}

fn is_absent(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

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
    pub no_cache: bool,
    pub no_shell: bool,
}

/// A tree that has been found, and not yet read.
#[derive(Debug, Clone)]
pub struct Project {
    request: Request,
    family: Family,
    source: PathBuf,
    /// Where the config and generated files go.
    output: PathBuf,
    /// A build system has supplied the environment, or the tree has no Makefile to ask.
    is_supplied: bool,
    /// The request's environment with its assignments.
    variables: Variables,
    pub config_path: PathBuf,
    /// What was decided on the user's behalf.
    pub notes: Vec<String>,
}

/// A tree that has been read.
#[derive(Debug, Clone)]
pub struct Tree {
    pub model: Arc<Model>,
    pub messages: Vec<Message>,
    /// Of everything that was read. Equal fingerprints mean equal models.
    pub fingerprint: u64,
    /// Some answers came from the cache, and may be out of date.
    pub is_cached: bool,
    /// The variables that steer the tool, as the project's build would set them.
    tool_variables: Variables,
}
