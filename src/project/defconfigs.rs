//! Which options the tree's own defconfigs set, for ranking the hits of a search.

use std::path::Path;

use super::Project;
use crate::kconfig::model::Model;
use crate::search::DefconfigCounts;

/// All architectures count, since some have only one or two defconfigs.
const PATTERNS: [&str; 2] = ["configs/*defconfig", "arch/*/configs/*defconfig"];
/// An even sample of this many says as much as all of them, and takes a few milliseconds.
const MAX_FILES: usize = 160;
const MAX_FILE_BYTES: u64 = 1 << 20;

impl Project {
    /// A file that cannot be read is skipped.
    pub fn defconfig_counts(&self, model: &Model) -> DefconfigCounts {
        let source = glob::Pattern::escape(&self.source.to_string_lossy());
        let found = PATTERNS.iter().filter_map(|pattern| glob::glob(&format!("{source}/{pattern}")).ok());
        let paths: Vec<_> = found.flatten().flatten().collect();
        let mut counts = DefconfigCounts::default();
        for path in paths.iter().step_by(paths.len().div_ceil(MAX_FILES).max(1)) {
            if let Some(text) = read_small_file(path) {
                counts.add_file(model, &text);
            }
        }
        counts
    }
}

fn read_small_file(path: &Path) -> Option<Vec<u8>> {
    let metadata = path.metadata().ok()?;
    if metadata.is_file() && metadata.len() <= MAX_FILE_BYTES { std::fs::read(path).ok() } else { None }
}
