//! Why a symbol has its value, and what to change to get another.

mod audit;
mod blockers;
mod brief;
mod cause;
mod compare;
pub mod fix;
mod phrase;
#[cfg(test)]
mod tests;
mod why;

use rustc_hash::FxHashMap;

pub use audit::{Finding, audit, losses};
pub use brief::{access, lock, refusal, skipped_commands, unknown};
pub use cause::{Cause, active_forces, owners, quote_default, undefined};
pub use compare::split_chosen;
pub use phrase::{Phrase, Sentence, current, link, links, plain_text, shown, written};
pub use why::{explain, explain_refusal};

use super::model::Tri;

/// For symbols that this tree does not define, the other architectures that do.
pub type Elsewhere = FxHashMap<Vec<u8>, Vec<String>>;

/// What is asked of a symbol or an expression.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Bound {
    AtLeast(Tri),
    AtMost(Tri),
}

impl Bound {
    pub const ON: Self = Self::AtLeast(Tri::Module);
    pub const OFF: Self = Self::AtMost(Tri::No);

    pub fn admits(self, value: Tri) -> bool {
        match self {
            Self::AtLeast(level) => value >= level,
            Self::AtMost(level) => value <= level,
        }
    }

    /// What this asks of the operand of a `!`.
    pub fn through_not(self) -> Self {
        match self {
            Self::AtLeast(level) => Self::AtMost(!level),
            Self::AtMost(level) => Self::AtLeast(!level),
        }
    }

    /// What this asks of the conditions behind a symbol, where m counts as y if the symbol is two-valued.
    pub fn for_conditions(self, two_valued: bool) -> Self {
        match self {
            Self::AtLeast(_) if two_valued => Self::ON,
            Self::AtMost(_) if two_valued => Self::OFF,
            same => same,
        }
    }

    /// Whether every operand must meet it, for an `&&` or else an `||`.
    pub fn needs_every_operand(self, is_and: bool) -> bool {
        is_and == matches!(self, Self::AtLeast(_))
    }

    /// What it takes to get from one value to another.
    pub fn toward(from: Tri, to: Tri) -> Self {
        if to > from { Self::AtLeast(to) } else { Self::AtMost(to) }
    }
}
