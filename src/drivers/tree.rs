//! The source tree, as the index sees it.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use rustc_hash::FxHashMap;

/// The tree as it is now, for the few questions that the index does not store answers to. Paths are from its top.
pub trait LiveTree: Debug + Send + Sync + RefUnwindSafe {
    /// Whether there is such a file or folder.
    fn exists(&self, path: &str) -> bool;
    fn read(&self, path: &str) -> Option<Vec<u8>>;
}

/// U-Boot enters the folder of one board here, by a name that it takes from the config.
pub const BOARDS: &str = "board/";

/// A file's position in the list that [`Tree::new`] was given.
pub type FileId = usize;

type Reader<'a> = &'a (dyn Fn(FileId) -> Option<Vec<u8>> + Sync);

/// The paths of a tree's files, relative to its top, and a way to read them.
pub struct Tree<'a> {
    paths: &'a [String],
    ids: FxHashMap<&'a str, FileId>,
    reader: Reader<'a>,
}

impl<'a> Tree<'a> {
    pub fn new(paths: &'a [String], reader: Reader<'a>) -> Self {
        Self { paths, ids: paths.iter().enumerate().map(|(id, path)| (path.as_str(), id)).collect(), reader }
    }

    /// Whether a file of this name can affect the index. `.mod.c` files are build products.
    pub fn is_input(name: &str) -> bool {
        let is_source = Self::is_source(name) || name.ends_with(".inc");
        let describes_build = Self::is_makefile(name) || Self::is_kconfig(name);
        (is_source || describes_build || Self::is_device_tree(name)) && !name.ends_with(".mod.c")
    }

    pub fn is_source(name: &str) -> bool {
        [".c", ".h", ".S", ".rs"].iter().any(|ending| name.ends_with(ending))
    }

    pub fn is_kconfig(name: &str) -> bool {
        name.starts_with("Kconfig")
    }

    pub fn is_device_tree(name: &str) -> bool {
        [".dts", ".dtsi", ".dtso"].iter().any(|ending| name.ends_with(ending))
    }

    /// A board's Kconfig file counts as one, since it says when the board's folder is built.
    pub fn is_makefile(path: &str) -> bool {
        let name = split(path).1;
        name.ends_with(".mk")
            || (name == "Kconfig" && path.starts_with(BOARDS))
            || ["Makefile", "Kbuild", "Platform"].iter().any(|start| name.starts_with(start))
    }

    pub fn paths(&self) -> &'a [String] {
        self.paths
    }

    pub fn path(&self, file: FileId) -> &'a str {
        &self.paths[file]
    }

    pub fn find(&self, path: &str) -> Option<FileId> {
        self.ids.get(path).copied()
    }

    /// A file that cannot be read counts as empty.
    pub fn read(&self, file: FileId) -> Vec<u8> {
        (self.reader)(file).unwrap_or_default()
    }
}

/// `folder/relative` without `.`, `..` or doubled slashes. A path that starts with `/` starts at the top of the tree.
pub fn join(folder: &str, relative: &str) -> String {
    let mut parts: Vec<&str> = Vec::new();
    for part in (if relative.starts_with('/') { "" } else { folder }).split('/').chain(relative.split('/')) {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// The folder and the last part of a path. The top folder is the empty string.
pub fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// The folder, and each folder above it up to the top.
pub fn ancestors(folder: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(folder), |folder| (!folder.is_empty()).then(|| split(folder).0))
}
