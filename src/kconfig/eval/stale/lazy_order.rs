//! The order in which the C tools evaluate symbols: each when it is first needed, depth first.

use crate::kconfig::eval::Config;
use crate::kconfig::model::{Entry, Kind, NodeId, Read, Role, SymbolId, Tri};

/// Why a tool walks over the entries. Asking evaluates choices themselves and skips entries without a prompt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    Asking,
    Writing,
}

pub struct Trace {
    /// Indexed by choice: which of its symbols was needed first.
    pub first_of_choice: Vec<Option<SymbolId>>,
    /// Indexed by symbol.
    pub evaluated: Vec<bool>,
}

impl Config {
    /// Which symbols a walk over these entries evaluates.
    pub(super) fn trace_lazy_evaluation(&self, nodes: impl Iterator<Item = NodeId>, pass: Pass) -> Trace {
        let model = &*self.model;
        let mut waiting: Vec<SymbolId> = model.modules.into_iter().collect();
        for node in nodes.map(|node| &model[node]) {
            match node.symbol() {
                Some(_) if pass == Pass::Asking && node.prompt.is_none() => {}
                Some(_) if pass == Pass::Writing && matches!(node.entry, Entry::Choice(_)) => {}
                Some(symbol) => waiting.push(symbol),
                None if node.prompt.is_some() => model.for_each_symbol_in(node.visible, |it| waiting.push(it)),
                None => {}
            }
        }
        waiting.reverse();
        let mut trace =
            Trace { first_of_choice: vec![None; model.choices.len()], evaluated: vec![false; model.symbols.len()] };
        while let Some(symbol) = waiting.pop() {
            if std::mem::replace(&mut trace.evaluated[symbol.index()], true) {
                continue;
            }
            let own_choice = match model[symbol].role {
                Role::Choice(choice) if model[choice].has_mode => Some(choice),
                _ => None,
            };
            if let Some(choice) = model[symbol].member_of.or(own_choice) {
                trace.first_of_choice[choice.index()].get_or_insert(symbol);
            }
            waiting.extend(self.lazy_reads(symbol).into_iter().rev());
        }
        trace
    }

    /// What evaluating the symbol needs, in order: prompts, other conditions, then defaults and ranges up to the
    /// first that applies.
    fn lazy_reads(&self, symbol: SymbolId) -> Vec<SymbolId> {
        let model = &*self.model;
        let definition = &self.model[symbol];
        let is_named = definition.role == Role::Named;
        let is_visible = self.state(symbol).visible.is_on();
        let is_unused_pick =
            matches!(definition.role, Role::Pick(id) if model[id].has_mode && self.tri(model[id].symbol) != Tri::Yes);
        let is_untyped = matches!(definition.role, Role::Choice(_) | Role::Named) && definition.kind == Kind::Unknown;
        let mut reads = Vec::new();
        let mut conditions = Vec::new();
        model.for_each_read(symbol, |read, how, _| match how {
            _ if is_untyped || (is_unused_pick && how != Read::Choice) => {}
            Read::Prompt => reads.push(read),
            Read::Default | Read::RangeCondition | Read::Unchecked if is_named => {}
            Read::Dependency | Read::Choice if definition.member_of.is_some() && !is_visible => {}
            _ => conditions.push(read),
        });
        reads.append(&mut conditions);
        let follows_user = is_visible && self.user_value(symbol).is_some();
        let defaults = if is_named && !follows_user { &model.defaults[symbol] } else { &[] };
        for default in defaults {
            model.for_each_symbol_in(default.guard.active, |read| reads.push(read));
            if self.eval(default.guard.active).is_on() {
                model.for_each_symbol_in(default.value, |read| reads.push(read));
                break;
            }
        }
        for range in &model.ranges[symbol] {
            model.for_each_symbol_in(range.guard.active, |read| reads.push(read));
            if self.eval(range.guard.active).is_on() {
                reads.extend([range.low, range.high]);
                break;
            }
        }
        reads
    }
}
