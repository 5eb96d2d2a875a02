//! Buildroot.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use bstr::ByteSlice;

use super::{Family, Folder};
use crate::kconfig::diagnostic::Message;
use crate::kconfig::dialect::Dialect;
use crate::project::hook::{self, Hook};
use crate::project::tree::MakeQuery;
use crate::project::{Error, Project, Task, Variables, Watch};

/// The packages with a menu of their own whose trees tconf knows.
const CONFIGURED_PACKAGES: [&str; 5] = ["linux", "busybox", "uboot", "barebox", "uclibc"];

#[derive(Debug)]
pub struct Buildroot;

impl Family for Buildroot {
    fn name(&self) -> &'static str {
        "Buildroot"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        folder.has(&["Config.in.legacy", "Config.in", "package/Config.in"])
    }

    fn is_supplied_by(&self, variables: &Variables) -> bool {
        variables.has(&["BR2_VERSION_FULL", "BASE_DIR", "HOSTARCH"])
    }

    fn top_files(&self) -> &'static [&'static str] {
        &["Config.in"]
    }

    fn config_variable(&self) -> &'static str {
        "BR2_CONFIG"
    }

    /// The default build folder is the only one that does not hold the config.
    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        if project.output == project.source.join("output") {
            if project.config_path == project.output.join(".config") && !project.has_named_config() {
                project.config_path = project.source.join(".config");
            }
            project.output = project.source.clone();
            project.request.assignments.retain(|(name, _)| name != "O");
        }
        Ok(())
    }

    fn dialect(&self, _: &Project, _: &Variables) -> Dialect {
        Dialect::buildroot()
    }

    fn make_query(&self) -> Option<MakeQuery> {
        Some(MakeQuery {
            tool_environment: "$(COMMON_CONFIG_ENV)",
            default_output: Some("output"),
            ..MakeQuery::KBUILD
        })
    }

    fn environment(&self, project: &Project, watch: &Watch, messages: &mut Vec<Message>) -> Result<Variables, Error> {
        let mut variables = project.environment_from_make(watch, messages)?;
        match &project.request.task {
            _ if project.is_supplied => {}
            Task::Defconfig(path) => variables.set("BR2_DEFCONFIG", path),
            Task::Fill => variables.set("SKIP_LEGACY", "y"),
            Task::Edit | Task::Inspect(_) => {}
        }
        Ok(variables)
    }

    fn guess_environment(&self, project: &Project, variables: &mut Variables) {
        let is_in_tree = project.output == project.source;
        variables
            .set_if_unset("BASE_DIR", if is_in_tree { project.source.join("output") } else { project.output.clone() });
        variables.set_if_unset("HOSTARCH", OsStr::from_bytes(rustix::system::uname().machine().to_bytes()));
    }

    fn generation_hint(&self) -> Option<&'static str> {
        Some("Buildroot generates its .br2-external.in files: run `make outputmakefile`")
    }

    /// A build folder's Makefile runs make in the source tree, so one file there serves them all. The make that
    /// Buildroot starts for a package's menu is told to read that file too.
    fn hook(&self, project: &Project, program: &str) -> Option<Hook> {
        let rule = |package: &str| {
            format!(
                "%/.kconfig_editor_menuconfig: private {}_KCONFIG_OPTS += -f $(tconf-hook)\n",
                package.to_uppercase()
            )
        };
        let rules = CONFIGURED_PACKAGES.map(rule).concat();
        let rules = format!("tconf-hook := $(abspath $(lastword $(MAKEFILE_LIST)))\n{rules}");
        let mut hook = hook::for_make(&[&project.source], program, &rules);
        let targets = CONFIGURED_PACKAGES.map(|package| format!("{package}-menuconfig")).join(", ");
        hook.remarks.insert(0, format!("The hook also covers {targets}."));
        Some(hook)
    }

    fn postprocess_minimal(&self, project: &Project, text: Vec<u8>) -> Vec<u8> {
        let is_kept = |line: &&[u8]| project.is_supplied || !line.starts_with(b"BR2_DEFCONFIG=");
        text.lines_with_terminator().filter(is_kept).flatten().copied().collect()
    }

    fn refines_filled_configs(&self) -> bool {
        true
    }
}
