//! The lock that writers of a config take. It is on the folder, since a save replaces the file itself.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rustix::fs::FlockOperation;
use rustix::io::Errno;

use super::ConfigFile;
use crate::project::paths::{STANDARD_INPUT, folder_of, resolved};
use crate::project::{Error, store};

/// Longer than the longest search for a fix, during which a command holds the lock.
pub(super) const COMMAND_TIMEOUT: Duration = Duration::from_secs(40);
/// Shorter, because the menu is unresponsive while it waits.
pub(super) const SAVE_TIMEOUT: Duration = Duration::from_secs(10);

/// A shorter wait is not worth a message.
const REPORT_AFTER: Duration = Duration::from_millis(500);

/// Held until it is dropped.
#[derive(Debug)]
pub(super) struct FolderLock {
    folder: PathBuf,
    _handle: File,
}

impl ConfigFile {
    /// Creates the folder if need be, and waits for any other writer in it.
    ///
    /// `None` if this already holds that lock, the file system has no locks, or the other holder seems stuck. A save
    /// still checks that the file has not changed, so no setting is lost then.
    pub(super) fn lock_folder_of(&self, path: &Path, timeout: Duration) -> Result<Option<FolderLock>, Error> {
        if path == Path::new(STANDARD_INPUT) {
            return Err(Error::file("write", path, "name a config file with --config"));
        }
        self.project.check_confined(path)?;
        let folder = folder_of(&resolved(path)).to_owned();
        if store::is_stream(path) || self.lock.as_ref().is_some_and(|held| held.folder == folder) {
            return Ok(None);
        }
        // If this fails, so will the write, with a better message.
        let Ok(handle) = store::create_folder(&folder).and_then(|()| File::open(&folder)) else { return Ok(None) };
        let started = Instant::now();
        let mut report = self.project.request.on_lock_wait;
        loop {
            if let Some(report) = report.take_if(|_| started.elapsed() > REPORT_AFTER) {
                report(&folder);
            }
            match rustix::fs::flock(&handle, FlockOperation::NonBlockingLockExclusive) {
                Err(Errno::WOULDBLOCK) if started.elapsed() < timeout => std::thread::sleep(Duration::from_millis(10)),
                result => return Ok(result.ok().map(|()| FolderLock { folder, _handle: handle })),
            }
        }
    }
}
