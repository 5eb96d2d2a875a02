//! What keeps a symbol from a value, followed down to the root causes.

use rustc_hash::FxHashSet;

use super::cause::{ForceKind, active_forces};
use super::obstacle::Refusal;
use super::steps::{Detail, Mismatch, Need, Reason, Standing, Step};
use super::terms::{failing_terms, is_choice_mode, is_literal, is_written_literal, nearest_prompt, satisfying_level};
use super::toolchain::VersionMismatch;
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{Expr, ExprId, Force, Kind, NodeId, Relation, Role, SymbolId, Tri};
use crate::reason::bound::Bound;

/// Limits that keep an explanation readable. Its links lead to the rest.
const MAX_DEPTH: usize = 12;
const MAX_BRANCHES: usize = 6;
const MAX_STEPS: usize = 150;

/// Collects the steps of an explanation.
pub struct Blockers<'a> {
    config: &'a Config,
    pub steps: Vec<Step>,
    /// Each symbol whose reasons have been given, and whether they were for raising it.
    explained: FxHashSet<(SymbolId, bool)>,
    /// If set, says which blockers no edit removes. The others are left out.
    is_fixed: Option<&'a mut dyn FnMut(Blocker, Bound) -> bool>,
}

#[derive(Clone, Copy)]
pub enum Blocker {
    Term(ExprId),
    Symbol(SymbolId),
}

impl<'a> Blockers<'a> {
    pub fn new(config: &'a Config) -> Self {
        Self { config, steps: Vec::new(), explained: FxHashSet::default(), is_fixed: None }
    }

    /// Where some blockers are fixed, leaves out the others.
    pub fn only(self, is_fixed: &'a mut dyn FnMut(Blocker, Bound) -> bool) -> Self {
        Self { is_fixed: Some(is_fixed), ..self }
    }

    pub fn push(&mut self, depth: usize, reason: Reason) {
        self.steps.push(Step { depth, reason });
    }

    fn narrowed<T: Copy>(&mut self, items: Vec<T>, bound: Bound, blocker: impl Fn(T) -> Blocker) -> Vec<T> {
        let Some(is_fixed) = &mut self.is_fixed else { return items };
        let fixed: Vec<T> = items.iter().copied().filter(|&item| is_fixed(blocker(item), bound)).collect();
        if fixed.is_empty() { items } else { fixed }
    }

    /// Adds that the symbol cannot have this value, and why.
    pub fn refusal(&mut self, symbol: SymbolId, wanted: &Value) {
        let config = self.config;
        let start = self.steps.len();
        self.push(0, Reason::CannotBe(symbol, wanted.clone()));
        let lacks_modules = *wanted == Value::Tri(Tri::Module) && config.is_two_valued(symbol);
        match (wanted, nearest_prompt(config, symbol, Bound::ON)) {
            (Value::Tri(level), _) if !self.is_exclusive_member(symbol) && !lacks_modules => {
                self.reasons(1, symbol, Bound::toward(config.tri(symbol), *level));
            }
            (Value::Text(_), Some(node)) => self.prompt(1, node, Bound::ON),
            _ => {}
        }
        if self.steps.len() == start + 1 {
            self.steps[start].reason = Reason::Refused(Refusal::new(config, symbol, wanted));
        }
    }

    /// Adds the symbol's value, and the probe behind it if there is one.
    pub fn value(&mut self, depth: usize, symbol: SymbolId) {
        let config = self.config;
        let model = config.model();
        self.push(depth, Reason::Value(symbol));
        // A probe that keeps a bool off is named among its blockers.
        let has_value = config.tri(symbol).is_on() || model[symbol].kind.is_text();
        let is_set = config.state(symbol).visible.is_on() && config.user_value(symbol).is_some();
        if let Some(default) = config.active_default(symbol)
            && has_value
            && !is_set
            && model.exprs.probe(default.value).is_some()
        {
            self.push(depth + 1, Reason::ProbedValue(default.value));
        }
    }

    fn is_exclusive_member(&self, symbol: SymbolId) -> bool {
        self.config.model()[symbol].member_of.is_some() && self.config.state(symbol).visible == Tri::Yes
    }

    /// Adds a step about a symbol that does not meet the bound, and under it the reasons.
    fn symbol(&mut self, depth: usize, symbol: SymbolId, bound: Bound, reason: impl FnOnce(Standing) -> Reason) {
        let config = self.config;
        let standing = if config.model()[symbol].kind == Kind::Unknown {
            Standing::Undefined
        } else if self.is_exclusive_member(symbol) {
            Standing::Member
        } else if config.allowed(symbol).into_iter().any(|value| bound.admits(value)) {
            Standing::Changeable
        } else if depth >= MAX_DEPTH || self.steps.len() >= MAX_STEPS {
            Standing::NotFollowed
        } else if self.explained.insert((symbol, matches!(bound, Bound::AtLeast(_)))) {
            Standing::ExplainedBelow
        } else {
            Standing::ExplainedAbove
        };
        self.push(depth, reason(standing));
        if standing == Standing::ExplainedBelow {
            self.reasons(depth + 1, symbol, bound);
        }
    }

