//! The hook for `make menuconfig`: GNU make reads `GNUmakefile` in preference to `Makefile`.

use std::path::Path;

use super::{Hook, Part};
use crate::project::Project;

/// Make exports the variables of its command line, so the shell passes them on and no value needs quoting.
const MENU_RULES: &str = r#"ifeq ($(and $(filter menuconfig,$(MAKECMDGOALS)),$(TCONF),$(shell command -v $(TCONF) 2>/dev/null)),)
include Makefile
else
typed := $(foreach name,$(.VARIABLES),$(if $(findstring command line,$(origin $(name))),$(name)))
typed := $(foreach name,$(typed),$(if $(findstring -,$(name))$(findstring .,$(name)),,$(name)))
.NOTPARALLEL:
.PHONY: $(MAKECMDGOALS)
menuconfig: ; @$(TCONF) $(foreach name,$(sort $(typed)),"$(name)=$$$(name)")
$(filter-out menuconfig,$(MAKECMDGOALS)): ; @$(MAKE) --no-print-directory -f Makefile $@
endif
"#;

/// With a `GNUmakefile` in each of the folders. `more_rules` come before the project's Makefile is read.
pub fn for_make(folders: &[&Path], program: &str, more_rules: &str) -> Hook {
    let body = format!("TCONF ?= {program}\n{more_rules}{MENU_RULES}");
    Hook {
        usual_command: "make menuconfig".into(),
        parts: folders.iter().flat_map(|folder| Part::untracked_file(folder, "GNUmakefile", &body)).collect(),
        one_line: program.into(),
        remarks: vec!["`make menuconfig TCONF=` still opens the project's own menu.".into()],
        touched: Vec::new(),
    }
}

impl Project {
    /// Where the user types `make`. From a build folder, the source tree is left alone.
    pub(in crate::project) fn make_folders(&self) -> Vec<&Path> {
        let is_build_folder = self.output != self.source && self.output.join("Makefile").is_file();
        if !is_build_folder {
            vec![&self.source]
        } else if self.request.directory.starts_with(&self.output) {
            vec![&self.output]
        } else {
            vec![&self.source, &self.output]
        }
    }
}
