//! The part of a tree that the goals depend on (their cone of influence), and adding it to the circuit.

use rustc_hash::FxHashSet;

use super::encoder::Encoder;
use crate::kconfig::model::{Model, Role, SymbolId, Tri};

/// `roots` and all that they read, without what is in `covered`, which grows. Stops at `limit` symbols.
pub fn cone(model: &Model, roots: &[SymbolId], covered: &mut FxHashSet<SymbolId>, limit: usize) -> Vec<SymbolId> {
    let mut found: Vec<SymbolId> =
        roots.iter().copied().chain(model.modules).filter(|&root| covered.insert(root)).collect();
    let mut next = 0;
    while next < found.len() && found.len() < limit {
        model.for_each_read(found[next], |read, _, _| {
            if covered.insert(read) {
                found.push(read);
            }
        });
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
        let loop_of = |symbol: SymbolId| model.loop_at(model[symbol].rank as usize);
        for group in symbols.chunk_by(|&first, &second| loop_of(first) == loop_of(second)) {
            if loop_of(group[0]).is_some() {
                self.add_first_pass(group);
            }
            for &symbol in group.iter() {
                self.add(symbol);
            }
        }
        !symbols.is_empty()
    }

    /// The evaluator goes through a loop twice, starting from blank values. So does the circuit.
    fn add_first_pass(&mut self, symbols: &[SymbolId]) {
        for &symbol in symbols {
            if self.base.model()[symbol].kind.is_text() {
                self.texts.insert(symbol, vec![(Vec::new(), self.circuit.constant(true))]);
            } else {
                self.levels.insert(symbol, self.circuit.fixed(Tri::No));
            }
        }
        self.is_first_pass = true;
        for &symbol in symbols {
            self.add(symbol);
        }
        self.is_first_pass = false;
    }

    fn add(&mut self, symbol: SymbolId) {
        let definition = &self.base.model()[symbol];
        let level = match definition.role {
            Role::Gate(expr) => self.expr(expr),
            Role::Choice(choice) => self.mode(choice),
            Role::Pick(choice) => self.pick(choice),
            Role::Named if definition.kind.is_logic() => self.option(symbol),
            Role::Named if definition.kind.is_text() => return self.text_option(symbol),
            Role::Named | Role::Constant => return,
        };
        self.levels.insert(symbol, level);
    }
}
