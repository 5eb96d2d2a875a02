//! Reads single files of a source tree for a search, so that an answer about a line is never out of date.

use std::path::PathBuf;

use super::snapshot::MAX_FILE_SIZE;
use crate::drivers::tree::{LiveTree, join};

#[derive(Debug)]
pub struct SourceFolder(pub PathBuf);

impl SourceFolder {
    /// `join` drops `..` and a leading slash.
    fn locate(&self, path: &str) -> PathBuf {
        self.0.join(join("", path))
    }
}

impl LiveTree for SourceFolder {
    fn exists(&self, path: &str) -> bool {
        self.locate(path).exists()
    }

    fn read(&self, path: &str) -> Option<Vec<u8>> {
        let path = self.locate(path);
        let status = path.metadata().ok()?;
        if status.is_file() && status.len() <= MAX_FILE_SIZE { std::fs::read(path).ok() } else { None }
    }
}
