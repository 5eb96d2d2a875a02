//! Full and incremental evaluation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Config, State, Text, Value, differing};
use crate::kconfig::model::{Kind, Model, Role, Symbol, SymbolId, Tri};

/// An option's value before and after. `None` is a string or number that the configuration leaves out.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub symbol: SymbolId,
    pub old: Option<Value>,
    pub new: Option<Value>,
}

impl Change {
    /// Whether an option with a prompt is turned off.
    pub fn is_loss(&self, model: &Model) -> bool {
        self.turns_off() && model.prompt_node(self.symbol).is_some()
    }

    /// Whether a bool or tristate goes down, or a string or number is no longer in the config.
    pub fn is_lowering(&self) -> bool {
        match (&self.old, &self.new) {
            (Some(Value::Tri(old)), Some(Value::Tri(new))) => new < old,
            (old, new) => old.is_some() && new.is_none(),
        }
    }

    fn turns_off(&self) -> bool {
        matches!((&self.old, &self.new), (Some(Value::Tri(old)), Some(Value::Tri(Tri::No))) if old.is_on())
    }

    /// Splits the changes into those that turn a symbol off, those that turn one on, and the rest.
    pub fn by_kind<'a>(changes: impl Iterator<Item = &'a Self>) -> [Vec<SymbolId>; 3] {
        let mut kinds: [Vec<SymbolId>; 3] = Default::default();
        for change in changes {
            let turns_on = change.old == Some(Value::Tri(Tri::No));
            kinds[if change.turns_off() { 0 } else { 2 - usize::from(turns_on) }].push(change.symbol);
        }
        kinds
    }
}

/// Whether numbers are clamped to their range.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ranges {
    Applied,
    Ignored,
}

/// The ranks of the symbols that are to be evaluated again, lowest first. A rank may be in it several times.
type Queue = BinaryHeap<Reverse<u32>>;

impl Config {
    /// Evaluates one symbol again. True if a symbol that reads it could see a difference.
    pub(super) fn refresh(&mut self, symbol: SymbolId, ranges: Ranges) -> bool {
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
                let (state, text) = self.text_state(symbol, self.user_texts[slot].as_deref(), ranges);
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
        let mut next = 0;
        for ranks in &model.loops {
            for &symbol in &model.order[next..ranks.start] {
                self.refresh(symbol, Ranges::Applied);
            }
            self.evaluate_loop(&model.order[ranks.clone()]);
            next = ranks.end;
        }
        for &symbol in &model.order[next..] {
            self.refresh(symbol, Ranges::Applied);
        }
    }

    /// Some symbols in a loop are read before they are evaluated. A first pass from blank values gives them values
    /// that depend on no earlier state. It ignores ranges, since a bound may still be blank.
    fn evaluate_loop(&mut self, symbols: &[SymbolId]) {
        for &symbol in symbols {
            self.states[symbol.index()] = State::default();
            match &self.model[symbol] {
                text if text.kind.is_text() => self.texts[text.text_slot as usize] = Text::default(),
                &Symbol { role: Role::Pick(choice), .. } => self.picks[choice.index()] = None,
                _ => {}
            }
        }
        for ranges in [Ranges::Ignored, Ranges::Applied] {
            for &symbol in symbols {
                self.refresh(symbol, ranges);
            }
        }
    }

    /// Evaluates again what depends on the user values of `touched`, and stops where nothing changes.
    pub(super) fn propagate(&mut self, touched: impl Iterator<Item = SymbolId>) -> Vec<Change> {
        let model = self.shared_model();
        let picks = |symbol| model.choice_of(symbol).map(|choice| choice.pick);
        let touched = touched.flat_map(|symbol| [Some(symbol), picks(symbol)]).flatten();
        let mut queue: Queue = touched.map(|symbol| Reverse(model[symbol].rank)).collect();
        let mut changes = Vec::new();
        let mut changed = Vec::new();
        // Dependants rank after their inputs, or in the same loop, so nothing below `next` needs re-evaluating.
        let mut next = 0;
        while let Some(Reverse(rank)) = queue.pop() {
            if (rank as usize) < next {
                continue;
            }
            next = self.refresh_rank(&model, rank as usize, &mut changes, &mut changed);
            if model.modules.is_some_and(|modules| changed.contains(&modules)) {
                // Every tristate reads it.
                while next < model.order.len() {
                    next = self.refresh_rank(&model, next, &mut changes, &mut changed);
                }
                break;
            }
            for symbol in changed.drain(..) {
                queue.extend(model.dependants[symbol].iter().map(|&dependant| Reverse(model[dependant].rank)));
            }
        }
        changes
    }

    /// Re-evaluates the symbol at `rank`, or its whole loop, and returns the next rank. Adds options whose setting
    /// changed to `changes`, and symbols whose dependants need re-evaluating to `changed`.
    fn refresh_rank(
        &mut self,
        model: &Model,
        rank: usize,
        changes: &mut Vec<Change>,
        changed: &mut Vec<SymbolId>,
    ) -> usize {
        let setting = |config: &Config, symbol| model.is_option(symbol).then(|| config.setting(symbol)).flatten();
        let mut record = |symbol, old, new| {
            if old != new {
                changes.push(Change { symbol, old, new });
            }
        };
        let Some(ranks) = model.loop_at(rank) else {
            let symbol = model.order[rank];
            let old = setting(self, symbol);
            if self.refresh(symbol, Ranges::Applied) {
                changed.push(symbol);
            }
            record(symbol, old, setting(self, symbol));
            return rank + 1;
        };
        let symbols = &model.order[ranks.clone()];
        let before: Vec<_> = symbols.iter().map(|&symbol| (setting(self, symbol), self.as_read(symbol))).collect();
        self.evaluate_loop(symbols);
        for (&symbol, (old, read)) in symbols.iter().zip(before) {
            if read != self.as_read(symbol) {
                changed.push(symbol);
            }
            record(symbol, old, setting(self, symbol));
        }
        ranks.end
    }

    /// The parts of this symbol's state that other symbols can read.
    fn as_read(&self, symbol: SymbolId) -> (Value, Tri, Option<SymbolId>) {
        let pick = if let Role::Pick(choice) = self.model[symbol].role { self.picked(choice) } else { None };
        (self.value(symbol), self.state(symbol).visible, pick)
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
