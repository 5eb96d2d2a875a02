//! Evaluating everything, or only what an edit reaches.

use super::{Config, State, Text, Value, differing};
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
        if model.tangled {
            let before = self.clone();
            self.evaluate_all();
            return self.changes_since(&before);
        }
        // One bit for each rank. A symbol's dependants rank after it, so a single sweep meets them all.
        let mut waiting = vec![0_u64; model.order.len().div_ceil(64)];
        let mark = |waiting: &mut [u64], symbol: SymbolId| {
            let rank = model[symbol].rank as usize;
            waiting[rank / 64] |= 1 << (rank % 64);
        };
        for symbol in touched {
            mark(&mut waiting, symbol);
            model.choice_of(symbol).inspect(|choice| mark(&mut waiting, choice.pick));
        }
        let mut changes = Vec::new();
        for word in 0..waiting.len() {
            while waiting[word] != 0 {
                let rank = 64 * word + waiting[word].trailing_zeros() as usize;
                waiting[word] &= waiting[word] - 1;
                let symbol = model.order[rank];
                if !self.refresh_noting(symbol, &mut changes) {
                    continue;
                }
                if model.modules == Some(symbol) {
                    // Every tristate reads it.
                    model.order[rank + 1..].iter().for_each(|&later| _ = self.refresh_noting(later, &mut changes));
                    return changes;
                }
                model.dependants[symbol].iter().for_each(|&dependant| mark(&mut waiting, dependant));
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
        let model = &self.model;
        let states = differing(&self.states, &before.states, |ours, theirs| {
            ours.value != theirs.value || ours.written != theirs.written
        });
        let texts = differing(&self.texts, &before.texts, PartialEq::ne).map(|slot| model.text_symbols[slot]);
        let mut changes: Vec<Change> = states
            .map(SymbolId::new)
            .chain(texts)
            .filter(|&symbol| model.is_option(symbol))
            .map(|symbol| Change { symbol, old: before.setting(symbol), new: self.setting(symbol) })
            .filter(|change| change.old != change.new)
            .collect();
        changes.sort_unstable_by_key(|change| model.definitions[change.symbol][0]);
        changes.dedup();
        changes
    }
}
