//! A value that the user wants an option to have.

use crate::kconfig::eval::{Config, Value};
use crate::kconfig::files::unquote;
use crate::kconfig::model::{Kind, SymbolId, Tri};
use crate::kconfig::text::excerpt;
use crate::reason::bound::Bound;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Want {
    /// m or y.
    On,
    Is(Value),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Goal {
    pub symbol: SymbolId,
    pub want: Want,
}

impl Goal {
    pub fn tri(symbol: SymbolId, value: Tri) -> Self {
        Self { symbol, want: Want::Is(Value::Tri(value)) }
    }

    /// From what follows the `=` in `SYMBOL=VALUE`. A string may be in quotes, as in a config file.
    pub fn parse(config: &Config, symbol: SymbolId, typed: &[u8]) -> Result<Self, String> {
        let model = config.model();
        let kind = model[symbol].kind;
        let want = match &typed.to_ascii_lowercase()[..] {
            _ if kind.is_text() => {
                let is_quoted = kind == Kind::String && typed.len() > 1 && typed.ends_with(b"\"");
                let unquoted = is_quoted.then(|| unquote(typed, model.dialect.output.raw_strings)).flatten();
                config.parse_text(symbol, unquoted.as_deref().unwrap_or(typed)).map(Want::Is)
            }
            b"on" => Ok(Want::On),
            b"y" | b"yes" => Ok(Want::Is(Value::Tri(Tri::Yes))),
            b"n" | b"no" | b"off" => Ok(Want::Is(Value::Tri(Tri::No))),
            b"m" if kind == Kind::Tristate => Ok(Want::Is(Value::Tri(Tri::Module))),
            _ if kind == Kind::Bool => Err(format!("it is a bool, so y or n, not `{}`", excerpt(typed))),
            _ => Err(format!("it is a tristate, so y, m or n, not `{}`", excerpt(typed))),
        };
        want.map(|want| Self { symbol, want }).map_err(|reason| format!("cannot set {}: {reason}", model.name(symbol)))
    }

    /// Keeps an option that is on from going off, or from y down to m.
    pub fn at_least(symbol: SymbolId, level: Tri) -> Self {
        if level == Tri::Yes { Self::tri(symbol, level) } else { Self { symbol, want: Want::On } }
    }

    pub fn holds(&self, config: &Config) -> bool {
        match &self.want {
            Want::On => config.tri(self.symbol).is_on(),
            Want::Is(value) => config.setting(self.symbol).as_ref() == Some(value),
        }
    }

    /// The value to try first: for "on", y if that is allowed, else the least that would do.
    pub fn value(&self, config: &Config) -> Value {
        match &self.want {
            Want::Is(value) => value.clone(),
            Want::On if self.holds(config) => config.value(self.symbol),
            Want::On if config.state(self.symbol).visible == Tri::Module => Value::Tri(Tri::Module),
            Want::On => Value::Tri(Tri::Yes),
        }
    }

    /// The levels between which a bool or tristate must end.
    pub(super) fn bounds(&self) -> Option<[Bound; 2]> {
        match self.want {
            Want::On => Some([Bound::ON, Bound::AtMost(Tri::Yes)]),
            Want::Is(Value::Tri(level)) => Some([Bound::AtLeast(level), Bound::AtMost(level)]),
            Want::Is(Value::Text(_)) => None,
        }
    }
}
