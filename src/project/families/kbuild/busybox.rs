//! BusyBox.

use crate::kconfig::dialect::Dialect;
use crate::project::families::{Family, Folder, kbuild};
use crate::project::make::MakeQuery;
use crate::project::{Project, Variables};

#[derive(Debug)]
pub struct BusyBox;

impl Family for BusyBox {
    fn name(&self) -> &'static str {
        "BusyBox"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        folder.has(&["libbb/Config.src", "Config.in"]) || folder.has(&["libbb/Config.in", "Config.in"])
    }

    fn is_supplied_by(&self, variables: &Variables) -> bool {
        kbuild::is_supplied_for(self, variables)
    }

    fn top_files(&self) -> &'static [&'static str] {
        &["Config.in"]
    }

    fn dialect(&self, _: &Project, _: &Variables) -> Dialect {
        Dialect::busybox()
    }

    fn make_query(&self) -> Option<MakeQuery> {
        Some(MakeQuery {
            prerequisites: "gen_build_files",
            generates: Some("libbb/Config.in"),
            // Otherwise its Makefile takes this from `.config`, and hands it to a shell.
            always_passed: &["CROSS_COMPILE"],
            ..MakeQuery::KBUILD
        })
    }

    fn guess_environment(&self, project: &Project, variables: &mut Variables) {
        variables.set_if_unset("KERNELVERSION", kbuild::version_in_makefile(project));
    }

    fn works_in_output(&self) -> bool {
        true
    }

    fn generation_hint(&self) -> Option<&'static str> {
        Some("BusyBox generates most of its Config.in files: run `make gen_build_files`")
    }
}
