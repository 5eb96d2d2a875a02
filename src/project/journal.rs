//! Unsaved edits, kept in the user's state folder in case the program does not get to save them.
//!
//! Each run keeps a file of its own for each config. A run whose connection has dropped may live on for hours,
//! so a journal is offered whether or not its writer is still there.

use std::hash::BuildHasher;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{folders, store};
use crate::kconfig::eval::NamedEdit;

const VERSION: u32 = 1;
const MOST_JOURNALS: usize = 200;

#[derive(Serialize, Deserialize)]
struct Contents {
    version: u32,
    /// For a person who looks at the file.
    config: String,
    edits: Vec<Line>,
}

#[derive(Serialize, Deserialize)]
struct Line {
    symbol: Bytes,
    value: Option<Bytes>,
}

/// A string where that is possible, so that the file can be read.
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
    offered: Option<PathBuf>,
}

impl Journal {
    pub fn new(config: &Path) -> Self {
        // Not the file's own link, which may be made or broken meanwhile, but the folder as it really is.
        let folder = config.parent().and_then(|folder| folder.canonicalize().ok());
        let config = folder.zip(config.file_name()).map_or(config.to_owned(), |(folder, name)| folder.join(name));
        let stem = format!("{:016x}-", stable_hash(config.as_os_str().as_bytes()));
        let own_name =
            format!("{stem}{}-{:08x}.json", std::process::id(), std::hash::RandomState::new().hash_one(0) as u32);
        Self { config, folder: folders::state().map(|state| state.join("recovery")), stem, own_name, offered: None }
    }

    /// The edits of the latest other run that did not save them.
    pub fn find_abandoned(&mut self) -> Option<Vec<NamedEdit>> {
        let is_sibling = |path: &PathBuf| {
            path.file_name()
                .is_some_and(|name| name.as_bytes().starts_with(self.stem.as_bytes()) && *name != *self.own_name)
        };
        let mut siblings = folders::by_age(self.folder.as_ref()?).into_iter().filter(is_sibling);
        let (edits, path) = siblings.find_map(|path| Some((decode(&store::read(&path).ok()??)?, path)))?;
        self.offered = Some(path);
        Some(edits)
    }

    /// The user has taken or refused what [`Self::find_abandoned`] found.
    pub fn forget_abandoned(&mut self) {
        self.offered.take().into_iter().for_each(|path| _ = std::fs::remove_file(path));
    }

    /// Replaces this run's journal. No edits remove it.
    pub fn record(&self, edits: &[NamedEdit]) -> io::Result<()> {
        let folder = self.folder.as_ref().ok_or_else(|| io::Error::other("there is no home folder"));
        if edits.is_empty() {
            folder.into_iter().for_each(|folder| _ = std::fs::remove_file(folder.join(&self.own_name)));
            return Ok(());
        }
        let (folder, line) = (folder?, |edit: &NamedEdit| Line {
            symbol: (&edit.key).into(),
            value: edit.value.as_ref().map(Into::into),
        });
        let contents = Contents {
            version: VERSION,
            config: self.config.to_string_lossy().into(),
            edits: edits.iter().map(line).collect(),
        };
        let is_first = !folder.join(&self.own_name).exists();
        store::write_private(&folder.join(&self.own_name), &serde_json::to_vec(&contents)?)?;
        if is_first {
            folders::keep_newest(folder, MOST_JOURNALS);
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
