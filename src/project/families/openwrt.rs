//! OpenWrt, its SDK and its forks.

use std::path::{Path, PathBuf};

use super::{Family, Folder};
use crate::kconfig::dialect::Dialect;
use crate::project::make::MakeQuery;
use crate::project::own_build::bundled_dialect;
use crate::project::{Error, Project, Tree, Variables};

/// Generates the menus of targets and packages. They are written in place, and a truncated one would look up to date,
/// so on a signal those newer than the last complete run are deleted.
const SCAN: &str = "trap 'for menu in tmp/.config-*.in; do [ tmp/.build -nt $$menu ] || rm -f $$menu; done; exit 1' TERM; \
                    $(MAKE) -s prepare-tmpinfo >&2 || exit;";

#[derive(Debug)]
pub struct OpenWrt;

impl Family for OpenWrt {
    fn name(&self) -> &'static str {
        "OpenWrt"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        folder.has(&["Config.in", "include/toplevel.mk", "include/scan.mk"])
            || folder.says("Config.in", "mainmenu \"OpenWrt")
    }

    fn top_files(&self) -> &'static [&'static str] {
        &["Config.in"]
    }

    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        let has = |file| Folder(&project.source.join("scripts/config")).has(&[file]);
        if project.request.dialect.is_none() && has("symbol.c") && !has("preprocess.c") {
            let refusal = "this OpenWrt has the Kconfig tool of 19.07 or earlier, whose results tconf does not always \
                           match: use `make menuconfig`";
            return Err(Error::Other(refusal.into()));
        }
        project.refuse_build_folder()
    }

    fn dialect(&self, project: &Project, _: &Variables) -> Dialect {
        bundled_dialect(&project.source).map_or_else(Dialect::openwrt, Dialect::with_openwrt_patches)
    }

    fn make_query(&self) -> Option<MakeQuery> {
        Some(MakeQuery {
            preparation: SCAN,
            // Under a running build this is set, and hides the rules for configuring.
            words: &["OPENWRT_BUILD="],
            build_folder_target: None,
            ..MakeQuery::KBUILD
        })
    }

    fn guess_environment(&self, project: &Project, variables: &mut Variables) {
        variables.set_if_unset("TOPDIR", &project.source);
    }

    fn generation_hint(&self) -> Option<&'static str> {
        Some("OpenWrt generates the files in tmp/: run `make prepare-tmpinfo`")
    }

    fn default_configs(&self, project: &Project, _: &Tree) -> Option<Vec<PathBuf>> {
        Some(users_defaults(project).into_iter().collect())
    }

    /// It completes the config that is there.
    fn plain_defconfig(&self, project: &Project) -> Option<PathBuf> {
        let has_contents = |path: &PathBuf| path.metadata().is_ok_and(|file| file.len() > 0);
        [project.config_path.clone()].into_iter().chain(users_defaults(project)).find(has_contents)
    }
}

fn users_defaults(project: &Project) -> Option<PathBuf> {
    project.variables.filled("HOME").map(|home| Path::new(home).join(".openwrt/defconfig"))
}
