//! A setting under its old and its new name.

use crate::kconfig::eval::{Edit, Value};
use crate::kconfig::model::{Model, SymbolId};
use crate::kconfig::text::excerpt;
use crate::reason::phrase::{Phrase, link, shown};

#[derive(Debug, Clone)]
pub struct Rename {
    /// The number of its line in the old file.
    pub line: usize,
    pub old_name: Vec<u8>,
    pub symbol: SymbolId,
    pub value: Value,
    /// Short clauses, such as "the same prompt".
    pub evidence: Vec<&'static str>,
    /// The edit that clears the old option, if the tree still has it and will not build while it is set.
    pub clears: Option<Edit>,
}

impl Rename {
    /// `OLD -> NEW=y`.
    pub fn describe(&self, model: &Model) -> Phrase {
        let value = shown(model, self.symbol, Some(&self.value));
        format!("{} -> {}={value}", excerpt(&self.old_name), link(model, self.symbol)).into()
    }

    /// What carries the setting in a configuration that was loaded from the old file.
    pub fn edits(&self) -> Vec<Edit> {
        self.clears.iter().cloned().chain([Edit { symbol: self.symbol, value: Some(self.value.clone()) }]).collect()
    }
}
