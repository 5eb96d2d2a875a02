//! A lower or upper limit on a tristate value.

use crate::kconfig::model::Tri;

/// The values that a symbol or an expression must have.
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

    /// The bound that moves a value from `from` to `to`.
    pub fn toward(from: Tri, to: Tri) -> Self {
        if to > from { Self::AtLeast(to) } else { Self::AtMost(to) }
    }
}
