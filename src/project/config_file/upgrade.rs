//! Carrying a config to this release of the tree.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::{ConfigFile, ConfigText};
use crate::kconfig::eval::Config;
use crate::project::{Error, Watch};
use crate::reason::fix::Budget;
use crate::reason::upgrade::Upgrade;
use crate::reason::{self, BuildProblem, Hints};

/// For all the plans that restore lost settings. Without one, a loss still has its cause.
const TIME_FOR_PLANS: Duration = Duration::from_secs(3);

/// All that `tconf upgrade` reports.
#[derive(Debug)]
pub struct UpgradeReport {
    pub upgrade: Upgrade,
    pub problems: Vec<BuildProblem>,
    /// For describing the losses.
    pub hints: Hints,
    /// How the old file's architecture or compiler differs from the present ones.
    pub toolchain_warning: Option<String>,
}

impl ConfigFile {
    /// Carries `old` to this tree, and writes nothing. Saving `upgrade.config` then replaces the config file.
    /// `from` is the source tree that `old` was made for.
    pub fn upgrade(&mut self, old: ConfigText, from: Option<&Path>, watch: &Watch) -> Result<UpgradeReport, Error> {
        let old_tree = from.map(|folder| self.project.old_tree(&self.tree, folder, watch)).transpose()?;
        let old = self.project.family.preprocess_defconfig(&self.project, old)?;
        let opened = self.start_from(&old)?;
        // The report names each loss, so a save need not.
        self.baseline.iter_mut().for_each(|baseline| baseline.findings.clear());
        let budget = Budget::new(TIME_FOR_PLANS);
        let upgrade = Upgrade::new(&self.tree.model, &opened.listing, &old.text, old_tree.as_ref(), &budget);
        let causes = upgrade.lost.iter().map(|group| group.heading(&upgrade.config, &Hints::default()).to_string());
        Ok(UpgradeReport {
            hints: self.project.hints_for(&self.tree, Hints::default(), &causes.collect::<String>(), watch),
            problems: self.build_problems(&upgrade.config),
            toolchain_warning: opened.file.toolchain_warning,
            upgrade,
        })
    }

    /// What upgrading the open file would do, for a menu that applies it item by item. `bytes` are what it opened.
    pub fn propose_upgrade(&mut self, bytes: Arc<[u8]>) -> Result<Upgrade, Error> {
        let old = ConfigText::decode(&self.file.path, bytes)?;
        let (model, budget) = (&self.tree.model, Budget::new(TIME_FOR_PLANS));
        let upgrade = Upgrade::new(model, &old.listing(model)?, &old.text, None, &budget);
        if let Some(baseline) = &mut self.baseline {
            baseline.renames = [&upgrade.renamed[..], &upgrade.suggested].concat();
        }
        Ok(upgrade)
    }

    /// The settings that will stop the build.
    pub fn build_problems(&self, config: &Config) -> Vec<BuildProblem> {
        let folders = [&self.project.source, &self.project.output, &self.project.request.directory];
        // What cannot be looked at, such as a key that only root may read, is not known to be missing.
        let exists = |path: &[u8]| {
            folders.iter().any(|folder| !matches!(folder.join(OsStr::from_bytes(path)).try_exists(), Ok(false)))
        };
        reason::build_problems(config, exists)
    }
}
