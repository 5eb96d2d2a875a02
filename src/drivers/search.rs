//! Search by module, source file and hardware id.

use std::cmp::Reverse;

use super::hardware::ranked;
use super::id::{Bus, Id};
use super::index::{Driver, DriverIndex, Fallbacks, Match};
use super::machine::{Device, ids_on_line};
use super::source::Role;
use super::tree::{join, split};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, NodeId, SymbolId};
use crate::kconfig::text::printable;

/// What a hit matched.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MatchedBy {
    Module,
    File,
    Device,
}

impl MatchedBy {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Module => "module",
            Self::File => "file",
            Self::Device => "device",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hit {
    pub node: NodeId,
    pub by: MatchedBy,
    /// A printable phrase: "builds the module e1000e".
    pub why: String,
}

#[derive(Debug, Default)]
pub struct Found {
    /// Best first.
    pub hits: Vec<Hit>,
    /// So many of the hits are sure enough to come before any match of words.
    pub leading: usize,
    /// What was found that no option here stands for: a file that is always built, or another architecture's driver.
    pub note: Option<String>,
    /// The query is a path, an id or an error message, so matches of its words would be unrelated.
    pub is_conclusive: bool,
    /// If nothing answers the query, it may be an id that a source file has gained since the index was built.
    pub may_be_id: bool,
    /// The source files whose text gave the answer.
    pub sources: Vec<String>,
}

/// What a query could mean to the driver index. A single word may be several things.
#[derive(Debug, Default)]
struct Meanings {
    module: Option<String>,
    path: Option<String>,
    ids: Vec<Id>,
    /// It has only letters, so it is more likely a word of a prompt than a device's name.
    is_plain_word: bool,
}

impl Meanings {
    fn new(model: &Model, typed: &str) -> Option<Self> {
        let word = typed.trim().as_bytes();
        let is_option = model.strip_prefix(word).len() < word.len() || model.find_option(word).is_some();
        Self::parse(typed).filter(|_| !is_option || word.iter().any(u8::is_ascii_lowercase))
    }

