//! The Zephyr RTOS. CMake works out the board, modules and devicetree, so an application's build folder is read.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use md5::{Digest, Md5};

use crate::kconfig::dialect::Dialect;
use crate::project::config_file::BuildFragments;
use crate::project::families::{Family, Folder};
use crate::project::hook::{Hook, Part};
use crate::project::tree::cmake::BuildFolder;
use crate::project::{Error, Project, Tree, Variables, shown, store};

/// The MD5 of each fragment in merge order and, in newer releases, of each Kconfig file. While these match, the build
/// keeps `.config` unchanged.
const CHECKSUMS: &str = "zephyr/.cmake.dotconfig.checksum";
const KCONFIG_FILES: &str = "zephyr/kconfig/sources.txt";
const CHECKSUM_LENGTH: usize = 32;

/// Zephyr sets the command of its `menuconfig` target after it has read this, so the variable is watched.
const PACKAGE: &str = r#"file(WRITE "${CMAKE_BINARY_DIR}/tconf_menu.py" [=[
import os, shutil, sys
tconf = shutil.which(os.environ.get("TCONF", "PROGRAM"))
command = [tconf, sys.argv[-1]] if tconf else [sys.executable] + sys.argv[1:]
os.execv(command[0], command)
]=])

function(tconf_wrap_menu variable access value)
  if(access STREQUAL "MODIFIED_ACCESS")
    set(${variable} "${CMAKE_BINARY_DIR}/tconf_menu.py" ${value} PARENT_SCOPE)
  endif()
endfunction()

variable_watch(EXTRA_KCONFIG_TARGET_COMMAND_FOR_menuconfig tconf_wrap_menu)
"#;

#[derive(Debug)]
pub struct Zephyr;

impl Family for Zephyr {
    fn name(&self) -> &'static str {
        "Zephyr"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        let signs = ["find_package(Zephyr", "cmake/app/boilerplate.cmake"];
        is_zephyr_itself(folder.0)
            || signs.iter().any(|sign| folder.says("CMakeLists.txt", sign))
            || build_folder(&folder.0.join("build")).is_some()
    }

    fn is_supplied_by(&self, variables: &Variables) -> bool {
        variables.has(&["KCONFIG_BINARY_DIR"])
            && variables.get("srctree").is_some_and(|it| is_zephyr_itself(it.as_ref()))
    }

    fn source_of_build_folder(&self, folder: Folder) -> Option<PathBuf> {
        Some(build_folder(folder.0)?.setting("APPLICATION_SOURCE_DIR")?.to_owned())
    }

    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        if project.is_run_by_build {
            let build = project.config_path.ancestors().nth(2).and_then(build_folder);
            // Sysbuild's own config lies in the folder that holds those of the images.
            if let Some(build) = build.filter(|build| project.config_path.starts_with(&build.path)) {
                project.output = build.path;
            }
            return Ok(());
        }
        let build = project.choose_build_folder(build_folder)?.or_else(|| build_folder_above(project));
        let words = build.as_ref().and_then(|build| build.rules().target("menuconfig"));
        let top = words.as_ref().and_then(|words| words.last());
        match (&build, &words, top) {
            _ if project.names_other_top_file(top) => Ok(()),
            (Some(build), Some(words), Some(top)) => {
                project.request.kconfig = Some(top.to_owned());
                project.output.clone_from(&build.path);
                project.adopt_config(build, "zephyr/.config".as_ref())?;
                // The build would take a config made from defaults alone, without the board's and the application's.
                if project.config_path.starts_with(&build.path) && project.request.config.is_none() {
                    project.require_config().map_err(|error| Error::Other(error.reason() + ". Run `west build`"))?;
                }
                project.adopt_variables(words.assignments().filter(|(name, _)| *name != "KCONFIG_CONFIG"));
                project.source = project.source.join(project.variables.get("srctree").unwrap_or_default());
                project.notes.extend(staleness(build));
                Ok(())
            }
            _ => Err(Error::Other(
                "Zephyr's options depend on a board and its devicetree, and there is no configured build folder. \
                 Run `west build -b BOARD --cmake-only` first, or name the folder with O=FOLDER"
                    .into(),
            )),
        }
    }

    fn dialect(&self, _: &Project, _: &Variables) -> Dialect {
        Dialect::zephyr()
    }

    fn probe_inputs(&self, project: &Project) -> Vec<PathBuf> {
        let devicetree = project.variables.filled("EDT_PICKLE").map(PathBuf::from);
        devicetree.into_iter().chain([project.source.join("scripts/kconfig/kconfigfunctions.py")]).collect()
    }

    fn default_configs(&self, _: &Project, _: &Tree) -> Option<Vec<PathBuf>> {
        Some(Vec::new())
    }

    fn persistent_fragment(&self, project: &Project) -> Option<&'static str> {
        (project.config_path == project.output.join("zephyr/.config")).then_some("prj.conf")
    }

    fn build_fragments(&self, project: &Project) -> Result<BuildFragments, Error> {
        let build = BuildFolder::at(&project.output).ok_or_else(|| Error::missing(&project.output))?;
        let files = fragments(&build).ok_or_else(|| {
            Error::Other(
                "prj.conf or another fragment has changed since the last build, so tconf cannot tell your edits from \
                 that change. The next build starts from the fragments again"
                    .into(),
            )
        })?;
        let name = |index: &usize| files[*index].file_name().unwrap_or_default().as_bytes();
        let named = build.setting("CACHED_CONF_FILE").map(|list| list.as_os_str().as_bytes());
        let named = named.and_then(|list| Path::new(OsStr::from_bytes(list.split_str(";").next()?)).file_name());
        let own = (0..files.len())
            .find(|index| named.is_some_and(|named| name(index) == named.as_bytes()))
            .or_else(|| (0..files.len()).find(|index| name(index).starts_with(b"prj")));
        Ok(BuildFragments { files, own })
    }

    fn accept_fragment_change(&self, project: &Project, position: usize, text: &[u8]) -> Result<(), Error> {
        let path = project.output.join(CHECKSUMS);
        project.check_confined(&path)?;
        let mut sums = store::read(&path)?.unwrap_or_default();
        if let Some(it) = sums.chunks_exact_mut(CHECKSUM_LENGTH).nth(position) {
            it.copy_from_slice(&sum(text));
        }
        store::write_generated(&path, &sums).map_err(|error| Error::file("write", &path, error))
    }

    fn hook(&self, project: &Project, program: &str) -> Option<Hook> {
        let build = BuildFolder::at(&project.output)?;
        // Zephyr reads one CMake package from the application and, in older releases too, one from any folder
        // of the workspace.
        let places = [
            ("ZephyrAppConfiguration_DIR", build.setting("APPLICATION_SOURCE_DIR")?.into(), "ZephyrAppConfig.cmake"),
            ("ZephyrBuildConfiguration_DIR", project.source.clone(), "ZephyrBuildConfig.cmake"),
        ];
        let is_free = |(setting, folder, _): &&(&str, PathBuf, &str)| {
            build.setting(setting).is_some_and(|found| found == folder || !found.is_dir())
        };
        let body = PACKAGE.replace("PROGRAM", program);
        let parts = places.iter().find(is_free).map(|(_, folder, name)| Part::untracked_file(folder, name, &body));
        Some(Hook {
            usual_command: "west build -t menuconfig".into(),
            parts: parts.unwrap_or_default(),
            one_line: format!("west build --cmake-only && {program}"),
            remarks: vec!["`TCONF= west build -t menuconfig` still opens the project's own menu.".into()],
            touched: vec![build.cache_file()],
        })
    }
}

