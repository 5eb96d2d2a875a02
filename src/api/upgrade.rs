//! Carrying a config from another release.

use std::path::Path;

use super::{Error, Session, text};
use crate::kconfig::text::printable;
use crate::project::{ConfigText, Watch};
use crate::reason::BuildProblem;
use crate::reason::upgrade::{Loss, LossGroup, Rename};
use crate::report::audit;

/// What [`Session::upgrade`] found. The fields are those of `tconf upgrade --json`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Upgraded {
    /// The settings that were carried to a new name.
    pub renamed: Vec<RenamedSetting>,
    /// Doubtful pairs, which were not applied.
    pub suggested: Vec<RenamedSetting>,
    /// The settings that do not hold in this tree.
    pub lost: Vec<LostSetting>,
    /// The names of the new visible options, which have their defaults.
    pub new: Vec<String>,
    /// What will break the build.
    pub problems: Vec<Problem>,
}

/// A setting under its old and its new name.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RenamedSetting {
    /// Its name in the old config.
    pub old_symbol: String,
    /// Its name in this tree.
    pub symbol: String,
    /// Its value.
    pub value: String,
    /// Why the two are taken for one option.
    pub evidence: Vec<String>,
}

/// A setting of the old config that does not hold.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LostSetting {
    /// `None` if its line could not be read.
    pub symbol: Option<String>,
    /// Its value in the old config.
    pub old: String,
    /// Its value now. `None` if it is gone or left out.
    pub new: Option<String>,
    /// In plain words.
    pub cause: String,
}

/// A setting that will stop the build, such as the path of a certificate that does not exist.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The option.
    pub symbol: String,
    /// In plain words.
    pub cause: String,
}

impl Session {
    /// Replaces the configuration with `old`, a config of another release, as `tconf upgrade` does. Nothing is written
    /// until [`Self::save`]. `old_tree` is the source that it was made for, which reveals more renames.
    pub fn upgrade(&mut self, old: impl AsRef<Path>, old_tree: Option<&Path>) -> Result<Upgraded, Error> {
        let mut disk = self.disk();
        let old = ConfigText::require(&disk.file.project().typed_path(old.as_ref()))?;
        let (upgrade, toolchain_warning) = disk.file.upgrade(old, old_tree, &Watch::default())?;
        let config = upgrade.config();
        let model = config.model();
        let problems = disk.file.project().build_problems(config);
        // The values no longer come from the file that was opened.
        disk.source = None;
        drop(disk);

        let hints = self.look_up(&upgrade.audit.lookups());
        let rename = |it: &Rename| RenamedSetting {
            old_symbol: printable(&it.old_name).into_owned(),
            symbol: model.name(it.symbol).into_owned(),
            value: String::from_utf8_lossy(it.value.as_bytes()).into_owned(),
            evidence: it.evidence.iter().map(|&it| audit::evidence(it).to_owned()).collect(),
        };
        let loss = |group: &LossGroup, it: &Loss| LostSetting {
            symbol: it.name.as_ref().map(|name| printable(name).into_owned()),
            old: String::from_utf8_lossy(&it.old).into_owned(),
            new: text(it.symbol.and_then(|symbol| config.setting(symbol))),
            cause: audit::cause(config, &group.cause, it, &hints).to_string(),
        };
        let problem = |it: &BuildProblem| Problem {
            symbol: model.name(it.symbol).into_owned(),
            cause: audit::build_problem(model, it).to_string(),
        };
        let report = Upgraded {
            renamed: upgrade.audit.renamed.iter().map(rename).collect(),
            suggested: upgrade.audit.suggested.iter().map(rename).collect(),
            lost: upgrade.audit.groups.iter().flat_map(|group| group.losses.iter().map(|it| loss(group, it))).collect(),
            new: upgrade.new.iter().map(|&symbol| model.name(symbol).into_owned()).collect(),
            problems: problems.iter().map(problem).collect(),
        };
        self.warnings.extend(toolchain_warning.filter(|warning| !self.warnings.contains(warning)));
        self.config = config.clone();
        self.unedited = None;
        Ok(report)
    }
}
