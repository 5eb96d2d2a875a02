//! Applying fragments.

use std::path::Path;

use super::{Change, Error, Session};
use crate::kconfig::files::{Listing, dot_config};
use crate::reason::merge::{self, Miss};
use crate::report;

/// What [`Session::merge`] did.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merged {
    /// All that changed.
    pub changes: Vec<Change>,
    /// The prerequisites that were added.
    pub added: Vec<Change>,
    /// The lines that did not hold.
    pub failures: Vec<FailedLine>,
}

/// A line of a fragment that did not hold.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FailedLine {
    /// The fragment.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// `None` if the line could not be read.
    pub symbol: Option<String>,
    /// In plain words.
    pub cause: String,
}

impl Session {
    /// Applies fragments in order, as `tconf merge` does. Each is a path, or the name of one of the tree's own.
    /// With `resolve`, missing prerequisites are added.
    ///
    /// Lines that do not hold are no error: the others are applied, and [`Merged::failures`] names these.
    pub fn merge(&mut self, fragments: &[impl AsRef<Path>], resolve: bool) -> Result<Merged, Error> {
        let model = self.config.shared_model();
        let fragments = self.disk().file.read_fragments(fragments)?;
        // After an edit, the result is that of saving first.
        let saved = || Listing::read(&model, &dot_config(&self.config, None));
        let base = self.unedited.clone().map_or_else(saved, Ok).map_err(|error| Error::Files(error.to_string()))?;
        let merge::Merged { check, added, .. } =
            merge::merge_sparing(&model, base, &fragments, resolve, &self.spared());

        let hints = self.look_up(&check.lookups());
        let failure = |miss: &Miss| FailedLine {
            file: check.names[miss.place.fragment].clone(),
            line: miss.place.line,
            symbol: miss.name(&model),
            cause: report::merge::cause(&check, miss, &hints).to_string(),
        };
        let merged = Merged {
            changes: Change::list(&model, &check.config.changes_since(&self.config)),
            added: Change::list(&model, &added),
            failures: check.misses.iter().map(failure).collect(),
        };
        self.config = check.config;
        self.unedited = None;
        Ok(merged)
    }
}
