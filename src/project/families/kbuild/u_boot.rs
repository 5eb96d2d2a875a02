//! Das U-Boot.

use std::path::{Path, PathBuf};

use crate::kconfig::dialect::Dialect;
use crate::project::families::{Family, Folder, kbuild};
use crate::project::make::MakeQuery;
use crate::project::{ConfigText, Error, Project, Tree, Variables};

#[derive(Debug)]
pub struct UBoot;

impl Family for UBoot {
    fn name(&self) -> &'static str {
        "U-Boot"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        folder.says("Kconfig", "mainmenu \"U-Boot")
    }

    fn is_supplied_by(&self, variables: &Variables) -> bool {
        variables.has(&["srctree", "UBOOTVERSION"])
    }

    fn dialect(&self, _: &Project, _: &Variables) -> Dialect {
        Dialect::u_boot()
    }

    fn make_query(&self) -> Option<MakeQuery> {
        Some(MakeQuery::KBUILD)
    }

    fn guess_environment(&self, project: &Project, variables: &mut Variables) {
        variables.set_if_unset("UBOOTVERSION", kbuild::version_in_makefile(project));
    }

    fn works_in_output(&self) -> bool {
        true
    }

    fn has_independent_probes(&self, project: &Project) -> bool {
        kbuild::uses_standard_probes(project)
    }

    fn has_default_defconfig(&self) -> bool {
        true
    }

    /// Boards keep fragments in their own folders too.
    fn fragment_paths(&self, project: &Project, _: &Tree, name: &Path) -> Vec<PathBuf> {
        let escaped = |path: &Path| glob::Pattern::escape(&path.to_string_lossy());
        let in_boards = glob::glob(&format!("{}/board/**/{}", escaped(&project.source), escaped(name)));
        let in_boards = in_boards.into_iter().flatten().flatten();
        std::iter::once(project.source.join("configs").join(name)).chain(in_boards).collect()
    }

    /// U-Boot passes a defconfig through the C preprocessor, for the sake of `#include`.
    fn preprocess_defconfig(&self, project: &Project, file: ConfigText) -> Result<ConfigText, Error> {
        if project.is_supplied {
            return Ok(file);
        }
        file.with_includes(&|including| vec![including.with_file_name(""), project.source.clone()])
    }
}
