//! uClibc-ng.

use super::{Family, Folder};
use crate::kconfig::dialect::Dialect;
use crate::project::make::MakeQuery;
use crate::project::{Project, Variables};

#[derive(Debug)]
pub struct Uclibc;

impl Family for Uclibc {
    fn name(&self) -> &'static str {
        "uClibc-ng"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        folder.has(&["extra/Configs/Config.in", "Rules.mak"])
    }

    fn top_files(&self) -> &'static [&'static str] {
        &["extra/Configs/Config.in"]
    }

    fn dialect(&self, _: &Project, _: &Variables) -> Dialect {
        Dialect::uclibc()
    }

    fn make_query(&self) -> Option<MakeQuery> {
        Some(MakeQuery { build_folder_target: None, ..MakeQuery::KBUILD })
    }
}
