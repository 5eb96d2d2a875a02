//! The file beside a config that names its lists of requirements, and the files that its edits are kept in.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;

use super::state::{KeepTarget, Remembered};
use super::{ConfigFile, lock};
use crate::kconfig::files::decode;
use crate::project::config_file::state::ListSource;
use crate::project::paths::{folder_of, resolved, shown_from};
use crate::project::{Error, Project, Tree, store};

const VERSION: u32 = 1;

/// Paths are relative to the file's folder. In `require`, a path has a slash and a name has none.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(default)]
    require: Vec<String>,
    keep: Option<String>,
    #[serde(default)]
    keep_bases: Vec<String>,
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

/// `.config.tconf` for `.config`.
fn path_beside(config: &Path) -> PathBuf {
    let mut path = config.as_os_str().to_owned();
    path.push(".tconf");
    path.into()
}

fn read(path: &Path) -> Result<Stored, Error> {
    let Some(bytes) = (if path.is_file() { store::read(path)? } else { None }) else { return Ok(Stored::default()) };
    let bytes = decode::text(bytes).map_err(|error| Error::file("use", path, error))?;
    let text = String::from_utf8_lossy(&bytes);
    let mistake = |error: toml::de::Error| {
        let line = 1 + text.bytes().take(error.span().unwrap_or_default().start).filter(|&byte| byte == b'\n').count();
        Error::file("use", path, format!("line {line}: {}", error.message()))
    };
    match toml::from_str::<Header>(&text).map_err(mistake)?.version {
        VERSION => toml::from_str(&text).map_err(mistake),
        other => Err(Error::file("use", path, format!("this tconf reads version {VERSION}, not {other}"))),
    }
}

impl Stored {
    fn to_text(&self) -> String {
        // JSON's strings are also TOML's.
        let quoted = |text: &String| serde_json::Value::from(&text[..]).to_string();
        let list = |texts: &[String]| texts.iter().map(|text| format!("    {},\n", quoted(text))).collect::<String>();
        let mut text =
            format!("# What tconf remembers for the config beside this file. Paths start here.\nversion = {VERSION}\n");
        if !self.require.is_empty() {
            text += &format!("require = [\n{}]\n", list(&self.require));
        }
        if let Some(file) = &self.keep {
            text += &format!("keep = {}\n", quoted(file));
        }
        if !self.keep_bases.is_empty() {
            text += &format!("keep_bases = [\n{}]\n", list(&self.keep_bases));
        }
        text
    }
}

/// `path` from `folder`, so that both can move together. Where they share only the root, it stays absolute.
fn relative(folder: &Path, path: &Path) -> Result<String, Error> {
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().count() - shared;
    let start = if up == 0 { vec![Component::CurDir] } else { vec![Component::ParentDir; up] };
    let short: PathBuf = start.into_iter().chain(path.components().skip(shared)).collect();
    let spelt = if shared > 1 { &short } else { path };
    spelt.to_str().map(str::to_owned).ok_or_else(|| Error::file("remember", path, "its name is not UTF-8"))
}

impl Project {
    /// What cannot be read is left out, and named in `problems`.
    pub fn remembered(&self, tree: Option<&Tree>, config: &Path) -> Remembered {
        let path = path_beside(config);
        let stored = match read(&path) {
            Ok(stored) => stored,
            Err(error) => return Remembered { problems: vec![error.reason()], ..Remembered::default() },
        };
        let absolute = |text: &String| resolved(&folder_of(&path).join(text));
        let mut remembered = Remembered::default();
        for text in &stored.require {
            let source =
                if text.contains('/') { ListSource::File(absolute(text)) } else { ListSource::Name(text.clone()) };
            match self.read_list(tree, &source) {
                Ok(list) => {
                    remembered.lists.push(list);
                    remembered.sources.push(source);
                }
                Err(error) => remembered.problems.push(format!("a remembered list is not checked: {}", error.reason())),
            }
        }
        remembered.keep = stored.keep.as_ref().map(|file| {
            let file = absolute(file);
            let name = shown_from(&resolved(&self.request.directory), &file);
            KeepTarget { name, file, bases: stored.keep_bases.iter().map(absolute).collect() }
        });
        remembered
    }
}

impl ConfigFile {
    /// A list that came through a pipe cannot be remembered, and is passed over.
    pub fn remember_lists(&mut self, sources: &[ListSource]) -> Result<(), Error> {
        self.change_remembered(|stored, folder| {
            for source in sources {
                let text = spelling(folder, source)?;
                stored.require.extend(text.filter(|text| !stored.require.contains(text)));
            }
            Ok(())
        })
    }

    /// Fails for a list that is not remembered. A file that has gone can be forgotten by its name.
    pub fn forget_list(&mut self, source: &ListSource, dry_run: bool) -> Result<(), Error> {
        self.change_remembered(|stored, folder| {
            let text = spelling(folder, source)?.unwrap_or_default();
            let has_name = |known: &String| {
                [Path::new(known).file_name(), Path::new(known).file_stem()].contains(&Some(text.as_ref()))
            };
            let position =
                stored.require.iter().position(|known| *known == text).or(stored.require.iter().position(has_name));
            let Some(position) = position else {
                let name = crate::kconfig::text::excerpt(text.as_bytes());
                return Err(Error::Other(format!("{name} is not among the lists that this config remembers")));
            };
            if !dry_run {
                stored.require.remove(position);
            }
            Ok(())
        })
    }

    pub(super) fn remember_keep(&mut self, file: &Path, bases: &[PathBuf]) -> Result<(), Error> {
        self.change_remembered(|stored, folder| {
            stored.keep = Some(relative(folder, &resolved(file))?);
            stored.keep_bases = bases.iter().map(|base| relative(folder, &resolved(base))).collect::<Result<_, _>>()?;
            Ok(())
        })
    }

    /// Reads the file afresh, since another run may have changed it. One that is left empty is removed.
    fn change_remembered(&mut self, change: impl FnOnce(&mut Stored, &Path) -> Result<(), Error>) -> Result<(), Error> {
        let path = path_beside(&self.file.path);
        let _lock = self.lock_folder_of(&path, lock::SAVE_TIMEOUT)?;
        let mut stored = read(&path)?;
        let old = stored.to_text();
        change(&mut stored, &resolved(folder_of(&path)))?;
        if stored.to_text() != old {
            self.project.check_confined(&path)?;
            let is_empty = stored.require.is_empty() && stored.keep.is_none();
            let written = if is_empty {
                std::fs::remove_file(&path)
            } else {
                store::replace(&path, stored.to_text().as_bytes(), None)
            };
            written.map_err(|error| Error::file("write", &path, error))?;
        }
        self.file.remembered = Arc::new(self.project.remembered(Some(&self.tree), &self.file.path));
        Ok(())
    }
}

fn spelling(folder: &Path, source: &ListSource) -> Result<Option<String>, Error> {
    match source {
        ListSource::Name(name) => Ok(Some(name.clone())),
        ListSource::File(path) => relative(folder, path).map(Some),
        ListSource::Stream(_) => Ok(None),
    }
}
