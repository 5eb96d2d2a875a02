//! A tree of no known project.

use super::{Family, Folder};
use crate::kconfig::dialect::Dialect;
use crate::project::{Error, Project, Variables};

#[derive(Debug)]
pub struct Unknown;

impl Family for Unknown {
    fn name(&self) -> &'static str {
        "Kconfig"
    }

    /// Folders inside a tree have Kconfig files too, so a root must also have a config or a title.
    fn is_source_root(&self, folder: Folder) -> bool {
        let is_configured = || folder.has(&[".config"]);
        self.top_files()
            .iter()
            .any(|top| folder.0.join(top).is_file() && (is_configured() || folder.says(top, "mainmenu \"")))
    }

    fn top_files(&self) -> &'static [&'static str] {
        &["Kconfig", "Config.in", "src/Kconfig", "Config.uk", "configs/Kconfig", "config/Kconfig", "config/Config.in"]
    }

    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        project.study_own_build(|folder| Self.is_source_root(Folder(folder)))?;
        project.note_guesses();
        Ok(())
    }

    fn dialect(&self, project: &Project, _: &Variables) -> Dialect {
        project.own_build.as_ref().and_then(|build| build.dialect()).unwrap_or_else(Dialect::generic)
    }

    fn sources_beside_top_file(&self) -> bool {
        true
    }
}
