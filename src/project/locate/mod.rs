//! Finding the source tree, the build folder and the config file.

mod top_folder;
mod trust;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use self::top_folder::{Sourced, top_folder};
use crate::project::families::{self, Family, Folder, KCONFIGLIB, UNKNOWN};
use crate::project::paths::resolved;
use crate::project::{Error, Project, Request, Variables, shown};

struct Found {
    family: &'static dyn Family,
    source: PathBuf,
    /// Set if the search found a build folder first.
    build_folder: Option<PathBuf>,
}

impl Found {
    fn source(family: &'static dyn Family, folder: &Path) -> Self {
        Self { family, source: folder.to_owned(), build_folder: None }
    }

    /// The known project whose source tree or build folder this is.
    fn at(folder: &Path) -> Option<Self> {
        match families::of_build_folder(folder) {
            Some((family, source)) => Some(Self { family, source, build_folder: Some(folder.to_owned()) }),
            None => families::at(folder).map(|family| Self::source(family, folder)),
        }
    }

    /// Where the search ended.
    fn folder(&self) -> &Path {
        self.build_folder.as_ref().unwrap_or(&self.source)
    }

    /// Whether a folder below this project's is the root of another tree, and not a part of this one.
    fn encloses_tree_at(&self, folder: &Path) -> bool {
        let own_tops = self.family.top_files();
        let holds_own_top = own_tops.iter().any(|top| self.source.join(top).parent() == Some(folder));
        let is_foreign_name =
            |name: &str| folder.join(name).is_file() && !own_tops.iter().any(|top| Path::new(top).ends_with(name));
        !holds_own_top && (UNKNOWN.is_source_root(Folder(folder)) || is_foreign_name("Kconfig"))
    }
}

/// The nearest tree at or above `here`.
fn search_upwards(here: &Path) -> Found {
    let Some(outer) = here.ancestors().find_map(Found::at) else {
        return Found::source(UNKNOWN, top_folder(here, Sourced::Perhaps).unwrap_or(here));
    };
    if outer.family.name() == KCONFIGLIB.name() {
        let top = top_folder(here, Sourced::Yes).filter(|top| top.starts_with(&outer.source));
        return Found::source(outer.family, top.unwrap_or(here));
    }
    let mut below = here.ancestors().take_while(|folder| *folder != outer.folder());
    let inner = below.find(|folder| outer.encloses_tree_at(folder));
    match inner {
        _ if outer.build_folder.is_none() && outer.family.hosts_applications() => {
            Found::source(outer.family, inner.unwrap_or(here))
        }
        Some(inner) => Found::source(UNKNOWN, inner),
        None => outer,
    }
}

fn find_tree(request: &Request, variables: &Variables) -> Result<Found, Error> {
    let here = &request.directory;
    if let Some(top) = &request.kconfig {
        // A file that is named may be a tree of its own inside a known project.
        let beside = here.join(top).parent().and_then(|folder| Found::at(&folder.canonicalize().ok()?));
        return Ok(match beside.or_else(|| Found::at(here)) {
            Some(found) if found.family.hosts_applications() && found.build_folder.is_none() => {
                Found::source(found.family, here)
            }
            found => found.unwrap_or_else(|| Found::source(UNKNOWN, here)),
        });
    }
    let found = search_upwards(here);
    if found.folder() != here {
        trust::require_own(found.folder(), &[&["Makefile"], found.family.top_files()].concat(), variables)?;
    }
    Ok(found)
}