    fn parse(typed: &str) -> Option<Self> {
        let typed = typed.trim();
        if let Some(ids) = ids_on_line(typed).filter(|_| !typed.contains(".c:")) {
            return Some(Self { ids, ..Self::default() });
        }
        let quoted: Vec<&str> = typed.split('"').skip(1).step_by(2).collect();
        if !quoted.is_empty() && (typed.starts_with('"') || typed.trim_start_matches('.').starts_with("compatible")) {
            return Some(Self {
                ids: quoted.iter().map(|name| Id::named(Bus::DeviceTree, name)).collect(),
                ..Self::default()
            });
        }
        // A line of `lsmod` starts with a name, a size and a count.
        let word = match typed.split_whitespace().collect::<Vec<_>>()[..] {
            [word] => word,
            [word, size, users, ..]
                if size.len() > 3 && size.parse::<u64>().is_ok() && users.parse::<i64>().is_ok() =>
            {
                word
            }
            _ => return None,
        };
        if word.contains('=') {
            return None;
        }
        if let Some(module) = module_file(word) {
            return Some(Self { module: Some(module.to_owned()), ..Self::default() });
        }
        let names = [Bus::DeviceTree, Bus::Acpi, Bus::I2c, Bus::Spi, Bus::Platform, Bus::FileSystem];
        Some(Self {
            module: Some(word.to_owned()),
            // A compiler's message puts the line after the path.
            path: word.split(':').next().filter(|path| path.contains(['/', '.'])).map(|path| join("", path)),
            ids: names.into_iter().map(|bus| Id::named(bus, word)).collect(),
            is_plain_word: word.bytes().all(|byte| byte.is_ascii_lowercase()),
        })
    }
}

/// `e1000e`, for `kernel/drivers/net/e1000e.ko.xz`.
pub fn module_file(path: &str) -> Option<&str> {
    let (name, ending) = split(path).1.rsplit_once(".ko")?;
    ["", ".xz", ".gz", ".zst"].contains(&ending).then_some(name)
}

/// Whether the driver index could add to the results for this query.
pub fn needs_drivers(model: &Model, typed: &str) -> bool {
    Meanings::new(model, typed).is_some()
}

/// A guess at [`needs_drivers`], for before the tree has been read.
pub fn likely_needs_drivers(typed: &str) -> bool {
    let looks_like_option = typed.contains('_') && !typed.contains(|c: char| c.is_ascii_lowercase());
    !looks_like_option && Meanings::parse(typed).is_some()
}

/// As [`needs_drivers`], for a query that is still being typed: the start of an option's name is not an id yet.
pub fn needs_drivers_so_far(model: &Model, typed: &str) -> bool {
    let typed = typed.trim().as_bytes();
    let starts_name = || {
        model.dialect.output.prefix.starts_with(typed)
            || model.options().any(|symbol| model.raw_name(symbol).starts_with(typed))
    };
    !starts_name() && needs_drivers(model, &String::from_utf8_lossy(typed))
}

pub fn find(config: &Config, index: &DriverIndex, typed: &str) -> Found {
    let Some(meanings) = Meanings::new(config.model(), typed) else { return Found::default() };
    let mut finder = Finder { config, hits: Vec::new(), note: None, sources: Vec::new() };
    if let Some(name) = &meanings.module {
        finder.module(index, name);
    }
    if let Some(path) = &meanings.path {
        finder.path(index, path);
    }
    let by_name = finder.hits.len();
    finder.devices(index, &meanings.ids);
    let may_be_id = !meanings.is_plain_word && !meanings.ids.is_empty();
    let Finder { hits, note, sources, .. } = finder;
    let leading = if may_be_id { hits.len() } else { by_name };
    let note = if hits.is_empty() { note } else { None };
    Found { hits, leading, note, is_conclusive: false, may_be_id, sources }
}

struct Finder<'a> {
    config: &'a Config,
    hits: Vec<Hit>,
    note: Option<String>,
    sources: Vec<String>,
}

