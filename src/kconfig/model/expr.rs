//! Expressions, kept as they were written.

use std::cmp::Ordering;
use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::{ExprId, Location, Span, SymbolId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Relation {
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    pub fn as_str(self) -> &'static str {
        ["=", "!=", "<", "<=", ">", ">="][self as usize]
    }
}

/// `And` and `Or` hold lists, so an expression is only as deep as its parentheses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Expr {
    Symbol(SymbolId),
    /// `m` in a condition: m while modules are enabled, else n.
    IfModules,
    Not(ExprId),
    And(Span),
    Or(Span),
    Compare(Relation, SymbolId, SymbolId),
}

/// The command behind a term that a macro produced.
#[derive(Debug, Serialize, Deserialize)]
pub struct Probe {
    pub written: Box<[u8]>,
    pub command: Box<[u8]>,
    /// Commands were not to be run, and the term counts as n or empty.
    pub skipped: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Exprs {
    terms: Vec<Expr>,
    operands: Vec<ExprId>,
    /// The first term of each statement, in order.
    origins: Vec<(ExprId, Location)>,
    /// In order of term.
    probes: Vec<(ExprId, Probe)>,
}

impl Index<ExprId> for Exprs {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.terms[id.index()]
    }
}

impl Exprs {
    pub fn new() -> Self {
        Self { terms: vec![Expr::Symbol(SymbolId::YES)], operands: Vec::new(), origins: Vec::new(), probes: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.terms.len()
    }

    /// A measure of the memory in use, in terms.
    pub fn size(&self) -> usize {
        self.terms.len() + self.operands.len() / 4
    }

    pub fn add(&mut self, term: Expr) -> ExprId {
        self.terms.push(term);
        ExprId::new(self.terms.len() - 1)
    }

    pub fn replace(&mut self, term: ExprId, with: Expr) {
        self.terms[term.index()] = with;
    }

    pub fn operands(&self, list: Span) -> &[ExprId] {
        list.of(&self.operands)
    }

    /// The conjunction of those that are not `ALWAYS`.
    #[inline]
    pub fn all(&mut self, terms: &[ExprId]) -> ExprId {
        let mut real = terms.iter().copied().filter(|&term| term != ExprId::ALWAYS);
        let Some(first) = real.next() else { return ExprId::ALWAYS };
        let Some(second) = real.next() else { return first };
        let start = self.operands.len() as u32;
        self.operands.extend([first, second].into_iter().chain(real));
        self.add(Expr::And(Span { start, end: self.operands.len() as u32 }))
    }

    pub fn any(&mut self, terms: &[ExprId]) -> ExprId {
        if let [only] = terms {
            return *only;
        }
        let list = Span::append(&mut self.operands, terms);
        self.add(Expr::Or(list))
    }

    /// Terms added from now on were written at `at`.
    pub fn begin_statement(&mut self, at: Location) {
        self.origins.push((ExprId::new(self.terms.len()), at));
    }

    /// Where a term from a file was written.
    pub fn origin(&self, term: ExprId) -> Option<Location> {
        let after = self.origins.partition_point(|&(first, _)| first <= term);
        after.checked_sub(1).map(|index| self.origins[index].1)
    }

    /// `term` must be the newest.
    pub fn set_probe(&mut self, term: ExprId, probe: Probe) {
        self.probes.push((term, probe));
    }

    pub fn probe(&self, term: ExprId) -> Option<&Probe> {
        self.probes.binary_search_by_key(&term, |&(id, _)| id).ok().map(|index| &self.probes[index].1)
    }

    pub fn has_skipped_probes(&self) -> bool {
        self.probes.iter().any(|(_, probe)| probe.skipped)
    }

    /// Calls `visit` with each term that has no operands.
    #[inline(always)]
    pub fn for_each_leaf(&self, expr: ExprId, visit: &mut impl FnMut(ExprId)) {
        match self[expr] {
            Expr::Not(_) | Expr::And(_) | Expr::Or(_) => self.for_each_leaf_below(expr, visit),
            _ => visit(expr),
        }
    }

    /// The recursive part, kept apart so that the usual single term needs no call.
    fn for_each_leaf_below(&self, expr: ExprId, visit: &mut impl FnMut(ExprId)) {
        match self[expr] {
            Expr::Not(inner) => self.for_each_leaf(inner, visit),
            Expr::And(list) | Expr::Or(list) => {
                for &term in self.operands(list).iter() {
                    self.for_each_leaf(term, visit);
                }
            }
            _ => {}
        }
    }

    /// Calls `visit` with each operand of the outermost `&&`s.
    pub fn for_each_conjunct(&self, expr: ExprId, visit: &mut impl FnMut(ExprId)) {
        match self[expr] {
            Expr::And(list) => self.operands(list).iter().for_each(|&term| self.for_each_conjunct(term, visit)),
            _ if expr == ExprId::ALWAYS => {}
            _ => visit(expr),
        }
    }
}
