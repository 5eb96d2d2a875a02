//! Reading files within bounds, and replacing them so that no crash leaves half of one.

use std::ffi::OsString;
use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bstr::ByteSlice;
use rustix::fs::FlockOperation;
use rustix::io::Errno;
use tempfile::NamedTempFile;

use super::{Error, is_absent};
use crate::kconfig::files::decode;

/// `None` if there is no such file.
pub fn read(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    match File::open(path).and_then(|file| decode::read_bounded(&file, file.metadata()?.len() as usize)) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if is_absent(&error) => Ok(None),
        Err(error) => Err(Error::file("read", path, error)),
    }
}

/// Whether the path is a device, a pipe, or a name for an open descriptor. Those are written to, never replaced.
pub fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name))
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// The file at the end of a chain of links, whether it exists or not.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(Errno::LOOP.into())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Waits for any other tconf that is changing a file in the same folder, and holds off others until it is dropped.
/// `None` where locks are not to be had, or if the other seems stuck: then the later write wins.
pub fn take_turn(path: &Path) -> Option<File> {
    const PATIENCE: Duration = Duration::from_secs(40);
    // The file itself is replaced by a save, so a lock on it would not last.
    let (folder, started) = (File::open(folder_of(&link_target(path).ok()?)).ok()?, Instant::now());
    loop {
        match rustix::fs::flock(&folder, FlockOperation::NonBlockingLockExclusive) {
            Err(Errno::WOULDBLOCK) if started.elapsed() < PATIENCE => std::thread::sleep(Duration::from_millis(10)),
            result => return result.ok().map(|()| folder),
        }
    }
}

const STAGING_PREFIX: &str = ".tconf-";

/// A finished file beside `target`, with the owner and permissions of `like`, or else `mode` less the umask.
fn staged(target: &Path, bytes: &[u8], like: Option<&Metadata>, mode: u32) -> io::Result<NamedTempFile> {
    let prefix = format!("{STAGING_PREFIX}{}-", std::process::id());
    let mode = like.map_or(mode, |like| like.mode() & 0o777);
    let created = tempfile::Builder::new()
        .prefix(&prefix)
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(folder_of(target));
    // Its error names the temporary file, which means nothing to the user.
    let file = created.map_err(|error| io::Error::from(error.kind()))?;
    if let Some(like) = like {
        _ = std::os::unix::fs::fchown(file.as_file(), Some(like.uid()), Some(like.gid()));
        // Some file systems have no permissions to set.
        _ = file.as_file().set_permissions(like.permissions());
    }
    file.as_file().write_all(bytes)?;
    Ok(file)
}

/// Removes what a tconf that was killed in the middle of a save left behind.
fn sweep(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let owner = name.as_bytes().strip_prefix(STAGING_PREFIX.as_bytes()).and_then(|rest| rest.split_once_str("-"));
        let owner = owner.and_then(|(pid, _)| pid.to_str().ok()?.parse::<i32>().ok()).filter(|&pid| pid > 0);
        let owner = owner.and_then(rustix::process::Pid::from_raw);
        if owner.is_some_and(|pid| rustix::process::test_kill_process(pid) == Err(Errno::SRCH)) {
            _ = fs::remove_file(entry.path());
        }
    }
}

/// Replaces the file at one stroke, and makes it last. With `backup`, that is first kept as `PATH.old`.
pub fn replace(path: &Path, bytes: &[u8], backup: Option<&[u8]>) -> io::Result<()> {
    if is_stream(path) {
        return File::options().append(true).open(path)?.write_all(bytes);
    }
    let target = link_target(path)?;
    let folder = folder_of(&target);
    fs::create_dir_all(folder)?;
    let existing = fs::metadata(&target).ok();
    let new = staged(&target, bytes, existing.as_ref(), 0o666)?;
    new.as_file().sync_all()?;
    if let Some(old) = backup {
        let name = PathBuf::from(OsString::from_iter([path.as_os_str(), ".old".as_ref()]));
        let copy = staged(&name, old, existing.as_ref(), 0o666)?;
        copy.as_file().sync_all()?;
        copy.persist(name)?;
    }
    new.persist(&target)?;
    _ = File::open(folder).and_then(|folder| folder.sync_all());
    sweep(folder);
    Ok(())
}

/// Replaces a file that can be made again, so without waiting for the disk.
pub(super) fn write_generated(path: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    staged(path, bytes, None, 0o666)?.persist(path)?;
    Ok(())
}

/// As [`write_generated`], for the user's eyes only.
pub(super) fn write_private(path: &Path, bytes: &[u8]) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder_of(path))?;
    staged(path, bytes, None, 0o600)?.persist(path)?;
    Ok(())
}
