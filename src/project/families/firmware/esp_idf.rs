//! Espressif's ESP-IDF. CMake decides which components a project has, so its build folder is read.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use crate::kconfig::dialect::{Dialect, parse_version};
use crate::kconfig::files::decode;
use crate::kconfig::text::excerpt;
use crate::project::families::{Family, Folder};
use crate::project::hook::{Hook, Part};
use crate::project::paths::resolved;
use crate::project::tree::cmake::{BuildFolder, Words};
use crate::project::{Error, Project, Task, Tree, Variables, shown, store};

/// The release of `esp-idf-kconfig` whose rules apply. It is found if the user does not set it.
const TOOL_VERSION: &str = "ESP_IDF_KCONFIG_VERSION";

/// The first releases with marked defaults changed their meaning several times.
const UNSETTLED_RELEASES: std::ops::Range<[u32; 3]> = [3, 0, 0]..[3, 5, 0];

/// An extension may not define `menuconfig` again, so this one changes the action that is there.
const EXTENSION: &str = r#"import os
import shutil
import subprocess


def action_extensions(base_actions, project_path):
    from idf_py_actions.tools import ensure_build_directory

    def menu(name, context, args, **options):
        ensure_build_directory(args, context.info_name)
        is_ninja = os.path.exists(os.path.join(args.build_dir, "build.ninja"))
        refresh = ["cmake", "--build", args.build_dir, "--target", "build.ninja" if is_ninja else "cmake_check_build_system"]
        status = subprocess.call(refresh) or subprocess.call([tconf, "-C", args.build_dir])
        if status:
            raise SystemExit(status)

    tconf = shutil.which(os.environ.get("TCONF", "PROGRAM"))
    if tconf:
        base_actions["actions"]["menuconfig"]["callback"] = menu
    return {"version": "1"}
"#;

#[derive(Debug)]
pub struct EspIdf;

impl Family for EspIdf {
    fn name(&self) -> &'static str {
        "ESP-IDF"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        let scripts = ["tools/cmake/project.cmake", "tools/cmakev2/idf.cmake"];
        folder.has(&["tools/idf.py", "Kconfig"])
            || scripts.iter().any(|script| folder.says("CMakeLists.txt", script))
            || build_folder(&folder.0.join("build")).is_some()
    }

    fn is_supplied_by(&self, variables: &Variables) -> bool {
        variables.has(&["COMPONENT_KCONFIGS_SOURCE_FILE", "IDF_TARGET"])
    }

    fn source_of_build_folder(&self, folder: Folder) -> Option<PathBuf> {
        Some(build_folder(folder.0)?.setting("CMAKE_HOME_DIRECTORY")?.to_owned())
    }

    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        if project.is_run_by_build {
            return take_supplied(project);
        }
        let build = project.choose_build_folder(build_folder)?;
        let words = build.as_ref().and_then(|build| build.rules().target("menuconfig"));
        let top = words.as_ref().and_then(|words| words.values_of("--kconfig").pop());
        match (&build, &words, top) {
            _ if project.names_other_top_file(top) => Ok(()),
            (Some(build), Some(words), Some(top)) => {
                project.request.kconfig = Some(top.to_owned());
                take_build(project, build, words)
            }
            _ if project.source.join("tools/idf.py").exists() => {
                Err(Error::Other("this is ESP-IDF itself: run tconf in the folder of a project".into()))
            }
            _ => Err(Error::Other(
                "this ESP-IDF project has no configured build folder, so its components are not known. \
                 Run `idf.py reconfigure` first, or name the folder with O=FOLDER"
                    .into(),
            )),
        }
    }

    fn dialect(&self, _: &Project, variables: &Variables) -> Dialect {
        release(variables.text(TOOL_VERSION)).map_or_else(Dialect::newest_esp_idf, Dialect::esp_idf)
    }

    fn default_configs(&self, _: &Project, _: &Tree) -> Option<Vec<PathBuf>> {
        Some(Vec::new())
    }

    fn hook(&self, project: &Project, program: &str) -> Option<Hook> {
        Some(Hook {
            usual_command: "idf.py menuconfig".into(),
            parts: Part::untracked_file(&project.source, "idf_ext.py", &EXTENSION.replace("PROGRAM", program)),
            one_line: format!("idf.py reconfigure && {program}"),
            remarks: vec!["`TCONF= idf.py menuconfig` still opens the project's own menu.".into()],
            touched: Vec::new(),
        })
    }
}

