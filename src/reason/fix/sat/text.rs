//! Strings and numbers in the circuit. Each has a finite set of values: those that it can get from the tree,
//! and those that would change the result of a comparison.

use batsat::Lit;
use rustc_hash::FxHashMap;

use super::encoder::{Case, Encoder};
use crate::kconfig::dialect::OutOfRange;
use crate::kconfig::eval::{Config, Edit, Value, number};
use crate::kconfig::model::{Expr, ExprId, Kind, SymbolId};
use crate::reason::fix::goal::{Goal, Want};

const MAX_CANDIDATES: usize = 48;

/// The values worth giving to each string or number.
pub fn candidates(base: &Config, goals: &[Goal]) -> FxHashMap<SymbolId, Vec<Vec<u8>>> {
    let model = base.model();
    let mut found: FxHashMap<SymbolId, Vec<Vec<u8>>> = FxHashMap::default();
    let add = |found: &mut FxHashMap<SymbolId, Vec<Vec<u8>>>, symbol: SymbolId, (source, text): (SymbolId, &[u8])| {
        let kind = model[symbol].kind;
        let values = match number::in_comparison(model, (source, text)) {
            _ if kind == Kind::String => vec![text.to_vec(), Vec::new(), b"any".to_vec()],
            Some(value) if kind.is_number() => {
                [0, 1, -1].map(|step| number::print(kind, value.saturating_add(step))).to_vec()
            }
            _ => return,
        };
        let known = found.entry(symbol).or_default();
        let exact = (model[source].kind == kind).then(|| text.to_vec());
        for value in exact.into_iter().chain(values) {
            if known.len() < MAX_CANDIDATES && !known.contains(&value) && base.parse_text(symbol, &value).is_ok() {
                known.push(value);
            }
        }
    };
    for Goal { symbol, want } in goals {
        if let Want::Is(Value::Text(text)) = want {
            add(&mut found, *symbol, (*symbol, text));
        }
    }
    let mut linked = Vec::new();
    for term in (0..model.exprs.count()).map(ExprId::new) {
        if let Expr::Compare(_, left, right) = model.exprs[term] {
            add(&mut found, left, (right, base.text(right)));
            add(&mut found, right, (left, base.text(left)));
            if model[left].kind.is_text() && model[right].kind.is_text() {
                linked.extend([(left, right), (right, left)]);
            }
        }
    }
    // Candidate values propagate to the symbols that it is compared with, copies or is bounded by.
    for &symbol in model.order.iter().rev().filter(|&&symbol| model[symbol].kind.is_text()) {
        let copied = model.defaults[symbol].iter().filter_map(|default| match model.exprs[default.value] {
            Expr::Symbol(source) => Some(source),
            _ => None,
        });
        let bounds = model.ranges[symbol].iter().flat_map(|range| [range.low, range.high]);
        for bound in bounds.clone() {
            add(&mut found, symbol, (bound, base.text(bound)));
        }
        linked.extend(copied.chain(bounds).filter(|&other| model[other].kind.is_text()).map(|other| (symbol, other)));
    }
    for (from, to) in linked {
        for value in found.get(&from).cloned().into_iter().flatten() {
            add(&mut found, to, (from, &value));
        }
    }
    found
}

