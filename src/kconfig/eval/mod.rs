//! User values in, values and visibility out.

mod choice;
mod compute;
mod edit;
mod fill;
pub mod float;
mod marked_defaults;
mod named;
pub mod number;
mod propagate;
mod reset;
mod stale;
#[cfg(test)]
mod tests;
mod visibility;

use std::fmt;
use std::sync::Arc;

pub use edit::{Edit, Transaction};
pub use fill::{Fill, Odds};
pub use named::NamedEdit;
pub use propagate::Change;
pub use stale::StaleAfterLoad;
pub use visibility::{Listed, Walk};

use super::model::{Expr, ExprId, Kind, Model, SymbolId, Tri};
use super::text::printable;

pub type Text = Arc<[u8]>;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Tri(Tri),
    /// Of a string, int or hex.
    Text(Text),
}

impl Value {
    pub fn text(bytes: &[u8]) -> Self {
        Self::Text(bytes.into())
    }

    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Tri(tri) => tri.as_str().as_bytes(),
            Self::Text(text) => text,
        }
    }

    /// n, for text.
    pub fn tri(&self) -> Tri {
        match self {
            Self::Tri(tri) => *tri,
            Self::Text(_) => Tri::No,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(self.as_bytes()))
    }
}

/// The result of evaluating one symbol, without its text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct State {
    pub value: Tri,
    /// The highest value that the user can give it. n if no prompt is shown.
    pub visible: Tri,
    /// The lowest value that its `select`s allow.
    pub floor: Tri,
    /// The value that its `imply`s suggest.
    pub implied: Tri,
    /// The highest value that its dependencies allow.
    pub direct: Tri,
    /// It gets a line in `.config`.
    pub written: bool,
}

impl State {
    /// A `select` forces it above what its dependencies allow.
    pub fn is_unmet(self) -> bool {
        self.floor > self.direct
    }
}

/// One symbol's user value.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Assigned {
    pub value: Option<Value>,
    /// Assignment order among the members of a choice: higher is later, and 0 is never assigned.
    pub stamp: u32,
}

/// User values and all that follows from them. The computed values are up to date whenever a public method returns.
#[derive(Debug, Clone)]
pub struct Config {
    model: Arc<Model>,
    user_tris: Vec<Option<Tri>>,
    user_texts: Vec<Option<Text>>,
    stamps: Vec<u32>,
    last_stamp: u32,
    states: Vec<State>,
    texts: Vec<Text>,
    /// By choice.
    picks: Vec<Option<SymbolId>>,
    marked: Option<Arc<marked_defaults::MarkedDefaults>>,
}

/// Sets many user values of a [`Config`] at once, for [`Config::rewrite`].
pub struct Rewrite<'a>(&'a mut Config);

impl Rewrite<'_> {
    /// The user values so far. The computed ones are still those from before.
    pub fn config(&self) -> &Config {
        self.0
    }

    /// Does not change the symbol's priority among the members of its choice.
    pub fn set(&mut self, symbol: SymbolId, value: Option<Value>) {
        let stamp = self.0.stamps[symbol.index()];
        self.0.store_assigned(symbol, Assigned { value, stamp });
    }

    /// Gives a member the highest priority in its choice, as the one assigned last.
    pub fn stamp(&mut self, member: SymbolId) {
        self.0.stamps[member.index()] = self.0.next_stamp();
    }
}

impl Config {
    /// Every symbol at its default.
    pub fn new(model: Arc<Model>) -> Self {
        Self::with_values(model, |_| {})
    }

    pub fn with_values(model: Arc<Model>, assign: impl FnOnce(&mut Rewrite)) -> Self {
        let count = model.symbols.len();
        let mut config = Self {
            user_tris: vec![None; count],
            user_texts: vec![None; model.text_symbols.len()],
            stamps: vec![0; count],
            last_stamp: 0,
            states: vec![State::default(); count],
            texts: vec![Text::default(); model.text_symbols.len()],
            picks: vec![None; model.choices.len()],
            marked: None,
            model,
        };
        config.rewrite(assign);
        config
    }

