//! The user's cache, state and config folders.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use directories::ProjectDirs;

fn ours() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "tconf")
}

pub fn cache() -> Option<PathBuf> {
    ours().map(|folders| folders.cache_dir().to_owned())
}

pub fn state() -> Option<PathBuf> {
    ours().map(|folders| folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

pub fn settings_file() -> Option<PathBuf> {
    ours().map(|folders| folders.config_dir().join("settings.toml"))
}

pub(super) fn is_own(metadata: &Metadata) -> bool {
    metadata.uid() == rustix::process::geteuid().as_raw()
}

/// The files in a folder, newest first.
pub(super) fn by_age(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut dated: Vec<_> =
        entries.filter_map(|entry| Some((entry.metadata().ok()?.modified().ok()?, entry.path()))).collect();
    dated.sort();
    dated.into_iter().rev().map(|(_, path)| path).collect()
}

pub(super) fn keep_newest(folder: &Path, count: usize) {
    by_age(folder).iter().skip(count).for_each(|old| _ = std::fs::remove_file(old));
}
