//! Reading files within bounds, and replacing them atomically.

use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use rustix::fs::FlockOperation;
use rustix::io::Errno;
use tempfile::NamedTempFile;

use super::Error;
use super::error::is_absent;
use super::paths::folder_of;
use crate::kconfig::files::decode;

/// `None` if there is no such file.
pub fn read(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    match File::open(path).and_then(|file| decode::read_bounded(&file, file.metadata()?.len() as usize)) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if is_absent(&error) => Ok(None),
        Err(error) => Err(Error::file("read", path, error)),
    }
}

/// The first few kilobytes of a regular file, or nothing.
pub(super) fn head(path: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    if path.is_file() {
        _ = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut bytes));
    }
    bytes
}

/// Whether the path is a device, a pipe, or a name for an open descriptor. Those are written to, never replaced.
pub fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name))
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// The file at the end of a chain of links, whether it exists or not.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    const MAX_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(Errno::LOOP.into())
}

/// When root creates `path` in another user's folder, as under `sudo`, the user and group that it should belong to.
pub(super) fn owner_to_keep(path: &Path) -> Option<(u32, u32)> {
    const STICKY: u32 = 0o1000;
    rustix::process::geteuid().is_root().then_some(())?;
    let folder = path.ancestors().skip(1).find_map(|folder| fs::metadata(folder).ok())?;
    (folder.uid() != 0 && folder.mode() & STICKY == 0).then(|| (folder.uid(), folder.gid()))
}

fn give_to_folder_owner(path: &Path) {
    if let Some((user, group)) = owner_to_keep(path) {
        _ = std::os::unix::fs::lchown(path, Some(user), Some(group));
    }
}

/// Runs a command that creates files in `folder`, and gives those to the folder's owner if root made them.
pub(super) fn with_folder_owner<T>(folder: &Path, create: impl FnOnce() -> T) -> T {
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let before: Vec<PathBuf> = entries(folder).collect();
    let result = create();
    let mut created: Vec<PathBuf> = entries(folder).filter(|path| !before.contains(path)).collect();
    while let Some(path) = created.pop() {
        give_to_folder_owner(&path);
        if path.is_dir() && !path.is_symlink() {
            created.extend(entries(&path));
        }
    }
    result
}

/// Creates a folder and those above it, if need be.
pub(super) fn create_folder(folder: &Path) -> io::Result<()> {
    create_folder_with_mode(folder, 0o777)
}

fn create_folder_with_mode(folder: &Path, mode: u32) -> io::Result<()> {
    let missing: Vec<&Path> = folder.ancestors().take_while(|path| path.symlink_metadata().is_err()).collect();
    DirBuilder::new().recursive(true).mode(mode).create(folder)?;
    missing.into_iter().rev().for_each(give_to_folder_owner);
    Ok(())
}

const STAGING_PREFIX: &str = ".tconf-";

/// A complete temporary file beside `target`, with the owner and permissions of `like`, or else `mode` less the umask.
fn staged(target: &Path, bytes: &[u8], like: Option<&Metadata>, mode: u32) -> io::Result<NamedTempFile> {
    let prefix = format!("{STAGING_PREFIX}{}-", std::process::id());
    let mode = like.map_or(mode, |like| like.mode() & 0o777);
    let created = tempfile::Builder::new()
        .prefix(&prefix)
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(folder_of(target));
    // Its error names the temporary file, which means nothing to the user.
    let file = created.map_err(|error| io::Error::from(error.kind()))?;
    if let Some((user, group)) = like.map(|like| (like.uid(), like.gid())).or_else(|| owner_to_keep(target)) {
        _ = std::os::unix::fs::fchown(file.as_file(), Some(user), Some(group));
    }
    if let Some(like) = like {
        // Some file systems have no permissions to set.
        _ = file.as_file().set_permissions(like.permissions());
    }
    file.as_file().write_all(bytes)?;
    Ok(file)
}

/// Removes what a tconf that was killed in the middle of a save left behind.
fn remove_stale_staging_files(folder: &Path) {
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

/// Some network and FUSE file systems do not support sync. That must not fail the save.
fn unless_unsupported(synced: io::Result<()>) -> io::Result<()> {
    const UNSUPPORTED: [Errno; 4] = [Errno::INVAL, Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOSYS];
    match synced {
        Err(error) if Errno::from_io_error(&error).is_some_and(|errno| UNSUPPORTED.contains(&errno)) => Ok(()),
        other => other,
    }
}

/// Replaces the file atomically and syncs it to disk. A `backup` is written first, under its name.
pub(super) fn replace(path: &Path, bytes: &[u8], backup: Option<(PathBuf, &[u8])>) -> io::Result<()> {
    if is_stream(path) {
        return File::options().append(true).open(path)?.write_all(bytes);
    }
    let target = link_target(path)?;
    let folder = folder_of(&target);
    create_folder(folder)?;
    let existing = fs::metadata(&target).ok();
    let new = staged(&target, bytes, existing.as_ref(), 0o666)?;
    unless_unsupported(new.as_file().sync_all())?;
    if let Some((name, old)) = backup {
        let copy = staged(&name, old, existing.as_ref(), 0o666)?;
        unless_unsupported(copy.as_file().sync_all())?;
        copy.persist(name)?;
    }
    new.persist(&target)?;
    _ = File::open(folder).and_then(|folder| folder.sync_all());
    remove_stale_staging_files(folder);
    Ok(())
}

/// Writes into the file itself, and so keeps its inode.
pub(super) fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let is_new = path.symlink_metadata().is_err();
    fs::write(path, bytes).or_else(|_| create_folder(folder_of(path)).and_then(|()| fs::write(path, bytes)))?;
    if is_new {
        give_to_folder_owner(path);
    }
    Ok(())
}

/// Replaces a file atomically without syncing it, since it can be made again.
pub(super) fn write_generated(path: &Path, bytes: &[u8]) -> io::Result<()> {
    create_folder(folder_of(path))?;
    staged(path, bytes, None, 0o666)?.persist(path)?;
    Ok(())
}

/// As [`write_generated`], with mode 0600. The file is locked from before it appears until the result is dropped.
/// The contents come in parts, so that large ones need not be joined in memory.
pub(super) fn write_private(path: &Path, parts: &[&[u8]]) -> io::Result<File> {
    create_folder_with_mode(folder_of(path), 0o700)?;
    let file = staged(path, &[], None, 0o600)?;
    parts.iter().try_for_each(|part| file.as_file().write_all(part))?;
    _ = rustix::fs::flock(file.as_file(), FlockOperation::NonBlockingLockExclusive);
    Ok(file.persist(path)?)
}

#[cfg(test)]
mod tests {
    use super::{Errno, unless_unsupported};

    #[test]
    fn only_a_sync_that_is_not_supported_may_fail() {
        for (errno, saves) in [(Errno::INVAL, true), (Errno::NOTSUP, true), (Errno::IO, false), (Errno::NOSPC, false)] {
            assert_eq!(unless_unsupported(Err(errno.into())).is_ok(), saves, "{errno}");
        }
    }
}
