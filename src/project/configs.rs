//! Finding config files to read, and saving them.

use std::ffi::OsStr;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::family::Family;
use super::{Error, Project, Tree, shown, store};
use crate::kconfig::dialect::Header;
use crate::kconfig::eval::Config;
use crate::kconfig::files::{self, Listing, decode};
use crate::kconfig::model::{Expr, Model};

/// A config file as it is on disk.
#[derive(Debug, Clone)]
pub struct ConfigText {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl ConfigText {
    pub fn read(path: &Path) -> Result<Option<Self>, Error> {
        Ok(store::read(path)?.map(|bytes| Self { path: path.to_owned(), bytes }))
    }

    pub fn require(path: &Path) -> Result<Self, Error> {
        Self::read(path)?.ok_or_else(|| Error::file("read", path, "there is no such file"))
    }

    pub fn listing(&self, model: &Model) -> Result<Listing, Error> {
        Listing::read(model, &self.bytes).map_err(|error| Error::file("use", &self.path, error))
    }
}

fn first_of(paths: impl IntoIterator<Item = PathBuf>) -> Result<Option<ConfigText>, Error> {
    paths.into_iter().find_map(|path| ConfigText::read(&path).transpose()).transpose()
}

impl Project {
    /// Where the user may mean a file to be: in the working folder, or where the tree's own tool looks.
    fn places(&self, tree: &Tree, name: &Path) -> Vec<PathBuf> {
        let roots = std::iter::once(self.request.directory.clone()).chain(self.roots(&tree.tool_variables));
        roots.map(|root| root.join(name)).collect()
    }

    pub fn find_file(&self, tree: &Tree, name: &Path) -> Result<Option<ConfigText>, Error> {
        first_of(self.places(tree, name))
    }

    /// The config file or, if there is none, what `make menuconfig` would start from.
    pub fn starting_file(&self, tree: &Tree) -> Result<Option<ConfigText>, Error> {
        if let Some(own) = ConfigText::read(&self.config_path)? {
            return Ok(Some(own));
        }
        let roots = self.roots(&tree.tool_variables);
        let own_name = self.config_path.strip_prefix(self.work_folder()).ok().filter(|_| self.request.config.is_none());
        let names = own_name.map(Path::to_owned).into_iter().chain(self.default_names(tree));
        let paths = names.flat_map(|name| roots.iter().map(move |root| root.join(&name)));
        // Like the tree's own tool, pass over a default that cannot be read.
        Ok(paths.filter(|path| path.is_file()).find_map(|path| ConfigText::read(&path).ok().flatten()))
    }

    fn default_names(&self, tree: &Tree) -> Vec<PathBuf> {
        let (model, variables) = (&tree.model, &tree.tool_variables);
        if let Some(list) = model.defconfig_list {
            let config = Config::new(tree.model.clone());
            let active = model.defaults[list].iter().filter(|default| config.eval(default.guard.active).is_on());
            let names = active.filter_map(|default| match model.exprs[default.value] {
                Expr::Symbol(name) => Some(crate::kconfig::syntax::expand_symbols(&config, config.text(name))),
                _ => None,
            });
            return names.map(|name| OsStr::from_bytes(&name).into()).collect();
        }
        if self.is_supplied || !self.family.has_architectures() {
            let list = variables.get("KCONFIG_DEFCONFIG_LIST").unwrap_or_default().as_bytes();
            return list.fields_with(char::is_whitespace).map(|name| OsStr::from_bytes(name).into()).collect();
        }
        // Kbuild makes this list in a Makefile that only its own tools are run from.
        let release = rustix::system::uname().release().to_string_lossy().into_owned();
        let running =
            [format!("/lib/modules/{release}/.config"), "/etc/kernel-config".into(), format!("/boot/config-{release}")];
        let running = running.into_iter().map(PathBuf::from).filter(|_| variables.filled("cross_compiling").is_none());
        running.chain([self.defconfig_folder(tree).join(architecture_default(tree))]).collect()
    }

    fn defconfig_folder(&self, tree: &Tree) -> PathBuf {
        match tree.tool_variables.get("SRCARCH").filter(|_| self.family.has_architectures()) {
            Some(arch) => Path::new("arch").join(arch).join("configs"),
            None => "configs".into(),
        }
    }

    /// Whether `make defconfig` reads a file, and does not just take every default.
    pub fn has_default_defconfig(&self) -> bool {
        self.family.has_architectures() || self.family == Family::UBoot
    }

    /// The file that `name` stands for as a defconfig, as far as that is known before the tree is read.
    pub fn defconfig_path(&self, name: &Path) -> PathBuf {
        let (typed, bundled) = (self.typed_path(name), self.source.join("configs").join(name));
        if !typed.exists() && bundled.exists() { bundled } else { typed }
    }

