//! What each symbol's value is computed from.

use super::{Expr, ExprId, Model, Role, SymbolId};

/// Why one symbol reads another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Read {
    Dependency,
    Prompt,
    Default,
    RangeCondition,
    Selector,
    SelectCondition,
    Implier,
    Choice,
    /// A range's bound, or a choice's default that is not a member. Tools let these form loops.
    Unchecked,
}

impl Model {
    /// Calls `visit` with everything that `symbol` reads, and the term that names it, if one does.
    /// That every tristate reads the modules symbol is left out.
    pub fn for_each_read(&self, symbol: SymbolId, mut visit: impl FnMut(SymbolId, Read, Option<ExprId>)) {
        let visit = &mut visit;
        match self[symbol].role {
            Role::Constant => {}
            Role::Gate(expr) => self.reads_in(expr, Read::Dependency, visit),
            Role::Choice(_) => self.prompt_reads(symbol, visit),
            Role::Pick(id) => {
                let choice = &self[id];
                if choice.has_mode {
                    visit(choice.symbol, Read::Choice, None);
                }
                for &member in &choice.candidates {
                    self.prompt_reads(member, visit);
                }
                for default in &self.defaults[choice.symbol] {
                    self.reads_in(default.guard.active, Read::Default, visit);
                    if let Expr::Symbol(target) = self.exprs[default.value]
                        && !self.is_candidate(id, target)
                    {
                        visit(target, Read::Unchecked, None);
                    }
                }
            }
            Role::Named => self.option_reads(symbol, visit),
        }
    }

    fn option_reads(&self, symbol: SymbolId, visit: &mut impl FnMut(SymbolId, Read, Option<ExprId>)) {
        self.reads_in(self[symbol].direct, Read::Dependency, visit);
        self.prompt_reads(symbol, visit);
        for default in &self.defaults[symbol] {
            self.reads_in(default.guard.active, Read::Default, visit);
            self.reads_in(default.value, Read::Default, visit);
        }
        for range in &self.ranges[symbol] {
            self.reads_in(range.guard.active, Read::RangeCondition, visit);
            visit(range.low, Read::Unchecked, None);
            visit(range.high, Read::Unchecked, None);
        }
        if let Some(choice) = self.choice_of(symbol) {
            return visit(choice.pick, Read::Choice, None);
        }
        for force in &self.forced_by[symbol] {
            visit(force.by, if force.is_select { Read::Selector } else { Read::Implier }, None);
            self.reads_in(force.guard.active, Read::SelectCondition, visit);
        }
    }

    fn prompt_reads(&self, symbol: SymbolId, visit: &mut impl FnMut(SymbolId, Read, Option<ExprId>)) {
        for node in self.prompt_nodes(symbol) {
            self.reads_in(self[node].visible, Read::Prompt, visit);
        }
    }

    fn reads_in(&self, expr: ExprId, read: Read, visit: &mut impl FnMut(SymbolId, Read, Option<ExprId>)) {
        self.exprs.for_each_leaf(expr, &mut |term| match self.exprs[term] {
            Expr::Symbol(symbol) => visit(symbol, read, Some(term)),
            Expr::Compare(_, left, right) => {
                visit(left, read, Some(term));
                visit(right, read, Some(term));
            }
            _ => {
                if let Some(modules) = self.modules {
                    visit(modules, read, Some(term));
                }
            }
        });
    }

    pub fn for_each_symbol_in(&self, expr: ExprId, mut visit: impl FnMut(SymbolId)) {
        self.reads_in(expr, Read::Dependency, &mut |symbol, _, _| visit(symbol));
    }

    /// The conjuncts of `expr` as written, with those inherited from enclosing blocks first.
    pub fn conjuncts(&self, expr: ExprId) -> Vec<ExprId> {
        let mut found = Vec::new();
        let mut waiting = vec![expr];
        while let Some(term) = waiting.pop() {
            match self.exprs[term] {
                _ if term == ExprId::ALWAYS => {}
                Expr::And(list) => waiting.extend(self.exprs.operands(list).iter().rev()),
                Expr::Symbol(symbol) => match self[symbol].role {
                    Role::Gate(inner) => waiting.push(inner),
                    _ => found.push(term),
                },
                _ => found.push(term),
            }
        }
        found
    }
}
