//! The generated header of a project with no file under `families/`, whose build may not regenerate it.

use std::path::PathBuf;

use bstr::ByteSlice;

use super::ConfigFile;
use crate::kconfig::eval::Config;
use crate::project::config_file::state::{Concern, ConcernKind};
use crate::project::own_build::OwnBuild;
use crate::project::paths::shown_from;

const DEFAULT_HEADER: &str = "include/generated/autoconf.h";
/// Where other tools and projects put it.
const OTHER_HEADERS: [&str; 4] = ["include/linux/autoconf.h", "include/autoconf.h", "autoconf.h", "build/autoconf.h"];

impl ConfigFile {
    /// Says that [`Self::write_generated`] will follow the next save, which then leaves the header to it.
    pub fn plan_to_generate(&mut self) {
        self.will_generate = true;
    }

    /// After [`Self::write_generated`]: a note if the project's header is at another path, and so is still stale.
    pub fn header_left_stale(&self) -> Option<Concern> {
        let build = self.project.own_build.as_ref()?;
        let header = self.existing_header(build)?;
        if header == self.synced_header() { None } else { self.stale_header(build) }
    }

    /// After the project's config has been saved: writes what its own menu would, or says what is now out of date.
    pub(super) fn follow_up_header(&self, config: &Config, has_changed: bool) -> Option<Concern> {
        let build = self.project.own_build.as_ref()?;
        if self.will_generate || self.file.path != self.project.config_path {
            return None;
        }
        if !self.project.is_run_by_make() {
            return if has_changed { self.stale_header(build) } else { None };
        }
        if !self.own_menu_generates(build) {
            return None;
        }
        let error = self.write_generated(config).err()?;
        Some(Concern::plain(ConcernKind::BreaksBuild, format!("the header is out of date: {}", error.reason())))
    }

    /// Some copies of mconf write the generated files on every save, and newer ones only if they are missing.
    fn own_menu_generates(&self, build: &OwnBuild) -> bool {
        let variables = &self.tree.tool_variables;
        let menu = build.tool_source("mconf.c");
        if menu.contains_str("conf_write_autoconf(0)") {
            let auto_conf = variables.filled("KCONFIG_AUTOCONFIG").unwrap_or("include/config/auto.conf".as_ref());
            return !self.project.tool_folder().join(auto_conf).exists();
        }
        menu.contains_str("conf_write_autoconf(")
    }

    /// Where `--syncconfig` writes the header.
    fn synced_header(&self) -> PathBuf {
        let name = self.tree.tool_variables.filled("KCONFIG_AUTOHEADER").unwrap_or(DEFAULT_HEADER.as_ref());
        self.project.tool_folder().join(name)
    }

    fn existing_header(&self, build: &OwnBuild) -> Option<PathBuf> {
        let named = build.makefiles.value("KCONFIG_AUTOHEADER").map(|name| build.folder.join(name));
        let others = OTHER_HEADERS.map(|name| self.project.source.join(name));
        named.into_iter().chain([self.synced_header()]).chain(others).find(|path| path.is_file())
    }

    fn stale_header(&self, build: &OwnBuild) -> Option<Concern> {
        let project = &self.project;
        let makefiles = &build.makefiles;
        let header = self.existing_header(build)?;
        if makefiles.makes_file_named(&header.file_name()?.to_string_lossy()) || makefiles.makes_file_named("auto.conf")
        {
            return None;
        }
        // Before `syncconfig` had a name, every mode of the tool wrote the header.
        let always_generates = build.tool_source("conf.c").find_iter("conf_write_autoconf()").count() > 1;
        let goals = [("syncconfig", true), ("silentoldconfig", true), ("oldconfig", always_generates)];
        let goal = goals.into_iter().find(|&(goal, generates)| generates && makefiles.has_target(goal));
        let remedy = match goal {
            Some((goal, _)) => format!("run `make {goal}`"),
            None if header == self.synced_header() => "run `tconf --syncconfig`".into(),
            None => "save once in the project's own menu".into(),
        };
        let name = shown_from(&project.request.directory, &header);
        Some(Concern::plain(ConcernKind::NextStep, format!("{name} is now out of date: {remedy} before you build")))
    }
}
