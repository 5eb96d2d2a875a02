//! The projects that tconf knows, and how each is recognised.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use bstr::ByteSlice;

use super::Variables;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Linux,
    UBoot,
    Buildroot,
    BusyBox,
    Uclibc,
    Klipper,
    /// Any other project with a copy of the kernel's build system, such as barebox.
    Kbuild,
    /// Any other project that carries Kconfiglib.
    Kconfiglib,
    Unknown,
}

/// The first few kilobytes of a regular file, or nothing.
pub fn head(path: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    if path.is_file() {
        _ = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut bytes));
    }
    bytes
}

impl Family {
    /// The project whose source tree starts at `root`.
    pub fn at(root: &Path) -> Option<Self> {
        let has = |paths: &[&str]| paths.iter().all(|path| root.join(path).exists());
        let says = |path: &str, text: &str| head(&root.join(path)).contains_str(text);
        Some(match () {
            () if says("Kconfig", "mainmenu \"U-Boot") => Self::UBoot,
            () if has(&["init/Kconfig", "arch", "Kconfig", "Makefile"]) => Self::Linux,
            () if has(&["Config.in.legacy", "Config.in", "package/Config.in"]) => Self::Buildroot,
            () if has(&["libbb/Config.src", "Config.in"]) || has(&["libbb/Config.in", "Config.in"]) => Self::BusyBox,
            () if has(&["extra/Configs/Config.in", "Rules.mak"]) => Self::Uclibc,
            () if has(&["src/Kconfig", "klippy"]) || says("src/Kconfig", "mainmenu \"Klipper") => Self::Klipper,
            () if has(&["Kconfig.zephyr"]) || has(&["lib/kconfiglib"]) || has(&["scripts/kconfig/kconfiglib.py"]) => {
                Self::Kconfiglib
            }
            () if has(&["Kconfig", "Kbuild", "Makefile", "scripts/Kbuild.include", "scripts/kconfig/symbol.c"]) => {
                Self::Kbuild
            }
            () => return None,
        })
    }

    /// The project whose build system has set these variables.
    pub fn that_supplied(variables: &Variables) -> Option<Self> {
        let has = |names: &[&str]| names.iter().all(|name| variables.get(name).is_some());
        Some(match () {
            () if has(&["srctree", "UBOOTVERSION"]) => Self::UBoot,
            () if has(&["BR2_VERSION_FULL", "BASE_DIR", "HOSTARCH"]) => Self::Buildroot,
            () if has(&["srctree", "KERNELVERSION"]) => match Self::at(Path::new(variables.get("srctree")?)) {
                Some(family @ (Self::BusyBox | Self::Kbuild)) => family,
                _ => has(&["SRCARCH"]).then_some(Self::Linux)?,
            },
            () => return None,
        })
    }

    /// Where the top Kconfig file may be, likeliest first.
    pub fn top_files(self) -> &'static [&'static str] {
        match self {
            Self::Linux | Self::UBoot | Self::Kbuild => &["Kconfig"],
            Self::Buildroot | Self::BusyBox => &["Config.in"],
            Self::Uclibc => &["extra/Configs/Config.in"],
            Self::Klipper => &["src/Kconfig"],
            Self::Kconfiglib | Self::Unknown => &["Kconfig", "Config.in", "src/Kconfig"],
        }
    }

    /// Whether its Makefile supplies an environment.
    pub fn has_make_environment(self) -> bool {
        self.works_in_output() || matches!(self, Self::Buildroot | Self::Uclibc)
    }

    /// Whether the Kconfig tool runs in the `O=` folder, and not in the source tree.
    pub fn works_in_output(self) -> bool {
        matches!(self, Self::Linux | Self::UBoot | Self::BusyBox | Self::Kbuild)
    }

    /// Whether each architecture has a folder under `arch`, with its defconfigs.
    pub fn has_architectures(self) -> bool {
        matches!(self, Self::Linux | Self::Kbuild)
    }

    /// What to do about a Kconfig file that is missing.
    pub fn generation_hint(self) -> Option<&'static str> {
        match self {
            Self::BusyBox => Some("BusyBox generates most of its Config.in files: run `make gen_build_files`"),
            Self::Buildroot => Some("Buildroot generates its .br2-external.in files: run `make outputmakefile`"),
            _ => None,
        }
    }
}
