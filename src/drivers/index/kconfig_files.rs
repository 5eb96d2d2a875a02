//! All of a tree's Kconfig files, sourced or not, to tell why an option is missing from the open tree.

use bstr::ByteSlice;

use super::{DriverIndex, NameKind, architecture, is_foreign};
use crate::drivers::condition::is_symbol_name;
use crate::drivers::tree::{FileId, Tree, join, split};
use crate::kconfig::model::Model;
use crate::kconfig::text::printable;

const MAX_SOURCING_FILES: usize = 64;

/// Why the open tree lacks an option. All text is printable.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Undefined {
    Nowhere,
    /// Only these architectures read a file that defines it.
    Elsewhere(Vec<String>),
    /// This file defines it, and nothing that is read sources it.
    NeverSourced(String),
}

/// The options that a Kconfig file defines, and the paths that it sources.
pub(super) fn names(tree: &Tree, file: FileId) -> Vec<(NameKind, String)> {
    let name = |line: &[u8]| {
        let line = line.trim_ascii_start();
        let (keyword, rest) = line.split_at(line.iter().position(|byte| !byte.is_ascii_lowercase())?);
        let argument = || rest.to_str().ok()?.split('#').next().map(str::trim);
        let sourced = |folder| Some((NameKind::Sourced, join(folder, argument()?.trim_matches('"'))));
        match keyword {
            b"config" | b"menuconfig" if rest[0].is_ascii_whitespace() => {
                argument().filter(|name| is_symbol_name(name)).map(|name| (NameKind::Option, name.to_owned()))
            }
            b"source" | b"osource" => sourced(""),
            b"rsource" | b"orsource" => sourced(split(tree.path(file)).0),
            _ => None,
        }
    };
    tree.read(file).lines().filter_map(name).collect()
}

impl DriverIndex {
    /// For a symbol that the model does not define.
    pub fn why_undefined(&self, model: &Model, symbol: &str) -> Undefined {
        let mut files: Vec<u32> = self.named(NameKind::Option, symbol).map(|row| row.file).collect();
        let Some(&first) = files.first() else { return Undefined::Nowhere };
        let mut architectures = Vec::new();
        let mut next = 0;
        while let Some(&file) = files.get(next)
            && next < MAX_SOURCING_FILES
        {
            next += 1;
            let path = self.path(file);
            if is_foreign(model, &path) {
                architectures.extend(architecture(&path).map(|name| printable(name.as_bytes()).into_owned()));
                continue;
            }
            for row in self.named(NameKind::Sourced, &path) {
                if !files.contains(&row.file) {
                    files.push(row.file);
                }
            }
        }
        architectures.sort_unstable();
        architectures.dedup();
        if architectures.is_empty() {
            Undefined::NeverSourced(printable(self.path(first).as_bytes()).into_owned())
        } else {
            Undefined::Elsewhere(architectures)
        }
    }
}