    /// Sets user values without regard to what is visible, then evaluates everything.
    pub fn rewrite(&mut self, assign: impl FnOnce(&mut Rewrite)) {
        assign(&mut Rewrite(self));
        self.evaluate_all();
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn shared_model(&self) -> Arc<Model> {
        Arc::clone(&self.model)
    }

    pub fn state(&self, symbol: SymbolId) -> State {
        self.states[symbol.index()]
    }

    pub fn tri(&self, symbol: SymbolId) -> Tri {
        self.states[symbol.index()].value
    }

    /// The value as comparisons and config files see it.
    pub fn text(&self, symbol: SymbolId) -> &[u8] {
        let model = &self.model;
        match model[symbol].kind {
            Kind::Unknown => model.raw_name(symbol),
            Kind::Bool | Kind::Tristate => self.tri(symbol).as_str().as_bytes(),
            Kind::Int | Kind::Hex | Kind::Float | Kind::String => &self.texts[model[symbol].text_slot as usize],
        }
    }

    pub fn value(&self, symbol: SymbolId) -> Value {
        match &self.model[symbol] {
            text if text.kind.is_text() => Value::Text(self.texts[text.text_slot as usize].clone()),
            _ => Value::Tri(self.tri(symbol)),
        }
    }

    /// The value, or `None` for a string or number that the configuration leaves out.
    pub fn setting(&self, symbol: SymbolId) -> Option<Value> {
        let definition = &self.model[symbol];
        (!definition.kind.is_text() || definition.never_written || self.state(symbol).written)
            .then(|| self.value(symbol))
    }

    pub fn user_value(&self, symbol: SymbolId) -> Option<Value> {
        match &self.model[symbol] {
            text if text.kind.is_text() => self.user_texts[text.text_slot as usize].clone().map(Value::Text),
            _ => self.user_tris[symbol.index()].map(Value::Tri),
        }
    }

    pub fn assigned(&self, symbol: SymbolId) -> Assigned {
        Assigned { value: self.user_value(symbol), stamp: self.stamps[symbol.index()] }
    }

    fn store_assigned(&mut self, symbol: SymbolId, assigned: Assigned) {
        self.stamps[symbol.index()] = assigned.stamp;
        match &self.model[symbol] {
            text if text.kind.is_text() => {
                self.user_texts[text.text_slot as usize] = assigned.value.map(|value| value.as_bytes().into());
            }
            _ => self.user_tris[symbol.index()] = assigned.value.map(|value| value.tri()),
        }
    }

    fn next_stamp(&mut self) -> u32 {
        self.last_stamp += 1;
        self.last_stamp
    }

    pub fn has_modules(&self) -> bool {
        self.model.modules.is_some_and(|modules| self.tri(modules).is_on())
    }

    pub fn eval(&self, expr: ExprId) -> Tri {
        let exprs = &self.model.exprs;
        match exprs[expr] {
            Expr::Symbol(symbol) => self.tri(symbol),
            Expr::IfModules => Tri::Module.min(self.has_modules().into()),
            Expr::Not(inner) => !self.eval(inner),
            Expr::And(list) => {
                let mut lowest = Tri::Yes;
                for &term in exprs.operands(list) {
                    lowest = lowest.min(self.eval(term));
                    if lowest == Tri::No {
                        break;
                    }
                }
                lowest
            }
            Expr::Or(list) => highest(exprs.operands(list).iter().map(|&term| self.eval(term))),
            Expr::Compare(relation, left, right) => {
                let order = number::compare(&self.model, (left, self.text(left)), (right, self.text(right)));
                relation.holds(order).into()
            }
        }
    }

    /// The options that a `select` forces above what their dependencies allow.
    pub fn unmet(&self) -> impl Iterator<Item = SymbolId> {
        self.states.iter().enumerate().filter(|(_, state)| state.is_unmet()).map(|(index, _)| SymbolId::new(index))
    }
}

/// The positions at which two tables of the same length differ.
fn differing<'a, T>(ours: &'a [T], theirs: &'a [T], differ: impl Fn(&T, &T) -> bool) -> impl Iterator<Item = usize> {
    ours.iter().zip(theirs).enumerate().filter(move |(_, (ours, theirs))| differ(ours, theirs)).map(|(index, _)| index)
}

fn highest(values: impl Iterator<Item = Tri>) -> Tri {
    let mut highest = Tri::No;
    for value in values {
        highest = highest.max(value);
        if highest == Tri::Yes {
            break;
        }
    }
    highest
}