impl Project {
    pub fn locate(mut request: Request) -> Result<Self, Error> {
        let here = request.directory.clone();
        let mut variables: Variables = request.environment.clone();
        for (name, value) in &request.assignments {
            variables.set(name, value);
        }

        // A build that configures another project, as Buildroot does the kernel, leaves its own variables set.
        let is_its_own = |supplier: &&dyn Family| families::at(&here).is_none_or(|own| own.name() == supplier.name());
        let supplier = families::that_supplied(&variables).filter(is_its_own);
        let is_run_by_build = supplier.is_some();
        let Found { family, source, build_folder } = match supplier {
            Some(family) => {
                let source = here.join(variables.get("srctree").unwrap_or_default());
                Found { family, source, build_folder: Some(here.clone()) }
            }
            None => find_tree(&request, &variables)?,
        };
        let asked_output = request.assignments.iter().rev().find(|(name, _)| name == "O").map(|(_, value)| &**value);
        let kbuild_output = if family.works_in_output() { variables.filled("KBUILD_OUTPUT") } else { None };
        let asked_output = asked_output.or(kbuild_output);
        let output = match asked_output.filter(|folder| !is_run_by_build && !folder.is_empty()) {
            Some(folder) => {
                if request.no_shell && !request.is_read_only {
                    trust::check_confined(&[&source], &here.join(folder))?;
                }
                resolved(&here.join(folder))
            }
            None => build_folder.unwrap_or_else(|| source.clone()),
        };
        if let Some(top) = request.kconfig.as_mut().filter(|top| !is_run_by_build && here.join(&**top).exists())
            && family.make_query().is_some()
        {
            // The tool may run in another folder than the one that the name was typed in.
            let whole = resolved(&here.join(&*top));
            *top = whole.strip_prefix(&source).map_or(whole.clone(), Path::to_owned);
        }

        let config_variable = request.dialect.as_ref().map_or(family.config_variable(), |it| it.output.config_variable);
        let config_path = output.join(variables.filled(config_variable).unwrap_or(OsStr::new(".config")));
        let is_supplied = is_run_by_build || family.make_query().is_none() || !source.join("Makefile").exists();
        let mut project = Self {
            request,
            family,
            source,
            output,
            scratch: None,
            is_run_by_build,
            is_supplied,
            variables,
            own_build: None,
            config_path,
            notes: Vec::new(),
        };
        if let Some(path) = &project.request.config {
            project.config_path = project.typed_path(path);
        }
        if project.request.is_read_only && !project.output.exists() {
            project.notes.push(format!(
                "the build folder {} does not exist, so there is no config in it",
                shown(&project.output)
            ));
        }
        if project.request.may_lack_tree && family.name() == UNKNOWN.name() && !project.has_tree() {
            return Ok(project);
        }
        family.prepare(&mut project)?;
        project.top_file()?;
        project.scratch = project.scratch_if_needed()?;
        Ok(project)
    }

    /// For a project whose build has no `O=`.
    pub(super) fn refuse_build_folder(&self) -> Result<(), Error> {
        let refusal =
            || format!("{} has no build folders by O=; `--config FILE` names another config", self.family.name());
        if self.output == self.source { Ok(()) } else { Err(Error::Other(refusal())) }
    }

    /// Whether the user chose the config file by name, so that its absence is more likely a typing mistake.
    pub fn has_named_config(&self) -> bool {
        let named = if self.is_run_by_build { None } else { self.variables.filled(self.family.config_variable()) };
        self.request.config.is_some() || named.is_some_and(|name| !Path::new(name).ends_with(".config"))
    }

    /// The folder that the tree's own tool would run in.
    pub(super) fn tool_folder(&self) -> &Path {
        if self.family.works_in_output() || self.is_run_by_build { &self.output } else { &self.source }
    }

    /// The folder that probes run in: [`Self::tool_folder`], unless a scratch folder stands in for that.
    pub(super) fn work_folder(&self) -> &Path {
        if self.family.works_in_output() { self.make_output() } else { self.tool_folder() }
    }

    pub(super) fn top_file(&self) -> Result<PathBuf, Error> {
        if let Some(top) = self.request.kconfig.clone().or(self.variables.filled("KBUILD_KCONFIG").map(PathBuf::from)) {
            return Ok(top);
        }
        let srctree = self.tool_folder().join(self.variables.get("srctree").unwrap_or_default());
        let exists = |name: &&&str| [&self.source, &srctree].iter().any(|root| root.join(name).is_file());
        self.family.top_files().iter().find(exists).map(PathBuf::from).ok_or_else(|| {
            let folder = shown(&self.request.directory);
            Error::Other(format!(
                "no Kconfig tree in {folder}. Run tconf in a source tree, name the top Kconfig file, or try `tconf --demo`"
            ))
        })
    }
}
