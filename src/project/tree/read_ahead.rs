//! Reading Kconfig files on a second thread, ahead of the parser. The system calls are a quarter of the time to start.
//!
//! The thread guesses the files from the `source` lines that it sees, without parsing. A wrong or missing guess only
//! costs time: the parser still decides what is sourced, and gets a file from here only under its exact path.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::sync::mpsc::{self, Receiver, SyncSender};

use bstr::ByteSlice;
use memchr::memmem::Finder;
use rustc_hash::{FxHashMap, FxHashSet};

use super::source_roots::Roots;
use super::wildcards::is_pattern;
use crate::kconfig::limits::{TREE_BYTES, TREE_FILES};
use crate::project::Variables;

/// Files are sent in batches of about this size, since waking a thread costs more than reading a file.
const BATCH_BYTES: usize = 64 * 1024;
/// Bounds the memory of files that the parser has not reached.
const BATCHES_AHEAD: usize = 4;

/// A pattern is sent as a pseudo-file whose name starts with this byte and whose contents are the matches, separated by
/// it. No path contains it.
const NUL: u8 = 0;

#[derive(Default)]
struct Batch {
    files: Vec<(Vec<u8>, io::Result<Vec<u8>>)>,
    /// The paths that these files source. Each is in this batch or a later one.
    announced: Vec<Vec<u8>>,
}

pub struct ReadAhead {
    batches: Receiver<Batch>,
    /// The files that are worth waiting for.
    announced: FxHashSet<Vec<u8>>,
    arrived: FxHashMap<Vec<u8>, io::Result<Vec<u8>>>,
}

impl ReadAhead {
    /// `None` if no thread can be started. The thread ends when this is dropped.
    pub fn start(roots: Roots, top: &[u8], variables: Variables) -> Option<Self> {
        let (sender, batches) = mpsc::sync_channel(BATCHES_AHEAD);
        let first = top.to_vec();
        std::thread::Builder::new().spawn(move || read_tree(roots, first, &variables, &sender)).ok()?;
        Some(Self { batches, announced: FxHashSet::from_iter([top.to_vec()]), arrived: FxHashMap::default() })
    }

    /// `None` if the file was not guessed, or has been taken before.
    pub fn take(&mut self, path: &[u8]) -> Option<io::Result<Vec<u8>>> {
        self.announced.take(path)?;
        loop {
            if let Some(file) = self.arrived.remove(path) {
                return Some(file);
            }
            let batch = self.batches.recv().ok()?;
            self.announced.extend(batch.announced);
            self.arrived.extend(batch.files);
        }
    }

    /// As [`Self::take`], for the paths that a pattern matches.
    pub fn take_matches(&mut self, pattern: &[u8]) -> Option<Vec<Vec<u8>>> {
        let list = self.take(&[&[NUL], pattern].concat())?.ok()?;
        Some(list.split(|&byte| byte == NUL).filter(|path| !path.is_empty()).map(<[u8]>::to_vec).collect())
    }
}

/// Goes depth first, as the parser does, and reads each file once.
fn read_tree(mut roots: Roots, top: Vec<u8>, variables: &Variables, sender: &SyncSender<Batch>) {
    let keyword = Finder::new("source ");
    let mut seen = FxHashSet::from_iter([top.clone()]);
    let mut waiting = vec![top];
    let mut batch = Batch::default();
    let mut bytes_read = 0;
    let mut bytes_sent = 0;
    while let Some(path) = waiting.pop()
        && bytes_read <= TREE_BYTES
        && seen.len() <= TREE_FILES
    {
        let (file, mut sourced) = if let Some(pattern) = path.strip_prefix(&[NUL]) {
            let matches = roots.glob(pattern);
            (Ok(matches.join(&NUL)), matches)
        } else {
            let file = roots.read(&path);
            let text = file.as_deref().unwrap_or_default();
            let sourced = keyword.find_iter(text).filter_map(|at| sourced_path(text, at, &path, variables));
            let sourced =
                sourced.map(|path| if is_pattern(&path) { [vec![NUL], path].concat() } else { path }).collect();
            (file, sourced)
        };
        sourced.retain(|path: &Vec<u8>| seen.insert(path.clone()));
        waiting.extend(sourced.iter().rev().cloned());
        bytes_read += file.as_ref().map_or(0, Vec::len);
        batch.announced.extend(sourced);
        batch.files.push((path, file));
        // The first batches are smaller, so that the parser can start.
        if bytes_read - bytes_sent >= BATCH_BYTES.min(bytes_sent) {
            bytes_sent = bytes_read;
            if sender.send(std::mem::take(&mut batch)).is_err() {
                return;
            }
        }
    }
    _ = sender.send(batch);
}

