//! The parser's interface to files, variables and commands.

use std::io;

use serde::{Deserialize, Serialize};

use super::diagnostic::Message;

/// A host that runs commands in the background may answer with text holding this byte, in place of output
/// that it does not have yet. No real output holds it. The parser refuses to let such text decide which file
/// or variable is read, so the commands seen in such a pass are ones that a real pass would run.
pub const PENDING: u8 = 0;

/// A command's output as a macro gives it: on one line.
pub fn fold_output(output: &[u8]) -> Vec<u8> {
    let length = output.iter().rposition(|&byte| byte != b'\n').map_or(0, |last| last + 1);
    output[..length].iter().map(|&byte| if byte == b'\n' { b' ' } else { byte }).collect()
}

/// A call of a preprocessor function that the tree has written in Python.
#[derive(Debug, Serialize)]
pub struct PythonCall {
    pub name: String,
    pub arguments: Vec<String>,
    /// The file and line, once the function has asked for them.
    pub at: Option<(String, u32)>,
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PythonAnswer {
    Value(String),
    /// The tree has no function of that name.
    Unknown,
    NeedsPlace,
    Failed(String),
}

pub trait Host {
    /// The bytes of a Kconfig file, by the name that `source` gave it.
    fn read(&mut self, path: &[u8]) -> io::Result<Vec<u8>>;

    /// The files that a pattern matches, sorted.
    fn glob(&mut self, pattern: &[u8]) -> Vec<Vec<u8>>;

    fn variable(&mut self, name: &[u8]) -> Option<Vec<u8>>;

    /// What the command prints, or `None` if commands are not to be run.
    fn shell(&mut self, command: &[u8]) -> Result<Option<Vec<u8>>, String>;

    /// `None` if commands are not to be run.
    fn python(&mut self, _call: &PythonCall) -> Result<Option<PythonAnswer>, String> {
        Ok(None)
    }

    /// What `uname -r` prints.
    fn system_release(&mut self) -> Vec<u8>;

    fn report(&mut self, message: Message);
}

/// A tree held in memory, with no commands: the demo, and tests.
#[derive(Default)]
pub struct MemoryHost<'a> {
    pub files: Vec<(&'a str, &'a [u8])>,
    pub messages: Vec<Message>,
}

impl Host for MemoryHost<'_> {
    fn read(&mut self, path: &[u8]) -> io::Result<Vec<u8>> {
        let file = self.files.iter().find(|(name, _)| name.as_bytes() == path);
        file.map(|(_, text)| text.to_vec()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn glob(&mut self, pattern: &[u8]) -> Vec<Vec<u8>> {
        let Ok(pattern) = glob::Pattern::new(&String::from_utf8_lossy(pattern)) else { return Vec::new() };
        let matches = self.files.iter().filter(|(name, _)| pattern.matches(name));
        let mut names: Vec<Vec<u8>> = matches.map(|(name, _)| name.as_bytes().to_vec()).collect();
        names.sort();
        names
    }

    fn variable(&mut self, _name: &[u8]) -> Option<Vec<u8>> {
        None
    }

    fn shell(&mut self, _command: &[u8]) -> Result<Option<Vec<u8>>, String> {
        Ok(None)
    }

    fn system_release(&mut self) -> Vec<u8> {
        Vec::new()
    }

    fn report(&mut self, message: Message) {
        self.messages.push(message);
    }
}
