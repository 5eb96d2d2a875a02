//! Finding and reading the files that a config can come from: defaults, defconfigs and fragments.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use bstr::ByteSlice;

use super::ConfigFile;
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, decode};
use crate::kconfig::model::{Expr, Model};
use crate::kconfig::syntax::expand_symbols;
use crate::project::paths::STANDARD_INPUT;
use crate::project::{Error, Project, Tree, shown, store};
use crate::reason::merge::Fragment;

/// A config file's contents.
#[derive(Debug, Clone)]
pub struct ConfigText {
    pub path: PathBuf,
    /// As they are on disk.
    pub bytes: Arc<[u8]>,
    /// Decompressed and decoded.
    pub text: Vec<u8>,
}

impl ConfigText {
    /// `None` if there is no such file.
    pub fn read(path: &Path) -> Result<Option<Self>, Error> {
        let bytes =
            if path == Path::new(STANDARD_INPUT) { Some(standard_input()?) } else { store::read(path)?.map(Arc::from) };
        bytes.map(|bytes| Self::decode(path, bytes)).transpose()
    }

    pub fn require(path: &Path) -> Result<Self, Error> {
        Self::read(path)?.ok_or_else(|| Error::missing(path))
    }

    /// The first of these files that exists.
    pub(in crate::project) fn first_of(paths: impl IntoIterator<Item = PathBuf>) -> Result<Option<Self>, Error> {
        paths.into_iter().find_map(|path| Self::read(&path).transpose()).transpose()
    }

    pub(super) fn decode(path: &Path, bytes: Arc<[u8]>) -> Result<Self, Error> {
        let text = decode::config(&bytes).map_err(|error| Error::file("use", path, error))?;
        Ok(Self { path: path.to_owned(), bytes, text })
    }

    pub fn as_fragment(&self, model: &Model) -> Result<Fragment, Error> {
        self.listing(model)?;
        Ok(Fragment { name: shown(&self.path), text: self.text.clone() })
    }

    pub fn listing(&self, model: &Model) -> Result<Listing, Error> {
        Listing::read(model, &self.text).map_err(|error| Error::file("use", &self.path, error))
    }
}

impl ConfigFile {
    /// The files that these paths, or names of the tree's own fragments, stand for.
    pub fn read_fragments(&self, paths: &[impl AsRef<Path>]) -> Result<Vec<Fragment>, Error> {
        let mut fragments = Vec::new();
        for path in paths {
            for file in self.project.fragments(&self.tree, path.as_ref())? {
                fragments.push(file.as_fragment(self.model())?);
            }
        }
        Ok(fragments)
    }
}

/// It is read once and kept, since the architecture is taken from a config before the config is loaded.
fn standard_input() -> Result<Arc<[u8]>, Error> {
    static BYTES: OnceLock<Result<Arc<[u8]>, String>> = OnceLock::new();
    let read = || decode::read_bounded(std::io::stdin().lock(), 0).map(Arc::from).map_err(|error| error.to_string());
    BYTES.get_or_init(read).clone().map_err(|cause| Error::file("read", Path::new(STANDARD_INPUT), cause))
}

impl Project {
    /// Where the user may mean a file to be: in the working folder, or where the tree's own tool looks.
    fn places(&self, tree: &Tree, name: &Path) -> Vec<PathBuf> {
        let roots = [self.tool_folder().to_owned()].into_iter().chain(self.roots(&tree.tool_variables));
        std::iter::once(self.typed_path(name)).chain(roots.map(|root| root.join(name))).collect()
    }

    /// For a config file that was named and is only to be read: the defaults must not answer in its place.
    pub fn require_config(&self) -> Result<(), Error> {
        let path = &self.config_path;
        if path == Path::new(STANDARD_INPUT) || path.exists() { Ok(()) } else { Err(Error::missing(path)) }
    }

    pub fn find_file(&self, tree: &Tree, name: &Path) -> Result<Option<ConfigText>, Error> {
        ConfigText::first_of(self.places(tree, name))
    }

    /// The tree's own fragments of this name, in the order that `make NAME.config` merges them.
    pub fn bundled_fragments(&self, tree: &Tree, name: &Path) -> Result<Vec<ConfigText>, Error> {
        let paths = self.family.fragment_paths(self, tree, name);
        paths.iter().filter_map(|path| ConfigText::read(path).transpose()).collect()
    }

