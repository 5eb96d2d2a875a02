//! A setting under its old and its new name.

use crate::kconfig::eval::{Change, Edit, Value};
use crate::kconfig::model::SymbolId;

#[derive(Debug, Clone)]
pub struct Rename {
    /// The number of its line in the old file.
    pub line: usize,
    pub old_name: Vec<u8>,
    pub symbol: SymbolId,
    pub value: Value,
    pub evidence: Vec<Evidence>,
    /// The edit that clears the old option, if the tree still has it and will not build while it is set.
    pub clears: Option<Edit>,
    /// The other options that go off or down when it is carried.
    pub lowers: Vec<Change>,
}

/// Why two names are taken for one option.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    Transitional,
    Legacy,
    SamePrompt,
    SameHelp,
    SameObjects,
    Name(Shape),
    SamePlace,
    /// Other options were renamed in the same way.
    Pattern,
}

/// The stronger evidence first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    /// The same words in another order, or split differently.
    Respelled,
    /// Words were added before the last: `SLS`, `MITIGATION_SLS`.
    Extended,
    /// Words were dropped before the last.
    Shortened,
    /// The end is the same, and words before it were replaced: `CPU_SRSO`, `MITIGATION_SRSO`.
    Reprefixed,
    Other,
}

impl Rename {
    /// What carries the setting in a configuration that was loaded from the old file.
    pub fn edits(&self) -> Vec<Edit> {
        self.clears.iter().cloned().chain([Edit { symbol: self.symbol, value: Some(self.value.clone()) }]).collect()
    }
}
