//! The projects that tconf knows. Each is one file here and one line in [`KNOWN`].

mod buildroot;
mod crosstool_ng;
mod firmware;
mod kbuild;
mod kconfiglib;
mod openwrt;
mod refused;
mod uclibc;
mod unknown;

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::config_file::BuildFragments;
use super::drivers::MachineOptions;
use super::hook::{self, Hook};
use super::make::MakeQuery;
use super::own_build::bundled_dialect;
use super::toolchain::Mismatch;
use super::{ConfigText, Error, Project, Tree, Variables, Watch, store};
use crate::kconfig::diagnostic::Message;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::eval::Config;
use crate::kconfig::files;
use crate::reason::why::OtherArchSymbols;

/// In order of priority: the first that recognises a folder or an environment is used.
const KNOWN: &[&dyn Family] = &[
    &kbuild::u_boot::UBoot,
    &buildroot::Buildroot,
    &kbuild::linux::Linux,
    &kbuild::busybox::BusyBox,
    &uclibc::Uclibc,
    &openwrt::OpenWrt,
    &firmware::coreboot::Coreboot,
    &firmware::coreboot::Payload,
    &crosstool_ng::CrosstoolNg,
    &firmware::esp_idf::EspIdf,
    &firmware::zephyr::Zephyr,
    &firmware::nuttx::Nuttx,
    &firmware::klipper::Klipper,
    &refused::TOYBOX,
    &refused::RT_THREAD,
    &refused::PTXDIST,
    KCONFIGLIB,
    // Last, since the projects above are built with it too.
    &kbuild::Kbuild,
];

pub(super) const KCONFIGLIB: &dyn Family = &kconfiglib::Kconfiglib;
pub(super) const UNKNOWN: &dyn Family = &unknown::Unknown;

/// All that differs between projects. The defaults describe a plain Kconfig tree with no build system.
pub(super) trait Family: Debug + Sync + RefUnwindSafe {
    fn name(&self) -> &'static str;

    // Detection.

    /// Whether the project's source tree starts at this folder.
    fn is_source_root(&self, folder: Folder) -> bool;

    /// Whether the project's build system has set these variables.
    fn is_supplied_by(&self, _variables: &Variables) -> bool {
        false
    }

    /// The source tree, if this is one of the project's build folders. Kbuild's build folders are detected generically.
    fn source_of_build_folder(&self, _folder: Folder) -> Option<PathBuf> {
        None
    }

    /// Whether a folder below the root is an application with a tree of its own, in this project's dialect.
    fn hosts_applications(&self) -> bool {
        false
    }

