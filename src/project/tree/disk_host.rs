//! The parser's host for a tree on disk.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::hash::Hasher;
use std::io;
use std::os::unix::ffi::OsStrExt;

use bstr::ByteSlice;
use rustc_hash::FxHasher;

use super::read_ahead::ReadAhead;
use super::source_roots::Roots;
use crate::kconfig::diagnostic::Message;
use crate::kconfig::host::{Host, PythonAnswer, PythonCall};
use crate::kconfig::text::printable;
use crate::project::Variables;
use crate::project::probes::{Output, python};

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

impl Trace {
    fn note(&mut self, command: Vec<u8>, output: Output) {
        self.fingerprint.write(&output.stdout);
        self.messages.extend(output.stderr.lines().map(|line| Message::Warning(printable(line).into_owned())));
        self.answers.push((command, output));
    }
}

pub struct DiskHost<'a> {
    pub roots: Roots,
    pub read_ahead: Option<ReadAhead>,
    /// A command may write a file that is sourced later, so what was read ahead of it cannot be used.
    pub commands_may_write: bool,
    pub variables: &'a Variables,
    pub answerer: Answerer<'a>,
    pub trace: Trace,
}

impl Host for DiskHost<'_> {
    fn read(&mut self, path: &[u8]) -> io::Result<Vec<u8>> {
        let early = self.read_ahead.as_mut().and_then(|ahead| ahead.take(path));
        let bytes = early.unwrap_or_else(|| self.roots.read(path))?;
        self.trace.fingerprint.write(path);
        self.trace.fingerprint.write(&bytes);
        Ok(bytes)
    }

    fn glob(&mut self, pattern: &[u8]) -> Vec<Vec<u8>> {
        let early = self.read_ahead.as_mut().and_then(|ahead| ahead.take_matches(pattern));
        early.unwrap_or_else(|| self.roots.glob(pattern))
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
        self.roots.forget_absences();
        self.read_ahead.take_if(|_| self.commands_may_write);
        let stdout = output.stdout.clone();
        self.trace.note(command.to_vec(), output);
        Ok(Some(stdout))
    }

    fn python(&mut self, call: &PythonCall) -> Result<Option<PythonAnswer>, String> {
        let command = python::as_command(call);
        let Some(output) = (self.answerer)(&command)? else { return Ok(None) };
        let answer = serde_json::from_slice(&output.stdout).map_err(|_| "Python's answer cannot be read")?;
        self.trace.note(command, output);
        Ok(Some(answer))
    }

    fn system_release(&mut self) -> Vec<u8> {
        rustix::system::uname().release().to_bytes().to_vec()
    }

    fn report(&mut self, message: Message) {
        self.trace.messages.push(message);
    }
}
