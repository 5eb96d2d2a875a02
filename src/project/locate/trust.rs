//! Trees that the user did not choose, or does not trust.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use crate::project::{Error, Project, Variables, paths, shown};

/// Refuses a folder that was found by looking upwards if another user owns it or one of these files in it.
/// Anyone can plant a tree in a shared folder such as `/tmp`, and reading a tree runs its commands.
pub(super) fn require_own(folder: &Path, files: &[&str], variables: &Variables) -> Result<(), Error> {
    let user = rustix::process::geteuid().as_raw();
    let behind_sudo = if user == 0 { variables.text("SUDO_UID").parse::<u32>().ok() } else { None };
    let paths = std::iter::once(folder.to_owned()).chain(files.iter().map(|file| folder.join(file)));
    let mut owners = paths.filter_map(|path| Some(path.symlink_metadata().ok()?.uid()));
    match owners.find(|&owner| owner != user && Some(owner) != behind_sudo) {
        None => Ok(()),
        Some(owner) => Err(Error::Other(format!(
            "the tree in {0}, above the working folder, belongs to another user (uid {owner}), and reading it would run \
             its commands. If you trust it, name it: tconf -C {0}",
            shown(folder)
        ))),
    }
}

impl Project {
    /// For a build folder that was found by looking upwards.
    pub(in crate::project) fn require_own(&self, folder: &Path) -> Result<(), Error> {
        require_own(folder, &[], &self.variables)
    }

    /// With `--no-shell`, refuses a path that leaves the tree through one of the tree's own symbolic links.
    pub(in crate::project) fn check_confined(&self, path: &Path) -> Result<(), Error> {
        if self.request.no_shell { check_confined(&[&self.source, &self.output], path) } else { Ok(()) }
    }
}

pub(super) fn check_confined(folders: &[&Path], path: &Path) -> Result<(), Error> {
    paths::link_out_of(folders, path).map_or(Ok(()), |link| {
        let cause = format!("the link {} leads out of the tree, which --no-shell does not allow", shown(&link));
        Err(Error::file("write", path, cause))
    })
}
