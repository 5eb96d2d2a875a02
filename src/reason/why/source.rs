//! The file that the user values were loaded from, and where in it each was set.

use std::sync::Arc;

use super::cause::Cause;
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::files::{Line, Listing};
use crate::kconfig::model::{Role, SymbolId};

/// Cheap to clone.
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
    pub fn new(name: String, is_defconfig: bool, listing: &Listing, loaded: Arc<Config>) -> Self {
        Self { name, is_defconfig, is_replaced: false, lines: listing.lines[..].into(), loaded }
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
        match line {
            Some(line) if !self.is_replaced || self.is_defconfig => format!("{}:{}", self.name, line.number),
            _ => self.name.clone(),
        }
    }

    /// `file:line` and the value there, if the option cannot have that value and no edit has replaced the line.
    pub(super) fn overridden_line(&self, config: &Config, symbol: SymbolId) -> Option<(String, &Value)> {
        if self.is_replaced || self.is_edited(config, symbol) {
            return None;
        }
        let line = self.line(symbol).filter(|line| config.setting(symbol).as_ref() != Some(&line.value))?;
        let could_hold = match &line.value {
            Value::Tri(level) => {
                // A member of a choice gives way to another without any obstacle.
                let gave_way = config.model()[symbol].member_of.is_some() && !level.is_on();
                gave_way || config.allowed(symbol).contains(level)
            }
            Value::Text(text) => config.is_changeable(symbol) && config.clamped(symbol, text).is_none(),
        };
        (!could_hold).then(|| (self.place(Some(line)), &line.value))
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
    /// `None` if no user value decides the symbol's value.
    pub fn of(config: &Config, symbol: SymbolId, source: &Source) -> Option<Self> {
        let model = config.model();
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
}
