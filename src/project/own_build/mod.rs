//! The build of a project that has no file under `families/`. Its Makefile is read and never run, since an unknown
//! one may download, build or commit on any goal.

mod bundled;
pub mod makefile;
mod tool;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use self::bundled::{bundled_dialect, with_backports};
use self::bundled::{bundled_tool, dialect_of_tool};
use self::makefile::Makefiles;
use self::tool::Tool;
use super::paths::{resolved, shown_from};
use super::{Error, Project, store};
use crate::kconfig::dialect::Dialect;
use crate::kconfig::text::printable;

/// A folder with one of these is a project, which has a tool of its own somewhere.
const PROJECT_MARKERS: [&str; 5] = ["Makefile", "CMakeLists.txt", "meson.build", "SConstruct", ".git"];

#[derive(Debug, Default)]
pub(super) struct OwnBuild {
    /// Where `make` is typed.
    pub folder: PathBuf,
    pub makefiles: Makefiles,
    tool: Option<Tool>,
}

impl OwnBuild {
    /// From the first of these folders whose Makefile deals with the config.
    fn read(folders: &[&Path]) -> Self {
        let text_of = |path: &Path| {
            let bytes = path.is_file().then(|| store::read(path).ok().flatten())??;
            Some(String::from_utf8_lossy(&bytes).into_owned())
        };
        let mut builds = folders.iter().filter_map(|folder| {
            let text = ["Makefile", "makefile", "GNUmakefile"].iter().find_map(|name| text_of(&folder.join(name)))?;
            let makefiles = Makefiles::parse(&text, &mut |path| text_of(&folder.join(path)));
            Some(Self { folder: folder.to_path_buf(), makefiles, tool: None })
        });
        let configures = |build: &Self| {
            build.makefiles.written("KCONFIG_CONFIG").is_some() || build.makefiles.menu_command().is_some()
        };
        let first = builds.next().unwrap_or_default();
        if configures(&first) { first } else { builds.find(configures).unwrap_or(first) }
    }

    /// The dialect of the project's own tool, if that was found.
    pub fn dialect(&self) -> Option<Dialect> {
        match self.tool.as_ref()? {
            Tool::Kernel(folder) => dialect_of_tool(folder),
            Tool::Kconfiglib => Some(Dialect::kconfiglib()),
        }
    }

    /// A source file of its copy of the kernel's tool. Empty if there is none.
    pub fn tool_source(&self, name: &str) -> Vec<u8> {
        let Some(Tool::Kernel(folder)) = &self.tool else { return Vec::new() };
        let path = folder.join(name);
        path.is_file().then(|| store::read(&path).ok().flatten()).flatten().unwrap_or_default()
    }
}

impl Project {
    /// The last step of locating such a project. `is_tree_root` recognises other trees nested in it.
    pub(super) fn study_own_build(&mut self, is_tree_root: fn(&Path) -> bool) -> Result<(), Error> {
        let top = resolved(&self.source.join(self.top_file()?));
        let beside_top = top.parent().unwrap_or(&self.source);
        let mut folders = vec![&*self.request.directory, &self.source, beside_top];
        folders.dedup();
        let mut build = OwnBuild::read(&folders);
        for (name, value) in &self.request.assignments {
            build.makefiles.set(&name.to_string_lossy(), &value.to_string_lossy());
        }

        let mut roots = vec![&*self.source, beside_top];
        let is_in_usual_subfolder = |root: &&Path| self.family.top_files().iter().any(|name| root.join(name) == top);
        roots.extend(beside_top.parent().filter(is_in_usual_subfolder));
        roots.dedup();
        build.tool = match build.makefiles.menu_command() {
            Some(menu) if menu.is_python => Some(Tool::Kconfiglib),
            _ => roots
                .iter()
                .find_map(|root| bundled_tool(root))
                .map(Tool::Kernel)
                .or_else(|| Tool::find(&roots, is_tree_root)),
        };
        let build = Arc::new(build);
        self.own_build = Some(Arc::clone(&build));
        if self.is_run_by_make() {
            return Ok(());
        }
        if let Some(prefix) = build.makefiles.value("CONFIG_") {
            self.variables.set_if_unset("CONFIG_", prefix);
        }
        self.follow_named_config(&build)?;
        self.note_config_in_other_format();
        Ok(())
    }

