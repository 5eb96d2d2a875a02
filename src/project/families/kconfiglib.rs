//! Any other project that carries Kconfiglib.

use super::{Family, Folder, UNKNOWN};
use crate::kconfig::dialect::Dialect;
use crate::project::{Error, Project, Variables};

#[derive(Debug)]
pub struct Kconfiglib;

impl Family for Kconfiglib {
    fn name(&self) -> &'static str {
        "Kconfiglib"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        ["Kconfig.zephyr", "lib/kconfiglib", "scripts/kconfig/kconfiglib.py"].iter().any(|path| folder.has(&[path]))
    }

    fn hosts_applications(&self) -> bool {
        true
    }

    fn top_files(&self) -> &'static [&'static str] {
        UNKNOWN.top_files()
    }

    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        project.study_own_build(|folder| UNKNOWN.is_source_root(Folder(folder)))
    }

    fn dialect(&self, _: &Project, _: &Variables) -> Dialect {
        Dialect::kconfiglib()
    }

    fn sources_beside_top_file(&self) -> bool {
        true
    }
}
