//! Unsaved edits, kept in the user's state folder in case the program does not get to save them.
//!
//! Each run keeps a file of its own for each config. A run whose connection has dropped may live on for hours,
//! so its journal is offered too. But it holds a lock on that file, and no other run removes a locked one.

use std::fs::File;
use std::hash::BuildHasher;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustix::fs::{FlockOperation, flock};
use serde::{Deserialize, Serialize};

use crate::kconfig::eval::NamedEdit;
use crate::project::config_file::state::UnsavedEdits;
use crate::project::{store, user_folders};

const VERSION: u32 = 1;
const MAX_JOURNALS: usize = 200;

#[derive(Serialize, Deserialize)]
struct Contents {
    version: u32,
    /// Informational: the path of the config.
    config: String,
    edits: Vec<Line>,
}

#[derive(Serialize, Deserialize)]
struct Line {
    symbol: Bytes,
    value: Option<Bytes>,
}

/// Stored as a string where possible, to keep the file readable.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Bytes {
    Text(String),
    Raw(Vec<u8>),
}

impl From<&Vec<u8>> for Bytes {
    fn from(bytes: &Vec<u8>) -> Self {
        String::from_utf8(bytes.clone()).map_or_else(|error| Self::Raw(error.into_bytes()), Self::Text)
    }
}

impl From<Bytes> for Vec<u8> {
    fn from(bytes: Bytes) -> Self {
        match bytes {
            Bytes::Text(text) => text.into_bytes(),
            Bytes::Raw(bytes) => bytes,
        }
    }
}

pub fn decode(bytes: &[u8]) -> Option<Vec<NamedEdit>> {
    let contents: Contents = serde_json::from_slice(bytes).ok()?;
    let edit = |line: Line| NamedEdit { key: line.symbol.into(), value: line.value.map(Into::into) };
    (contents.version == VERSION).then(|| contents.edits.into_iter().map(edit).collect())
}

pub struct Journal {
    config: PathBuf,
    folder: Option<PathBuf>,
    /// What the names of all journals of this config start with.
    stem: String,
    own_name: String,
    /// Holds the lock on this run's journal.
    own_file: Option<File>,
    /// The journal that was offered for recovery, if its process has ended.
    offered: Option<PathBuf>,
}

/// Whether the process that wrote a journal still holds its lock.
fn is_live(journal: &Path) -> bool {
    let is_locked = |file| flock(file, FlockOperation::NonBlockingLockShared) == Err(rustix::io::Errno::WOULDBLOCK);
    File::open(journal).is_ok_and(is_locked)
}

impl Journal {
    pub fn new(config: &Path) -> Self {
        Self::in_folder(user_folders::state().map(|state| state.join("recovery")), config)
    }

    /// With no folder, nothing can be recorded.
    pub fn in_folder(folder: Option<PathBuf>, config: &Path) -> Self {
        // Only the folder is resolved: the file may become a link, or stop being one, between runs.
        let parent = config.parent().and_then(|parent| parent.canonicalize().ok());
        let config = parent.zip(config.file_name()).map_or(config.to_owned(), |(parent, name)| parent.join(name));
        let stem = format!("{:016x}-", stable_hash(config.as_os_str().as_bytes()));
        let own_name =
            format!("{stem}{}-{:08x}.json", std::process::id(), std::hash::RandomState::new().hash_one(0) as u32);
        Self { config, folder, stem, own_name, own_file: None, offered: None }
    }

    /// The unsaved edits of the latest other run. Runs that have ended are preferred.
    pub fn find_unsaved(&mut self) -> Option<UnsavedEdits> {
        let is_sibling = |path: &PathBuf| {
            path.file_name()
                .is_some_and(|name| name.as_bytes().starts_with(self.stem.as_bytes()) && *name != *self.own_name)
        };
        let siblings = user_folders::newest_first(self.folder.as_ref()?).into_iter().filter(is_sibling);
        let readable = siblings.filter_map(|path| Some((is_live(&path), decode(&store::read(&path).ok()??)?, path)));
        let (is_live, edits, path) = readable.min_by_key(|(is_live, ..)| *is_live)?;
        self.offered = if is_live { None } else { Some(path) };
        Some(UnsavedEdits { edits, is_live })
    }

    /// Called once the user has accepted or declined the edits from [`Self::find_unsaved`].
    pub fn remove_offered(&mut self) {
        if let Some(path) = self.offered.take()
            && !is_live(&path)
        {
            _ = std::fs::remove_file(path);
        }
    }

    /// Replaces this run's journal, or removes it if there are no edits.
    pub fn record(&mut self, edits: &[NamedEdit]) -> io::Result<()> {
        let folder = self.folder.as_ref().ok_or_else(|| io::Error::other("there is no home folder"));
        if edits.is_empty() {
            if let Ok(folder) = folder {
                _ = std::fs::remove_file(folder.join(&self.own_name));
            }
            return Ok(());
        }
        let folder = folder?;
        let line = |edit: &NamedEdit| Line { symbol: (&edit.key).into(), value: edit.value.as_ref().map(Into::into) };
        let contents = Contents {
            version: VERSION,
            config: self.config.to_string_lossy().into(),
            edits: edits.iter().map(line).collect(),
        };
        let file = store::write_private(&folder.join(&self.own_name), &[&serde_json::to_vec(&contents)?])?;
        if self.own_file.replace(file).is_none() {
            let oldest = user_folders::newest_first(folder).into_iter().skip(MAX_JOURNALS);
            for path in oldest.filter(|path| !is_live(path)) {
                _ = std::fs::remove_file(path);
            }
        }
        Ok(())
    }
}

/// 64-bit FNV-1a. It is part of the format, so it must not follow a library's changes.
fn stable_hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_read() {
        let text = br#"{"version":1,"config":"/x/.config","edits":[
            {"symbol":"A","value":"y"},{"symbol":"S","value":[233]},{"symbol":"?M","value":null}]}"#;
        let edit = |key: &[u8], value: Option<&[u8]>| NamedEdit { key: key.to_vec(), value: value.map(<[u8]>::to_vec) };
        assert_eq!(decode(text), Some(vec![edit(b"A", Some(b"y")), edit(b"S", Some(b"\xe9")), edit(b"?M", None)]));
        assert_eq!(stable_hash(b"a"), 0xaf63_dc4c_8601_ec8c);
    }

    #[test]
    fn another_version_or_damage_is_passed_over() {
        assert_eq!(decode(br#"{"version":2,"config":"","edits":[]}"#), None);
        assert_eq!(decode(br#"{"version":1,"config":"","edits":[{"sym"#), None);
    }
}
