//! Apache NuttX, built with make in its source tree or with CMake in a build folder.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use crate::kconfig::diagnostic::Message;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::eval::Config;
use crate::kconfig::files::{dot_config, minimal};
use crate::kconfig::text::printable;
use crate::project::families::{Family, Folder};
use crate::project::hook::{Hook, Part};
use crate::project::tree::cmake::BuildFolder;
use crate::project::{ConfigText, Error, Project, Tree, Variables, Watch, shown, store};

/// Where the config targets are, newest release first.
const MAKEFILES: [&str; 2] = ["tools/Unix.mk", "tools/Makefile.unix"];

/// The Makefile cleans up before and after its menu, so only the program in between is replaced.
const MENU_RULES: &str = "\
ifneq ($(and $(TCONF),$(shell command -v $(TCONF) 2>/dev/null)),)
override KCONFIG_MENUCONFIG = $(TCONF)
endif
include Makefile
";

#[derive(Debug)]
pub struct Nuttx;

impl Family for Nuttx {
    fn name(&self) -> &'static str {
        "NuttX"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        folder.has(&["Kconfig", "tools/configure.sh", "include/nuttx"])
    }

    fn source_of_build_folder(&self, folder: Folder) -> Option<PathBuf> {
        Some(build_folder(folder.0)?.setting("CMAKE_HOME_DIRECTORY")?.to_owned())
    }

    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        // The build runs its tool in the source tree, with these set.
        project.is_run_by_build = project.variables.has(&["APPSDIR", "EXTERNALDIR"]);
        if project.is_run_by_build || project.names_other_top_file(Some(&project.source.join("Kconfig"))) {
            return Ok(());
        }
        if project.output == project.source && project.source.join(".config").exists() {
            return take_make_build(project);
        }
        let build = project.choose_build_folder(build_folder)?;
        let Some((words, build)) = build.and_then(|build| Some((build.rules().target("menuconfig")?, build))) else {
            return Err(Error::Other(
                "NuttX has not been configured for a board. Run `tools/configure.sh BOARD:CONFIG` first, \
                 or name a CMake build folder with O=FOLDER"
                    .into(),
            ));
        };
        project.output.clone_from(&build.path);
        project.adopt_config(&build, ".config".as_ref())?;
        project.adopt_variables(words.assignments().filter(|(name, _)| *name != "KCONFIG_CONFIG"));
        Ok(())
    }

    /// The Makefile takes Kconfiglib if that is installed, and else kconfig-frontends. CMake needs Kconfiglib.
    fn dialect(&self, project: &Project, variables: &Variables) -> Dialect {
        let is_installed = |name: &str| variables.find_program(name.as_bytes()).is_some();
        let has_frontends_header = || Folder(&project.source).says(".config", "# Automatically generated file");
        let uses_kconfiglib = is_built_with_cmake(project)
            || makefile(project).contains_str("KCONFIG_LIB")
                && (is_installed("menuconfig") || !(is_installed("kconfig-conf") || has_frontends_header()));
        let dialect = if uses_kconfiglib { Dialect::kconfiglib() } else { Dialect::linux(4, 11) };
        dialect.without_generated_files()
    }

    fn environment(&self, project: &Project, watch: &Watch, messages: &mut Vec<Message>) -> Result<Variables, Error> {
        let is_own_job = !(project.is_run_by_build || project.request.no_shell || is_built_with_cmake(project));
        if is_own_job && project.is_set("APPSDIR") {
            generate_kconfig_files(project, watch, messages)?;
        }
        Ok(project.variables.clone())
    }

    fn generation_hint(&self) -> Option<&'static str> {
        Some("NuttX generates some of its Kconfig files: run `make apps_preconfig`")
    }

    fn default_configs(&self, _: &Project, _: &Tree) -> Option<Vec<PathBuf>> {
        Some(Vec::new())
    }

    fn preprocess_defconfig(&self, project: &Project, file: ConfigText) -> Result<ConfigText, Error> {
        let beside = file.path.parent().unwrap_or(&project.source);
        let near = ["../../common/configs", "../common", "."].map(|folder| beside.join(folder));
        let folders: Vec<PathBuf> = ([project.source.clone()].into_iter().chain(near))
            .chain([project.source.join(project.variables.get("APPSDIR").unwrap_or_default())])
            .collect();
        file.with_includes(&|_| folders.clone())
    }

    fn minimal_config(&self, project: &Project, config: &Config) -> Vec<u8> {
        let text = minimal(config);
        if project.is_run_by_build { text } else { board_defconfig(&makefile(project), config, text) }
    }

    fn step_after_saving(&self, project: &Project) -> Option<&'static str> {
        (!project.is_run_by_build && !is_built_with_cmake(project))
            .then_some("run `make clean_context clean` before you build, as `make menuconfig` would")
    }

    fn hook(&self, project: &Project, program: &str) -> Option<Hook> {
        let mut hook = Hook {
            usual_command: "cmake --build build -t menuconfig".into(),
            parts: Vec::new(),
            one_line: program.into(),
            remarks: Vec::new(),
            touched: Vec::new(),
        };
        if !is_built_with_cmake(project) {
            hook.usual_command = "make menuconfig".into();
            hook.one_line = format!("{program} && make clean_context clean");
        }
        if !is_built_with_cmake(project) && makefile(project).contains_str("KCONFIG_MENUCONFIG") {
            let body = format!("TCONF ?= {program}\n{MENU_RULES}");
            hook.parts = Part::untracked_file(&project.source, "GNUmakefile", &body);
            hook.remarks.push("`make menuconfig TCONF=` still opens the project's own menu.".into());
        }
        Some(hook)
    }
}