    /// Adds why the user cannot bring the symbol within the bound.
    pub fn reasons(&mut self, depth: usize, symbol: SymbolId, bound: Bound) {
        let config = self.config;
        if config.model()[symbol].kind.is_text() {
            return self.push(depth, Reason::NotLogic);
        }
        match bound.for_conditions(config.is_two_valued(symbol)) {
            needed @ Bound::AtLeast(_) => match nearest_prompt(config, symbol, needed) {
                Some(node) => self.prompt(depth, node, needed),
                None => self.unprompted(depth, symbol, needed),
            },
            Bound::AtMost(level) => self.kept_on(depth, symbol, level),
        }
    }

    /// Adds why a prompt is not shown, or only up to m.
    pub fn prompt(&mut self, depth: usize, node: NodeId, bound: Bound) {
        let model = self.config.model();
        let dependencies = model.conjuncts(model[node].depends);
        let failing = failing_terms(self.config, model[node].visible, bound);
        for term in self.narrowed(failing, bound, Blocker::Term).into_iter().take(2 * MAX_BRANCHES) {
            let is_dependency = dependencies.contains(&term) || is_choice_mode(model, term);
            self.term(depth, if is_dependency { Need::Dependency } else { Need::Prompt }, term, bound);
        }
    }

    /// Adds why the dependencies of a symbol fall short of what selects it.
    pub fn dependencies(&mut self, depth: usize, symbol: SymbolId) {
        let config = self.config;
        let model = config.model();
        let bound = Bound::AtLeast(config.state(symbol).floor).for_conditions(config.is_two_valued(symbol));
        let terms =
            model.definitions[symbol].iter().flat_map(|&node| failing_terms(config, model[node].depends, bound));
        self.terms(depth, Need::Dependency, terms, bound);
    }

    fn terms(&mut self, depth: usize, need: Need, terms: impl IntoIterator<Item = ExprId>, bound: Bound) {
        for term in terms.into_iter().take(MAX_BRANCHES) {
            self.term(depth, need, term, bound);
        }
    }

    fn unprompted(&mut self, depth: usize, symbol: SymbolId, bound: Bound) {
        let config = self.config;
        let model = config.model();
        self.push(depth, Reason::NoPrompt(symbol));

        let mut unmet = Vec::new();
        if !bound.admits(config.eval(model[symbol].direct)) {
            let definitions = model.definitions[symbol].iter();
            let mut failing = definitions.map(|&node| failing_terms(config, model[node].depends, bound));
            unmet = failing.find(|terms| !terms.is_empty()).unwrap_or_default();
        }
        // Dependencies that edits can meet are not why something is impossible: its defaults and selectors are.
        if let Some(is_fixed) = &mut self.is_fixed {
            unmet.retain(|&term| is_fixed(Blocker::Term(term), bound));
        }
        if !unmet.is_empty() {
            return self.terms(depth, Need::Dependency, unmet, bound);
        }

        for default in model.defaults[symbol].iter().take(MAX_BRANCHES) {
            let applies = config.eval(default.guard.active).is_on();
            let is_too_low = is_written_literal(model, default.value) && !bound.admits(config.eval(default.value));
            if !is_too_low {
                let mut terms = failing_terms(config, default.guard.active, bound);
                terms.extend(failing_terms(config, default.value, bound));
                let terms = self.narrowed(terms, bound, Blocker::Term);
                self.terms(depth, Need::Default, terms, bound);
            } else if applies {
                self.push(depth, Reason::DefaultApplies(*default));
            }
            if applies {
                break;
            }
        }
        // Of many selectors, no one is the reason.
        if model.forced_by[symbol].len() <= 2 {
            for force in &model.forced_by[symbol] {
                if bound.admits(config.tri(force.by)) {
                    let terms = failing_terms(config, force.guard.active, bound);
                    self.terms(depth, Need::Select(force.by), terms, bound);
                } else {
                    self.symbol(depth, force.by, bound, |standing| Reason::IdleSelector(force.by, standing));
                }
            }
        }
    }

    fn kept_on(&mut self, depth: usize, symbol: SymbolId, level: Tri) {
        let config = self.config;
        let model = config.model();
        let bound = Bound::AtMost(level);
        self.forces(depth, symbol, ForceKind::Select, level);
        if config.state(symbol).visible.is_on() {
            return;
        }
        self.forces(depth, symbol, ForceKind::Imply, level);

        let Some(default) = config.active_default(symbol) else { return };
        if config.eval(default.value).min(config.eval(default.guard.active)) <= level {
            return;
        }
        self.push(depth, Reason::FollowsDefault(symbol, *default));
        if let Some(node) = nearest_prompt(config, symbol, Bound::ON) {
            return self.prompt(depth, node, Bound::ON);
        }
        for expr in [default.value, default.guard.written] {
            if !matches!(model.exprs[expr], Expr::Symbol(value) if is_literal(model, value)) {
                self.term(depth, Need::NoDefault, expr, bound);
            }
        }
    }

