//! Search by module, source file, exported symbol, driver name and hardware id.

mod devices;
mod exports;
mod files;
mod meaning;
mod wording;

use std::cmp::Reverse;

use self::meaning::Meaning;
pub use self::meaning::module_file;
use super::condition::Condition;
use super::id::{Bus, Id};
use super::index::{Driver, DriverIndex};
use super::tree::join;
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, NodeId, SymbolId};
use crate::kconfig::text::printable;

/// What a hit matched.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MatchedBy {
    Module,
    File,
    Device,
    /// A function or variable that a file exports.
    Export,
    /// The name under which a driver registers.
    Driver,
}

impl MatchedBy {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Module => "module",
            Self::File => "file",
            Self::Device => "device",
            Self::Export => "export",
            Self::Driver => "driver",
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
    /// If there are no hits and no `sources`, the query may be an id or a name that a source file has gained since the
    /// index was built.
    pub may_be_id: bool,
    /// The source files whose text gave the answer.
    pub sources: Vec<String>,
}

/// Whether the driver index could add to the results for this query.
pub fn needs_drivers(model: &Model, typed: &str) -> bool {
    Meaning::new(model, typed).is_some()
}

/// A guess at [`needs_drivers`], for before the tree has been read.
pub fn likely_needs_drivers(typed: &str) -> bool {
    let looks_like_option = typed.contains('_') && !typed.contains(|c: char| c.is_ascii_lowercase());
    !looks_like_option && Meaning::parse(typed).is_some()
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
    let Some(meaning) = Meaning::new(config.model(), typed) else { return Found::default() };
    let mut finder = Finder { config, index, hits: Vec::new(), note: None, remark: None, sources: Vec::new() };
    let may_be_id = !matches!(meaning, Meaning::Module(_) | Meaning::Source { .. });
    let is_conclusive = match meaning {
        Meaning::Word(word) => return finder.word(word),
        Meaning::Module(name) => {
            finder.module(name);
            finder.is_answered()
        }
        Meaning::Ids(ids) => {
            finder.devices(&ids);
            // Any word with a colon in it could be an alias.
            finder.is_answered() || ids.iter().any(|id| id.bus != Bus::Alias)
        }
        Meaning::Compatibles(ids) => {
            finder.devices(&ids);
            finder.is_answered() && ids.iter().any(|id| id.name.contains(','))
        }
        Meaning::Symbol(name) => {
            finder.missing_symbol(name);
            true
        }
        Meaning::Bound { driver, modules } => {
            finder.bound(driver, &modules);
            true
        }
        Meaning::Source { path, line } => {
            finder.source(path, line);
            finder.is_answered() && !is_a_value(config, typed.trim())
        }
    };
    Found { is_conclusive, may_be_id, ..finder.finish() }
}

/// Whether a string option is set to this text.
fn is_a_value(config: &Config, text: &str) -> bool {
    let model = config.model();
    model.options().any(|symbol| model[symbol].kind.is_text() && config.text(symbol) == text.as_bytes())
}

struct Finder<'a> {
    config: &'a Config,
    index: &'a DriverIndex,
    hits: Vec<Hit>,
    /// Why there are no hits. It is dropped if there are some.
    note: Option<String>,
    /// A note that also holds beside hits.
    remark: Option<String>,
    sources: Vec<String>,
}

/// An option that a condition tests.
struct Need {
    symbol: SymbolId,
    why: String,
    is_met: bool,
}

impl Finder<'_> {
    fn is_answered(&self) -> bool {
        !self.hits.is_empty() || self.note.is_some() || self.remark.is_some()
    }

    fn finish(self) -> Found {
        let note = if self.hits.is_empty() { self.remark.or(self.note) } else { self.remark };
        Found { leading: self.hits.len(), hits: self.hits, note, sources: self.sources, ..Found::default() }
    }

    /// A single word may be several things.
    fn word(mut self, word: &str) -> Found {
        self.module(word);
        let is_missing_folder = word.contains('/') && self.folder(&join("", word));
        let by_name = self.hits.len();
        let buses = [Bus::DeviceTree, Bus::Acpi, Bus::I2c, Bus::Spi, Bus::Platform, Bus::FileSystem];
        self.devices(&buses.map(|bus| Id::named(bus, word)));
        let is_compatible = word.contains(',') && self.is_answered();

        // A word of letters alone is more likely from a prompt than a device's name, and one without `_` than a function.
        let is_plain = word.bytes().all(|byte| byte.is_ascii_lowercase());
        let earlier_note = self.note.clone();
        self.driver_name(word);
        if is_plain {
            self.note = earlier_note;
        }
        let leading = if is_plain { by_name } else { self.hits.len() };
        let is_option = self.config.model().find_option(word.to_ascii_uppercase().as_bytes()).is_some();
        let is_function = word.contains('_') && !is_option && !self.is_answered();
        let earlier_note = self.note.clone();
        self.exported(word);
        if !is_function {
            self.note = earlier_note;
        }
        let is_only_a_note = is_function && self.hits.is_empty() && self.note.is_some();
        Found {
            leading: if is_function { self.hits.len() } else { leading },
            is_conclusive: is_compatible || is_only_a_note || is_missing_folder,
            may_be_id: !is_plain,
            ..self.finish()
        }
    }

    /// What `lspci -k` says of a device.
    fn bound(&mut self, driver: Option<&str>, modules: &[&str]) {
        if let Some(name) = driver {
            self.driver_name(name);
        }
        // The name of a driver that is not understood is often that of its module.
        let names: Vec<&str> = driver.into_iter().chain(modules.iter().copied()).collect();
        for name in &names {
            self.module(name);
        }
        let names = names.join(" or ");
        self.note_once(format!("no driver or module called {} was found in this tree", printable(names.as_bytes())));
    }

    fn note_once(&mut self, note: String) {
        self.note.get_or_insert(note);
    }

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
            None => {
                if self.note.is_none() {
                    self.note = Some(format!("{subject} {}", self.without_option(driver)));
                }
            }
        }
    }

    /// Those that a Makefile names come first, then those that are built, then the one whose option is called most like `name`.
    fn sorted(&self, mut drivers: Vec<Driver>, name: &str) -> Vec<Driver> {
        let name = name.to_ascii_uppercase().replace('-', "_");
        drivers.sort_by_cached_key(|driver| {
            let likeness = strsim::sorensen_dice(driver.owner.as_deref().unwrap_or_default(), &name);
            (driver.inclusion.is_some(), !driver.when.holds(self.config), Reverse((100.0 * likeness) as u32))
        });
        drivers
    }

    /// The options in a condition, innermost first. `sentence` is given a phrase such as "FOO is off".
    fn needs(&self, when: &Condition, sentence: impl Fn(&str) -> String) -> Vec<Need> {
        let model = self.config.model();
        let mut needs = Vec::new();
        for clause in when.clauses().rev() {
            let Some(phrase) = wording::requirement(model, clause) else { continue };
            let is_met = clause.holds(self.config);
            let symbols = clause.terms().filter_map(|term| term.option(model));
            needs.extend(symbols.map(|symbol| Need { symbol, why: sentence(&phrase), is_met }));
        }
        needs
    }

    fn add_needs(&mut self, needs: Vec<Need>, by: MatchedBy) {
        for need in needs {
            self.add(need.symbol, by, need.why);
        }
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
