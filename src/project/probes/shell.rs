//! Running `$(shell)` commands: one at a time, or many at once where they are independent.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Command;
use std::sync::{Condvar, Mutex, PoisonError};

use bstr::ByteSlice;
use rustc_hash::FxHashMap;

use super::process::{Output, Watch, lock};
use crate::kconfig::host::{PENDING, fold_output};
use crate::kconfig::text::excerpt;
use crate::project::Variables;

#[derive(Clone, Copy)]
pub struct Shell<'a> {
    pub folder: &'a Path,
    pub variables: &'a Variables,
    pub watch: &'a Watch,
}

impl Shell<'_> {
    pub fn run(&self, text: &[u8]) -> Result<Output, String> {
        let mut command = Command::new("/bin/sh");
        command.arg("-c").arg(OsStr::from_bytes(text)).current_dir(self.folder).env_clear().envs(self.variables.iter());
        let label = excerpt(text);
        let result = self.watch.run(&mut command, &label);
        self.watch.count_one_finished();
        let mut output = result.map_err(|error| format!("cannot run `{label}`: {error}"))?;
        output.stdout.retain(|&byte| byte != PENDING);
        Ok(output)
    }
}

/// A command as it was run, and its result.
type Finished = (Vec<u8>, Result<Output, String>);

#[derive(Default)]
struct Jobs {
    /// A command may hold the placeholders of earlier ones.
    commands: Vec<Vec<u8>>,
    positions: FxHashMap<Vec<u8>, usize>,
    results: Vec<Option<Finished>>,
    started: usize,
    closed: bool,
}

/// Commands that are run in the background while the parser goes on with placeholders for their output.
pub struct Pool<'a> {
    shell: Shell<'a>,
    jobs: Mutex<Jobs>,
    changed: Condvar,
}

impl<'a> Pool<'a> {
    /// Calls `discover`, which submits commands. Returns its result, and that of each command.
    pub fn run<T>(shell: Shell<'a>, discover: impl FnOnce(&Self) -> T) -> (T, Vec<Finished>) {
        let pool = Self { shell, jobs: Mutex::default(), changed: Condvar::new() };
        let found = std::thread::scope(|scope| {
            // With this thread, one more than there are cores, since some only wait for an earlier command.
            for _ in 0..std::thread::available_parallelism().map_or(1, usize::from).min(32) {
                _ = std::thread::Builder::new().stack_size(256 * 1024).spawn_scoped(scope, || pool.work());
            }
            let found = discover(&pool);
            lock(&pool.jobs).closed = true;
            pool.changed.notify_all();
            pool.work();
            found
        });
        let results = std::mem::take(&mut lock(&pool.jobs).results);
        (found, results.into_iter().flatten().collect())
    }

    /// Returns the placeholder for the command's output.
    pub fn submit(&self, command: &[u8]) -> Vec<u8> {
        let mut jobs = lock(&self.jobs);
        let next = jobs.commands.len();
        let position = *jobs.positions.entry(command.to_vec()).or_insert(next);
        if position == next {
            jobs.commands.push(command.to_vec());
            jobs.results.push(None);
            self.shell.watch.expect_one_more();
            self.changed.notify_all();
        }
        [&[PENDING], position.to_string().as_bytes(), &[PENDING]].concat()
    }

    fn work(&self) {
        loop {
            let idle = |jobs: &mut Jobs| jobs.started == jobs.commands.len() && !jobs.closed;
            let mut jobs = self.changed.wait_while(lock(&self.jobs), idle).unwrap_or_else(PoisonError::into_inner);
            let position = jobs.started;
            let Some(template) = jobs.commands.get(position).cloned() else { return };
            jobs.started += 1;
            drop(jobs);
            let result = match self.filled_in(&template) {
                Some(command) => {
                    let output = self.shell.run(&command);
                    (command, output)
                }
                None => (template, Err("an earlier command failed".into())),
            };
            lock(&self.jobs).results[position] = Some(result);
            self.changed.notify_all();
        }
    }

    /// Waits for the commands whose output this one holds. They were started before it, so they will end.
    fn filled_in(&self, template: &[u8]) -> Option<Vec<u8>> {
        let mut command = Vec::new();
        for (index, piece) in template.split(|&byte| byte == PENDING).enumerate() {
            if index % 2 == 0 {
                command.extend(piece);
                continue;
            }
            let position: usize = piece.to_str().ok()?.parse().ok()?;
            let is_running = |jobs: &mut Jobs| matches!(jobs.results.get(position), Some(None));
            let jobs = self.changed.wait_while(lock(&self.jobs), is_running).unwrap_or_else(PoisonError::into_inner);
            command.extend(fold_output(&jobs.results.get(position)?.as_ref()?.1.as_ref().ok()?.stdout));
        }
        Some(command)
    }
}