fn build_folder(path: &Path) -> Option<BuildFolder> {
    BuildFolder::at(path).filter(|build| build.setting("NUTTX_DEFCONFIG_SAVED").is_some())
}

fn is_built_with_cmake(project: &Project) -> bool {
    project.variables.filled("BINDIR").is_some_and(|folder| Path::new(folder).join("CMakeCache.txt").exists())
}

fn makefile(project: &Project) -> Vec<u8> {
    MAKEFILES.iter().find_map(|name| store::read(&project.source.join(name)).ok()?).unwrap_or_default()
}

/// A value as make has it after including `.config`.
fn setting<'a>(config: &'a [u8], name: &str) -> Option<&'a OsStr> {
    let start = format!("CONFIG_{name}=");
    let value = config.lines().rev().find_map(|line| line.strip_prefix(start.as_bytes()))?;
    Some(OsStr::from_bytes(value.trim_with(|c| c == '"'))).filter(|value| !value.is_empty())
}

/// The Makefile is not asked for these: for a goal that it does not know, it checks passwords and may edit `.config`.
fn take_make_build(project: &mut Project) -> Result<(), Error> {
    let config = store::read(&project.source.join(".config"))?.unwrap_or_default();
    let typed = project.request.assignments.iter().rev().find(|(name, _)| name == "CONFIG_APPS_DIR");
    let apps = typed.map(|(_, folder)| &**folder).or(setting(&config, "APPS_DIR"));
    let apps = PathBuf::from(apps.unwrap_or("../apps".as_ref()));
    let external = if project.source.join("external/Kconfig").exists() { "external" } else { "dummy" };
    let folders = [apps.clone(), apps, external.into(), project.source.clone()];
    project.adopt_variables(["APPSDIR", "APPSBINDIR", "EXTERNALDIR", "BINDIR"].into_iter().zip(folders));
    Ok(())
}

