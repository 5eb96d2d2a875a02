//! The one process that calls a tree's preprocessor functions in Python.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use super::{Output, Shell};
use crate::kconfig::host::PythonCall;
use crate::kconfig::limits::EXPANSION_BYTES;
use crate::kconfig::text::excerpt;

const HELPER: &str = include_str!("python_helper.py");

/// Calls are cached like commands. No command that is run can start with this, as no argument can hold a NUL.
const CALL_MARK: &[u8] = b"\0python ";

/// Encodes a call as a command. The output is a `PythonAnswer` in JSON, and what the function printed.
pub fn as_command(call: &PythonCall) -> Vec<u8> {
    let request = serde_json::json!([call.name, call.arguments, call.at]);
    [CALL_MARK, request.to_string().as_bytes()].concat()
}

/// Starts at the first call, and ends when it is dropped.
pub struct Python<'a> {
    shell: Shell<'a>,
    running: Option<(Child, BufReader<ChildStdout>)>,
}

impl<'a> Python<'a> {
    pub fn new(shell: Shell<'a>) -> Self {
        Self { shell, running: None }
    }

    /// `None` if this is a command for the shell.
    pub fn run(&mut self, command: &[u8]) -> Option<Result<Output, String>> {
        let result = self.exchange(command.strip_prefix(CALL_MARK)?);
        let program = excerpt(self.program().as_encoded_bytes());
        Some(result.map_err(|error| format!("cannot call this tree's Python functions with `{program}`: {error}")))
    }

    fn program(&self) -> &'a OsStr {
        self.shell.variables.filled("PYTHON_EXECUTABLE").unwrap_or("python3".as_ref())
    }

    fn start(&self) -> std::io::Result<(Child, BufReader<ChildStdout>)> {
        let mut command = Command::new(self.program());
        command.args(["-B", "-c", HELPER]).current_dir(self.shell.folder).env_clear().envs(self.shell.variables.iter());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = self.shell.watch.start(&mut command, "Python, for the tree's functions")?;
        let answers = child.stdout.take().ok_or(std::io::ErrorKind::BrokenPipe)?;
        Ok((child, BufReader::new(answers)))
    }

    fn exchange(&mut self, request: &[u8]) -> std::io::Result<Output> {
        let running = self.running.take().map_or_else(|| self.start(), Ok)?;
        let (child, answers) = self.running.insert(running);
        let mut line = Vec::new();
        if child.stdin.as_mut().is_some_and(|pipe| pipe.write_all(&[request, b"\n"].concat()).is_ok()) {
            answers.take(EXPANSION_BYTES as u64).read_until(b'\n', &mut line)?;
        }
        let (answer, printed): (serde_json::Value, String) =
            serde_json::from_slice(&line).map_err(|_| std::io::Error::other("it gave no answer"))?;
        Ok(Output { stdout: answer.to_string().into_bytes(), stderr: printed.into_bytes() })
    }
}

impl Drop for Python<'_> {
    fn drop(&mut self) {
        if let Some((mut child, _)) = self.running.take() {
            _ = self.shell.watch.finish(&mut child, true);
        }
    }
}
