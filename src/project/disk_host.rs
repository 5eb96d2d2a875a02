//! The parser's host for a tree on disk.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::File;
use std::hash::Hasher;
use std::io;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use rustc_hash::FxHasher;

use super::process::Output;
use super::{Variables, is_absent};
use crate::kconfig::diagnostic::Message;
use crate::kconfig::files::decode;
use crate::kconfig::host::Host;
use crate::kconfig::text::printable;

/// Answers a command, or gives `None` if commands are not to be run.
pub type Answerer<'a> = &'a mut dyn FnMut(&[u8]) -> Result<Option<Output>, String>;

/// All that one reading of a tree took from outside its files.
#[derive(Default)]
pub struct Trace {
    pub variables: BTreeSet<Vec<u8>>,
    pub answers: Vec<(Vec<u8>, Output)>,
    pub messages: Vec<Message>,
    /// Covers the files too.
    pub fingerprint: FxHasher,
}

pub struct DiskHost<'a> {
    /// A relative path is looked for in each in turn.
    pub roots: &'a [PathBuf],
    pub variables: &'a Variables,
    pub answerer: Answerer<'a>,
    pub trace: Trace,
}

fn read_regular(path: &Path) -> io::Result<Vec<u8>> {
    // Without blocking, since opening a pipe would wait for a writer.
    let file = File::options().read(true).custom_flags(rustix::fs::OFlags::NONBLOCK.bits() as i32).open(path)?;
    match file.metadata()? {
        metadata if metadata.is_file() => decode::read_bounded(file, metadata.len() as usize),
        _ if path == Path::new("/dev/null") => Ok(Vec::new()),
        _ => Err(io::Error::other("it is not a regular file")),
    }
}

impl Host for DiskHost<'_> {
    fn read(&mut self, path: &[u8]) -> io::Result<Vec<u8>> {
        let mut attempts = self.roots.iter().map(|root| read_regular(&root.join(OsStr::from_bytes(path))));
        let found = attempts.find(|attempt| !attempt.as_ref().is_err_and(is_absent));
        let bytes = found.unwrap_or_else(|| Err(io::Error::new(io::ErrorKind::NotFound, "there is no such file")))?;
        self.trace.fingerprint.write(path);
        self.trace.fingerprint.write(&bytes);
        Ok(bytes)
    }

    fn glob(&mut self, pattern: &[u8]) -> Vec<Vec<u8>> {
        let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
        // Python reads `**` as `*` here.
        let pattern = pattern.to_str_lossy().replace("**", "*");
        for root in self.roots {
            let whole = Path::new(&glob::Pattern::escape(&root.to_string_lossy())).join(&pattern);
            let paths = glob::glob_with(&whole.to_string_lossy(), options).into_iter().flatten().flatten();
            let name = |path: PathBuf| {
                path.strip_prefix(root).map_or(path.clone(), Path::to_owned).into_os_string().into_vec()
            };
            let mut names: Vec<Vec<u8>> = paths.map(name).collect();
            if !names.is_empty() {
                names.sort();
                return names;
            }
        }
        Vec::new()
    }

    fn variable(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        self.trace.variables.insert(name.to_vec());
        let value = self.variables.get(OsStr::from_bytes(name))?.as_bytes();
        self.trace.fingerprint.write(name);
        self.trace.fingerprint.write(value);
        Some(value.to_vec())
    }

    fn shell(&mut self, command: &[u8]) -> Result<Option<Vec<u8>>, String> {
        let Some(output) = (self.answerer)(command)? else { return Ok(None) };
        self.trace.fingerprint.write(&output.stdout);
        self.trace.messages.extend(output.stderr.lines().map(|line| Message::Warning(printable(line).into_owned())));
        let stdout = output.stdout.clone();
        self.trace.answers.push((command.to_vec(), output));
        Ok(Some(stdout))
    }

    fn system_release(&mut self) -> Vec<u8> {
        rustix::system::uname().release().to_bytes().to_vec()
    }

    fn report(&mut self, message: Message) {
        self.trace.messages.push(message);
    }
}
