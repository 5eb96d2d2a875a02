//! The fallbacks that the tree's own device trees give a compatible: in `compatible = "new", "old"`, the driver for
//! `old` serves `new` too, and often no C file names `new` at all.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::DriverIndex;
use crate::drivers::machine::compatible_lists;
use crate::drivers::tree::{FileId, Tree, split};
use crate::kconfig::text::printable;

/// The compatibles that follow another in one device tree. All printable.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fallbacks {
    /// Most specific first.
    pub compatibles: Vec<String>,
    pub path: String,
}

/// Each distinct list of two or more compatibles, space-separated, with the first file that has it.
pub(super) fn lists(tree: &Tree) -> Vec<(FileId, String)> {
    let read = |file: FileId| -> Vec<(FileId, String)> {
        let bytes = tree.read(file);
        let text = String::from_utf8_lossy(&bytes);
        compatible_lists(&text).filter(|list| list.len() > 1).map(|list| (file, list.join(" "))).collect()
    };
    let files = (0..tree.paths().len()).into_par_iter().filter(|&file| Tree::is_device_tree(split(tree.path(file)).1));
    let mut lists: Vec<_> = files.flat_map_iter(read).collect();
    let mut seen = FxHashSet::default();
    lists.retain(|(_, list)| seen.insert(list.clone()));
    lists
}

impl DriverIndex {
    /// What follows the compatible in each list that has it, in the order of the tree.
    pub fn fallbacks(&self, compatible: &str) -> Vec<Fallbacks> {
        let following = self.compatible_lists.iter().map(|row| {
            let names = self.text(row.names).split(' ').skip_while(|name| !name.eq_ignore_ascii_case(compatible));
            (names.skip(1).map(|name| printable(name.as_bytes()).into_owned()).collect::<Vec<_>>(), row.file)
        });
        following
            .filter(|(compatibles, _)| !compatibles.is_empty())
            .map(|(compatibles, file)| Fallbacks { compatibles, path: printable(self.path(file).as_bytes()).into() })
            .collect()
    }
}