impl Finder<'_> {
    fn add(&mut self, symbol: SymbolId, by: MatchedBy, why: String) {
        let node = self.config.shown_node(symbol).or(self.config.model().home(symbol));
        let node = node.filter(|&node| self.hits.iter().all(|hit| hit.node != node));
        self.hits.extend(node.map(|node| Hit { node, by, why }));
    }

    /// Adds the driver's option, or notes why there is none.
    fn add_driver(&mut self, driver: &Driver, subject: &str, by: MatchedBy, why: String) {
        let model = self.config.model();
        match driver.option(model).filter(|_| driver.is_possible(model)) {
            Some(symbol) => self.add(symbol, by, why),
            None => _ = self.note.get_or_insert_with(|| format!("{subject} {}", driver.without_option(model))),
        }
    }

    /// Those that are built come first, then the one whose option is called most like `name`.
    fn sorted(&self, mut drivers: Vec<Driver>, name: &str) -> Vec<Driver> {
        let name = name.to_ascii_uppercase().replace('-', "_");
        drivers.sort_by_cached_key(|driver| {
            let likeness = strsim::sorensen_dice(driver.owner.as_deref().unwrap_or_default(), &name);
            (!driver.when.holds(self.config), Reverse((100.0 * likeness) as u32))
        });
        drivers
    }

    fn module(&mut self, index: &DriverIndex, name: &str) {
        let model = self.config.model();
        for driver in self.sorted(index.modules(name), name) {
            if driver.module(model).is_some() || !driver.is_possible(model) {
                let subject = format!("the module {}", driver.name);
                self.add_driver(&driver, &subject, MatchedBy::Module, format!("builds {subject}"));
            }
        }
    }

    fn path(&mut self, index: &DriverIndex, path: &str) {
        let model = self.config.model();
        let (stem, ending) = path.rsplit_once('.').unwrap_or((path, ""));
        // An object or a header goes with the source of the same name.
        let sources =
            ["c", "S", "rs"].into_iter().filter(|_| matches!(ending, "o" | "h")).map(|it| format!("{stem}.{it}"));
        let drivers =
            [path.to_owned()].into_iter().chain(sources).map(|path| index.files(&path)).find(|it| !it.is_empty());
        let drivers = self.sorted(drivers.unwrap_or_default(), split(stem).1);
        for driver in &drivers {
            let part_of = driver.module(model).map_or(String::new(), |module| format!(", in the module {module}"));
            self.add_driver(driver, &driver.path, MatchedBy::File, format!("builds {}{part_of}", driver.path));
        }
        self.add_prerequisites(drivers.first(), MatchedBy::File);
        let folder = if matches!(ending, "h" | "c" | "S" | "rs") { split(path).0 } else { path };
        if drivers.is_empty() && !folder.is_empty() {
            for driver in index.folder(folder).iter().filter(|driver| driver.is_possible(model)) {
                let why = format!("builds files in {}", printable(folder.as_bytes()));
                driver.option(model).into_iter().for_each(|symbol| self.add(symbol, MatchedBy::File, why.clone()));
            }
        }
    }

    fn devices(&mut self, index: &DriverIndex, ids: &[Id]) {
        let matches = ranked(self.config, index, &Device::new(ids.to_vec()));
        // A list of compatibles has its own fallbacks.
        if let [compatible] = ids.iter().filter(|id| id.bus == Bus::DeviceTree).collect::<Vec<_>>()[..]
            && matches.iter().all(|found| found.role < Role::Drives)
        {
            self.fallback_drivers(index, &compatible.name);
        }
        self.add_matches(&matches, "");
    }

    /// Adds the driver that each of the tree's device trees would get for a compatible that no driver names.
    fn fallback_drivers(&mut self, index: &DriverIndex, compatible: &str) {
        for Fallbacks { compatibles, path } in index.fallbacks(compatible) {
            let ids = compatibles.iter().map(|name| Id::named(Bus::DeviceTree, name)).collect();
            let mut matches = ranked(self.config, index, &Device::new(ids));
            matches.retain(|found| found.role >= Role::Drives);
            self.add_matches(&matches, &format!(" (the fallback for {compatible} in {path})"));
            self.sources.extend((!matches.is_empty()).then_some(path));
        }
    }

    /// `remark` follows each table entry.
    fn add_matches(&mut self, matches: &[Match], remark: &str) {
        let model = self.config.model();
        for found in matches {
            let (driver, entry) = (&found.driver, format!("{}{remark}", found.entry));
            self.sources.push(driver.path.clone());
            let why = match (found.role, driver.module(model)) {
                (Role::Mentions, _) => format!("{} looks for {entry}, without binding a driver to it", driver.path),
                (_, Some(module)) => format!("drives {entry}: module {module}, {}", driver.path),
                (_, None) => format!("drives {entry}: {}", driver.path),
            };
            if found.role >= Role::Drives || driver.option(model).is_some() {
                self.add_driver(driver, &format!("the driver for {entry}, {},", driver.path), MatchedBy::Device, why);
            }
        }
        self.add_prerequisites(
            matches.first().filter(|it| it.role >= Role::Drives).map(|it| &it.driver),
            MatchedBy::Device,
        );
    }

    /// Adds the other options that the best driver's Makefile line and table need, and that are off.
    fn add_prerequisites(&mut self, driver: Option<&Driver>, by: MatchedBy) {
        let (config, model) = (self.config, self.config.model());
        let Some(driver) = driver.filter(|driver| driver.is_possible(model)) else { return };
        for clause in driver.when.clauses().rev().filter(|clause| clause.needs_on() && !clause.holds(config)) {
            if let [term] = clause.terms().collect::<Vec<_>>()[..]
                && let Some(symbol) = term.option(model)
            {
                self.add(symbol, by, format!("is also needed for {}", driver.path));
            }
        }
    }
}