/// The path in the statement whose word `source` is at `at`, if that is a statement and the path is simple.
fn sourced_path(text: &[u8], at: usize, file: &[u8], variables: &Variables) -> Option<Vec<u8>> {
    /// Keeps the work for each match constant, even in a file that is one long line.
    const MAX_PART_BYTES: usize = 512;
    let before = &text[at.saturating_sub(MAX_PART_BYTES)..at];
    let folder = match before[before.rfind_byte(b'\n').map_or(0, |end| end + 1)..].trim_ascii_start() {
        b"" | b"o" => &[][..],
        b"r" | b"or" => &file[..file.rfind_byte(b'/').map_or(0, |slash| slash + 1)],
        _ => return None,
    };
    let line = text[at..text.len().min(at + MAX_PART_BYTES)].lines().next()?;
    let mut written = line["source".len()..].trim_ascii().strip_prefix(b"\"")?.split_once_str("\"")?.0;
    let mut path = folder.to_vec();
    while let Some((plain, reference)) = written.split_once_str("$") {
        let (name, rest) = match reference.strip_prefix(b"(") {
            Some(inside) => inside.split_once_str(")")?,
            None => reference.split_at(reference.find_byte(b'/').unwrap_or(reference.len())),
        };
        path.extend([plain, variables.get(OsStr::from_bytes(name))?.as_bytes()].concat());
        written = rest;
    }
    path.extend(written);
    Some(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn started_on(files: &[(&str, &str)]) -> (tempfile::TempDir, ReadAhead) {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("arm")).unwrap();
        for (name, text) in files.iter() {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let variables = [("ARCH", "arm")].into_iter().collect();
        let ahead = ReadAhead::start(Roots::open(&[folder.path().to_owned()]), b"Kconfig", variables).unwrap();
        (folder, ahead)
    }

    #[test]
    fn follows_variables_relative_paths_and_loops() {
        let top = "source \"$(ARCH)/a\"\n\tosource \"$ARCH/b\" # old\nsource \"gone\"\n";
        let a = "rsource \"c\"\n";
        let b = "source \"Kconfig\"\n";
        let c = "config C\n";
        let (_folder, mut ahead) = started_on(&[("Kconfig", top), ("arm/a", a), ("arm/b", b), ("arm/c", c)]);
        for (path, text) in [("Kconfig", top), ("arm/a", a), ("arm/c", c), ("arm/b", b)] {
            assert_eq!(ahead.take(path.as_bytes()).unwrap().unwrap(), text.as_bytes());
        }
        assert_eq!(ahead.take(b"gone").unwrap().unwrap_err().kind(), io::ErrorKind::NotFound);
        assert!(ahead.take(b"Kconfig").is_none());
    }

    #[test]
    fn expands_a_pattern_and_reads_its_matches() {
        let (_folder, mut ahead) =
            started_on(&[("Kconfig", "source \"*/a\"\nsource \"*/b\"\n"), ("arm/a", "config A\n")]);
        assert!(ahead.take(b"Kconfig").is_some() && ahead.take(b"*/a").is_none());
        assert_eq!(ahead.take_matches(b"*/a").unwrap(), [b"arm/a"]);
        assert_eq!(ahead.take(b"arm/a").unwrap().unwrap(), b"config A\n");
        assert!(ahead.take_matches(b"*/b").unwrap().is_empty());
    }

    #[test]
    fn leaves_what_it_cannot_guess_to_the_parser() {
        let top = "# source \"a\"\nsource \"$(UNSET)a\"\nsource \"\nresource \"a\"\nsource ";
        let (_folder, mut ahead) = started_on(&[("Kconfig", top), ("a", "")]);
        assert!(ahead.take(b"Kconfig").is_some());
        assert!(ahead.take(b"a").is_none());
    }
}