    /// The file at this path or, if there is none, the tree's own fragments of that name.
    pub fn fragments(&self, tree: &Tree, path: &Path) -> Result<Vec<ConfigText>, Error> {
        let found =
            self.find_file(tree, path)?.map_or_else(|| self.bundled_fragments(tree, path), |it| Ok(vec![it]))?;
        if found.is_empty() { Err(Error::missing(path)) } else { Ok(found) }
    }

    /// What `make menuconfig` would start from when there is no config file.
    pub(super) fn default_config(&self, tree: &Tree) -> Option<ConfigText> {
        let roots = self.roots(&tree.tool_variables);
        let is_named = self.request.config.is_some();
        let own_name = if is_named { None } else { self.config_path.strip_prefix(self.tool_folder()).ok() };
        let names = own_name.map(Path::to_owned).into_iter().chain(self.default_names(tree));
        let paths = names.flat_map(|name| roots.iter().map(move |root| root.join(&name)));
        // Like the tree's own tool, pass over a default that cannot be read.
        paths.filter(|path| path.is_file()).find_map(|path| ConfigText::read(&path).ok().flatten())
    }

    fn default_names(&self, tree: &Tree) -> Vec<PathBuf> {
        let model = &tree.model;
        if let Some(list) = model.defconfig_list {
            let config = Config::new(tree.model.clone());
            let active = model.defaults[list].iter().filter(|default| config.eval(default.guard.active).is_on());
            let names = active.filter_map(|default| match model.exprs[default.value] {
                Expr::Symbol(name) => Some(expand_symbols(&config, config.text(name))),
                _ => None,
            });
            return names.map(|name| OsStr::from_bytes(&name).into()).collect();
        }
        self.family.default_configs(self, tree).unwrap_or_else(|| {
            let list = tree.tool_variables.get("KCONFIG_DEFCONFIG_LIST").unwrap_or_default().as_bytes();
            list.fields_with(char::is_whitespace).map(|name| OsStr::from_bytes(name).into()).collect()
        })
    }

    /// Whether `make defconfig` reads a file, and does not just take every default.
    pub fn has_default_defconfig(&self) -> bool {
        self.family.has_default_defconfig()
    }

    /// The file that `make defconfig` reads, where that is the user's and not one of the tree's.
    pub fn plain_defconfig(&self) -> Option<PathBuf> {
        self.family.plain_defconfig(self)
    }

    /// The file that `name` stands for as a defconfig, as far as that is known before the tree is read.
    pub fn defconfig_path(&self, name: &Path) -> PathBuf {
        let (typed, bundled) = (self.typed_path(name), self.source.join("configs").join(name));
        if !typed.exists() && bundled.exists() { bundled } else { typed }
    }

    /// A defconfig by its path, or by the name that make knows it by. `None` is the architecture's own.
    pub fn defconfig(&self, tree: &Tree, name: Option<&Path>) -> Result<ConfigText, Error> {
        let file = ConfigText::first_of(self.defconfig_places(tree, name))?;
        let file = file.ok_or_else(|| Error::missing(name.unwrap_or(&self.bundled_defconfig(tree, name))))?;
        self.family.preprocess_defconfig(self, file)
    }

    /// The file at this path, or the tree's own defconfig of this name.
    pub(super) fn existing_defconfig(&self, tree: &Tree, name: &Path) -> Option<PathBuf> {
        self.defconfig_places(tree, Some(name)).into_iter().find(|path| path.is_file())
    }

    pub(in crate::project) fn has_defconfig_file(&self, tree: &Tree, name: Option<&Path>) -> bool {
        self.defconfig_places(tree, name).iter().any(|path| path.exists())
    }

    fn defconfig_places(&self, tree: &Tree, name: Option<&Path>) -> Vec<PathBuf> {
        let bundled = self.bundled_defconfig(tree, name);
        name.into_iter().chain([&*bundled]).flat_map(|name| self.places(tree, name)).collect()
    }

    fn bundled_defconfig(&self, tree: &Tree, name: Option<&Path>) -> PathBuf {
        self.family.defconfig_folder(tree).join(name.unwrap_or(tree.default_defconfig_name().as_ref()))
    }
}