fn is_zephyr_itself(folder: &Path) -> bool {
    Folder(folder).has(&["Kconfig.zephyr", "scripts/kconfig/kconfig.py"])
}

/// For the top folder of sysbuild, that of the default image.
fn build_folder(path: &Path) -> Option<BuildFolder> {
    let images = store::head(&path.join("domains.yaml"));
    let image = images.lines().find_map(|line| line.strip_prefix(b"default: "));
    let build = BuildFolder::at(&image.map_or(path.to_owned(), |name| path.join(OsStr::from_bytes(name))))?;
    (build.setting("ZEPHYR_BASE").is_some() && build.path.join("zephyr").is_dir()).then_some(build)
}

/// `west build APPLICATION` is often run from the top of the workspace.
fn build_folder_above(project: &Project) -> Option<BuildFolder> {
    if project.output != project.source {
        return None;
    }
    let folders = project.source.ancestors().skip(1);
    let own = folders.map(|folder| folder.join("build")).filter(|it| project.require_own(it).is_ok());
    own.filter_map(|it| build_folder(&it)).find(|it| it.setting("APPLICATION_SOURCE_DIR") == Some(&project.source))
}

fn sum(bytes: &[u8]) -> Vec<u8> {
    Md5::digest(bytes).iter().flat_map(|byte| format!("{byte:02x}").into_bytes()).collect()
}

fn sum_of_file(path: &Path) -> Option<Vec<u8>> {
    Some(sum(&path.is_file().then(|| store::read(path).ok())???))
}

/// A note if the next build will reconfigure, and so may regenerate `.config`.
fn staleness(build: &BuildFolder) -> Option<String> {
    let sums = std::cell::LazyCell::new(|| store::read(&build.path.join(CHECKSUMS)).ok().flatten().unwrap_or_default());
    let is_known = |path: &PathBuf| sum_of_file(path).is_some_and(|sum| sums.contains_str(sum));
    let changed = build.rules().changed_inputs().find(|path| !is_known(path))?;
    Some(format!("{} has changed, so the next build may drop edits made now: run `west build` first", shown(&changed)))
}

/// The files that the build merged, in order, identified by their checksums. `None` if one has changed since.
fn fragments(build: &BuildFolder) -> Option<Vec<PathBuf>> {
    let read = |name: &str| store::read(&build.path.join(name)).ok().flatten();
    let sums = read(CHECKSUMS)?;
    let sources = read(KCONFIG_FILES)?;
    let sources: rustc_hash::FxHashSet<&Path> = sources.lines().map(|it| OsStr::from_bytes(it).as_ref()).collect();
    let mut inputs = build.rules().inputs();
    inputs.retain(|path| !sources.contains(&**path));
    // If two files have the same contents, prefer the more likely fragment.
    inputs.sort_by_key(|path| (path.extension() != Some("conf".as_ref()), path.starts_with(&build.path)));
    let mut unused: Vec<_> = inputs.into_iter().filter_map(|path| Some((sum_of_file(&path)?, path))).collect();
    let sums = sums.chunks_exact(CHECKSUM_LENGTH);
    let count = sums.len().checked_sub(sources.len()).unwrap_or(sums.len());
    let mut files: Vec<(Vec<u8>, PathBuf)> = Vec::new();
    for wanted in sums.take(count) {
        let found = unused.iter().position(|(sum, _)| sum == wanted).map(|position| unused.remove(position));
        files.push(found.or_else(|| files.iter().find(|(sum, _)| sum == wanted).cloned())?);
    }
    Some(files.into_iter().map(|(_, path)| path).collect())
}
