//! The symbols that other architectures define.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use bstr::ByteSlice;

use crate::kconfig::model::Model;
use crate::kconfig::text::printable;
use crate::project::{Project, Tree, store};
use crate::reason::why::OtherArchSymbols;

impl Project {
    /// The symbols that this reading of the tree lacks, and that other architectures define.
    pub fn other_arch_symbols(&self, tree: &Tree) -> OtherArchSymbols {
        self.family.other_arch_symbols(self, tree)
    }
}

/// Scans the Kconfig files in each folder of `architectures` but the one that the tree was read for.
pub fn other_arch_symbols(architectures: &Path, tree: &Tree) -> OtherArchSymbols {
    let mut found = OtherArchSymbols::default();
    let mut folders: Vec<_> = std::fs::read_dir(architectures).into_iter().flatten().flatten().collect();
    folders.sort_by_key(std::fs::DirEntry::file_name);
    for folder in folders.iter().filter(|folder| Some(&*folder.file_name()) != tree.tool_variables.get("SRCARCH")) {
        scan(&folder.path(), &printable(folder.file_name().as_bytes()), &tree.model, 0, &mut found);
    }
    found
}

fn scan(folder: &Path, arch: &str, model: &Model, depth: usize, found: &mut OtherArchSymbols) {
    const MAX_DEPTH: usize = 3;
    // These hold thousands of files, and none is Kconfig.
    const BULKY: [&[u8]; 3] = [b"boot", b"include", b"configs"];
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let (name, Ok(kind)) = (entry.file_name(), entry.file_type()) else { continue };
        if kind.is_dir() && depth < MAX_DEPTH && !BULKY.contains(&name.as_bytes()) {
            scan(&entry.path(), arch, model, depth + 1, found);
        } else if kind.is_file() && name.as_bytes().starts_with(b"Kconfig") {
            let text = store::read(&entry.path()).ok().flatten().unwrap_or_default();
            let names =
                text.lines().filter_map(|line| line.strip_prefix(b"menu").unwrap_or(line).strip_prefix(b"config "));
            for name in names.map(<[u8]>::trim_ascii).filter(|name| model.find_option(name).is_none()) {
                let definers = found.entry(name.to_vec()).or_default();
                if definers.last().is_none_or(|last| last != arch) {
                    definers.push(arch.to_owned());
                }
            }
        }
    }
}
