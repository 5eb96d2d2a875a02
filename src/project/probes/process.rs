//! Runs commands, tracking them so that they can be displayed and stopped.

use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process_group};
use serde::{Deserialize, Serialize};

use crate::kconfig::limits::{EXPANSION_BYTES, MIB};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Output {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

struct Running {
    group: Pid,
    label: String,
    since: Instant,
    folder: PathBuf,
}

/// Shared between a thread that reads a tree and one that shows its progress.
#[derive(Default)]
pub struct Watch {
    running: Mutex<Vec<Running>>,
    one_ended: Condvar,
    stopped: AtomicBool,
    expected: AtomicUsize,
    finished: AtomicUsize,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Progress {
    pub finished: usize,
    pub expected: usize,
    /// The command that has been running longest, and for how long.
    pub oldest: Option<(String, Duration)>,
}

/// Ignores poisoning, since a panic leaves the data usable.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watch {
    pub(in crate::project) fn expect_one_more(&self) {
        self.expected.fetch_add(1, Ordering::Relaxed);
    }

    pub(super) fn count_one_finished(&self) {
        self.finished.fetch_add(1, Ordering::Relaxed);
    }

    pub fn progress(&self) -> Progress {
        Progress {
            finished: self.finished.load(Ordering::Relaxed),
            expected: self.expected.load(Ordering::Relaxed),
            oldest: lock(&self.running).first().map(|running| (running.label.clone(), running.since.elapsed())),
        }
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::SeqCst)
    }

    /// Starts no more commands, and returns when none is left. They get a moment to end and remove their temporary files.
    pub fn stop(&self) {
        self.stopped.store(true, Ordering::SeqCst);
        let mut running = lock(&self.running);
        let mut scratch_folders = Vec::new();
        for (timeout, signal) in [(300, Some(Signal::TERM)), (200, Some(Signal::KILL)), (200, None)] {
            let waited =
                self.one_ended.wait_timeout_while(running, Duration::from_millis(timeout), |it| !it.is_empty());
            running = waited.unwrap_or_else(PoisonError::into_inner).0;
            for (command, signal) in running.iter().zip(signal.into_iter().cycle()) {
                _ = kill_process_group(command.group, signal);
                // Kbuild's probes name a folder after their shell, and a shell that is killed does not remove it.
                scratch_folders.push(command.folder.join(format!(".tmp_{}", command.group.as_raw_nonzero())));
            }
        }
        for folder in scratch_folders.iter() {
            _ = std::fs::remove_dir_all(folder);
        }
    }

    /// Runs the command with no input, in a process group of its own. `label` must be printable.
    pub(in crate::project) fn run(&self, command: &mut Command, label: &str) -> io::Result<Output> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = self.start(command, label)?;
        let output = collect(&mut child);
        self.finish(&mut child, output.is_err()).and(output)
    }

    /// Starts a command that the caller talks to, and then has to [`Self::finish`].
    pub(super) fn start(&self, command: &mut Command, label: &str) -> io::Result<Child> {
        command.process_group(0);
        // Under the lock, so that `stop` either sees the command or keeps it from starting.
        let mut running = lock(&self.running);
        if self.is_stopped() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let child = command.spawn()?;
        let group = Pid::from_child(&child);
        let folder = command.get_current_dir().unwrap_or(".".as_ref()).to_owned();
        running.push(Running { group, label: label.to_owned(), since: Instant::now(), folder });
        Ok(child)
    }

    pub(super) fn finish(&self, child: &mut Child, kills: bool) -> io::Result<()> {
        let group = Pid::from_child(child);
        if kills {
            _ = kill_process_group(group, Signal::KILL);
        }
        let status = child.wait();
        lock(&self.running).retain(|other| other.group != group);
        self.one_ended.notify_all();
        if self.is_stopped() { Err(io::ErrorKind::Interrupted.into()) } else { status.map(drop) }
    }
}

/// Reads both pipes to their end, whichever has something first.
fn collect(child: &mut Child) -> io::Result<Output> {
    const STDERR_KEPT: usize = 64 * 1024;
    let pipes = [child.stdout.take().map(std::os::fd::OwnedFd::from), child.stderr.take().map(Into::into)];
    let mut open: Vec<(std::fs::File, bool)> = pipes.into_iter().flatten().map(Into::into).zip([true, false]).collect();
    let mut output = Output::default();
    let mut chunk = [0; 8192];
    // A daemon that the command starts may hold on to its error output for ever.
    while let Some(&(_, stdout_is_open)) = open.first() {
        let mut waiting: Vec<PollFd> = open.iter().map(|(pipe, _)| PollFd::new(pipe, PollFlags::IN)).collect();
        let timeout = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };
        match poll(&mut waiting, (!stdout_is_open).then_some(&timeout)) {
            Ok(0) if child.try_wait()?.is_some() => break,
            Ok(_) | Err(rustix::io::Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let Some(ready) = waiting.iter().position(|pipe| !pipe.revents().is_empty()) else { continue };
        match (open[ready].0.read(&mut chunk)?, open[ready].1) {
            (0, _) => _ = open.remove(ready),
            (length, true) => output.stdout.extend(&chunk[..length]),
            (length, false) if output.stderr.len() < STDERR_KEPT => output.stderr.extend(&chunk[..length]),
            _ => {}
        }
        if output.stdout.len() > EXPANSION_BYTES {
            return Err(io::Error::other(format!("it prints more than the limit of {} MiB", EXPANSION_BYTES / MIB)));
        }
    }
    Ok(output)
}
