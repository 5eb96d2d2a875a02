//! Edits that refer to symbols by name, so that they can be applied to another reading of the tree.

use super::{Config, Edit, Value};
use crate::kconfig::model::{Kind, Model, Tri};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct NamedEdit {
    /// See [`Model::key`].
    pub key: Vec<u8>,
    pub value: Option<Vec<u8>>,
}

impl NamedEdit {
    pub fn new(model: &Model, edit: &Edit) -> Self {
        Self { key: model.key(edit.symbol), value: edit.value.as_ref().map(|value| value.as_bytes().to_vec()) }
    }

    /// `None` if the tree has no such symbol any more, or the value does not suit its type.
    pub fn resolve(&self, config: &Config) -> Option<Edit> {
        let symbol = config.model().find_key(&self.key)?;
        let value = match (self.value.as_deref(), config.model()[symbol].kind) {
            (None, _) => None,
            (Some(&[letter]), Kind::Bool | Kind::Tristate) => Some(Value::Tri(Tri::from_letter(letter)?)),
            (Some(text), kind) if kind.is_text() => Some(config.parse_text(symbol, text).ok()?),
            _ => return None,
        };
        Some(Edit { symbol, value })
    }
}
