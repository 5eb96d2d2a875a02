//! Making a project's usual command open tconf, with no edit to a tracked file.

mod make;
mod stand_in;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use bstr::ByteSlice;

pub(super) use make::for_make;

use super::make::is_plain_path;
use super::{Error, Project, shown, store};

/// Starts every file of a hook, after `# `. It is how tconf knows its own files, so it must never change.
const FILE_MARK: &str = "tconf hook, version 1.";

/// What makes one project's usual command open tconf.
#[derive(Debug, Clone)]
pub struct Hook {
    /// What people already type, such as `make menuconfig`.
    pub usual_command: String,
    /// Empty if the build system reads no file that could be added.
    pub parts: Vec<Part>,
    /// The nearest command that opens tconf with nothing installed.
    pub one_line: String,
    /// Sentences on what else it covers, or what is left for the user to do.
    pub remarks: Vec<String>,
    /// Files to touch after a change, so that the build system reads its inputs again.
    pub touched: Vec<PathBuf>,
}

/// A file or line to add to the project. Removing it restores the previous state.
#[derive(Debug, Clone)]
pub struct Part {
    pub path: PathBuf,
    pub text: String,
    /// Otherwise the text is appended to a file that has other contents.
    is_whole_file: bool,
}

impl Part {
    /// A file of tconf's own, in a language whose comments start with `#`.
    pub(super) fn file(path: PathBuf, body: &str) -> Self {
        let text = format!("# {FILE_MARK} `tconf hook --remove` deletes this file, edits included.\n{body}");
        Self { path, text, is_whole_file: true }
    }

    /// One line, in a file that is not tracked and whose comments start with `#`.
    pub(super) fn line(path: PathBuf, line: &str) -> Self {
        Self { path, text: format!("# {FILE_MARK}\n{line}\n"), is_whole_file: false }
    }

    /// The file, and the line that keeps it out of `git status` if its folder is the top of a repository.
    pub(super) fn untracked_file(folder: &Path, name: &str, body: &str) -> Vec<Self> {
        let git = folder.join(".git");
        let exclusion = git.is_dir().then(|| Self::line(git.join("info/exclude"), &format!("/{name}")));
        [Self::file(folder.join(name), body)].into_iter().chain(exclusion).collect()
    }

    fn contents(&self) -> Result<Option<Vec<u8>>, Error> {
        if store::is_stream(&self.path) {
            Err(Error::file("read", &self.path, "it is not a regular file"))
        } else {
            store::read(&self.path)
        }
    }

    /// Whether this part is there, perhaps as another release of tconf wrote it.
    fn is_present(&self) -> bool {
        self.contents().ok().flatten().is_some_and(|contents| {
            if self.is_whole_file {
                contents.starts_with(format!("# {FILE_MARK}").as_bytes())
            } else {
                contents.contains_str(&self.text)
            }
        })
    }

    fn is_blocked(&self) -> bool {
        self.is_whole_file && self.path.symlink_metadata().is_ok() && !self.is_present()
    }

    /// False if it was there already.
    fn add(&self) -> Result<bool, Error> {
        let old = self.contents()?.unwrap_or_default();
        let new = if self.is_whole_file {
            self.text.as_bytes().to_vec()
        } else if old.contains_str(&self.text) {
            return Ok(false);
        } else if old.last().is_some_and(|&last| last != b'\n') {
            [&old, &b"\n"[..], self.text.as_bytes()].concat()
        } else {
            [&old, self.text.as_bytes()].concat()
        };
        if new != old {
            store::replace(&self.path, &new, None).map_err(|error| Error::file("write", &self.path, error))?;
        }
        Ok(new != old)
    }

    fn remove(&self) -> Result<(), Error> {
        let contents = self.contents()?.unwrap_or_default();
        let rest = if self.is_whole_file { Vec::new() } else { contents.replace(&self.text, "") };
        let done =
            if rest.is_empty() { std::fs::remove_file(&self.path) } else { store::replace(&self.path, &rest, None) };
        done.map_err(|error| Error::file("remove the hook from", &self.path, error))
    }
}

