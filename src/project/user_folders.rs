//! The user's cache, state and config folders.

use std::fs::{File, Metadata};
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use directories::ProjectDirs;

use super::store;

fn project_folders() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "tconf")
}

/// `None` in another user's home, as under `sudo`: root must neither trust that user's cache nor leave files in it.
pub fn cache() -> Option<PathBuf> {
    let folder = project_folders()?.cache_dir().to_owned();
    store::owner_to_keep(&folder).is_none().then_some(folder)
}

pub fn state() -> Option<PathBuf> {
    project_folders().map(|folders| folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

pub fn settings_file() -> Option<PathBuf> {
    project_folders().map(|folders| folders.config_dir().join("settings.toml"))
}

fn is_own(metadata: &Metadata) -> bool {
    metadata.uid() == rustix::process::geteuid().as_raw()
}

/// A file of the cache, if it is a regular one, the user's own, and no longer than `max_bytes`.
pub(super) fn open_cached(path: &Path, max_bytes: usize) -> Option<File> {
    std::fs::metadata(path).ok().filter(|it| it.is_file() && it.len() <= max_bytes as u64 && is_own(it))?;
    File::open(path).ok()
}

pub(super) fn read_cached(path: &Path, max_bytes: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    open_cached(path, max_bytes)?.read_to_end(&mut bytes).ok().map(|_| bytes)
}

/// Writes a file of the cache, and keeps only the newest `limit` in its folder. A failure only costs time later.
pub(super) fn write_cached(path: &Path, parts: &[&[u8]], limit: usize) {
    if store::write_private(path, parts).is_ok() {
        let files = path.parent().map(newest_first).unwrap_or_default();
        for old in files.iter().skip(limit) {
            _ = std::fs::remove_file(old);
        }
    }
}

/// The files in a folder, newest first.
pub(super) fn newest_first(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut dated: Vec<_> =
        entries.filter_map(|entry| Some((entry.metadata().ok()?.modified().ok()?, entry.path()))).collect();
    dated.sort();
    dated.into_iter().rev().map(|(_, path)| path).collect()
}
