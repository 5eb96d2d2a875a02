//! Reading what CMake has left in a build folder. CMake is never run, since configuring a project may download things.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use crate::kconfig::text::listed;
use crate::project::paths::resolved;
use crate::project::{Error, Project, shown, store};

const CACHE: &str = "CMakeCache.txt";

/// A folder that CMake has configured, or begun to.
#[derive(Debug)]
pub struct BuildFolder {
    pub path: PathBuf,
    cache: Vec<u8>,
}

/// A build folder's rules, from the Ninja or the Makefile generator.
pub struct Rules<'a> {
    folder: &'a BuildFolder,
    ninja: Option<Vec<u8>>,
}

/// The words of all the commands of a target.
pub struct Words(Vec<OsString>);

fn read_regular(path: &Path) -> Option<Vec<u8>> {
    path.is_file().then(|| store::read(path).ok())??
}

impl BuildFolder {
    pub fn at(path: &Path) -> Option<Self> {
        Some(Self { cache: read_regular(&path.join(CACHE))?, path: path.to_owned() })
    }

    /// The value of a line such as `NAME:PATH=value` in the cache.
    pub fn setting(&self, name: &str) -> Option<&Path> {
        let start = self.cache.find(format!("\n{name}:"))?;
        let (_, value) = self.cache[start + 1..].lines().next()?.split_once_str("=")?;
        Some(Path::new(OsStr::from_bytes(value)))
    }

    /// Touching it makes the next build configure again.
    pub fn cache_file(&self) -> PathBuf {
        self.path.join(CACHE)
    }

    pub fn rules(&self) -> Rules<'_> {
        Rules { folder: self, ninja: read_regular(&self.path.join("build.ninja")) }
    }
}

impl Rules<'_> {
    /// `None` if there is no such target, as when CMake has failed.
    pub fn target(&self, name: &str) -> Option<Words> {
        let commands = match &self.ninja {
            Some(rules) => {
                let heading = format!("CMakeFiles/{name}\n");
                let is_heading = |&at: &usize| {
                    rules[..at].rsplit_str("\n").next().is_some_and(|it| it.starts_with(b"# Custom command for "))
                };
                let start = rules.find_iter(&heading).find(is_heading)?;
                rules[start..].lines().take(8).find_map(|line| line.strip_prefix(b"  COMMAND = "))?.to_vec()
            }
            None => {
                let rules = read_regular(&self.folder.path.join(format!("CMakeFiles/{name}.dir/build.make")))?;
                let start = rules.find(format!("\nCMakeFiles/{name}:"))?;
                let rule = rules[start + 1..].lines().take_while(|line| !line.is_empty());
                bstr::join(" && ", rule.filter(|line| line.starts_with(b"\t")))
            }
        };
        let words = shlex::bytes::split(&commands.replace("$$", "$"))?;
        Some(Words(words.into_iter().map(OsString::from_vec).collect()))
    }

    /// The files whose change makes the next build configure again.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let names = match &self.ninja {
            Some(rules) => ninja_inputs(rules),
            None => read_regular(&self.folder.path.join("CMakeFiles/Makefile.cmake")).and_then(|it| make_inputs(&it)),
        };
        names.into_iter().flatten().map(|name| self.folder.path.join(OsString::from_vec(name))).collect()
    }

    /// Those of the inputs outside the build folder that have been written since it was configured.
    pub fn changed_inputs(&self) -> impl Iterator<Item = PathBuf> {
        let modified = |path: &Path| path.metadata().and_then(|it| it.modified()).ok();
        let configured = modified(&self.folder.path.join("CMakeFiles/cmake.check_cache"));
        let outside = self.inputs().into_iter().filter(|path| !path.starts_with(&self.folder.path));
        outside.filter(move |path| configured.is_some() && modified(path) > configured)
    }
}

fn ninja_inputs(rules: &[u8]) -> Option<Vec<Vec<u8>>> {
    let (_, rest) = rules.split_once_str(": RERUN_CMAKE ")?;
    let mut names = vec![Vec::new()];
    let mut bytes = rest.lines().next()?.iter().copied();
    while let Some(byte) = bytes.next() {
        match byte {
            b' ' => names.push(Vec::new()),
            b'$' => names.last_mut()?.extend(bytes.next()),
            _ => names.last_mut()?.push(byte),
        }
    }
    names.retain(|name| !matches!(&name[..], b"" | b"|"));
    Some(names)
}

