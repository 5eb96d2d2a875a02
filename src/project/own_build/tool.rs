//! Finding the Kconfig tool that a tree carries.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

const MAX_DEPTH: usize = 4;
const MAX_FOLDERS: usize = 1000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Tool {
    /// A copy of the kernel's, in this folder.
    Kernel(PathBuf),
    Kconfiglib,
}

impl Tool {
    fn at(folder: &Path) -> Option<Self> {
        // Many programs have a `symbol.c`.
        let has_companion = || ["confdata.c", "lkc.h"].iter().any(|name| folder.join(name).is_file());
        if folder.join("symbol.c").is_file() && has_companion() {
            return Some(Self::Kernel(folder.to_owned()));
        }
        folder.join("kconfiglib.py").is_file().then_some(Self::Kconfiglib)
    }

    /// The one that is nearest to any of these folders. The tool of another tree inside this one does not count.
    pub fn find(roots: &[&Path], is_tree_root: fn(&Path) -> bool) -> Option<Self> {
        let mut queue: VecDeque<(PathBuf, usize)> = roots.iter().map(|root| (root.to_path_buf(), 0)).collect();
        for _ in 0..MAX_FOLDERS {
            let (folder, depth) = queue.pop_front()?;
            if let Some(tool) = Self::at(&folder) {
                return Some(tool);
            }
            if depth < MAX_DEPTH && (depth == 0 || !is_tree_root(&folder)) {
                queue.extend(subfolders(&folder, depth).into_iter().map(|inner| (inner, depth + 1)));
            }
        }
        None
    }
}

/// The subfolders that may hold a tool. Deeper down, only those with a suggestive name.
fn subfolders(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let suggests_tool = |name: &str| ["conf", "script", "tool", "util"].iter().any(|word| name.contains(word));
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut folders: Vec<PathBuf> = entries
        .filter(|entry| {
            let name = entry.file_name().to_string_lossy().to_ascii_lowercase();
            !name.starts_with('.') && (depth < 2 || suggests_tool(&name))
        })
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .map(|entry| entry.path())
        .collect();
    folders.sort();
    folders
}
