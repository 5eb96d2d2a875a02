//! Edits: which are allowed, and applying them so that they can be undone.

use rustc_hash::FxHashMap;

use super::{Assigned, Change, Config, Value, differing, number};
use crate::kconfig::model::{ChoiceId, Kind, Role, SymbolId, Tri};
use crate::kconfig::text::{close_raw_string, excerpt, printable};

/// A value for an option or for the mode of a choice. y for a member picks it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Edit {
    pub symbol: SymbolId,
    /// `None` goes back to the default.
    pub value: Option<Value>,
}

impl Edit {
    pub fn tri(symbol: SymbolId, value: Tri) -> Self {
        Self { symbol, value: Some(Value::Tri(value)) }
    }
}

/// What applying edits did.
#[derive(Debug, Clone, Default)]
pub struct Transaction {
    /// The previous user values, oldest first.
    replaced: Vec<(SymbolId, Assigned)>,
    pub changes: Vec<Change>,
}

impl Config {
    /// Applies the edits in order. A value that is not allowed now is still stored, and takes effect once it is
    /// allowed.
    pub fn apply(&mut self, edits: &[Edit]) -> Transaction {
        let mut transaction = Transaction::default();
        let mut positions = FxHashMap::default();
        for edit in edits {
            let assignments = self.assignments(edit);
            let step = self.exchange(assignments);
            transaction.replaced.extend(step.replaced);
            for change in step.changes {
                let position = *positions.entry(change.symbol).or_insert(transaction.changes.len());
                match transaction.changes.get_mut(position) {
                    Some(earlier) => earlier.new = change.new,
                    None => transaction.changes.push(change),
                }
            }
        }
        transaction.changes.retain(|change| change.old != change.new);
        transaction
    }

    /// Restores the user values that a transaction replaced. Reverting the result redoes the transaction.
    pub fn revert(&mut self, transaction: &Transaction) -> Transaction {
        self.exchange(transaction.replaced.iter().rev().cloned().collect())
    }

    /// Stores these user values, and re-evaluates the symbols that depend on them.
    pub(super) fn exchange(&mut self, assignments: Vec<(SymbolId, Assigned)>) -> Transaction {
        let mut replaced = Vec::with_capacity(assignments.len());
        for (symbol, assigned) in assignments {
            replaced.push((symbol, self.assigned(symbol)));
            self.store_assigned(symbol, assigned);
        }
        let changes = self.propagate(replaced.iter().map(|&(symbol, _)| symbol));
        Transaction { replaced, changes }
    }

    fn assignments(&mut self, edit: &Edit) -> Vec<(SymbolId, Assigned)> {
        let model = self.shared_model();
        let symbol = edit.symbol;
        let plain = |symbol, value| (symbol, Assigned { value, stamp: 0 });
        let choice = match model[symbol].role {
            Role::Choice(choice) => Some(choice),
            _ if model[symbol].kind.is_logic() => model[symbol].member_of,
            _ => None,
        };
        let Some(id) = choice else { return vec![plain(symbol, edit.value.clone())] };
        let choice = &model[id];
        let is_member = model[symbol].member_of.is_some();
        match edit.value.as_ref().map(Value::tri) {
            None if !is_member || self.state(symbol).visible != Tri::Module => {
                choice.members.iter().chain([&choice.symbol]).map(|&symbol| plain(symbol, None)).collect()
            }
            Some(Tri::Yes) if is_member => self.picking(id, symbol),
            Some(Tri::Module) if is_member => {
                vec![plain(symbol, edit.value.clone()), plain(choice.symbol, edit.value.clone())]
            }
            Some(Tri::No) if !choice.has_mode => {
                vec![(symbol, Assigned { value: edit.value.clone(), stamp: self.next_stamp() })]
            }
            _ => vec![plain(symbol, edit.value.clone())],
        }
    }

    /// Picking a member also sets the other visible members to n, so that none of them is new any more.
    fn picking(&mut self, id: ChoiceId, picked: SymbolId) -> Vec<(SymbolId, Assigned)> {
        let model = self.shared_model();
        let choice = &model[id];
        let mut assignments = Vec::new();
        for &member in choice.members.iter().filter(|&&member| model[member].kind.is_logic()) {
            if member != picked && !self.state(member).visible.is_on() {
                continue;
            }
            let assigned = match self.user_value(member) {
                // It will be a module again if the choice goes back to m.
                kept @ Some(Value::Tri(Tri::Module)) if member != picked => Assigned { value: kept, stamp: 0 },
                _ => Assigned {
                    value: Some(Value::Tri((member == picked).into())),
                    stamp: if member == picked || !choice.has_mode { self.next_stamp() } else { 0 },
                },
            };
            assignments.push((member, assigned));
        }
        if choice.has_mode {
            assignments.push((choice.symbol, Assigned { value: Some(Value::Tri(Tri::Yes)), stamp: 0 }));
        }
        assignments
    }

    /// Each edit as a change from the present value to the one that it asks for.
    pub fn as_changes(&self, edits: &[Edit]) -> Vec<Change> {
        let change =
            |edit: &Edit| Change { symbol: edit.symbol, old: self.setting(edit.symbol), new: edit.value.clone() };
        edits.iter().map(change).collect()
    }

    /// Whether the user has more than one value to choose from.
    pub fn is_changeable(&self, symbol: SymbolId) -> bool {
        let state = self.state(symbol);
        state.visible > state.floor && !self.model[symbol].transitional
    }