fn make_inputs(script: &[u8]) -> Option<Vec<Vec<u8>>> {
    let (_, list) = script.split_once_str("set(CMAKE_MAKEFILE_DEPENDS\n")?;
    let names = list.lines().map_while(|line| line.trim_ascii().strip_prefix(b"\"")?.strip_suffix(b"\""));
    Some(names.map(<[u8]>::to_vec).collect())
}

impl Words {
    /// Those of the form `NAME=value`.
    pub fn assignments(&self) -> impl Iterator<Item = (&OsStr, &OsStr)> {
        let is_name = |name: &[u8]| !name.is_empty() && name.iter().all(|&it| it.is_ascii_alphanumeric() || it == b'_');
        let pairs = self.0.iter().filter_map(|word| word.as_bytes().split_once_str("="));
        pairs.filter(move |(name, _)| is_name(name)).map(|pair| (OsStr::from_bytes(pair.0), OsStr::from_bytes(pair.1)))
    }

    /// The word after each use of an option in the last command that has it.
    pub fn values_of(&self, option: &str) -> Vec<&Path> {
        let command = self.0.rsplit(|word| word == "&&").find(|command| command.iter().any(|word| word == option));
        let pairs = command.unwrap_or_default().windows(2);
        pairs.filter(|pair| pair[0] == option).map(|pair| Path::new(&pair[1])).collect()
    }

    /// The word before the first one that is wanted.
    pub fn before(&self, is_wanted: impl Fn(&OsStr) -> bool) -> Option<&OsStr> {
        self.0.windows(2).find(|pair| is_wanted(&pair[1])).map(|pair| &*pair[0])
    }

    pub fn has(&self, word: &str) -> bool {
        self.0.iter().any(|other| other == word)
    }

    pub fn last(&self) -> Option<&Path> {
        self.0.last().map(Path::new)
    }
}

impl Project {
    /// The build folder that the user is in or has named, or else `build`, or else the only one in the source folder.
    pub(in crate::project) fn choose_build_folder(
        &self,
        open: impl Fn(&Path) -> Option<BuildFolder>,
    ) -> Result<Option<BuildFolder>, Error> {
        if self.output != self.source {
            return Ok(open(&self.output));
        }
        if let Some(usual) = open(&self.source.join("build")) {
            return Ok(Some(usual));
        }
        let entries = [self.source.clone(), self.source.join("build")].into_iter().flat_map(std::fs::read_dir);
        let mut found: Vec<_> = entries.flatten().flatten().filter_map(|entry| open(&entry.path())).collect();
        found.sort_by(|one, other| one.path.cmp(&other.path));
        if found.len() > 1 {
            let names = listed(found.iter().map(|folder| shown(&folder.path)), 8);
            return Err(Error::Other(format!("there are several build folders: {names}. Name one with O=FOLDER")));
        }
        Ok(found.pop())
    }

    /// Whether the user has named another top file than the build's. That is then a tree of its own.
    pub(in crate::project) fn names_other_top_file(&self, own: Option<&Path>) -> bool {
        let named = self.request.kconfig.as_ref().map(|top| resolved(&self.request.directory.join(top)));
        named.is_some() && named != own.map(resolved)
    }

    /// Adopts the variables that a build passes to its tool, except those set on the command line.
    pub(in crate::project) fn adopt_variables<N: AsRef<OsStr>, V: AsRef<OsStr>>(
        &mut self,
        variables: impl IntoIterator<Item = (N, V)>,
    ) {
        for (name, value) in variables {
            if self.request.assignments.iter().all(|(typed, _)| typed != name.as_ref()) {
                self.variables.set(name.as_ref(), value.as_ref());
            }
        }
    }

    /// Adopts the build's config file, unless the user has named one.
    pub(in crate::project) fn adopt_config(&mut self, build: &BuildFolder, path: &Path) -> Result<(), Error> {
        let is_typed = self.request.assignments.iter().any(|(name, _)| name == "KCONFIG_CONFIG");
        if self.request.config.is_some() || is_typed {
            return Ok(());
        }
        self.config_path = build.path.join(path);
        let is_inside = |folder: &&PathBuf| resolved(&self.config_path).starts_with(resolved(folder));
        if self.request.no_shell && ![&self.source, &build.path].iter().any(is_inside) {
            let cause = "the build folder names a config outside the project, which --no-shell does not allow";
            return Err(Error::file("use", &self.config_path, cause));
        }
        Ok(())
    }
}
