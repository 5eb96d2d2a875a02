//! Symbols, their attributes, and choices.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{ChoiceId, ExprId, Location, NodeId, Span, SymbolId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Serialize, Deserialize)]
pub enum Tri {
    #[default]
    No,
    Module,
    Yes,
}

impl Tri {
    pub const ALL: [Self; 3] = [Self::No, Self::Module, Self::Yes];

    pub fn as_str(self) -> &'static str {
        ["n", "m", "y"][self as usize]
    }

    pub fn from_letter(letter: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|tri| tri.as_str().as_bytes() == [letter])
    }

    pub fn is_on(self) -> bool {
        self != Self::No
    }

    /// Promotes m to y for a symbol that cannot be a module.
    pub fn promoted_if(self, promote: bool) -> Self {
        if promote && self == Self::Module { Self::Yes } else { self }
    }
}

impl std::ops::Not for Tri {
    type Output = Self;

    fn not(self) -> Self {
        Self::ALL[2 - self as usize]
    }
}

impl From<bool> for Tri {
    fn from(on: bool) -> Self {
        if on { Self::Yes } else { Self::No }
    }
}

impl fmt::Display for Tri {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// A constant, or a symbol that is mentioned and never given a type. Its text is its name.
    Unknown,
    Bool,
    Tristate,
    Int,
    Hex,
    String,
    Float,
}

impl Kind {
    pub fn is_logic(self) -> bool {
        matches!(self, Self::Bool | Self::Tristate)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Hex | Self::Float)
    }

    pub fn is_text(self) -> bool {
        self.is_number() || self == Self::String
    }

    pub fn as_str(self) -> &'static str {
        ["unknown", "bool", "tristate", "int", "hex", "string", "float"][self as usize]
    }
}

/// Everything that is evaluated is a symbol, so that one dependency graph serves for all of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// Written as a word. That includes bare numbers.
    Named,
    /// Written in quotes, or one of n, m and y.
    Constant,
    /// The mode of a choice: off, any number of modules, or one member.
    Choice(ChoiceId),
    /// Which member of a choice is selected. Its value is the mode, or n if no member can be.
    Pick(ChoiceId),
    /// The dependencies of a block or entry, computed once for all that share them.
    Gate(ExprId),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Symbol {
    pub name: Span,
    pub role: Role,
    pub kind: Kind,
    pub member_of: Option<ChoiceId>,
    /// The dependencies of all its definitions, joined by "or".
    pub direct: ExprId,
    /// Its place in `Model::order`.
    pub rank: u32,
    /// Where a `Config` keeps its text, if its kind has text.
    pub text_slot: u32,
    pub never_written: bool,
    pub transitional: bool,
    pub on_in_allnoconfig: bool,
}

impl Symbol {
    pub fn new(name: Span, role: Role) -> Self {
        Self {
            name,
            role,
            kind: Kind::Unknown,
            member_of: None,
            direct: ExprId::ALWAYS,
            rank: 0,
            text_slot: 0,
            never_written: false,
            transitional: false,
            on_in_allnoconfig: false,
        }
    }
}

/// Where an attribute was written, and when it applies.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Guard {
    pub node: NodeId,
    pub at: Location,
    /// Its own `if`.
    pub written: ExprId,
    /// Its own `if`, and the dependencies of its entry.
    pub active: ExprId,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct DefaultValue {
    pub value: ExprId,
    pub guard: Guard,
    pub origin: DefaultOrigin,
}

/// The attribute that a default was written as: the symbol's own, or ESP-IDF's `set` on another symbol.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum DefaultOrigin {
    Own,
    SetDefault,
    Set,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Range {
    pub low: SymbolId,
    pub high: SymbolId,
    pub guard: Guard,
}

/// A `select` or an `imply`.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Force {
    pub by: SymbolId,
    pub is_select: bool,
    pub guard: Guard,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Choice {
    pub symbol: SymbolId,
    pub pick: SymbolId,
    pub members: Vec<SymbolId>,
    /// What it can pick by default, in order: its members, and any that it shares with a later choice.
    pub candidates: Vec<SymbolId>,
    pub optional: bool,
    /// It follows `ChoiceRule::Mode`, not `ChoiceRule::Priority`.
    pub has_mode: bool,
    /// The conditions of its `reset` lines.
    pub resets_if: Vec<ExprId>,
}