    fn forces(&mut self, depth: usize, target: SymbolId, kind: ForceKind, level: Tri) {
        let bound = Bound::AtMost(level);
        let forces = active_forces(self.config, target, kind, level);
        let mut forces = self.narrowed(forces, bound, |force: Force| Blocker::Symbol(force.by));
        let rest = forces.split_off(forces.len().min(MAX_BRANCHES));
        for force in forces {
            self.symbol(depth, force.by, bound, |standing| Reason::Forced(force, standing));
        }
        if !rest.is_empty() {
            self.push(depth, Reason::MoreForces(rest));
        }
    }

    /// Adds a term that does not meet the bound, and why it does not.
    fn term(&mut self, depth: usize, need: Need, term: ExprId, bound: Bound) {
        let config = self.config;
        let model = config.model();
        let unmet = |detail| Reason::Unmet { need, term, bound, detail };
        if let Some(probe) = model.exprs.probe(term) {
            self.push(depth, unmet(Detail::Probe));
            if !probe.skipped && !config.eval(term).is_on() {
                self.push(depth + 1, Reason::ProbeFailure(term));
            }
            return self.push(depth + 1, Reason::ProbeCommand(term));
        }
        match model.exprs[term] {
            Expr::Not(inner) => self.term(depth, need, inner, bound.through_not()),
            Expr::IfModules => match model.modules {
                Some(modules) if bound == Bound::ON => {
                    self.symbol(depth, modules, bound, |standing| unmet(Detail::Modules(modules, standing)));
                }
                _ => self.push(depth, unmet(Detail::ModuleOnly)),
            },
            Expr::Symbol(symbol) if is_literal(model, symbol) => self.push(depth, unmet(Detail::Constant)),
            Expr::Symbol(symbol) => {
                let symbol = match model[symbol].role {
                    Role::Gate(inner) => return self.term(depth, need, inner, bound),
                    Role::Pick(choice) => model[choice].symbol,
                    _ => symbol,
                };
                self.symbol(depth, symbol, bound, |standing| unmet(Detail::Symbol(symbol, standing)));
            }
            Expr::Compare(relation, left, right) => {
                let relation = if matches!(bound, Bound::AtLeast(_)) { relation } else { relation.negated() };
                let unmet = |mismatch| unmet(Detail::Comparison(relation, [left, right], mismatch));
                self.comparison(depth, relation, [left, right], unmet);
            }
            whole @ (Expr::And(list) | Expr::Or(list)) => {
                let operands = model.exprs.operands(list).iter().copied();
                let mut failing: Vec<ExprId> =
                    operands.filter(|&operand| !bound.admits(config.eval(operand))).collect();
                if let [only] = failing[..] {
                    return self.term(depth, need, only, bound);
                }
                let needs_all = bound.needs_every_operand(matches!(whole, Expr::And(_)));
                self.push(depth, unmet(if needs_all { Detail::AllOf } else { Detail::OneOf }));
                let rest = failing.split_off(failing.len().min(MAX_BRANCHES));
                self.terms(depth + 1, Need::Operand, failing, bound);
                if !rest.is_empty() {
                    self.push(depth + 1, Reason::MoreOperands(rest));
                }
            }
        }
    }

    fn comparison(
        &mut self,
        depth: usize,
        relation: Relation,
        sides: [SymbolId; 2],
        unmet: impl Fn(Mismatch) -> Reason,
    ) {
        let config = self.config;
        let model = config.model();
        let operands: Vec<SymbolId> = sides.into_iter().filter(|&side| !is_literal(model, side)).collect();
        match operands[..] {
            [] => self.push(depth, unmet(Mismatch::Never)),
            [symbol] if model[symbol].kind.is_logic() => match satisfying_level(config, symbol, relation, sides) {
                Some(wanted) => {
                    let bound = Bound::toward(config.tri(symbol), wanted);
                    self.symbol(depth, symbol, bound, |standing| unmet(Mismatch::Symbol(symbol, standing)));
                }
                None => self.push(depth, unmet(Mismatch::Never)),
            },
            _ => match VersionMismatch::new(config, relation, sides) {
                Some(mismatch) => self.push(depth, unmet(Mismatch::Version(mismatch))),
                None => {
                    self.push(depth, unmet(Mismatch::Operands));
                    for operand in operands {
                        self.value(depth + 1, operand);
                    }
                }
            },
        }
    }
}
