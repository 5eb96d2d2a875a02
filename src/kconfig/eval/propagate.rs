//! Evaluating everything, or only what an edit reaches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Config, State, Text, Value};
use crate::kconfig::model::{Kind, Model, Role, SymbolId, Tri};

/// An option's value before and after. `None` is a string or number that the configuration leaves out.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub symbol: SymbolId,
    pub old: Option<Value>,
    pub new: Option<Value>,
}

impl Change {
    /// Whether something goes off that the user could have put on, and so may miss.
    pub fn is_loss(&self, model: &Model) -> bool {
        self.turns_off() && model.prompt_node(self.symbol).is_some()
    }

    fn turns_off(&self) -> bool {
        matches!((&self.old, &self.new), (Some(Value::Tri(old)), Some(Value::Tri(Tri::No))) if old.is_on())
    }

    /// The symbols that go off, those that come on, and the rest.
    pub fn by_kind<'a>(changes: impl Iterator<Item = &'a Self>) -> [Vec<SymbolId>; 3] {
        let mut kinds: [Vec<SymbolId>; 3] = Default::default();
        for change in changes {
            let turns_on = change.old == Some(Value::Tri(Tri::No));
            kinds[if change.turns_off() { 0 } else { 2 - usize::from(turns_on) }].push(change.symbol);
        }
        kinds
    }
}

impl Config {
    /// Evaluates one symbol again. True if a symbol that reads it could see a difference.
    pub(super) fn refresh(&mut self, symbol: SymbolId, use_range: bool) -> bool {
        let definition = &self.model[symbol];
        let mut changed = false;
        let state = match definition.role {
            Role::Constant => {
                State { value: Tri::ALL.get(symbol.index()).copied().unwrap_or_default(), ..State::default() }
            }
            Role::Gate(expr) => State { value: self.eval(expr), ..State::default() },
            Role::Choice(choice) => self.mode_state(choice),
            Role::Pick(choice) => {
                let (state, pick) = self.pick_state(choice);
                changed = std::mem::replace(&mut self.picks[choice.index()], pick) != pick;
                state
            }
            Role::Named if definition.kind == Kind::Unknown => return false,
            Role::Named if definition.kind.is_logic() => self.logic_state(symbol, self.user_tris[symbol.index()]),
            Role::Named => {
                let slot = definition.text_slot as usize;
                let (state, text) = self.text_state(symbol, self.user_texts[slot].as_deref(), use_range);
                changed = self.texts[slot] != text;
                self.texts[slot] = text;
                state
            }
        };
        let old = std::mem::replace(&mut self.states[symbol.index()], state);
        changed || old.value != state.value || old.visible != state.visible
    }

    pub(super) fn evaluate_all(&mut self) {
        let model = self.shared_model();
        if model.tangled {
            // A symbol in a loop is read before it is evaluated. A first pass from a clean slate gives it a value
            // that depends on no earlier state.
            self.states.fill(State::default());
            self.texts.fill(Text::default());
            self.picks.fill(None);
            model.order.iter().for_each(|&symbol| _ = self.refresh(symbol, false));
        }
        model.order.iter().for_each(|&symbol| _ = self.refresh(symbol, true));
    }

    /// Evaluates again what depends on the user values of `touched`, and stops where nothing changes.
    pub(super) fn propagate(&mut self, touched: impl Iterator<Item = SymbolId>) -> Vec<Change> {
        let model = self.shared_model();
        let mut waiting = BinaryHeap::new();
        for symbol in touched {
            waiting.push(Reverse(model[symbol].rank));
            waiting.extend(model.choice_of(symbol).map(|choice| Reverse(model[choice.pick].rank)));
        }
        if model.tangled {
            let before = self.clone();
            self.evaluate_all();
            return self.changes_since(&before);
        }
        let (mut changes, mut last) = (Vec::new(), None);
        while let Some(Reverse(rank)) = waiting.pop() {
            if last.replace(rank) == Some(rank) {
                continue;
            }
            let symbol = model.order[rank as usize];
            let changed = self.refresh_noting(symbol, &mut changes);
            if changed && model.modules == Some(symbol) {
                // Every tristate reads it.
                model.order[rank as usize + 1..].iter().for_each(|&later| _ = self.refresh_noting(later, &mut changes));
                break;
            }
            if changed {
                waiting.extend(model.dependants[symbol].iter().map(|&dependant| Reverse(model[dependant].rank)));
            }
        }
        changes
    }

    fn refresh_noting(&mut self, symbol: SymbolId, changes: &mut Vec<Change>) -> bool {
        if !self.model.is_option(symbol) {
            return self.refresh(symbol, true);
        }
        let old = self.setting(symbol);
        let changed = self.refresh(symbol, true);
        let new = self.setting(symbol);
        if old != new {
            changes.push(Change { symbol, old, new });
        }
        changed
    }

    /// The options that differ from another configuration of the same model, in menu order.
    pub fn changes_since(&self, before: &Config) -> Vec<Change> {
        let may_differ =
            |&symbol: &SymbolId| self.tri(symbol) != before.tri(symbol) || self.model[symbol].kind.is_text();
        let changes = self.model.options().filter(may_differ);
        let changes = changes.map(|symbol| Change { symbol, old: before.setting(symbol), new: self.setting(symbol) });
        changes.filter(|change| change.old != change.new).collect()
    }
}
