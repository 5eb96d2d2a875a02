//! Keeping folder names and variables from being evaluated. Make expands `$` in them, and Makefiles hand them to a
//! shell without quotes, so no escaping is safe at every level: such text is not given to make at all.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bstr::ByteSlice;
use tempfile::TempDir;

use crate::kconfig::diagnostic::Message;
use crate::kconfig::text::excerpt;
use crate::project::{Error, MAKE_VARIABLES, Project, Variables};

/// These name the user's files and folders. tconf uses them itself, and make does not need them.
const PATH_VARIABLES: [&str; 6] = ["O", "KBUILD_OUTPUT", "KCONFIG_CONFIG", "BR2_CONFIG", "KCONFIG_ALLCONFIG", "PWD"];

/// Whether make or a shell could run part of the text as a command.
pub(super) fn could_run(text: &OsStr) -> bool {
    text.as_bytes().iter().any(|byte| b"$`;&|<>\n".contains(byte))
}

/// Arguments that blank each setting that could run in a Makefile that includes `config`. Make's command line wins over
/// the file, whose value is then never expanded. `Err` has a line that cannot be blanked, and its number.
pub(super) fn blanked_settings(config: &[u8]) -> Result<Vec<String>, (usize, &[u8])> {
    let is_name = |name: &&str| name.starts_with("CONFIG_") && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let mut arguments = Vec::new();
    let lines = (1..).zip(config.lines().map(<[u8]>::trim_ascii));
    for (number, line) in lines.filter(|(_, line)| !line.is_empty() && !line.starts_with(b"#")) {
        let name = line.split_once_str("=").and_then(|(name, _)| name.to_str().ok()).filter(is_name);
        let name = name.ok_or((number, line))?;
        // A backslash at the end makes the next line a part of this value.
        if could_run(OsStr::from_bytes(line)) || line.ends_with(b"\\") {
            // Blanking a folder variable would make it work on a different folder.
            if name.ends_with("_DIR") {
                return Err((number, line));
            }
            arguments.push(format!("{name}=\"\""));
        }
    }
    Ok(arguments)
}

/// Whether make and a shell both read the path as one word, unchanged.
pub fn is_plain_path(path: &Path) -> bool {
    let is_special = |byte: &u8| byte.is_ascii_control() || b" \"'\\()*?[]{}#".contains(byte);
    !could_run(path.as_os_str()) && !path.as_os_str().as_bytes().iter().any(is_special)
}

/// A new folder whose name is safe to give to make.
pub(super) fn temporary_folder() -> Result<TempDir, Error> {
    let parent = Some(std::env::temp_dir()).filter(|folder| is_plain_path(folder) && folder.is_dir());
    let parent = parent.unwrap_or_else(|| "/tmp".into());
    let folder = tempfile::Builder::new().prefix("tconf-").tempdir_in(&parent);
    folder.map_err(|error| Error::file("create a folder in", &parent, error))
}

impl Project {
    /// A stand-in for a build folder that must not be created, or whose name is not safe to give to make.
    pub(in crate::project) fn scratch_if_needed(&self) -> Result<Option<Arc<TempDir>>, Error> {
        if self.is_supplied || self.request.no_shell {
            return Ok(None);
        }
        let Some(query) = self.family.make_query() else {
            return Ok(None);
        };
        let is_in_tree = self.output == self.source;
        let default_output = if is_in_tree { query.default_output } else { None };
        let made = default_output.or(query.generates).unwrap_or_default();
        let would_create = self.request.is_read_only && !self.output.join(made).exists();
        if !would_create && (is_in_tree || (is_plain_path(&self.output) && is_plain_path(&self.source))) {
            return Ok(None);
        }
        Ok(Some(Arc::new(temporary_folder()?)))
    }

    /// The folder that make gets as `O`.
    pub(in crate::project) fn make_output(&self) -> &Path {
        self.scratch.as_ref().map_or(&self.output, |scratch| scratch.path())
    }

    /// The source tree by a name that is safe in a probe's command, for use in [`Self::work_folder`].
    pub(in crate::project) fn plain_source_name(&self) -> PathBuf {
        match &self.scratch {
            _ if self.work_folder() == self.source => ".".into(),
            Some(scratch) if !is_plain_path(&self.source) => {
                let link = scratch.path().join("source");
                _ = std::os::unix::fs::symlink(&self.source, &link);
                link
            }
            _ => self.source.clone(),
        }
    }

    /// The variables that make is not given. The tree's own `$(NAME)` still reads them, as text.
    pub(super) fn withheld_from_make(&self, messages: &mut Vec<Message>) -> Result<Variables, Error> {
        let mut withheld = Variables::default();
        for (name, value) in self.variables.iter() {
            let is_in = |names: &[&str]| names.iter().any(|known| name == *known);
            let text = || format!("{} is `{}`", excerpt(name.as_bytes()), excerpt(value.as_bytes()));
            if is_in(&PATH_VARIABLES) && (could_run(value) || !is_in(&["KCONFIG_CONFIG"])) {
                withheld.set(name, value);
            } else if could_run(value) && is_in(&MAKE_VARIABLES) {
                return Err(Error::Other(format!(
                    "{}, which make or a shell would evaluate: give the value itself",
                    text()
                )));
            } else if could_run(value) && name != "PATH" {
                withheld.set(name, value);
                if self.request.assignments.iter().any(|(typed, _)| typed == name) {
                    let warning =
                        format!("tconf: warning: {}, which make would evaluate, so make does not get it", text());
                    messages.push(Message::Warning(warning));
                }
            }
        }
        Ok(withheld)
    }
}
