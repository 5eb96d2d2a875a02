//! Reading the release of a project that an old config was made for.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::kconfig::dialect::Dialect;
use crate::project::paths::resolved;
use crate::project::{Error, Project, Request, Task, Tree, Watch, shown, store};
use crate::reason::upgrade::OldTree;

impl Project {
    /// Reads another release of this project, for the same architecture.
    pub(in crate::project) fn old_tree(&self, tree: &Tree, folder: &Path, watch: &Watch) -> Result<OldTree, Error> {
        let folder = resolved(&self.typed_path(folder));
        if !folder.is_dir() {
            return Err(Error::file("read", &folder, "--from takes the folder of the old source tree"));
        }
        let mut request = Request {
            directory: folder.clone(),
            config: None,
            task: Task::Edit,
            is_read_only: true,
            no_cache: true,
            ..self.request.clone()
        };
        request.assignments.retain(|(name, _)| name != "O" && name != "srctree");
        request.assignments.extend(tree.tool_variables.filled("ARCH").map(|arch| ("ARCH".into(), arch.into())));
        request.environment.remove("KBUILD_OUTPUT");
        if self.variables.get("srctree").is_some() {
            request.environment.set("srctree", &folder);
        }
        request.kconfig =
            request.kconfig.map(|top| match resolved(&self.typed_path(&top)).strip_prefix(resolved(&self.source)) {
                Ok(within) => within.to_owned(),
                Err(_) => top.file_name().map_or(top.clone(), Into::into),
            });
        let old = Self::locate(request)?;
        if resolved(&old.source) == resolved(&self.source) && folder != resolved(&self.source) {
            return Err(Error::Other(format!("{} holds no Kconfig tree of its own", shown(&folder))));
        }
        // Names, prompts and help do not depend on the probes, so those only run if the tree cannot do without them.
        // A build that runs tconf passes the new release's version, whose dialect may refuse the old files.
        let in_any_dialect = || {
            Self { request: Request { dialect: Some(Dialect::generic()), ..old.request.clone() }, ..old.clone() }
                .load_provisional()
        };
        let old_model = old.load_provisional().or_else(in_any_dialect).map_or_else(|| old.load(watch), Ok)?.model;
        let read = |root: &Path, path: &[u8]| store::read(&root.join(OsStr::from_bytes(path))).ok().flatten();
        Ok(OldTree::new(old_model, &tree.model, |path| read(&old.source, path), |path| read(&self.source, path)))
    }
}
