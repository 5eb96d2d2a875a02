//! crosstool-NG. Its Kconfig files are installed with the `ct-ng` script, and a config may be in any folder.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::{Family, Folder};
use crate::kconfig::dialect::Dialect;
use crate::kconfig::text::excerpt;
use crate::project::hook::Hook;
use crate::project::toolchain::Mismatch;
use crate::project::{ConfigText, Error, Project, Task, Tree, Variables, shown, store};

const TOP_FILE: &str = "config/config.in";
/// The variable that holds the version of the config format, and the symbol that records it in a file.
const FORMAT_VARIABLE: &str = "CT_CONFIG_VERSION_CURRENT";
const FORMAT_LINE: &str = "CT_CONFIG_VERSION=";

#[derive(Debug)]
pub struct CrosstoolNg;

impl Family for CrosstoolNg {
    fn name(&self) -> &'static str {
        "crosstool-NG"
    }

    /// Also a folder that only holds a config.
    fn is_source_root(&self, folder: Folder) -> bool {
        let is_config = |name| folder.says(name, FORMAT_LINE) || folder.says(name, "\n# crosstool-NG ");
        has_tree(folder) || is_config(".config") || is_config("defconfig")
    }

    fn is_supplied_by(&self, variables: &Variables) -> bool {
        variables.has(&["srctree", "CT_VERSION", FORMAT_VARIABLE])
    }

    fn top_files(&self) -> &'static [&'static str] {
        &[TOP_FILE]
    }

    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        if !project.is_run_by_build {
            project.refuse_build_folder()?;
            if !(project.is_set("CT_VERSION") && has_tree(Folder(&project.source))) {
                take_variables_from_script(project)?;
            }
            // It makes the format's version an option, so that a defconfig's version is carried into the config.
            let check = match &project.request.task {
                Task::Defconfig(path) if path.ends_with("crosstool.config") => "load",
                Task::Defconfig(_) => "save",
                _ => "",
            };
            project.variables.set_if_unset("CT_VCHECK", check);
        }
        let library = project.source.join(project.variable("srctree").unwrap_or_default());
        if project.request.dialect.is_none() && !Folder(&library).says(TOP_FILE, "$(CT_VERSION)") {
            return Err(Error::Other(format!(
                "the crosstool-NG in {} is older than 1.25, and tconf is not verified against its tool: use `ct-ng menuconfig`",
                shown(&library)
            )));
        }
        Ok(())
    }

    fn dialect(&self, _: &Project, _: &Variables) -> Dialect {
        Dialect::crosstool_ng()
    }

    fn generation_hint(&self) -> Option<&'static str> {
        Some("crosstool-NG generates some of its files: run `./bootstrap && ./configure --enable-local && make`")
    }

    /// `ct-ng` is a makefile that includes nothing from the working folder.
    fn hook(&self, _: &Project, program: &str) -> Option<Hook> {
        let word = format!("CONF-menuconfig={program}");
        Some(Hook {
            usual_command: "ct-ng menuconfig".into(),
            parts: Vec::new(),
            one_line: format!("ct-ng {word} menuconfig"),
            remarks: vec![format!("To keep that, put this in your shell's start-up file: alias ct-ng='ct-ng {word}'")],
            touched: Vec::new(),
        })
    }

    fn savedefconfig_path(&self, project: &Project) -> Result<PathBuf, Error> {
        Ok(project.source.join(project.variables.filled("DEFCONFIG").unwrap_or("defconfig".as_ref())))
    }

    fn plain_defconfig(&self, project: &Project) -> Option<PathBuf> {
        Some(project.variables.filled("DEFCONFIG").map_or("defconfig".into(), PathBuf::from))
    }

    /// `ct-ng savedefconfig` reads the tree in a way that lists the format's version, which comes first.
    fn postprocess_minimal(&self, project: &Project, text: Vec<u8>) -> Vec<u8> {
        let version = match ConfigText::read(&project.config_path) {
            _ if format_version(&text).is_some() => None,
            Ok(Some(config)) => format_version(&config.text).map(<[u8]>::to_vec),
            _ => project.variable(FORMAT_VARIABLE).map(|version| version.as_bytes().to_vec()),
        };
        let line =
            version.filter(|it| it != b"0").map(|version| [FORMAT_LINE.as_bytes(), b"\"", &version, b"\"\n"].concat());
        [line.unwrap_or_default(), text].concat()
    }

    fn toolchain_mismatch(&self, project: &Project, _: &Tree, config: &[u8]) -> Option<Mismatch> {
        let current = project.variable(FORMAT_VARIABLE)?.as_bytes();
        let own = format_version(config).unwrap_or(b"0");
        let message = format!(
            "is in version {} of crosstool-NG's format, not {}, and saving does not convert it: run `ct-ng upgradeconfig` first",
            excerpt(own),
            excerpt(current)
        );
        (own != current).then_some(Mismatch { message, is_certain: true, is_other_architecture: false })
    }
}

fn has_tree(folder: Folder) -> bool {
    folder.says(TOP_FILE, "mainmenu \"crosstool-NG")
        || folder.has(&[TOP_FILE, "scripts/crosstool-NG.sh"])
        || folder.has(&[TOP_FILE, "ct-ng.in"])
}

fn format_version(config: &[u8]) -> Option<&[u8]> {
    config.lines().rev().find_map(|line| {
        line.trim_ascii().strip_prefix(FORMAT_LINE.as_bytes())?.strip_prefix(b"\"")?.strip_suffix(b"\"")
    })
}

/// What `ct-ng` would export. `configure` has put the values in the script as plain text, so nothing is run.
fn take_variables_from_script(project: &mut Project) -> Result<(), Error> {
    let scripts = [Some(project.source.join("ct-ng")), project.variables.find_program(b"ct-ng")];
    let found = scripts.into_iter().flatten().find_map(|script| exported_by(&script));
    let variables = found.ok_or_else(|| {
        let message = if has_tree(Folder(&project.source)) {
            "this crosstool-NG is not built: run `./bootstrap && ./configure --enable-local && make`"
        } else {
            "this is a crosstool-NG config, but PATH has no `ct-ng` script that names its Kconfig files. \
                      Run `ct-ng CONF-menuconfig=tconf menuconfig`, with the path of your ct-ng"
        };
        Error::Other(message.into())
    })?;
    for (name, value) in variables.iter() {
        project.variables.set(name, value);
    }
    Ok(())
}

fn exported_by(script: &Path) -> Option<Variables> {
    let text = store::head(script);
    let value = |name: &str| {
        let start = format!("export {name}");
        let rests = text.lines().rev().filter_map(|line| line.strip_prefix(start.as_bytes()));
        rests.filter_map(|rest| rest.strip_prefix(b":=").or(rest.strip_prefix(b"="))).map(OsStr::from_bytes).next()
    };
    // The script has a branch for `--enable-local` first, and one for installing. Until it is installed, only the
    // files beside it exist.
    let beside = script.canonicalize().ok()?.parent()?.to_owned();
    let installed = PathBuf::from(value("CT_LIB_DIR")?);
    let is_local = text.contains_str("ifeq (yes,yes)");
    let installed = if is_local { None } else { Some(installed) };
    let library = installed.into_iter().chain([beside]).find(|folder| folder.join(TOP_FILE).is_file())?;
    let pairs = [
        ("srctree", library.as_os_str()),
        ("CT_VERSION", value("CT_VERSION")?),
        (FORMAT_VARIABLE, value(FORMAT_VARIABLE).unwrap_or_default()),
    ];
    Some(pairs.into_iter().collect())
}
