//! Carrying a config to this release of the tree.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::{ConfigFile, ConfigText};
use crate::kconfig::eval::Config;
use crate::project::{Error, Project, Watch};
use crate::reason::fix::Budget;
use crate::reason::upgrade::{Proposal, Upgrade};
use crate::reason::{self, BuildProblem};

/// For all the plans that restore lost settings. Without one, a loss still has its cause.
const TIME_FOR_PLANS: Duration = Duration::from_secs(3);

impl ConfigFile {
    /// Carries `old` to this tree, and writes nothing. Saving the new config then replaces the config file.
    /// `from` is the source tree that `old` was made for. Also returns how the old file's toolchain differs.
    pub fn upgrade(
        &mut self,
        old: ConfigText,
        from: Option<&Path>,
        watch: &Watch,
    ) -> Result<(Upgrade, Option<String>), Error> {
        let old_tree = from.map(|folder| self.project.old_tree(&self.tree, folder, watch)).transpose()?;
        let old = self.project.family.preprocess_defconfig(&self.project, old)?;
        let opened = self.start_from(&old)?;
        // The report names each loss, so a save need not.
        if let Some(baseline) = &mut self.baseline {
            baseline.audit = None;
        }
        let budget = Budget::new(TIME_FOR_PLANS);
        let upgrade = Upgrade::new(&self.tree.model, &opened.listing, &old.text, old_tree.as_ref(), &budget);
        Ok((upgrade, opened.file.toolchain_warning))
    }
}

impl Project {
    /// What upgrading the open file would do, for a menu that applies it item by item. `opened` are the file's bytes
    /// as they were opened, and `config` has the edits since.
    pub fn propose_upgrade(&self, config: &Config, opened: Option<Arc<[u8]>>) -> Result<Proposal, Error> {
        let mut upgrade = None;
        if let Some(bytes) = opened {
            let old = ConfigText::decode(&self.config_path, bytes)?;
            let listing = old.listing(config.model())?;
            upgrade =
                Some(Upgrade::new(&config.shared_model(), &listing, &old.text, None, &Budget::new(TIME_FOR_PLANS)));
        }
        Ok(Proposal { upgrade, problems: self.build_problems(config) })
    }

    /// The settings that will stop the build.
    pub fn build_problems(&self, config: &Config) -> Vec<BuildProblem> {
        let folders = [&self.source, &self.output, &self.request.directory];
        // What cannot be looked at, such as a key that only root may read, is not known to be missing.
        let exists = |path: &[u8]| {
            folders.iter().any(|folder| !matches!(folder.join(OsStr::from_bytes(path)).try_exists(), Ok(false)))
        };
        reason::build_problems(config, exists)
    }
}
