//! The parser's host for a tree on disk.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::hash::Hash;
use std::io;
use std::os::unix::ffi::OsStrExt;

use bstr::ByteSlice;
use rustc_hash::FxHasher;
use serde::{Deserialize, Serialize};

use super::read_ahead::ReadAhead;
use super::source_roots::Roots;
use crate::kconfig::diagnostic::Message;
use crate::kconfig::host::{Host, PythonAnswer, PythonCall};
use crate::kconfig::text::printable;
use crate::project::Variables;
use crate::project::probes::{Output, python};

/// Answers a command, or gives `None` if commands are not to be run.
pub type Answerer<'a> = &'a mut dyn FnMut(&[u8]) -> Result<Option<Output>, String>;

/// One call that the parser made to its host.
#[derive(Debug, Hash, Serialize, Deserialize)]
pub enum HostCall {
    Read(Vec<u8>),
    Glob(Vec<u8>),
    Variable(Vec<u8>),
    /// A shell command, or a Python call written as one.
    Command(Vec<u8>),
    SystemRelease,
    Report(Message),
}

/// Everything that one parse of a tree read from its host.
#[derive(Default)]
pub struct Trace {
    pub variables: BTreeSet<Vec<u8>>,
    pub answers: Vec<(Vec<u8>, Output)>,
    pub messages: Vec<Message>,
    pub(super) calls: Vec<HostCall>,
    /// A hash of the result of every call, including each file's bytes or absence. The model cache relies on this.
    pub fingerprint: FxHasher,
}

impl Trace {
    fn note_call(&mut self, call: HostCall, result: impl Hash) {
        (&call, result).hash(&mut self.fingerprint);
        self.calls.push(call);
    }

    fn note(&mut self, command: Vec<u8>, output: Output) {
        self.note_call(HostCall::Command(command.clone()), &output.stdout);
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

impl DiskHost<'_> {
    /// Replays a call from an earlier parse, to update the trace.
    pub fn repeat(&mut self, call: HostCall) {
        match call {
            HostCall::Read(path) => _ = self.read(&path),
            HostCall::Glob(pattern) => _ = self.glob(&pattern),
            HostCall::Variable(name) => _ = self.variable(&name),
            HostCall::Command(command) => _ = self.shell(&command),
            HostCall::SystemRelease => _ = self.system_release(),
            HostCall::Report(message) => self.report(message),
        }
    }
}

impl Host for DiskHost<'_> {
    fn read(&mut self, path: &[u8]) -> io::Result<Vec<u8>> {
        let early = self.read_ahead.as_mut().and_then(|ahead| ahead.take(path));
        let bytes = early.unwrap_or_else(|| self.roots.read(path));
        self.trace.note_call(HostCall::Read(path.to_vec()), bytes.as_ref().map_err(io::Error::kind));
        bytes
    }

    fn glob(&mut self, pattern: &[u8]) -> Vec<Vec<u8>> {
        let early = self.read_ahead.as_mut().and_then(|ahead| ahead.take_matches(pattern));
        let matches = early.unwrap_or_else(|| self.roots.glob(pattern));
        self.trace.note_call(HostCall::Glob(pattern.to_vec()), &matches);
        matches
    }

    fn variable(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        let value = self.variables.get(OsStr::from_bytes(name)).map(OsStr::as_bytes);
        // Variables do not change during a parse.
        if self.trace.variables.insert(name.to_vec()) {
            self.trace.note_call(HostCall::Variable(name.to_vec()), value);
        }
        value.map(<[u8]>::to_vec)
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
        let release = rustix::system::uname().release().to_bytes().to_vec();
        self.trace.note_call(HostCall::SystemRelease, &release);
        release
    }

    fn report(&mut self, message: Message) {
        self.trace.note_call(HostCall::Report(message.clone()), ());
        self.trace.messages.push(message);
    }
}