    /// A defconfig by its path, or by the name that make knows it by. `None` is the architecture's own.
    pub fn defconfig(&self, tree: &Tree, name: Option<&Path>) -> Result<ConfigText, Error> {
        let bundled = self.defconfig_folder(tree).join(name.map_or(architecture_default(tree), Path::as_os_str));
        let paths = name.into_iter().chain([&*bundled]).flat_map(|name| self.places(tree, name));
        let missing = || Error::file("read", name.unwrap_or(&bundled), "there is no such file");
        let mut file = first_of(paths)?.ok_or_else(missing)?;
        if self.family == Family::UBoot && !self.is_supplied {
            file.bytes = self.with_includes(&file, 0)?;
        }
        Ok(file)
    }

    /// U-Boot passes a defconfig through the C preprocessor, for the sake of `#include`.
    fn with_includes(&self, file: &ConfigText, depth: usize) -> Result<Vec<u8>, Error> {
        const MOST_DEPTH: usize = 8;
        let mut output = Vec::new();
        let text = decode::config(&file.bytes).map_err(|error| Error::file("use", &file.path, error))?;
        for line in text.lines() {
            match line.strip_prefix(b"#include").map(|rest| rest.trim_with(|c| " \t<>\"".contains(c))) {
                Some(_) if depth == MOST_DEPTH || output.len() > crate::kconfig::limits::MIB => {
                    return Err(Error::file(
                        "use",
                        &file.path,
                        "its #include lines nest too deep or bring in too much",
                    ));
                }
                Some(name) => {
                    let name = Path::new(OsStr::from_bytes(name));
                    let found = first_of([file.path.with_file_name(name), self.source.join(name)])?;
                    let included = found.ok_or_else(|| Error::file("include", name, "there is no such file"))?;
                    output.extend(self.with_includes(&included, depth + 1)?);
                }
                None => output.extend([line, b"\n"].concat()),
            }
        }
        Ok(output)
    }

    /// The text of the whole config file.
    pub fn render(&self, config: &Config) -> Vec<u8> {
        let is_dated = config.model().dialect.header == Header::VersionAndDate
            && self.variables.filled("KCONFIG_NOTIMESTAMP").is_none();
        let date = is_dated.then(|| {
            let pinned = self
                .variables
                .text("SOURCE_DATE_EPOCH")
                .parse()
                .ok()
                .and_then(|it| jiff::Timestamp::from_second(it).ok());
            let time = pinned.unwrap_or_else(jiff::Timestamp::now).to_zoned(jiff::tz::TimeZone::system());
            time.strftime("%a %b %e %H:%M:%S %Y").to_string()
        });
        files::dot_config(config, date.as_deref())
    }

    /// A minimal config, as the project's `make savedefconfig` leaves it.
    pub fn render_minimal(&self, config: &Config) -> Vec<u8> {
        let text = files::minimal(config);
        let is_kept = |line: &&[u8]| !(self.refines_filled_configs() && line.starts_with(b"BR2_DEFCONFIG="));
        text.lines_with_terminator().filter(is_kept).flatten().copied().collect()
    }

    /// Writes a whole config, keeping the one before as `.old`. False if the file already said the same.
    pub fn save(&self, model: &Model, path: &Path, text: &[u8]) -> Result<bool, Error> {
        let in_place = self.variables.filled("KCONFIG_OVERWRITECONFIG").is_some();
        write_config(model, path, text, |bytes, old| match in_place {
            true => std::fs::write(path, bytes),
            false => store::replace(path, bytes, old),
        })
    }

    /// Writes a minimal config or a fragment.
    pub fn export(&self, model: &Model, path: &Path, text: &[u8]) -> Result<bool, Error> {
        write_config(model, path, text, |bytes, _| store::replace(path, bytes, None))
    }
}

fn architecture_default(tree: &Tree) -> &OsStr {
    tree.tool_variables.filled("KBUILD_DEFCONFIG").unwrap_or(OsStr::new("defconfig"))
}

/// Calls `write` with the new bytes and the old, unless they say the same or the old are no config.
fn write_config(
    model: &Model,
    path: &Path,
    text: &[u8],
    write: impl FnOnce(&[u8], Option<&[u8]>) -> std::io::Result<()>,
) -> Result<bool, Error> {
    let old = if store::is_stream(path) { None } else { store::read(path)? };
    let is_packed = old.as_deref().is_some_and(decode::is_gzip);
    if let Some(old) = &old {
        let unpacked = is_packed.then(|| decode::config(old).ok()).flatten();
        if files::same_contents(&model.dialect, unpacked.as_ref().unwrap_or(old), text) {
            return Ok(false);
        }
        Listing::read(model, old)
            .map_err(|error| Error::Other(format!("will not overwrite {}: {error}", shown(path))))?;
    }
    let packed = is_packed.then(|| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        packer.write_all(text).and_then(|()| packer.finish())
    });
    let written = packed.transpose().and_then(|packed| write(packed.as_deref().unwrap_or(text), old.as_deref()));
    written.map(|()| true).map_err(|error| Error::file("write", path, error))
}
