//! Narrowing the open menu to the rows that match what is typed.

use super::Row;
use crate::app::input::field::Field;
use crate::kconfig::model::{Model, NodeId};

#[derive(Default)]
pub struct Narrowing {
    pub field: Field,
    pub is_typing: bool,
}

impl Narrowing {
    /// Keeps the rows whose prompt or name has every word. `!word` drops a row that has it, and all rows under that.
    pub fn apply(&self, model: &Model, rows: &mut Vec<Row>) {
        let typed = self.field.text().to_lowercase();
        let (unwanted, wanted): (Vec<&str>, Vec<&str>) = typed.split_whitespace().partition(|it| it.starts_with('!'));
        let unwanted: Vec<&str> = unwanted.iter().map(|word| &word[1..]).filter(|word| !word.is_empty()).collect();
        let mut dropped_until = NodeId::ROOT;
        rows.retain(|row| {
            let name = model[row.node].symbol().map_or(&[][..], |symbol| model.raw_name(symbol));
            let text = format!("{} {}", model.title(row.node), String::from_utf8_lossy(name)).to_lowercase();
            if unwanted.iter().any(|word| text.contains(word)) {
                dropped_until = dropped_until.max(model[row.node].end);
            }
            row.node >= dropped_until && wanted.iter().all(|word| text.contains(word))
        });
    }

    /// The positions, in characters, that the words match.
    pub fn highlights(&self, text: &str) -> Vec<usize> {
        let text = text.to_ascii_lowercase();
        let mut positions = Vec::new();
        for word in self.field.text().to_ascii_lowercase().split_whitespace() {
            if let Some(at) = text.find(word) {
                let start = text[..at].chars().count();
                positions.extend(start..start + word.chars().count());
            }
        }
        positions
    }
}
