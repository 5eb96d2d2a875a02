//! Buildroot.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use bstr::ByteSlice;

use super::{Family, Folder};
use crate::kconfig::diagnostic::Message;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::text::excerpt;
use crate::project::hook::{self, Hook};
use crate::project::make::MakeQuery;
use crate::project::paths::resolved;
use crate::project::{ConfigText, Error, Project, Task, Variables, Watch, expand_tilde};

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

    /// The config names the file, which is usually the defconfig that it was made from.
    fn savedefconfig_path(&self, project: &Project) -> Result<PathBuf, Error> {
        let config = ConfigText::read(&project.config_path)?.map(|file| file.text).unwrap_or_default();
        let typed = project.assigned("BR2_DEFCONFIG").map(OsStr::as_bytes);
        let Some(name) = typed.or(string_setting(&config, b"BR2_DEFCONFIG")).filter(|name| !name.is_empty()) else {
            return Ok(project.output.join("defconfig"));
        };
        let refusal = |cause: &str| {
            Error::Other(format!("BR2_DEFCONFIG is `{}`, {cause}: use --savedefconfig=FILE", excerpt(name)))
        };
        let path = expand_folders(project, &config, name).ok_or_else(|| refusal("which only make can expand"))?;
        let is_inside = [&project.source, &project.output].iter().any(|it| resolved(&path).starts_with(resolved(it)));
        if project.request.no_shell && typed.is_none() && !is_inside {
            return Err(refusal("which is outside the tree, and --no-shell does not trust that"));
        }
        Ok(path)
    }

    fn postprocess_minimal(&self, project: &Project, text: Vec<u8>) -> Vec<u8> {
        let is_kept = |line: &&[u8]| project.is_supplied || !line.starts_with(b"BR2_DEFCONFIG=");
        text.lines_with_terminator().filter(is_kept).flatten().copied().collect()
    }

    fn refines_filled_configs(&self) -> bool {
        true
    }
}

fn string_setting<'a>(config: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    config.lines().rev().find_map(|line| line.strip_prefix(name)?.strip_prefix(b"=\"")?.strip_suffix(b"\""))
}

/// Expands the `$(NAME)` folder variables in a path from the config. `None` if it has any other make syntax.
fn expand_folders(project: &Project, config: &[u8], text: &[u8]) -> Option<PathBuf> {
    let mut pieces = text.split_str("$");
    let mut path = pieces.next()?.to_vec();
    for piece in pieces {
        let (name, rest) = piece.strip_prefix(b"(")?.split_once_str(")")?;
        path.extend(match name {
            b"CONFIG_DIR" => project.output.as_os_str().as_bytes(),
            b"TOPDIR" => project.source.as_os_str().as_bytes(),
            _ => string_setting(config, name).filter(|value| !value.contains(&b'$'))?,
        });
        path.extend(rest);
    }
    Some(project.source.join(expand_tilde(OsStr::from_bytes(&path).as_ref(), project.variables.filled("HOME"))))
}