/// The bootloader is built in a folder inside, from the same `sdkconfig` and a few of the components.
fn build_folder(path: &Path) -> Option<BuildFolder> {
    let is_build = |path: &Path| Folder(path).has(&["CMakeCache.txt", "config/sdkconfig.cmake"]);
    (is_build(path) && !(path.ends_with("bootloader") && path.parent().is_some_and(is_build))).then_some(())?;
    BuildFolder::at(path)
}

/// The caller has set the variables, as the build does for its own menu.
fn take_supplied(project: &mut Project) -> Result<(), Error> {
    if project.request.config.is_none() && !project.is_set("KCONFIG_CONFIG") {
        project.config_path = project.output.join("sdkconfig");
    }
    let top = project.variables.filled("IDF_PATH").map(|root| Path::new(root).join("Kconfig"));
    project.request.kconfig = project.request.kconfig.take().or(top);
    let python = match project.variables.filled("IDF_PYTHON_ENV_PATH") {
        Some(folder) => Some(Path::new(folder).join("bin/python")),
        None => project.variables.find_program(b"python3"),
    };
    settle_release(project, python.as_deref())
}

/// Takes what the `menuconfig` target gives to `kconfgen`.
fn take_build(project: &mut Project, build: &BuildFolder, words: &Words) -> Result<(), Error> {
    project.output.clone_from(&build.path);
    project.adopt_config(build, words.values_of("--config").pop().unwrap_or("../sdkconfig".as_ref()))?;
    project.adopt_variables(words.assignments().filter(|(name, _)| *name != "KCONFIG_CONFIG"));
    for path in words.values_of("--env-file") {
        let bytes = store::read(path)?.ok_or_else(|| Error::missing(path))?;
        let variables: BTreeMap<String, String> =
            serde_json::from_slice(&bytes).map_err(|error| Error::file("use", path, error))?;
        project.adopt_variables(variables);
    }
    let separator = if words.has("--list-separator=semicolon") { ';' } else { ' ' };
    let of_components = project.variables.text("COMPONENT_SDKCONFIG_RENAMES").split(separator).map(Path::new);
    let renames = joined(words.values_of("--sdkconfig-rename").into_iter().chain(of_components));
    let defaults = joined(words.values_of("--defaults"));
    project.adopt_variables([("COMPONENT_SDKCONFIG_RENAMES", renames), ("SDKCONFIG_DEFAULTS", defaults)]);
    // The export script sets it, and some components choose their Kconfig files by it.
    if let Some((major, minor)) = parse_version(project.variables.text("IDF_VERSION")) {
        project.variables.set_if_unset("ESP_IDF_VERSION", format!("{major}.{minor}"));
    }
    follow_config(project, build)?;
    write_component_lists(project, build, separator)?;

    if let Some(changed) = build.rules().changed_inputs().find(|path| *path != project.config_path) {
        let name = shown(&changed);
        project.notes.push(format!("{name} has changed, so the components may have too: run `idf.py reconfigure`"));
    }
    // Before ESP-IDF 5.1 the tool is a script in the tree.
    if words.before(|word| Path::new(word).ends_with("confgen.py")).is_some() {
        project.variables.set_if_unset(TOOL_VERSION, if separator == ';' { "0.0.5" } else { "0.0.4" });
    }
    settle_release(project, words.before(|word| word == "-m").map(Path::new))
}

fn joined<'a>(paths: impl IntoIterator<Item = &'a Path>) -> OsString {
    paths.into_iter().map(Path::as_os_str).collect::<Vec<_>>().join(OsStr::new(";"))
}

/// The tree sources one file for each list of components. Build system 2 leaves it to its menu's target to write them.
fn write_component_lists(project: &Project, build: &BuildFolder, separator: char) -> Result<(), Error> {
    for kind in ["", "_PROJBUILD", "_EXCLUDED", "_PROJBUILD_EXCLUDED"] {
        let name = format!("COMPONENT_KCONFIGS{kind}");
        let path = resolved(&build.path.join(project.variables.text(&format!("{name}_SOURCE_FILE"))));
        if !project.variables.has(&[&name]) || path.is_dir() || !path.starts_with(resolved(&build.path)) {
            continue;
        }
        let files = project.variables.text(&name).split(separator).filter(|file| !file.is_empty());
        let text = bstr::join("\n", files.map(|file| format!("source \"{file}\"")));
        if store::read(&path)?.as_ref() != Some(&text) {
            store::write_generated(&path, &text).map_err(|error| Error::file("write", &path, error))?;
        }
    }
    Ok(())
}

