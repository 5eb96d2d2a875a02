//! The Klipper printer firmware.

use crate::kconfig::dialect::Dialect;
use crate::project::families::{Family, Folder};
use crate::project::hook::{self, Hook};
use crate::project::{Project, Variables};

#[derive(Debug)]
pub struct Klipper;

impl Family for Klipper {
    fn name(&self) -> &'static str {
        "Klipper"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        folder.has(&["src/Kconfig", "klippy"]) || folder.says("src/Kconfig", "mainmenu \"Klipper")
    }

    fn top_files(&self) -> &'static [&'static str] {
        &["src/Kconfig"]
    }

    fn dialect(&self, _: &Project, _: &Variables) -> Dialect {
        Dialect::kconfiglib()
    }

    fn hook(&self, project: &Project, program: &str) -> Option<Hook> {
        Some(hook::for_make(&[&project.source], program, ""))
    }
}
