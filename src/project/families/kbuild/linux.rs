//! The Linux kernel.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use bstr::ByteSlice;

use super::busybox::BusyBox;
use crate::drivers::hardware::Rules;
use crate::kconfig::diagnostic::Message;
use crate::kconfig::dialect::{Dialect, parse_version};
use crate::project::drivers::MachineOptions;
use crate::project::families::kbuild::{self, Kbuild};
use crate::project::families::{Family, Folder};
use crate::project::make::MakeQuery;
use crate::project::own_build::with_backports;
use crate::project::probes::Shell;
use crate::project::toolchain::{self, Mismatch};
use crate::project::tree::other_arch_symbols;
use crate::project::{ConfigText, Error, Project, Task, Tree, Variables, Watch, shown, store};
use crate::reason::why::OtherArchSymbols;

#[derive(Debug)]
pub struct Linux;

impl Family for Linux {
    fn name(&self) -> &'static str {
        "Linux"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        folder.has(&["init/Kconfig", "arch", "Kconfig", "Makefile"])
    }

    fn is_supplied_by(&self, variables: &Variables) -> bool {
        variables.has(&["srctree", "KERNELVERSION", "SRCARCH"])
            && !BusyBox.is_supplied_by(variables)
            && !Kbuild.is_supplied_by(variables)
    }

    /// With no `ARCH` given, a config is read for the architecture that it was made for.
    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        kbuild::apply_warning_letters(project);
        let path = match &project.request.task {
            _ if project.is_supplied || project.is_set("ARCH") => return Ok(()),
            Task::Edit => project.config_path.clone(),
            Task::Inspect(path) | Task::Defconfig(path) => project.typed_path(path),
            Task::Fill => return Ok(()),
        };
        // Reading a pipe here would leave nothing for later.
        let file = if store::is_stream(&path) { None } else { ConfigText::read(&path).ok().flatten() };
        let Some(arch) = file.and_then(|file| toolchain::architecture(&file.text)) else { return Ok(()) };
        let is_known = project.source.join("arch").join(toolchain::source_architecture(&arch)).is_dir();
        if is_known && arch != toolchain::host_architecture() {
            project.notes.push(format!("using ARCH={arch}, from the header of {}", shown(&path)));
            project.variables.set("ARCH", &arch);
            project.request.assignments.push(("ARCH".into(), arch.into()));
        }
        Ok(())
    }

    fn dialect(&self, project: &Project, variables: &Variables) -> Dialect {
        let version = parse_version(variables.text("KERNELVERSION"));
        version.map_or_else(Dialect::newest_linux, |it| with_backports(it, &project.source.join("scripts/kconfig")))
    }

    fn make_query(&self) -> Option<MakeQuery> {
        Some(MakeQuery::KBUILD)
    }

    /// If make could not be run, the compiler's version text is still needed, since it is written to the config.
    fn environment(&self, project: &Project, watch: &Watch, messages: &mut Vec<Message>) -> Result<Variables, Error> {
        let mut variables = project.environment_from_make(watch, messages)?;
        let may_run = !project.is_supplied && !project.request.no_shell;
        if may_run && variables.has(&["CC"]) && !variables.has(&["CC_VERSION_TEXT"]) {
            let shell = Shell { folder: project.work_folder(), variables: &variables, watch };
            let output = shell.run(b"LC_ALL=C $CC --version").map_err(Error::Other)?;
            let first_line = output.stdout.lines().next().unwrap_or_default();
            variables.set("CC_VERSION_TEXT", OsStr::from_bytes(&first_line.replace("#", "")));
        }
        Ok(variables)
    }

    fn guess_environment(&self, project: &Project, variables: &mut Variables) {
        let host = toolchain::host_architecture();
        variables.set_if_unset("ARCH", &host);
        let arch = variables.text("ARCH").to_owned();
        let source_arch = toolchain::source_architecture(&arch);
        let defconfig = match (arch.as_str(), source_arch) {
            ("i386", _) => "i386_defconfig",
            (_, "x86" | "um") => "x86_64_defconfig",
            _ => "defconfig",
        };
        variables.set_if_unset("KBUILD_DEFCONFIG", defconfig);
        variables.set_if_unset("cross_compiling", if source_arch == host { "" } else { "1" });
        variables.set_if_unset("SRCARCH", source_arch);
        for name in ["SUBARCH", "HEADER_ARCH"].iter() {
            variables.set_if_unset(name, &host);
        }
        variables.set_if_unset("KERNELVERSION", kbuild::version_in_makefile(project));
        for (name, program) in
            [("PAHOLE", "pahole"), ("RUSTC", "rustc"), ("BINDGEN", "bindgen"), ("PYTHON3", "python3")]
        {
            variables.set_if_unset(name, program);
        }
    }

    fn works_in_output(&self) -> bool {
        true
    }

    fn has_independent_probes(&self, project: &Project) -> bool {
        kbuild::uses_standard_probes(project)
    }

    fn default_configs(&self, project: &Project, tree: &Tree) -> Option<Vec<PathBuf>> {
        Kbuild.default_configs(project, tree)
    }

    fn running_configs(&self) -> Vec<PathBuf> {
        crate::project::families::running_kernel_configs()
    }

    fn defconfig_folder(&self, tree: &Tree) -> PathBuf {
        Kbuild.defconfig_folder(tree)
    }

    fn has_default_defconfig(&self) -> bool {
        true
    }

    fn fragment_paths(&self, project: &Project, tree: &Tree, name: &Path) -> Vec<PathBuf> {
        Kbuild.fragment_paths(project, tree, name)
    }

    fn toolchain_mismatch(&self, project: &Project, tree: &Tree, config: &[u8]) -> Option<Mismatch> {
        toolchain::mismatch(&tree.tool_variables, config, !project.request.no_shell)
    }

    fn machine_options(&self) -> MachineOptions {
        static RULES: LazyLock<Rules> = LazyLock::new(|| {
            Rules::read(include_str!("../../../../assets/machine/linux.config")).expect("a test reads the same text")
        });
        MachineOptions {
            rules: &RULES,
            always_kept: &["IKCONFIG"],
            key_files: &["MODULE_SIG_KEY", "SYSTEM_TRUSTED_KEYS"],
        }
    }

    fn minimum_version_command(&self) -> Option<&'static str> {
        Some(r#""$srctree/scripts/min-tool-version.sh""#)
    }

    fn other_arch_symbols(&self, project: &Project, tree: &Tree) -> OtherArchSymbols {
        other_arch_symbols(&project.source.join("arch"), tree)
    }
}