/// What CMake takes from `sdkconfig` before it runs the tool.
fn follow_config(project: &mut Project, build: &BuildFolder) -> Result<(), Error> {
    let is_read = project.request.task == Task::Edit && project.config_path.is_file();
    let bytes = if is_read { store::read(&project.config_path)? } else { None };
    let text = bytes.and_then(|bytes| decode::config(&bytes).ok()).unwrap_or_default();
    let value = |name: &str| {
        let start = format!("CONFIG_{name}=\"");
        text.lines().find_map(|line| line.trim_ascii().strip_prefix(start.as_bytes())?.strip_suffix(b"\""))
    };
    let built_for = project.variables.text("IDF_TARGET");
    if let Some(chip) = value("IDF_TARGET").filter(|chip| *chip != built_for.as_bytes()) {
        let chip = excerpt(chip);
        let built_for = excerpt(built_for.as_bytes());
        let folder = shown(&build.path);
        let cause = format!("it is for {chip}, and {folder} is for {built_for}. Run `idf.py fullclean reconfigure`");
        return Err(Error::file("use", &project.config_path, cause));
    }
    let first = value("IDF_INIT_VERSION").and_then(|it| it.to_str().ok()).filter(|it| release(it).is_some());
    if let Some(version) = first.map(OsString::from).or(project.variables.get("IDF_VERSION").map(Into::into)) {
        project.adopt_variables([("IDF_INIT_VERSION", version)]);
    }
    Ok(())
}

/// Parses `2.5.0`, ignoring anything after a third dot.
fn release(text: &str) -> Option<[u32; 3]> {
    let mut numbers = text.split('.').map(|number| number.parse().ok());
    Some([numbers.next()??, numbers.next()??, numbers.next()??])
}

/// The format of `sdkconfig` depends on the Python package, which is versioned separately from ESP-IDF.
fn settle_release(project: &mut Project, python: Option<&Path>) -> Result<(), Error> {
    if project.request.dialect.is_some() {
        return Ok(());
    }
    if let Some(installed) = python.and_then(|python| installed_release(&project.variables, python)) {
        project.variables.set_if_unset(TOOL_VERSION, installed);
    }
    let name = excerpt(project.variables.text(TOOL_VERSION).as_bytes());
    let refusal = match release(&name) {
        None => format!(
            "cannot tell which release of esp-idf-kconfig the build uses, and they write different files. \
             Set {TOOL_VERSION} to what `pip show esp-idf-kconfig` says"
        ),
        Some(release) if UNSETTLED_RELEASES.contains(&release) => format!(
            "esp-idf-kconfig {name} has early rules for marked defaults, which tconf does not follow. \
             Update it with ESP-IDF's install script"
        ),
        Some([(4..), ..]) => format!(
            "esp-idf-kconfig {name} is newer than tconf knows. To use the rules of 3.14, set {TOOL_VERSION}=3.14.0"
        ),
        Some(_) => return Ok(()),
    };
    Err(Error::Other(refusal))
}

/// By the name of the package's metadata folder, in the order that this Python searches.
fn installed_release(variables: &Variables, python: &Path) -> Option<String> {
    let escaped = |path: &Path| glob::Pattern::escape(&path.to_string_lossy());
    let prefix = python.parent()?.parent()?;
    let is_virtual = prefix.join("pyvenv.cfg").exists();
    let home = if is_virtual { None } else { variables.filled("HOME").map(|home| Path::new(home).join(".local")) };
    let installed = home.into_iter().chain([prefix.join("local"), prefix.to_owned()]);
    let listed = std::env::split_paths(variables.get("PYTHONPATH").unwrap_or_default()).map(|it| escaped(&it));
    let mut folders = listed.chain(installed.map(|prefix| escaped(&prefix) + "/lib*/python3*/*-packages"));
    let metadata =
        folders.find_map(|it| glob::glob(&format!("{it}/esp_idf_kconfig-*.dist-info")).ok()?.next()?.ok())?;
    Some(metadata.file_stem()?.to_str()?.split_once('-')?.1.to_owned())
}
