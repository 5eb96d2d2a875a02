//! The evaluator as a circuit, whose inputs are the edits that the user could make: expressions and visibility.

use batsat::Lit;
use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Circuit, Level};
use crate::kconfig::eval::{Config, Edit, number};
use crate::kconfig::model::{ChoiceId, Expr, ExprId, Kind, Relation, SymbolId, Tri};

/// A value, and the condition under which the symbol has it.
pub type Case = (Vec<u8>, Lit);

pub struct Encoder<'a> {
    pub base: &'a Config,
    pub circuit: Circuit,
    /// Every edit that the circuit knows, with the input that makes it.
    pub edits: Vec<(Edit, Lit)>,
    pub(super) texts: FxHashMap<SymbolId, Vec<Case>>,
    /// Whether each string or number is part of the configuration.
    pub(super) present: FxHashMap<SymbolId, Lit>,
    /// The values worth giving to each string or number.
    pub(super) candidates: FxHashMap<SymbolId, Vec<Vec<u8>>>,
    pub(super) levels: FxHashMap<SymbolId, Level>,
    pub(super) picked: FxHashMap<SymbolId, Lit>,
    pub(super) pick_edits: FxHashMap<ChoiceId, Vec<Lit>>,
    pub(super) covered: FxHashSet<SymbolId>,
    /// True during a loop's preliminary pass, whose values are unconstrained.
    pub(super) is_first_pass: bool,
    /// The inputs made in such a pass, which the second pass shares.
    loop_inputs: FxHashMap<Edit, Lit>,
}

impl<'a> Encoder<'a> {
    pub fn new(base: &'a Config, circuit: Circuit, candidates: FxHashMap<SymbolId, Vec<Vec<u8>>>) -> Self {
        Self {
            base,
            circuit,
            candidates,
            edits: Vec::new(),
            texts: FxHashMap::default(),
            present: FxHashMap::default(),
            levels: FxHashMap::default(),
            picked: FxHashMap::default(),
            pick_edits: FxHashMap::default(),
            covered: FxHashSet::default(),
            is_first_pass: false,
            loop_inputs: FxHashMap::default(),
        }
    }

    /// A symbol outside the circuit keeps its current value.
    pub fn level(&self, symbol: SymbolId) -> Level {
        self.levels.get(&symbol).copied().unwrap_or_else(|| self.circuit.fixed(self.base.tri(symbol)))
    }

    pub(super) fn require_any(&mut self, literals: &[Lit]) {
        if !self.is_first_pass {
            self.circuit.require_any(literals);
        }
    }

    pub(super) fn has_modules(&self) -> Lit {
        self.base.model().modules.map_or(self.circuit.constant(false), |modules| self.level(modules).on)
    }

    pub(super) fn is_two_valued(&self, symbol: SymbolId) -> Lit {
        if self.base.model()[symbol].kind == Kind::Tristate { !self.has_modules() } else { self.circuit.constant(true) }
    }

    pub(super) fn expr(&mut self, expr: ExprId) -> Level {
        let exprs = &self.base.model().exprs;
        match exprs[expr] {
            Expr::Symbol(symbol) => self.level(symbol),
            Expr::IfModules => Level { on: self.has_modules(), yes: self.circuit.constant(false) },
            Expr::Not(inner) => !self.expr(inner),
            whole @ (Expr::And(list) | Expr::Or(list)) => {
                let levels: Vec<Level> = exprs.operands(list).iter().map(|&term| self.expr(term)).collect();
                if matches!(whole, Expr::And(_)) { self.circuit.lowest(&levels) } else { self.circuit.highest(&levels) }
            }
            Expr::Compare(relation, left, right) => Level::two_valued(self.comparison(relation, left, right)),
        }
    }

    pub(super) fn visibility(&mut self, symbol: SymbolId) -> Level {
        let model = self.base.model();
        let prompts: Vec<Level> = model.prompt_nodes(symbol).map(|node| self.expr(model[node].visible)).collect();
        let mut level = self.circuit.highest(&prompts);
        if let Some(choice) =
            model.choice_of(symbol).filter(|choice| choice.has_mode && model[symbol].kind == Kind::Tristate)
        {
            level = self.circuit.either(self.level(choice.symbol).yes, Level::two_valued(level.yes), level);
        }
        self.circuit.promoted_if(self.is_two_valued(symbol), level)
    }

    /// Inputs for these edits, of which at most one is made, and only while `possible` holds.
    pub(super) fn offer(&mut self, edits: impl Iterator<Item = Edit>, possible: Lit) -> Vec<Lit> {
        let mut inputs = Vec::new();
        for edit in edits {
            let input = match self.loop_inputs.remove(&edit) {
                Some(input) => input,
                None if possible == self.circuit.constant(false) && !self.is_first_pass => possible,
                None => {
                    let input = self.circuit.input();
                    if self.is_first_pass {
                        self.loop_inputs.insert(edit.clone(), input);
                    }
                    self.edits.push((edit, input));
                    input
                }
            };
            self.require_any(&[!input, possible]);
            inputs.push(input);
        }
        self.circuit.require_at_most_one(&inputs);
        inputs
    }

    pub fn cases(&mut self, symbol: SymbolId) -> Vec<Case> {
        if self.base.model()[symbol].kind.is_logic() {
            let level = self.level(symbol);
            return Tri::ALL.map(|value| (value.as_str().into(), self.circuit.is(level, value))).to_vec();
        }
        self.texts
            .get(&symbol)
            .cloned()
            .unwrap_or_else(|| vec![(self.base.text(symbol).to_vec(), self.circuit.constant(true))])
    }

    fn comparison(&mut self, relation: Relation, left: SymbolId, right: SymbolId) -> Lit {
        let lefts = self.cases(left);
        let rights = self.cases(right);
        let mut ways = Vec::new();
        for (left_text, when) in &lefts {
            let holds = |(text, _): &&Case| {
                relation.holds(number::compare(self.base.model(), (left, left_text), (right, text)))
            };
            let fitting: Vec<Lit> = rights.iter().filter(holds).map(|&(_, when)| when).collect();
            let terms = [*when, self.circuit.or(&fitting)];
            ways.push(self.circuit.and(&terms));
        }
        self.circuit.or(&ways)
    }
}
