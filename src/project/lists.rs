//! Finding a list of requirements: a file, the user's own, one that tconf ships, or one of the tree's fragments.

use std::path::{Path, PathBuf};

use super::config_file::state::ListSource;
use super::paths::{STANDARD_INPUT, resolved, shown_from};
use super::{ConfigText, Error, Project, Tree, user_folders};
use crate::kconfig::text::{excerpt, listed, printable};
use crate::reason::requirements::List;

const BUILT_IN: [(&str, &str); 5] = [
    ("docker", include_str!("../../assets/lists/docker.config")),
    ("ebpf", include_str!("../../assets/lists/ebpf.config")),
    ("kubernetes", include_str!("../../assets/lists/kubernetes.config")),
    ("systemd", include_str!("../../assets/lists/systemd.config")),
    ("waydroid", include_str!("../../assets/lists/waydroid.config")),
];

fn user_folder() -> Option<PathBuf> {
    Some(user_folders::settings_file()?.with_file_name("lists"))
}

/// The names of the `NAME.config` files in a folder.
fn names_in(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".config")?.to_owned()));
    names.filter(|name| !name.is_empty()).collect()
}

impl Project {
    /// A file of that name comes before a list of that name.
    pub fn list_source(&self, typed: &Path) -> ListSource {
        let path = self.typed_path(typed);
        match typed.to_str() {
            _ if path == Path::new(STANDARD_INPUT) || super::store::is_stream(&path) => ListSource::Stream(path),
            Some(name) if !name.contains('/') && !path.is_file() => {
                ListSource::Name(name.strip_suffix(".config").unwrap_or(name).to_owned())
            }
            _ => ListSource::File(resolved(&path)),
        }
    }

    /// Without a `tree`, its own fragments are not looked for.
    pub fn read_list(&self, tree: Option<&Tree>, source: &ListSource) -> Result<List, Error> {
        let (name, text) = match source {
            ListSource::File(path) if path.exists() && !path.is_file() => {
                return Err(Error::file("read", path, "it is not a regular file"));
            }
            ListSource::File(path) | ListSource::Stream(path) => {
                (shown_from(&resolved(&self.request.directory), path), ConfigText::require(path)?.text)
            }
            ListSource::Name(name) => (printable(name.as_bytes()).into_owned(), self.text_of_list(tree, name)?),
        };
        let list = List::read(name, &text);
        match list.unreadable.first() {
            Some((line, text)) if list.entries.is_empty() => {
                Err(Error::Other(format!("{} is not a list of requirements: line {line} is `{text}`", list.name)))
            }
            None if list.entries.is_empty() => Err(Error::Other(format!("the list {} has no entries", list.name))),
            _ => Ok(list),
        }
    }

    fn text_of_list(&self, tree: Option<&Tree>, name: &str) -> Result<Vec<u8>, Error> {
        let file_name = format!("{name}.config");
        let own = user_folder().into_iter().flat_map(|folder| [folder.join(&file_name), folder.join(name)]);
        if let Some(file) = ConfigText::first_of(own.filter(|path| path.is_file()))? {
            return Ok(file.text);
        }
        if let Some((_, text)) = BUILT_IN.iter().find(|list| list.0 == name) {
            return Ok(text.as_bytes().to_vec());
        }
        let fragments =
            tree.map(|tree| self.bundled_fragments(tree, file_name.as_ref())).transpose()?.unwrap_or_default();
        if fragments.is_empty() {
            let known = listed(self.list_names(tree).iter().map(|name| excerpt(name.as_bytes())), 20);
            let name = excerpt(name.as_bytes());
            return Err(Error::Other(format!("there is no file or list called {name}; the lists are {known}")));
        }
        Ok(fragments.into_iter().map(|file| file.text).collect::<Vec<_>>().join(&b"\n\n"[..]))
    }

    /// The user's lists, those that tconf ships, and the tree's fragments.
    pub fn list_names(&self, tree: Option<&Tree>) -> Vec<String> {
        let sorted = |mut names: Vec<String>| {
            names.sort();
            names
        };
        let own = sorted(user_folder().map(|folder| names_in(&folder)).unwrap_or_default());
        let paths = tree.map(|tree| self.family.fragment_paths(self, tree, "any".as_ref())).unwrap_or_default();
        let bundled = sorted(paths.iter().filter_map(|path| path.parent()).flat_map(names_in).collect());
        let mut names = Vec::new();
        for name in own.into_iter().chain(BUILT_IN.map(|list| list.0.to_owned())).chain(bundled) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    /// False in a folder with no Kconfig files, where a few commands work on config files alone.
    pub fn has_tree(&self) -> bool {
        self.top_file().is_ok()
    }

    /// With no tree: the config that was named, or `.config`, or else the running kernel's.
    pub fn config_without_tree(&self) -> Result<ConfigText, Error> {
        if self.has_named_config() || self.config_path.exists() {
            return ConfigText::require(&self.config_path);
        }
        let running = super::families::running_kernel_configs();
        let places = listed(running.iter().map(|path| super::shown(path)), 3);
        ConfigText::first_of(running)?.ok_or_else(|| {
            Error::Other(format!(
                "there is no Kconfig tree or .config here, and none of {places}: name a config with --config"
            ))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shipped_list_is_read_whole_and_has_its_source_and_reasons() {
        for (name, text) in BUILT_IN {
            let list = List::read(name.into(), text.as_bytes());
            assert!(list.unreadable.is_empty() && list.required().count() > 1, "{name}: {:?}", list.unreadable);
            assert!(text.contains("Source") && list.entries.iter().all(|entry| !entry.reason.is_empty()), "{name}");
        }
    }
}
