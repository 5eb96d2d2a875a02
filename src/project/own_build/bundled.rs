//! The dialect of the copy of the kernel's tool that a tree carries.

use std::path::{Path, PathBuf};

use crate::kconfig::dialect::{Dialect, detection};

/// Where projects keep their copy of the kernel's tool.
const TOOL_FOLDERS: [&str; 6] =
    ["scripts/kconfig", "scripts/config", "support/kconfig", "util/kconfig", "tools/kconfig", "kconfig"];

/// For a project that tconf does not know: the rules of the Linux release that its tool was copied from.
pub fn bundled_dialect(root: &Path) -> Option<Dialect> {
    dialect_of_tool(&bundled_tool(root)?)
}

/// The tree's copy of the kernel's tool, if it is in one of the usual places.
pub fn bundled_tool(root: &Path) -> Option<PathBuf> {
    TOOL_FOLDERS.iter().map(|folder| root.join(folder)).find(|tool| tool.join("symbol.c").is_file())
}

/// The rules of the tool in this folder.
pub fn dialect_of_tool(tool: &Path) -> Option<Dialect> {
    detection::dialect_of_tool(&|name| std::fs::read(tool.join(name)).ok())
}

/// The rules of a release, with the backports that the tool in this folder has.
pub fn with_backports(version: (u32, u32), tool: &Path) -> Dialect {
    detection::with_backports(version, &|name| std::fs::read(tool.join(name)).ok())
}