    /// The values that the user can give to a bool, a tristate or the mode of a choice now, lowest first.
    pub fn allowed(&self, symbol: SymbolId) -> Vec<Tri> {
        let state = self.state(symbol);
        if !self.is_changeable(symbol) || !self.model[symbol].kind.is_logic() {
            return Vec::new();
        }
        if self.model[symbol].member_of.is_some() && state.visible == Tri::Yes {
            return vec![Tri::Yes];
        }
        let no_module = self.is_two_valued(symbol) || self.imply_rules_out_module(state);
        let within = Tri::ALL.into_iter().filter(|value| (state.floor..=state.visible).contains(value));
        within.map(|value| value.promoted_if(no_module)).fold(Vec::new(), |mut values, value| {
            if values.last() != Some(&value) {
                values.push(value);
            }
            values
        })
    }

    /// `0 to 255`, for a number with a range.
    pub fn range_text(&self, symbol: SymbolId) -> Option<String> {
        let range = self.active_range(symbol)?;
        Some(format!("{} to {}", printable(self.text(range.low)), printable(self.text(range.high))))
    }

    /// Typed text as the value of a string or number, without checking its range. A hex gets its `0x`.
    pub fn parse_text(&self, symbol: SymbolId, typed: &[u8]) -> Result<Value, String> {
        let kind = self.model[symbol].kind;
        let dialect = &self.model.dialect;
        if kind == Kind::String {
            return match typed {
                _ if typed.iter().any(|byte| matches!(byte, b'\n' | b'\r' | 0)) => {
                    Err("a value must fit on one line".into())
                }
                _ if dialect.output.raw_strings && close_raw_string(typed) != typed => {
                    Err("this project stores strings as C reads them: write a quote as \\\" and a backslash as \\\\"
                        .into())
                }
                _ => Ok(Value::text(typed)),
            };
        }
        let typed = typed.trim_ascii();
        match kind {
            _ if typed.is_empty() => Err("a number is needed".into()),
            Kind::Hex if !number::is_valid(dialect, kind, typed) || !typed[0].is_ascii_hexdigit() => {
                Err(format!("`{}` is not a hexadecimal number", excerpt(typed)))
            }
            Kind::Hex if number::hex_digits(typed).is_none() => Ok(Value::text(&[b"0x", typed].concat())),
            Kind::Float if number::is_valid(dialect, kind, typed) => Ok(Value::text(&super::float::normalized(typed))),
            _ if !number::is_valid(dialect, kind, typed) => {
                let hint = if typed.iter().all(u8::is_ascii_digit) { " without leading zeros" } else { "" };
                Err(format!("`{}` is not a decimal number{hint}", excerpt(typed)))
            }
            _ => Ok(Value::text(typed)),
        }
    }

    /// As [`Self::parse_text`], and also within the range.
    pub fn check_text(&self, symbol: SymbolId, typed: &[u8]) -> Result<Value, String> {
        let value = self.parse_text(symbol, typed)?;
        if self.clamped(symbol, value.as_bytes()).is_some()
            && let Some(range) = self.range_text(symbol)
        {
            return Err(format!("{} is outside the range {range}", excerpt(value.as_bytes())));
        }
        Ok(value)
    }

    /// The edits that turn the user values of `base`, a config of the same model, into these, in dependency order.
    pub fn edits_since(&self, base: &Config) -> Vec<Edit> {
        let model = &self.model;
        let differs = |symbol: SymbolId| match &model[symbol] {
            text if text.kind.is_text() => self.user_value(symbol) != base.user_value(symbol),
            _ => self.user_tris[symbol.index()] != base.user_tris[symbol.index()],
        };
        let tris = differing(&self.user_tris, &base.user_tris, PartialEq::ne).map(SymbolId::new);
        let texts = differing(&self.user_texts, &base.user_texts, PartialEq::ne).map(|slot| model.text_symbols[slot]);
        let mut candidates: Vec<SymbolId> = tris.chain(texts).chain(model.choices.iter().map(|it| it.symbol)).collect();
        candidates.sort_unstable_by_key(|&symbol| model[symbol].rank);
        candidates.dedup();
        let mut edits = Vec::new();
        for symbol in candidates {
            let value = || self.user_value(symbol);
            match model[symbol].role {
                Role::Choice(id) if self.remembered_member(id).is_none() && base.remembered_member(id).is_some() => {
                    edits.push(Edit { symbol, value: None });
                    edits.extend(value().map(|mode| Edit { symbol, value: Some(mode) }));
                }
                Role::Choice(id) => {
                    let pick = self.remembered_member(id).filter(|&pick| Some(pick) != base.remembered_member(id));
                    edits.extend(pick.map(|pick| Edit::tri(pick, Tri::Yes)));
                    // While the user's pick is hidden, the other members' user values decide which is selected.
                    let fallback =
                        self.picked(id).filter(|&it| !model[id].has_mode && Some(it) != self.remembered_member(id));
                    if let Some(fallback) = fallback
                        && model[id].members.iter().any(|&it| differs(it))
                    {
                        edits.push(Edit::tri(fallback, Tri::Yes));
                    }
                    let mode_so_far = if pick.is_some() { Some(Value::Tri(Tri::Yes)) } else { base.user_value(symbol) };
                    if model[id].has_mode && value() != mode_so_far {
                        edits.push(Edit { symbol, value: value().or(Some(Value::Tri(Tri::No))) });
                    }
                }
                Role::Named if differs(symbol) => {
                    let is_set_by_pick = model[symbol].member_of.is_some()
                        && model[symbol].kind.is_logic()
                        && (self.state(symbol).visible != Tri::Module || value() == Some(Value::Tri(Tri::Yes)));
                    if !is_set_by_pick {
                        edits.push(Edit { symbol, value: value() });
                    }
                }
                _ => {}
            }
        }
        edits
    }
}
