//! Projects whose trees would be read without an error, and give a config that is wrong or has no effect.

use super::{Family, Folder, UNKNOWN};
use crate::project::{Error, Project};

#[derive(Debug)]
pub struct Refused {
    name: &'static str,
    /// A folder that has all the files of any one list is the top of such a tree.
    signs: &'static [&'static [&'static str]],
    reason: &'static str,
    own_command: &'static str,
}

pub const TOYBOX: Refused = Refused {
    name: "toybox",
    signs: &[&["toys.h", "Config.in"]],
    reason: "its scripts generate the Kconfig files, and its tool has rules of its own",
    own_command: "make menuconfig",
};

pub const RT_THREAD: Refused = Refused {
    name: "RT-Thread",
    signs: &[&["Kconfig", "rtconfig.h", "SConstruct"], &["Kconfig", "include/rtthread.h"]],
    reason: "its build reads rtconfig.h, which only its own menu writes",
    own_command: "scons --menuconfig",
};

pub const PTXDIST: Refused = Refused {
    name: "PTXdist",
    signs: &[&["bin/ptxdist"], &["selected_ptxconfig"], &["configs/ptxconfig"]],
    reason: "its script assembles the Kconfig files from layers, and its tool has rules of its own",
    own_command: "ptxdist menuconfig",
};

impl Family for Refused {
    fn name(&self) -> &'static str {
        self.name
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        self.signs.iter().any(|files| folder.has(files))
    }

    fn top_files(&self) -> &'static [&'static str] {
        UNKNOWN.top_files()
    }

    /// An explicit dialect overrides the refusal.
    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        let Self { name, reason, own_command, .. } = self;
        match project.request.dialect {
            Some(_) => Ok(()),
            None => Err(Error::Other(format!(
                "{name} is not supported: {reason}. Use `{own_command}`, or name a --dialect to go on regardless"
            ))),
        }
    }

    fn sources_beside_top_file(&self) -> bool {
        true
    }
}
