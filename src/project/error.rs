//! What goes wrong outside the program.

use std::io;
use std::path::{Path, PathBuf};

use super::paths::shown;
use crate::kconfig::diagnostic::{Diagnostic, Message};
use crate::kconfig::text::printable;

/// Every message is printable.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{diagnostic}")]
    Kconfig { diagnostic: Box<Diagnostic>, earlier: Vec<Message> },
    #[error("tconf: {}", self.reason())]
    File { action: &'static str, path: PathBuf, cause: String },
    #[error("tconf: {}", self.reason())]
    Other(String),
    #[error("tconf: {}", self.reason())]
    Interrupted,
}

impl Error {
    pub fn file(action: &'static str, path: &Path, cause: impl ToString) -> Self {
        let cause = cause.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Self::File { action, path: path.to_owned(), cause: printable(cause.as_bytes()).into_owned() }
    }

    pub fn missing(path: &Path) -> Self {
        Self::file("read", path, "there is no such file")
    }

    /// Without the program's name.
    pub fn reason(&self) -> String {
        match self {
            Self::Kconfig { diagnostic, .. } => match diagnostic.place {
                Some(_) => diagnostic.to_string(),
                None => diagnostic.without_place(),
            },
            Self::File { action, path, cause } => format!("cannot {action} {}: {cause}", shown(path)),
            Self::Other(message) => message.clone(),
            Self::Interrupted => "interrupted".into(),
        }
    }
}

pub(super) fn is_absent(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}