impl Encoder<'_> {
    /// The cases of a symbol that is named as a default or a bound.
    fn source_cases(&mut self, source: SymbolId) -> Vec<Case> {
        let model = self.base.model();
        if model[source].kind.is_logic() && !model.dialect.evaluation.defaults_copy_tristates {
            return vec![(self.base.text_as_source(source).to_vec(), self.circuit.constant(true))];
        }
        self.cases(source)
    }

    /// One case for each distinct value.
    fn merged(&mut self, mut cases: Vec<Case>) -> Vec<Case> {
        cases.retain(|&(_, when)| when != self.circuit.constant(false));
        cases.sort_by(|a, b| a.0.cmp(&b.0));
        let groups = cases.chunk_by(|a, b| a.0 == b.0);
        groups
            .map(|group| (group[0].0.clone(), self.circuit.or(&group.iter().map(|case| case.1).collect::<Vec<_>>())))
            .collect()
    }

    /// Each case clamped to the symbol's range, and the condition under which clamping changes the value.
    fn within_range(&mut self, symbol: SymbolId, cases: &[Case]) -> (Vec<Case>, Lit) {
        let model = self.base.model();
        let kind = model[symbol].kind;
        let ranges = if kind.is_number() && !self.is_first_pass { &model.ranges[symbol] } else { &[][..] };
        let conditions: Vec<Lit> = ranges.iter().map(|range| self.expr(range.guard.active).on).collect();
        let (firsts, none) = self.circuit.first_of(&conditions);
        let mut result: Vec<Case> =
            cases.iter().map(|(text, when)| (text.clone(), self.circuit.and(&[*when, none]))).collect();
        let mut moved = Vec::new();
        for (range, first) in ranges.iter().zip(firsts) {
            let lows = self.source_cases(range.low);
            let highs = self.source_cases(range.high);
            for (low, high) in lows.iter().flat_map(|low| highs.iter().map(move |high| (low, high))) {
                for (text, when) in cases {
                    let when = self.circuit.and(&[first, low.1, high.1, *when]);
                    let clamped = number::clamp(model, kind, text, (range.low, &low.0), (range.high, &high.0));
                    if clamped.is_some() {
                        moved.push(when);
                    }
                    result.push((clamped.unwrap_or_else(|| text.clone()), when));
                }
            }
        }
        (self.merged(result), self.circuit.or(&moved))
    }

    pub(super) fn text_option(&mut self, symbol: SymbolId) {
        let base = self.base;
        let model = self.base.model();
        if model[symbol].transitional {
            return;
        }
        let visible = self.visibility(symbol).on;
        let user = base.user_value(symbol).map(|value| value.as_bytes().to_vec());
        let mut values = self.candidates.get(&symbol).cloned().unwrap_or_default();
        values.retain(|value| Some(value) != user.as_ref());
        let inputs = self.offer(values.iter().map(|value| Edit { symbol, value: Some(Value::text(value)) }), visible);
        let edited = self.circuit.or(&inputs);
        let mut cases: Vec<Case> = values.into_iter().zip(inputs).collect();
        cases.extend(user.map(|user| (user, self.circuit.and(&[visible, !edited]))));

        let (_, is_outside) = self.within_range(symbol, &cases);
        self.require_any(&[!edited, !is_outside]);
        if model.dialect.evaluation.out_of_range == OutOfRange::Ignored {
            for (_, when) in cases.iter_mut() {
                *when = self.circuit.and(&[*when, !is_outside]);
            }
        }
        let follows_user = self.circuit.or(&cases.iter().map(|&(_, when)| when).collect::<Vec<_>>());

        let defaults = &model.defaults[symbol];
        let conditions = defaults.iter().map(|default| self.expr(default.guard.active).on);
        let conditions: Vec<Lit> = std::iter::once(follows_user).chain(conditions).collect();
        let (firsts, none) = self.circuit.first_of(&conditions);
        let blank = base.blank(model[symbol].kind).to_vec();
        for (default, &first) in defaults.iter().zip(&firsts[1..]) {
            let sources = match model.exprs[default.value] {
                Expr::Symbol(source) => self.source_cases(source),
                _ => vec![(blank.clone(), first)],
            };
            cases.extend(sources.into_iter().map(|(text, when)| (text, self.circuit.and(&[first, when]))));
        }
        cases.push((blank, none));
        let cases = self.merged(cases);
        let (cases, _) = self.within_range(symbol, &cases);
        self.texts.insert(symbol, cases);
        self.present.insert(symbol, self.circuit.or(&[visible, !none]));
    }
}
