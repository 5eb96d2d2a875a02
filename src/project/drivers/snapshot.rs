//! The files of a source tree that the driver index was made from, and whether they are still the same.

use std::hash::BuildHasher;
use std::os::fd::{AsFd, OwnedFd};
use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use rustix::fs::{AtFlags, Mode, OFlags, Stat};
use serde::{Deserialize, Serialize};

use crate::drivers::tree::{Tree, join, split};

/// Folders at the top of a tree from which nothing is built into the kernel.
const NOT_BUILT: [&str; 5] = ["Documentation", "doc", "LICENSES", "scripts", "tools"];
const MAX_DEPTH: usize = 32;
/// Only tables of registers and firmware are larger.
pub const MAX_FILE_SIZE: u64 = 4 << 20;

/// A fingerprint of a file's metadata. Includes the ctime, which changes even if an old mtime is restored.
fn stamp(status: rustix::io::Result<Stat>) -> u64 {
    FxBuildHasher
        .hash_one(status.ok().map(|it| (it.st_size, it.st_mtime, it.st_mtime_nsec, it.st_ctime, it.st_ctime_nsec)))
}

fn open_folder(top: impl AsFd, path: impl AsRef<Path>) -> rustix::io::Result<OwnedFd> {
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
    rustix::fs::openat(top, Path::new(".").join(path), flags, Mode::empty())
}

/// The names in one folder that matter, sorted.
#[derive(Default, Hash)]
struct Listing {
    files: Vec<String>,
    folders: Vec<String>,
}

impl Listing {
    fn read(top: &Path, path: &str) -> Self {
        let mut listing = Self::default();
        for entry in std::fs::read_dir(top.join(path)).into_iter().flatten().flatten() {
            let (Ok(name), Ok(kind)) = (entry.file_name().into_string(), entry.file_type()) else { continue };
            if name.starts_with('.') || name.contains('\0') {
                continue;
            }
            if kind.is_dir() {
                let is_skipped = path.is_empty() && NOT_BUILT.contains(&&*name) || is_build_folder(&entry.path());
                if !is_skipped {
                    listing.folders.push(name);
                }
            } else if Tree::is_input(&name) && (kind.is_file() || entry.path().is_file()) {
                listing.files.push(name);
            }
        }
        listing.files.sort_unstable();
        listing.folders.sort_unstable();
        listing
    }
}

/// One made with `O=` inside the tree, or one of the folders that a build in the tree fills.
fn is_build_folder(folder: &Path) -> bool {
    folder.ends_with("include/config") || folder.ends_with("include/generated") || folder.join("source").is_symlink()
}

#[derive(Debug, Serialize, Deserialize)]
struct Folder {
    path: String,
    stamp: u64,
    /// A hash of its listing. A build in the tree changes the folder's stamp and leaves this as it was.
    listing: u64,
    makefiles: Watched,
    sources: Watched,
}

/// Files of one folder that were read.
#[derive(Debug, Default, Serialize, Deserialize)]
struct Watched {
    /// NUL-terminated.
    names: String,
    /// The sum of their stamps.
    stamps: u64,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Snapshot {
    folders: Vec<Folder>,
}

impl Snapshot {
    /// Lists the tree. Also returns the sorted paths of the files that can affect the index.
    pub fn take(top: &Path) -> (Self, Vec<String>) {
        let mut folders = Vec::new();
        let mut paths = Vec::new();
        let mut level = vec![String::new()];
        for _ in 0..MAX_DEPTH {
            let list = |path: String| (stamp(rustix::fs::stat(top.join(&path))), Listing::read(top, &path), path);
            for (stamp, listing, path) in std::mem::take(&mut level).into_par_iter().map(list).collect::<Vec<_>>() {
                paths.extend(listing.files.iter().map(|name| join(&path, name)));
                level.extend(listing.folders.iter().map(|name| join(&path, name)));
                folders.push(Folder {
                    path,
                    stamp,
                    listing: FxBuildHasher.hash_one(&listing),
                    makefiles: Watched::default(),
                    sources: Watched::default(),
                });
            }
        }
        folders.sort_unstable_by(|one, other| one.path.cmp(&other.path));
        paths.sort_unstable();
        (Self { folders }, paths)
    }

    /// Reads a file, and returns its stamp from before the read, for [`Self::watch`].
    pub fn read(path: &Path) -> Option<(Vec<u8>, u64)> {
        let file = std::fs::File::open(path).ok()?;
        let status = rustix::fs::fstat(&file).ok()?;
        let mut text = Vec::new();
        if status.st_size as u64 <= MAX_FILE_SIZE {
            text.reserve_exact(status.st_size as usize + 1);
            std::io::Read::read_to_end(&mut std::io::Read::take(file, MAX_FILE_SIZE), &mut text).ok()?;
        }
        Some((text, stamp(Ok(status))))
    }

    pub fn watch(&mut self, path: &str, stamp: u64) {
        let (folder, name) = split(path);
        if let Ok(position) = self.folders.binary_search_by(|it| it.path.as_str().cmp(folder)) {
            let folder = &mut self.folders[position];
            let watched = if Tree::is_makefile(path) { &mut folder.makefiles } else { &mut folder.sources };
            watched.names.extend([name, "\0"]);
            watched.stamps = watched.stamps.wrapping_add(stamp);
        }
    }

    /// Whether no folder has gained or lost a file that matters, and no Makefile has changed.
    /// Git, `patch` and most editors replace a file, so a source that they changed is seen here too.
    pub fn has_same_outline(&self, top: &Path) -> bool {
        let Ok(top_folder) = open_folder(rustix::fs::CWD, top) else { return false };
        self.folders.par_iter().all(|folder| {
            let status = rustix::fs::statat(&top_folder, Path::new(".").join(&folder.path), AtFlags::empty());
            let is_untouched = stamp(status) == folder.stamp;
            folder.makefiles.are_unchanged(&top_folder, &folder.path)
                && (is_untouched
                    || FxBuildHasher.hash_one(Listing::read(top, &folder.path)) == folder.listing
                        && folder.sources.are_unchanged(&top_folder, &folder.path))
        })
    }

    /// Whether the sources and headers in some folders are unchanged. For all of Linux that takes 35,000 system calls.
    pub fn has_same_sources(&self, top: &Path, is_wanted: impl Fn(&str) -> bool + Sync) -> bool {
        let Ok(top_folder) = open_folder(rustix::fs::CWD, top) else { return false };
        let wanted =
            self.folders.par_iter().filter(|folder| is_wanted(&folder.path) && !folder.sources.names.is_empty());
        wanted.all(|folder| {
            open_folder(&top_folder, &folder.path).is_ok_and(|opened| folder.sources.are_unchanged(&opened, ""))
        })
    }
}

impl Watched {
    fn are_unchanged(&self, base: &OwnedFd, folder: &str) -> bool {
        let status = |name| rustix::fs::statat(base, Path::new(folder).join(name), AtFlags::empty());
        self.names.split_terminator('\0').map(|name| stamp(status(name))).fold(0, u64::wrapping_add) == self.stamps
    }
}