impl Hook {
    pub fn is_installed(&self) -> bool {
        !self.parts.is_empty()
            && self.parts.iter().filter(|part| part.is_whole_file).all(Part::is_present)
            && self.has_traces()
    }

    /// Whether there is anything to remove.
    pub fn has_traces(&self) -> bool {
        self.parts.iter().any(Part::is_present)
    }

    /// The installation status, as a sentence.
    pub fn state(&self) -> String {
        let Self { usual_command, one_line, .. } = self;
        if self.parts.is_empty() {
            format!("`{usual_command}` reads no file that tconf could add. The nearest command is `{one_line}`.")
        } else if self.is_installed() {
            format!("`{usual_command}` opens tconf.")
        } else {
            format!("`{usual_command}` opens the project's own menu.")
        }
    }
}

impl Project {
    pub fn hook(&self) -> Result<Hook, Error> {
        let program = self.own_command()?;
        self.family.hook(self, &program).or_else(|| self.stand_in_hook(&program)).ok_or_else(|| {
            Error::Other(
                "tconf does not know this tree's build system, and found no `menuconfig` recipe that runs mconf or \
                 menuconfig.py. Put `tconf` where the build runs its menu, with the same arguments and variables"
                    .into(),
            )
        })
    }

    /// Returns the files that it changed. Fails before writing anything if it would overwrite a user's file.
    pub fn install_hook(&self, hook: &Hook) -> Result<Vec<PathBuf>, Error> {
        if hook.parts.is_empty() {
            return Err(Error::Other(hook.state()));
        }
        if let Some(part) = hook.parts.iter().find(|part| part.is_blocked()) {
            return Err(Error::Other(format!(
                "will not overwrite {}, which tconf did not write. `tconf hook` prints the lines to add to it; or run `{}`",
                shown(&part.path),
                hook.one_line
            )));
        }
        hook.parts.iter().try_for_each(|part| self.check_confined(&part.path))?;
        let add = |part: &Part| part.add().map(|is_new| is_new.then(|| part.path.clone())).transpose();
        self.touch_after(hook, hook.parts.iter().filter_map(add).collect::<Result<_, _>>()?)
    }

    /// Returns the files that it changed or deleted.
    pub fn remove_hook(&self, hook: &Hook) -> Result<Vec<PathBuf>, Error> {
        let remove =
            |part: &Part| self.check_confined(&part.path).and_then(|()| part.remove()).map(|()| part.path.clone());
        self.touch_after(
            hook,
            hook.parts.iter().filter(|part| part.is_present()).map(remove).collect::<Result<_, _>>()?,
        )
    }

    fn touch_after(&self, hook: &Hook, changed: Vec<PathBuf>) -> Result<Vec<PathBuf>, Error> {
        for path in hook.touched.iter().filter(|path| !changed.is_empty() && path.is_file()) {
            self.check_confined(path)?;
            let touched = File::open(path).and_then(|file| file.set_modified(SystemTime::now()));
            touched.map_err(|error| Error::file("touch", path, error))?;
        }
        Ok(changed)
    }

    /// This program as one word that needs no quoting: its name if `PATH` leads to it, else its path.
    fn own_command(&self) -> Result<String, Error> {
        let on_path = self.variables.find_program(b"tconf").and_then(|path| path.canonicalize().ok());
        let own = std::env::current_exe().and_then(|path| path.canonicalize()).ok();
        match own.as_deref().filter(|path| is_plain_path(path)).and_then(Path::to_str) {
            Some(path) if own != on_path => Ok(path.to_owned()),
            _ if on_path.is_some() => Ok("tconf".into()),
            _ => Err(Error::Other("a hook cannot name this program by its path: put tconf in a folder of PATH".into())),
        }
    }
}
