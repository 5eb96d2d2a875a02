//! Which options a config for real hardware can have: not another architecture's, and not broken ones.
//!
//! Each symbol gets a lower and an upper bound, in evaluation order. The bounds are generous, so an option that is
//! called unavailable really is.

use crate::kconfig::model::{Expr, ExprId, Kind, Model, Relation, Role, SymbolId, Tri};
use crate::reason::conventions::is_build_test_switch;

#[derive(Clone, Copy)]
struct Bounds {
    low: Tri,
    high: Tri,
}

impl Bounds {
    const ANY: Self = Self { low: Tri::No, high: Tri::Yes };

    fn exactly(value: Tri) -> Self {
        Self { low: value, high: value }
    }

    fn and(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    fn or(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    fn not(self) -> Self {
        Self { low: !self.high, high: !self.low }
    }
}

pub struct Available<'a> {
    model: &'a Model,
    bounds: Vec<Bounds>,
}

pub fn available_symbols(model: &Model) -> Available<'_> {
    let initial = |symbol: SymbolId| match model[symbol].role {
        _ if symbol <= SymbolId::YES => Bounds::exactly(Tri::ALL[symbol.index()]),
        Role::Named if model[symbol].kind == Kind::Unknown => Bounds::exactly(Tri::No),
        _ => Bounds::ANY,
    };
    let mut available = Available { model, bounds: model.symbol_ids().map(initial).collect() };
    for &symbol in &model.order {
        available.bounds[symbol.index()] = available.of_symbol(symbol);
    }
    available
}

impl Available<'_> {
    pub fn has(&self, symbol: SymbolId) -> bool {
        let model = self.model;
        if is_build_test_switch(model, symbol) {
            model.prompt_node(symbol).is_some()
        } else if model.is_option(symbol) && model[symbol].kind.is_logic() {
            self.bounds[symbol.index()].high.is_on()
        } else {
            model.definitions[symbol].iter().any(|&node| self.holds(model[node].depends))
        }
    }

    /// Whether the condition may be met.
    pub fn holds(&self, expr: ExprId) -> bool {
        self.of_expr(expr).high.is_on()
    }

    fn of_symbol(&self, symbol: SymbolId) -> Bounds {
        let model = self.model;
        match model[symbol].role {
            Role::Gate(expr) => self.of_expr(expr),
            Role::Named if is_build_test_switch(model, symbol) => Bounds::exactly(Tri::No),
            Role::Named if model[symbol].kind.is_logic() => self.of_option(symbol),
            _ => self.bounds[symbol.index()],
        }
    }

    fn of_option(&self, symbol: SymbolId) -> Bounds {
        let model = self.model;
        let may_be_set = match model[symbol].member_of {
            Some(_) => model.definitions[symbol].iter().any(|&node| self.holds(model[node].depends)),
            None => model.prompt_nodes(symbol).any(|node| self.holds(model[node].visible)),
        };
        let mut bounds = if may_be_set { Bounds::ANY } else { self.of_defaults(symbol) };
        for force in &model.forced_by[symbol] {
            let strength = self.bounds[force.by.index()].and(self.of_expr(force.guard.active));
            let is_certain = force.is_select && model[symbol].member_of.is_none();
            bounds = bounds.or(if is_certain { strength } else { strength.and(Bounds::ANY) });
        }
        // Without modules, and in a bool, m counts as y.
        Bounds { high: bounds.high.promoted_if(true), ..bounds }
    }

    /// The first default whose condition holds is the one that applies.
    fn of_defaults(&self, symbol: SymbolId) -> Bounds {
        let mut bounds = Bounds { low: Tri::Yes, high: Tri::No };
        for default in &self.model.defaults[symbol] {
            let active = self.of_expr(default.guard.active);
            if !active.high.is_on() {
                continue;
            }
            let value = self.of_expr(default.value).and(active);
            bounds = Bounds { low: bounds.low.min(value.low), high: bounds.high.max(value.high) };
            if active.low.is_on() {
                return bounds;
            }
        }
        Bounds { low: Tri::No, ..bounds }
    }

    fn of_expr(&self, expr: ExprId) -> Bounds {
        let exprs = &self.model.exprs;
        // Another compiler may answer otherwise.
        if exprs.probe(expr).is_some() {
            return Bounds::ANY;
        }
        let operands = |list| exprs.operands(list).iter().map(|&term| self.of_expr(term));
        match exprs[expr] {
            Expr::Symbol(symbol) => self.bounds[symbol.index()],
            Expr::Not(inner) => self.of_expr(inner).not(),
            Expr::And(list) => operands(list).fold(Bounds::exactly(Tri::Yes), Bounds::and),
            Expr::Or(list) => operands(list).fold(Bounds::exactly(Tri::No), Bounds::or),
            Expr::Compare(Relation::Equal, symbol, SymbolId::YES | SymbolId::MODULE)
                if symbol > SymbolId::YES
                    && !self.model[symbol].kind.is_text()
                    && !self.bounds[symbol.index()].high.is_on() =>
            {
                Bounds::exactly(Tri::No)
            }
            Expr::Compare(..) | Expr::IfModules => Bounds::ANY,
        }
    }
}