    /// Adds a note if the project's tool was not found.
    pub(super) fn note_guesses(&mut self) {
        let Some(build) = self.own_build.as_ref().filter(|build| build.dialect().is_none()) else { return };
        let is_project = PROJECT_MARKERS.iter().any(|name| self.source.join(name).exists());
        if !is_project || self.request.dialect.is_some() {
            return;
        }
        let is_new = self.config_path == self.source.join(".config") && !self.config_path.exists();
        if is_new && !self.is_run_by_make() && !build.makefiles.mentions("config") {
            let note = "no Makefile here mentions .config: if the build keeps its settings elsewhere, use its own menu";
            self.notes.push(note.into());
        }
        self.notes.push("the dialect is a guess, since the tree's own tool was not found: --dialect names one".into());
    }

    /// A recipe has then chosen the folder, the top file and the environment.
    pub(super) fn is_run_by_make(&self) -> bool {
        self.is_set("MAKELEVEL")
    }

    /// Uses the config file that the Makefile names. If the name is ambiguous, no other file is created instead.
    fn follow_named_config(&mut self, build: &OwnBuild) -> Result<(), Error> {
        const VARIABLE: &str = "KCONFIG_CONFIG";
        let is_chosen = self.request.config.is_some() || self.is_set(VARIABLE) || self.output != self.source;
        if is_chosen {
            return Ok(());
        }
        let Some(written) = build.makefiles.written(VARIABLE) else { return Ok(()) };
        let value = build.makefiles.value(VARIABLE).filter(|name| !name.is_empty());
        let named = value.as_ref().map(|name| resolved(&build.folder.join(name)));
        if named == Some(resolved(&self.config_path)) {
            return Ok(());
        }
        // A name that is only passed to a command may be meant for another folder.
        if let Some(path) = named.filter(|path| path.is_file() || build.makefiles.exports(VARIABLE)) {
            // The name comes from the tree, so it must not make a save write outside the tree.
            if path.starts_with(resolved(&self.source)) {
                self.notes
                    .push(format!("using {}, which the Makefile names", shown_from(&self.request.directory, &path)));
                self.config_path = path;
                return Ok(());
            }
        }
        let name = printable(value.as_deref().unwrap_or(written).as_bytes()).into_owned();
        let advice = self.own_menu_advice().map(|advice| format!(", or {advice}")).unwrap_or_default();
        let message = format!(
            "the Makefile keeps the config in {name}, so its build may not read .config. \
             Name the file with --config{advice}"
        );
        if !self.request.is_read_only && !self.config_path.exists() {
            return Err(Error::Other(message));
        }
        self.notes.push(message);
        Ok(())
    }

    /// Some projects' menus store their result as YAML or the like.
    fn note_config_in_other_format(&mut self) {
        let names = ["yaml", "yml", "json", "toml"].map(|extension| format!(".config.{extension}"));
        let other = names.iter().find(|name| self.source.join(name).is_file());
        if let Some(other) = other
            && self.config_path == self.source.join(".config")
        {
            let note = format!("the build may read {other}, which only the project's own menu writes, and not .config");
            self.notes.push(note);
        }
    }

    /// How to get the environment that the project's recipe gives its menu, as the end of a sentence.
    pub(super) fn own_menu_advice(&self) -> Option<String> {
        let build = self.own_build.as_ref()?;
        if self.is_run_by_make() {
            return None;
        }
        match self.stand_in_command("tconf") {
            Some(command) => Some(format!("let make start tconf: {command}")),
            None => build.makefiles.has_target("menuconfig").then(|| "use `make menuconfig`".into()),
        }
    }
}
