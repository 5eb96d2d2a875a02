//! Facts from outside the model that make an explanation more exact.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cause::{Cause, NOT_DEFINED};
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::files::Line;
use crate::kconfig::model::{Role, SymbolId};
use crate::project::config_file::state::Opened;

/// For symbols that this tree does not define, the other architectures that do.
pub type Elsewhere = FxHashMap<Vec<u8>, Vec<String>>;

/// Why each [`FailedScript`](super::FailedScript) failed, as printable text, by the command of its probe.
pub type ScriptMessages = FxHashMap<Vec<u8>, String>;

/// Every part is optional: without it, explanations say less.
#[derive(Debug, Clone, Default)]
pub struct Hints {
    pub elsewhere: Elsewhere,
    pub script_messages: ScriptMessages,
    pub source: Option<Source>,
}

impl From<Elsewhere> for Hints {
    fn from(elsewhere: Elsewhere) -> Self {
        Self { elsewhere, ..Self::default() }
    }
}

impl From<&Opened> for Hints {
    fn from(opened: &Opened) -> Self {
        Self { source: Some(Source::new(opened)), ..Self::default() }
    }
}

/// The file that the user values were loaded from. Cheap to clone.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    /// It was loaded because the config file does not exist yet.
    is_defconfig: bool,
    /// A save has replaced the file, so its line numbers are wrong now.
    pub is_replaced: bool,
    lines: Arc<[Line]>,
    loaded: Arc<Config>,
}

impl Source {
    pub fn new(Opened { file, listing, loaded, .. }: &Opened) -> Self {
        Self {
            name: file.defaults.as_ref().unwrap_or(&file.name).clone(),
            is_defconfig: file.defaults.is_some(),
            is_replaced: false,
            lines: listing.lines[..].into(),
            loaded: Arc::new(loaded.config.clone()),
        }
    }

    /// The configuration before any edit.
    pub fn loaded(&self) -> &Config {
        &self.loaded
    }

    /// Whether the option's user value is no longer the one that was loaded.
    pub fn is_edited(&self, config: &Config, symbol: SymbolId) -> bool {
        config.user_value(symbol) != self.loaded.user_value(symbol)
    }

    /// The line that counts for the option.
    fn line(&self, symbol: SymbolId) -> Option<&Line> {
        let mut lines = self.lines.iter().filter(|line| line.symbol == symbol);
        if self.loaded.model().dialect.output.first_assignment_wins { lines.next() } else { lines.next_back() }
    }

    fn place(&self, line: Option<&Line>) -> String {
        match line.filter(|_| !self.is_replaced || self.is_defconfig) {
            Some(line) => format!("{}:{}", self.name, line.number),
            None => self.name.clone(),
        }
    }
}

impl Hints {
    /// Whether [`Self::elsewhere`] could improve a text that was made without it.
    pub fn wants_elsewhere(text: &str) -> bool {
        text.contains(NOT_DEFINED)
    }

    /// The same for [`Self::script_messages`].
    pub fn wants_script_messages(text: &str) -> bool {
        text.contains(".sh failed")
    }

    /// `file:line` and the value there, if the option has another value and no edit has replaced that line.
    pub(super) fn overridden_line(&self, config: &Config, symbol: SymbolId) -> Option<(String, &Value)> {
        let source = self.source.as_ref().filter(|it| !it.is_replaced && !it.is_edited(config, symbol))?;
        let line = source.line(symbol).filter(|line| config.setting(symbol).as_ref() != Some(&line.value))?;
        // A member of a choice gives way to another without any obstacle.
        let could_hold = match &line.value {
            Value::Tri(level) => {
                config.allowed(symbol).contains(level) || config.model()[symbol].member_of.is_some() && !level.is_on()
            }
            Value::Text(text) => config.is_changeable(symbol) && config.clamped(symbol, text).is_none(),
        };
        (!could_hold).then(|| (source.place(Some(line)), &line.value))
    }
}

/// Where the user value of an option came from. A place is `file:line`, or only the file if the line is not known.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Origin {
    File(String),
    Defconfig(String),
    Edit,
}

impl Origin {
    /// `None` if no user value decides the symbol's value, or the hints do not say what was loaded.
    pub fn of(config: &Config, symbol: SymbolId, hints: &Hints) -> Option<Self> {
        let (model, source) = (config.model(), hints.source.as_ref()?);
        let symbol = match (Cause::of(config, symbol), model[symbol].role, model[symbol].member_of) {
            (Cause::Choice, Role::Choice(choice), _) | (Cause::Choice, _, Some(choice)) => {
                config.picked(choice).filter(|&it| config.user_value(it).is_some_and(|value| value.tri().is_on()))?
            }
            (Cause::User | Cause::Range | Cause::Dependency, ..) if config.state(symbol).visible.is_on() => symbol,
            _ => return None,
        };
        config.user_value(symbol)?;
        Some(match source.line(symbol) {
            _ if source.is_edited(config, symbol) => Self::Edit,
            None if model.dialect.output.sdkconfig.is_some() => Self::Defconfig("sdkconfig.defaults".into()),
            line if source.is_defconfig => Self::Defconfig(source.place(line)),
            line => Self::File(source.place(line)),
        })
    }

    /// Its name in JSON.
    pub fn as_str(&self) -> &'static str {
        match self {
            Self::File(_) => "file",
            Self::Defconfig(_) => "defconfig",
            Self::Edit => "edit",
        }
    }

    pub fn place(&self) -> Option<&str> {
        match self {
            Self::File(place) | Self::Defconfig(place) => Some(place),
            Self::Edit => None,
        }
    }

    /// What follows "set" or "picked".
    pub(super) fn describe(origin: Option<Self>) -> String {
        match origin {
            Some(Self::File(place)) => format!("in the config file ({place})"),
            Some(Self::Defconfig(place)) => format!("in the starting defconfig ({place})"),
            Some(Self::Edit) => "by your edit".into(),
            None => "by the user".into(),
        }
    }
}
