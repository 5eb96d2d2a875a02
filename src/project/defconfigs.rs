//! Which options the tree's own defconfigs set, for ranking the hits of a search and the drivers of a device.

use std::path::{Path, PathBuf};

use super::Project;
use crate::drivers::hardware::Knowledge;
use crate::drivers::index::is_foreign;
use crate::kconfig::model::Model;
use crate::reason::defconfigs::DefconfigCounts;

/// All architectures count, since some have only one or two defconfigs.
const PATTERNS: [&str; 2] = ["configs/*defconfig", "arch/*/configs/*defconfig"];
/// An even sample of this many says as much as all of them, and takes a few milliseconds.
const MAX_FILES: usize = 160;
const MAX_FILE_BYTES: u64 = 1 << 20;

impl Project {
    pub fn defconfig_counts(&self, model: &Model) -> DefconfigCounts {
        count(model, &self.defconfigs())
    }

    /// What decides between the drivers that fit a device.
    pub fn driver_knowledge(&self, model: &Model) -> Knowledge {
        let mut paths = self.defconfigs();
        let all_defconfigs = count(model, &paths);
        paths.retain(|path| path.strip_prefix(&self.source).is_ok_and(|it| !is_foreign(model, &it.to_string_lossy())));
        Knowledge { rules: self.machine_rules(), own_defconfigs: count(model, &paths), all_defconfigs }
    }

    fn defconfigs(&self) -> Vec<PathBuf> {
        let source = glob::Pattern::escape(&self.source.to_string_lossy());
        let found = PATTERNS.iter().filter_map(|pattern| glob::glob(&format!("{source}/{pattern}")).ok());
        found.flatten().flatten().collect()
    }
}

/// A file that cannot be read is skipped.
fn count(model: &Model, paths: &[PathBuf]) -> DefconfigCounts {
    let mut counts = DefconfigCounts::default();
    for path in paths.iter().step_by(paths.len().div_ceil(MAX_FILES).max(1)) {
        if let Some(text) = read_small_file(path) {
            counts.add_file(model, &text);
        }
    }
    counts
}

fn read_small_file(path: &Path) -> Option<Vec<u8>> {
    let metadata = path.metadata().ok()?;
    if metadata.is_file() && metadata.len() <= MAX_FILE_BYTES { std::fs::read(path).ok() } else { None }
}