    /// Where the top Kconfig file may be, likeliest first.
    fn top_files(&self) -> &'static [&'static str] {
        &["Kconfig"]
    }

    /// The variable that names the config file.
    fn config_variable(&self) -> &'static str {
        "KCONFIG_CONFIG"
    }

    /// The last step of locating a project: adjusts its paths or variables, or refuses it.
    fn prepare(&self, _project: &mut Project) -> Result<(), Error> {
        Ok(())
    }

    // Dialect.

    fn dialect(&self, project: &Project, _variables: &Variables) -> Dialect {
        bundled_dialect(&project.source).unwrap_or_else(Dialect::generic)
    }

    // Environment.

    /// How to ask its Makefile for the environment, if that supplies one.
    fn make_query(&self) -> Option<MakeQuery> {
        None
    }

    /// The variables that its own tool would get. Runs no command under `--no-shell`.
    fn environment(&self, project: &Project, watch: &Watch, messages: &mut Vec<Message>) -> Result<Variables, Error> {
        project.environment_from_make(watch, messages)
    }

    /// Sets the variables that the Makefile would most likely set, without running anything.
    fn guess_environment(&self, _project: &Project, _variables: &mut Variables) {}

    /// Whether its tool runs in the `O=` folder, and not in the source tree.
    fn works_in_output(&self) -> bool {
        false
    }

    /// Whether a `source` path may also start at the folder of the top file.
    fn sources_beside_top_file(&self) -> bool {
        false
    }

    /// Whether its `$(shell)` commands may run at the same time, in any order.
    fn has_independent_probes(&self, _project: &Project) -> bool {
        false
    }

    /// More files whose change makes cached answers stale.
    fn probe_inputs(&self, _project: &Project) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Advice to show when a Kconfig file cannot be read.
    fn generation_hint(&self) -> Option<&'static str> {
        None
    }

    // Project-specific steps.

    /// The hook that makes its usual command run `program`, a single shell word, instead of its own menu.
    fn hook(&self, project: &Project, program: &str) -> Option<Hook> {
        self.make_query().map(|_| hook::for_make(&project.make_folders(), program, ""))
    }

    /// The files to start from when there is no config, best first, where the tree does not list them itself.
    fn default_configs(&self, _project: &Project, _tree: &Tree) -> Option<Vec<PathBuf>> {
        None
    }

    /// Where the config of the running system may be, best first.
    fn running_configs(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Where `make NAME_defconfig` looks.
    fn defconfig_folder(&self, _tree: &Tree) -> PathBuf {
        "configs".into()
    }

    /// Whether `make defconfig` reads a file, and does not just take every default.
    fn has_default_defconfig(&self) -> bool {
        false
    }

    /// The file that `make defconfig` reads, where that is the user's and not one of the tree's.
    fn plain_defconfig(&self, _project: &Project) -> Option<PathBuf> {
        None
    }

    /// The files that `make NAME.config` would merge if they exist, in order.
    fn fragment_paths(&self, project: &Project, tree: &Tree, name: &Path) -> Vec<PathBuf> {
        vec![project.source.join(self.defconfig_folder(tree)).join(name)]
    }

    /// What its Makefile does to a defconfig before its tool reads it.
    fn preprocess_defconfig(&self, _project: &Project, file: ConfigText) -> Result<ConfigText, Error> {
        Ok(file)
    }

    /// The file that `make savedefconfig` writes.
    fn savedefconfig_path(&self, project: &Project) -> Result<PathBuf, Error> {
        Ok(project.savedefconfig_folder().join("defconfig"))
    }

    /// What its Makefile does to the result of `--savedefconfig`.
    fn postprocess_minimal(&self, _project: &Project, text: Vec<u8>) -> Vec<u8> {
        text
    }

    /// The result of `make savedefconfig`, for a Makefile that needs the whole config to make it.
    fn minimal_config(&self, project: &Project, config: &Config) -> Vec<u8> {
        self.postprocess_minimal(project, files::minimal(config))
    }

    /// A step that its own menu runs after a change, and that the user must now run.
    fn step_after_saving(&self, _project: &Project) -> Option<&'static str> {
        None
    }

    /// If the build generates the config from fragments, the usual name of the fragment that persists edits.
    fn persistent_fragment(&self, _project: &Project) -> Option<&'static str> {
        None
    }

    /// The fragments that the build merges.
    fn build_fragments(&self, _project: &Project) -> Result<BuildFragments, Error> {
        Ok(BuildFragments::default())
    }

    /// Tells the build that the config already agrees with the new text of the fragment at this position.
    fn accept_fragment_change(&self, _project: &Project, _position: usize, _text: &[u8]) -> Result<(), Error> {
        Ok(())
    }

    /// Whether its Makefile runs `--olddefconfig` after `--allyesconfig` and similar modes.
    fn refines_filled_configs(&self) -> bool {
        false
    }

    /// How the architecture or compiler that a config was made for differs from those that the tree was read with.
    fn toolchain_mismatch(&self, _project: &Project, _tree: &Tree, _config: &[u8]) -> Option<Mismatch> {
        None
    }

    /// The options that `tconf hardware` and `localmodconfig` know by name.
    fn machine_options(&self) -> MachineOptions {
        MachineOptions::default()
    }

    /// A shell command that prints the oldest version of a tool that the tree accepts, given the tool's name.
    fn minimum_version_command(&self) -> Option<&'static str> {
        None
    }

    /// The symbols that this reading of the tree lacks, and that other architectures define.
    fn other_arch_symbols(&self, _project: &Project, _tree: &Tree) -> OtherArchSymbols {
        OtherArchSymbols::default()
    }
}

/// A candidate folder during detection.
#[derive(Clone, Copy)]
pub(super) struct Folder<'a>(pub &'a Path);

impl Folder<'_> {
    pub fn has(self, paths: &[&str]) -> bool {
        paths.iter().all(|path| self.0.join(path).exists())
    }

    /// Whether the text occurs near the start of the file.
    pub fn says(self, path: &str, text: &str) -> bool {
        store::head(&self.0.join(path)).contains_str(text)
    }
}

/// The project whose source tree starts at `root`.
pub(super) fn at(root: &Path) -> Option<&'static dyn Family> {
    KNOWN.iter().copied().find(|family| family.is_source_root(Folder(root)))
}

/// The project whose build system has set these variables.
pub(super) fn that_supplied(variables: &Variables) -> Option<&'static dyn Family> {
    KNOWN.iter().copied().find(|family| family.is_supplied_by(variables))
}

/// The project and the source tree that a build folder was made from.
pub(super) fn of_build_folder(folder: &Path) -> Option<(&'static dyn Family, PathBuf)> {
    let own_layout = || KNOWN.iter().find_map(|&family| Some((family, family.source_of_build_folder(Folder(folder))?)));
    kbuild::source_candidates(folder).find_map(|root| Some((at(&root)?, root))).or_else(own_layout)
}

/// Where the config of the running Linux kernel may be, best first.
pub(super) fn running_kernel_configs() -> Vec<PathBuf> {
    let release = rustix::system::uname().release().to_string_lossy().into_owned();
    let paths = ["/proc/config.gz".into(), format!("/boot/config-{release}"), format!("/lib/modules/{release}/config")];
    paths.map(PathBuf::from).into()
}
