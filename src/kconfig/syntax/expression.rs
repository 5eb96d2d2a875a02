//! Expressions.

use super::Parsed;
use super::lexer::{Reader, TokenKind};
use crate::kconfig::limits::{EXPRESSION_DEPTH, TREE_PARTS};
use crate::kconfig::model::{Expr, ExprId, Exprs, Probe, Relation, Role, SymbolId};

#[derive(Clone, Copy)]
struct Context {
    /// In a condition, `m` also requires modules to be enabled.
    is_condition: bool,
    depth: usize,
}

impl Reader<'_, '_, '_> {
    pub(super) fn condition(&mut self) -> Parsed<ExprId> {
        self.expression(true)
    }

    pub(super) fn value(&mut self) -> Parsed<ExprId> {
        self.expression(false)
    }

    fn expression(&mut self, is_condition: bool) -> Parsed<ExprId> {
        let at = self.at();
        self.parser.model.exprs.begin_statement(at);
        self.whole(Context { is_condition, depth: 0 })
    }

    /// An optional `if` and its condition, which end the line.
    #[inline]
    pub(super) fn trailing_condition(&mut self) -> Parsed<ExprId> {
        let mut condition = ExprId::ALWAYS;
        if self.is_keyword("if") {
            self.advance()?;
            condition = self.condition()?;
        }
        self.end_of_line().map(|()| condition)
    }

    fn whole(&mut self, context: Context) -> Parsed<ExprId> {
        let first = self.conjunction(context)?;
        if self.token.kind == TokenKind::Or { self.joined(first, context) } else { Ok(first) }
    }

    fn conjunction(&mut self, context: Context) -> Parsed<ExprId> {
        let first = self.factor(context)?;
        if self.token.kind == TokenKind::And { self.joined(first, context) } else { Ok(first) }
    }

    /// `first`, and the operands joined to it by the current token, which is `||` or the tighter `&&`.
    fn joined(&mut self, first: ExprId, context: Context) -> Parsed<ExprId> {
        let operator = self.token.kind;
        let start = self.parser.operands.len();
        self.parser.operands.push(first);
        while self.token.kind == operator {
            self.advance()?;
            let operand = if operator == TokenKind::Or { self.conjunction(context)? } else { self.factor(context)? };
            self.parser.operands.push(operand);
        }
        let exprs = &mut self.parser.model.exprs;
        let operands = &self.parser.operands[start..];
        let joined = if operator == TokenKind::Or { exprs.any(operands) } else { exprs.all(operands) };
        self.parser.operands.truncate(start);
        Ok(joined)
    }

    fn factor(&mut self, context: Context) -> Parsed<ExprId> {
        if context.depth > EXPRESSION_DEPTH {
            return Err(self.fault(format!("the expression is nested deeper than the limit of {EXPRESSION_DEPTH}")));
        }
        self.check_size()?;
        let inner = Context { depth: context.depth + 1, ..context };
        match self.token.kind {
            TokenKind::Not => {
                self.advance()?;
                let operand = self.factor(inner)?;
                Ok(self.parser.model.exprs.add(Expr::Not(operand)))
            }
            TokenKind::Open => {
                self.advance()?;
                let expr = self.whole(inner)?;
                if self.token.kind != TokenKind::Close {
                    return Err(self.unexpected("`)`"));
                }
                self.advance().map(|()| expr)
            }
            _ => self.leaf(context),
        }
    }

    fn leaf(&mut self, context: Context) -> Parsed<ExprId> {
        let mut probe = self.probe();
        let left = self.operand()?;
        let term = match self.token.kind {
            TokenKind::Relation(relation) => {
                self.advance()?;
                probe = probe.or(self.probe());
                Expr::Compare(relation, left, self.operand()?)
            }
            _ if left == SymbolId::MODULE && context.is_condition => Expr::IfModules,
            _ => Expr::Symbol(left),
        };
        let term = self.parser.model.exprs.add(term);
        if let Some(probe) = probe {
            self.parser.model.exprs.set_probe(term, probe);
        }
        Ok(term)
    }

    #[inline]
    fn probe(&self) -> Option<Probe> {
        const MAX_COMMAND_BYTES: usize = 4096;
        let command = self.token.command.as_ref()?;
        // The text is only for display, and one long command may produce any number of terms.
        let text = &command.text[..command.text.len().min(MAX_COMMAND_BYTES)];
        Some(Probe { written: self.token.written.into(), command: text.into(), skipped: command.skipped })
    }

    /// A symbol or a constant.
    pub(super) fn operand(&mut self) -> Parsed<SymbolId> {
        let role = match self.token.kind {
            TokenKind::Quoted => Role::Constant,
            TokenKind::Word | TokenKind::Expanded if !self.is_keyword("if") => Role::Named,
            _ => return Err(self.unexpected("a symbol or a value")),
        };
        let symbol = self.parser.model.intern(&self.token.text, role);
        self.advance().map(|()| symbol)
    }

    pub(super) fn symbol_name(&mut self) -> Parsed<SymbolId> {
        if !matches!(self.token.kind, TokenKind::Word | TokenKind::Expanded) {
            return Err(self.unexpected("the name of a symbol"));
        }
        self.operand()
    }

    #[inline]
    pub(super) fn check_size(&self) -> Parsed<()> {
        let model = &self.parser.model;
        let draft = &self.parser.draft;
        // An entry or attribute takes several times the memory of a term.
        if model.exprs.size() + 4 * (model.nodes.len() + draft.attributes()) > TREE_PARTS {
            return Err(self.fault("the tree has more entries, attributes and terms than the limit allows"));
        }
        Ok(())
    }
}

/// A condition that is y when `expr` is off (or on, if `off` is false), where each symbol at m counts as on.
pub fn two_valued(exprs: &mut Exprs, expr: ExprId, off: bool) -> ExprId {
    let against_n = if off { Relation::Equal } else { Relation::Unequal };
    match exprs[expr] {
        Expr::Symbol(symbol) => exprs.add(Expr::Compare(against_n, symbol, SymbolId::NO)),
        Expr::IfModules => exprs.add(Expr::Compare(against_n, SymbolId::MODULE, SymbolId::NO)),
        Expr::Not(inner) => two_valued(exprs, inner, !off),
        Expr::Compare(..) if off => exprs.add(Expr::Not(expr)),
        Expr::Compare(..) => expr,
        whole @ (Expr::And(list) | Expr::Or(list)) => {
            let mut terms = exprs.operands(list).to_vec();
            for term in terms.iter_mut() {
                *term = two_valued(exprs, *term, off);
            }
            if matches!(whole, Expr::And(_)) == off { exprs.any(&terms) } else { exprs.all(&terms) }
        }
    }
}
