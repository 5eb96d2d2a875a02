//! Errors and warnings about a place in a file. Every string in them is already printable.

use std::fmt;

use serde::{Deserialize, Serialize};
use unicode_width::UnicodeWidthStr;

use super::model::Location;
use super::text::printable;

/// The cause of an error, for code that must react to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FaultKind {
    /// A file of the tree is missing or cannot be read.
    UnreadableFile,
    /// The tree breaks a rule of the language, or a limit.
    Invalid,
}

/// What the parser found wrong, before it is tied to the text of the file.
#[derive(Debug, Clone)]
pub struct Fault {
    pub kind: FaultKind,
    pub at: Location,
    /// The byte of the line to point at. Without one, the first that is not blank.
    pub column: Option<usize>,
    pub message: String,
    pub notes: Vec<String>,
}

impl Fault {
    /// Boxed, so that the parser's results stay small on the path where nothing fails.
    pub fn new(at: Location, message: impl Into<String>) -> Box<Self> {
        Self::of_kind(FaultKind::Invalid, at, message)
    }

    pub fn of_kind(kind: FaultKind, at: Location, message: impl Into<String>) -> Box<Self> {
        Box::new(Self { kind, at, column: None, message: message.into(), notes: Vec::new() })
    }
}

/// Why a Kconfig tree could not be read.
#[derive(Debug, Clone, thiserror::Error)]
pub struct Diagnostic {
    pub kind: FaultKind,
    /// `file:line`, where there is one.
    pub place: Option<String>,
    pub message: String,
    pub snippet: Option<Snippet>,
    pub notes: Vec<String>,
}

/// A source line, cut to what fits a screen, and the column of the caret under it.
#[derive(Debug, Clone)]
pub struct Snippet {
    line: String,
    caret: usize,
}

impl Snippet {
    pub fn new(line: &[u8], column: Option<usize>) -> Self {
        const CONTEXT_BYTES: usize = 100;
        let indent = line.len() - line.trim_ascii_start().len();
        let column = column.unwrap_or(indent).clamp(indent, line.len());
        let start = column.saturating_sub(CONTEXT_BYTES).max(indent);
        let end = line.len().min(column + CONTEXT_BYTES);
        let before = printable(&line[start..column]);
        Self { caret: before.width(), line: format!("{before}{}", printable(&line[column..end])) }
    }
}

impl Diagnostic {
    /// The text that follows the place: the message, the snippet and the notes.
    pub fn without_place(&self) -> String {
        let mut text = format!("error: {}", self.message);
        if let Some(Snippet { line, caret }) = &self.snippet {
            text += &format!("\n    {line}\n    {:caret$}^", "");
        }
        for note in &self.notes {
            text += &format!("\n  {note}");
        }
        text
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place.as_deref().unwrap_or("tconf"), self.without_place())
    }
}

/// Non-error output from reading a tree.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Message {
    /// From `$(info)`, for standard output.
    Info(String),
    /// For standard error.
    Warning(String),
}

impl Message {
    pub fn text(&self) -> &str {
        let (Self::Info(text) | Self::Warning(text)) = self;
        text
    }
}