/// Runs `make apps_preconfig`, which downloads nothing, if a file that it makes is missing or out of date.
fn generate_kconfig_files(project: &Project, watch: &Watch, messages: &mut Vec<Message>) -> Result<(), Error> {
    let source = &project.source;
    let config = store::read(&source.join(".config"))?.unwrap_or_default();
    let mut stale_copies = Vec::new();
    // The Kconfig file of a chip or a board from outside the tree is copied in.
    for (copy, kind) in [("arch/dummy/Kconfig", "ARCH_CHIP_CUSTOM"), ("boards/dummy/Kconfig", "ARCH_BOARD_CUSTOM")] {
        let folder = setting(&config, kind).and(setting(&config, &format!("{kind}_DIR")));
        let original = folder.map(|folder| store::read(&source.join(folder).join("Kconfig"))).transpose()?.flatten();
        let copy = source.join(copy);
        if original.is_some() && store::read(&copy)?.is_some_and(|text| Some(text) != original) {
            stale_copies.push(copy);
        }
    }
    let apps = source.join(project.variables.get("APPSDIR").unwrap_or_default());
    let is_there =
        |copy: &&str| !source.join(copy).with_file_name("dummy_kconfig").exists() || source.join(copy).exists();
    if stale_copies.is_empty()
        && Folder(source).has(&[".dirlinks"])
        && ["arch/dummy/Kconfig", "boards/dummy/Kconfig"].iter().all(is_there)
        && apps.join("Kconfig").exists()
    {
        return Ok(());
    }
    let mut make = project.make_with_config(&source.join(".config"), messages).map_err(|error| {
        let removal: String = stale_copies.iter().map(|copy| format!("remove {} and ", shown(copy))).collect();
        Error::Other(format!(
            "NuttX's generated Kconfig files are missing or out of date, and tconf does not make them: {}. \
             If you trust that, {removal}run `make apps_preconfig`",
            error.reason()
        ))
    })?;
    for copy in &stale_copies {
        std::fs::remove_file(copy).map_err(|error| Error::file("renew", copy, error))?;
    }
    let said = watch.run(make.arg("apps_preconfig"), "make apps_preconfig").map_err(|error| match error.kind() {
        std::io::ErrorKind::Interrupted => Error::Interrupted,
        _ => Error::Other(format!("cannot run make: {error}")),
    })?;
    match said.stderr.lines().find(|line| line.contains_str("***")) {
        Some(line) => Err(Error::Other(format!("`make apps_preconfig` failed: {}", printable(line)))),
        None => Ok(()),
    }
}

/// What `make savedefconfig` makes of a minimal config. Which lines it drops, such as passwords, and which it adds for
/// `configure.sh` differs between releases, so that is read from its recipe.
fn board_defconfig(makefile: &[u8], config: &Config, minimal: Vec<u8>) -> Vec<u8> {
    let Some((_, recipe)) = makefile.split_once_str("\nsavedefconfig:") else { return minimal };
    let recipe = recipe.lines().skip(1).take_while(|line| line.starts_with(b"\t"));
    let whole = dot_config(config, None);
    let mut header = Vec::new();
    let mut lines = minimal.lines().collect::<Vec<_>>();
    let matches = |line: &[u8], pattern: &[u8]| match pattern.strip_prefix(b"^") {
        Some(start) => line.starts_with(start),
        None => line.contains_str(pattern),
    };
    for command in recipe {
        let between = |start: &str, end: &str| Some(command.split_once_str(start)?.1.rsplit_once_str(end)?.0);
        let dropped = between("defconfig.tmp,", ")").or(between(" '/", "/d' defconfig.tmp"));
        if let Some(pattern) = dropped.or_else(|| Some(command.split_once_str("defconfig.tmp -u ")?.1)) {
            lines.retain(|line| !matches(line, pattern));
        } else if let Some(pattern) = between("grep \"", "\" .config >>") {
            lines.extend(whole.lines().filter(|line| matches(line, pattern)));
        } else if command.ends_with(b"warning.tmp")
            && let Some(text) = between("echo \"", "\" >")
        {
            header.push(text.replace("\\\"", "\""));
        }
    }
    lines.sort_unstable();
    lines.dedup();
    header.iter().map(Vec::as_slice).chain(lines).flat_map(|line| [line, b"\n"]).flatten().copied().collect()
}
