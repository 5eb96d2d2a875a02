//! Facts from outside the model that make an explanation more exact.

use rustc_hash::FxHashMap;

use crate::kconfig::eval::{Config, Value};
use crate::kconfig::files::Listing;
use crate::kconfig::model::{Model, SymbolId};

/// For symbols that this tree does not define, the other architectures that do.
pub type Elsewhere = FxHashMap<Vec<u8>, Vec<String>>;

/// Every part is optional: without it, explanations say less.
#[derive(Debug, Clone, Default)]
pub struct Hints {
    pub elsewhere: Elsewhere,
    /// Why each [`FailedScript`](super::FailedScript) failed, as printable text, by its command.
    pub script_messages: FxHashMap<Vec<u8>, String>,
    /// The file that the user values were loaded from.
    pub source: Option<Source>,
}

impl From<Elsewhere> for Hints {
    fn from(elsewhere: Elsewhere) -> Self {
        Self { elsewhere, ..Self::default() }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SourceKind {
    ConfigFile,
    /// Loaded because the config file does not exist yet.
    Defconfig,
}

/// What a loaded file says about each option, and on which line.
#[derive(Debug, Clone)]
pub struct Source {
    kind: SourceKind,
    name: String,
    lines: FxHashMap<SymbolId, (usize, Value)>,
}

impl Source {
    /// `name` must be printable.
    pub fn new(kind: SourceKind, name: String, model: &Model, listing: &Listing) -> Self {
        let lines = listing.final_lines(model).into_iter().map(|line| (line.symbol, (line.number, line.value.clone())));
        Self { kind, name, lines: lines.collect() }
    }
}

impl Hints {
    /// `file:line` and the value there, if the option has another value and no edit has replaced that line.
    pub(super) fn overridden_line(&self, config: &Config, symbol: SymbolId) -> Option<(String, &Value)> {
        let source = self.source.as_ref()?;
        let (line, value) = source.lines.get(&symbol)?;
        let is_edited = config.user_value(symbol).is_some_and(|user| user != *value);
        // An edit can also go back to the default, which leaves no user value although the line could hold.
        let could_hold = match value {
            Value::Tri(level) => config.allowed(symbol).contains(level),
            Value::Text(text) => config.is_changeable(symbol) && config.clamped(symbol, text).is_none(),
        };
        let is_overridden = !is_edited && !could_hold && config.setting(symbol).as_ref() != Some(value);
        is_overridden.then(|| (format!("{}:{line}", source.name), value))
    }
}

/// Where the user value of an option came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin<'a> {
    Loaded {
        kind: SourceKind,
        name: &'a str,
        line: usize,
    },
    Edit,
    /// The hints do not say what was loaded.
    Unknown,
}

impl<'a> Origin<'a> {
    /// For an option that has a user value.
    pub fn of(config: &Config, symbol: SymbolId, hints: &'a Hints) -> Self {
        let Some(source) = &hints.source else { return Self::Unknown };
        match source.lines.get(&symbol) {
            Some((line, value)) if config.user_value(symbol).as_ref() == Some(value) => {
                Self::Loaded { kind: source.kind, name: &source.name, line: *line }
            }
            _ => Self::Edit,
        }
    }

    /// What follows "set" or "picked".
    pub(super) fn describe(self) -> String {
        match self {
            Self::Loaded { kind: SourceKind::ConfigFile, name, line } => format!("in the config file ({name}:{line})"),
            Self::Loaded { kind: SourceKind::Defconfig, name, line } => {
                format!("in the starting defconfig ({name}:{line})")
            }
            Self::Edit => "by your edit".into(),
            Self::Unknown => "by the user".into(),
        }
    }
}
