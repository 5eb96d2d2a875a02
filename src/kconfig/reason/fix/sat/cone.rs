//! The part of a tree that the goals depend on (their cone of influence), and adding it to the circuit.

use rustc_hash::FxHashSet;

use super::encoder::Encoder;
use crate::kconfig::model::{Model, Role, SymbolId};

/// `roots` and all that they read, without what is in `covered`, which grows. Stops at `most` symbols.
pub fn cone(model: &Model, roots: &[SymbolId], covered: &mut FxHashSet<SymbolId>, most: usize) -> Vec<SymbolId> {
    let mut found: Vec<SymbolId> =
        roots.iter().copied().chain(model.modules).filter(|&root| covered.insert(root)).collect();
    let mut next = 0;
    while next < found.len() && found.len() < most {
        model.for_each_read(found[next], |read, _, _| found.extend(covered.insert(read).then_some(read)));
        next += 1;
    }
    found
}

impl Encoder<'_> {
    /// Adds the symbols and all that they depend on. None of these may be newly selected past its dependencies.
    /// False if they were all there.
    pub fn cover(&mut self, roots: &[SymbolId]) -> bool {
        let model = self.base.model();
        let mut symbols = cone(model, roots, &mut self.covered, usize::MAX);
        symbols.sort_by_key(|&symbol| model[symbol].rank);
        for &symbol in &symbols {
            let level = match model[symbol].role {
                Role::Gate(expr) => self.expr(expr),
                Role::Choice(choice) => self.mode(choice),
                Role::Pick(choice) => self.pick(choice),
                Role::Named if model[symbol].kind.is_logic() => self.option(symbol),
                Role::Named if model[symbol].kind.is_text() => {
                    self.text_option(symbol);
                    continue;
                }
                Role::Named | Role::Constant => continue,
            };
            self.levels.insert(symbol, level);
        }
        !symbols.is_empty()
    }
}
