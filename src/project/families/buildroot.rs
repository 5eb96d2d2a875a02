//! Buildroot.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use bstr::ByteSlice;

use super::{Family, Folder};
use crate::kconfig::diagnostic::Message;
use crate::kconfig::dialect::Dialect;
use crate::project::tree::MakeQuery;
use crate::project::{Error, Project, Task, Variables, Watch};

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

    fn postprocess_minimal(&self, project: &Project, text: Vec<u8>) -> Vec<u8> {
        let is_kept = |line: &&[u8]| project.is_supplied || !line.starts_with(b"BR2_DEFCONFIG=");
        text.lines_with_terminator().filter(is_kept).flatten().copied().collect()
    }

    fn refines_filled_configs(&self) -> bool {
        true
    }
}
