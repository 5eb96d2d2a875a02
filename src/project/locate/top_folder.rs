//! Finding the top of a tree of no known project from a folder inside it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use crate::project::families::{Folder, UNKNOWN};
use crate::project::paths::resolved;
use crate::project::store;

const MAX_FILES: usize = 5000;

/// Whether one Kconfig file leads to another. Ordered from weakest to strongest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sourced {
    No,
    /// A variable or a command decides some of the paths.
    Perhaps,
    Yes,
}

fn top_file_in(folder: &Path) -> Option<PathBuf> {
    UNKNOWN.top_files().iter().map(|name| folder.join(name)).find(|path| path.is_file())
}

/// The folder at or above `here` where its tree starts. A file with no title and no config beside it counts as part of
/// the tree above, given at least `least_evidence`.
pub(super) fn top_folder(here: &Path, least_evidence: Sourced) -> Option<&Path> {
    let mut candidates = here.ancestors().filter_map(|folder| Some((folder, top_file_in(folder)?)));
    let (mut folder, mut file) = candidates.next()?;
    for (outer, outer_file) in candidates {
        let is_part = if outer_file == file {
            // As with `src/Kconfig`, seen from `src`.
            !folder.join(".config").exists() && [".config", "Makefile"].iter().any(|name| outer.join(name).exists())
        } else if store::head(&file).contains_str("mainmenu \"") {
            false
        } else {
            let is_only_outer_a_root = UNKNOWN.is_source_root(Folder(outer)) && !UNKNOWN.is_source_root(Folder(folder));
            sourced(outer, &outer_file, &file) >= if is_only_outer_a_root { least_evidence } else { Sourced::Yes }
        };
        if is_part {
            (folder, file) = (outer, outer_file);
        }
    }
    Some(folder)
}

/// Follows the `source` lines from `top` without parsing the tree, which could run its commands.
fn sourced(root: &Path, top: &Path, wanted: &Path) -> Sourced {
    let wanted = resolved(wanted);
    let mut evidence = Sourced::No;
    let mut seen = BTreeSet::new();
    let mut pending = vec![resolved(top)];
    while let Some(file) = pending.pop()
        && seen.len() < MAX_FILES
    {
        if file == wanted {
            return Sourced::Yes;
        }
        if !file.is_file() || !seen.insert(file.clone()) {
            continue;
        }
        let text = store::read(&file).ok().flatten().unwrap_or_default();
        for mut path in text.lines().filter_map(source_path) {
            if path.contains('$') {
                evidence = Sourced::Perhaps;
                // A leading variable is most often the top of the tree.
                path = path.split_once('/').map_or(path, |(_, rest)| rest);
            }
            for base in [Some(root), file.parent()].into_iter().flatten() {
                let pattern = Path::new(&glob::Pattern::escape(&base.to_string_lossy())).join(path.replace("**", "*"));
                let matches = glob::glob(&pattern.to_string_lossy()).into_iter().flatten().flatten();
                pending.extend(matches.take(MAX_FILES).map(|found| resolved(&found)));
            }
        }
    }
    evidence
}

fn source_path(line: &[u8]) -> Option<&str> {
    let (keyword, rest) = line.to_str().ok()?.trim().split_once([' ', '\t'])?;
    let is_source = matches!(keyword, "source" | "rsource" | "osource" | "orsource");
    rest.split(['"', '\'', ' ', '\t']).find(|word| is_source && !word.is_empty())
}
