//! States that the C tools reach because they evaluate on demand and do not always evaluate again.
//! To write what they write, tconf makes the same states. They are good for nothing but writing.

use super::{Assigned, Config, Value};
use crate::kconfig::model::{ChoiceId, Entry, NodeId, Read, Role, SymbolId, Tri};

impl Config {
    /// Takes the user's value from each number that is outside its range, and evaluates again only those, and the
    /// conditions of menus and comments. Also returns those numbers. `None` if there are none.
    pub fn with_late_drop(&self) -> Option<(Config, Vec<SymbolId>)> {
        let model = &*self.model;
        let is_outside = |config: &Config, symbol: SymbolId| {
            config.user_value(symbol).is_some_and(|value| config.clamped(symbol, value.as_bytes()).is_some())
        };
        let mut numbers: Vec<SymbolId> =
            model.symbol_ids().filter(|&it| model[it].kind.is_number() && model[it].member_of.is_none()).collect();
        numbers.iter().find(|&&symbol| is_outside(self, symbol))?;
        // A number that is dropped may be the bound of one that is looked at later.
        numbers.sort_by_cached_key(|&symbol| model.table_position(symbol));
        let mut late = self.clone();
        numbers.retain(|&symbol| {
            let is_dropped = is_outside(&late, symbol);
            if is_dropped {
                late.store_assigned(symbol, Assigned::default());
                late.refresh(symbol, true);
            }
            is_dropped
        });
        for &symbol in &model.order {
            let is_dropped = model[symbol].kind.is_number() && late.assigned(symbol) != self.assigned(symbol);
            if is_dropped || matches!(model[symbol].role, Role::Gate(_)) {
                late.refresh(symbol, true);
            }
        }
        Some((late, numbers))
    }

    /// Keeps the lines that the tools write for members which were visible in `before`, one change ago.
    /// `asked` is the entry whose answer made that change, if one did.
    pub fn with_stale_members(mut self, before: &Config, asked: Option<NodeId>) -> Config {
        let model = self.shared_model();
        let has_gone = |&member: &SymbolId| before.state(member).visible.is_on() && !self.state(member).visible.is_on();
        let mut gone: Vec<SymbolId> =
            model.choices.iter().flat_map(|choice| &choice.members).copied().filter(has_gone).collect();
        if !gone.is_empty() && !model.dialect.self_contained_choices {
            let first_reached = self.first_reached_members(asked);
            gone.retain(|&member| {
                model[member].member_of.is_some_and(|id| self.keeps_line(id, member, first_reached[id.index()]))
            });
            gone.into_iter().for_each(|member| self.states[member.index()].written = true);
        }
        self
    }

    /// The C tools evaluate a choice when they first need one of its members, and then go by what they last knew
    /// of the visibility of some members. One that has just been hidden may so keep its "is not set" line.
    fn keeps_line(&self, id: ChoiceId, member: SymbolId, first_reached: Option<SymbolId>) -> bool {
        let choice = &self.model[id];
        if self.model.dialect.members_stay_written {
            return true;
        }
        if choice.has_mode {
            let mode = self.state(choice.symbol);
            return first_reached == Some(member) && mode.visible.is_on() && mode.value != Tri::Yes;
        }
        // They look afresh at members, latest named first, only until they find the user's pick.
        let pick = self.picked(id).filter(|&pick| self.user_value(pick) == Some(Value::Tri(Tri::Yes)));
        first_reached != Some(member)
            && pick.is_some_and(|pick| self.stamps[pick.index()] > self.stamps[member.index()])
    }

    /// For each choice, which of its symbols an evaluation on demand needs first. That goes in menu order, from the
    /// entry that was `asked` about if there is one. Asking looks at choices themselves, and writing does not.
    fn first_reached_members(&self, asked: Option<NodeId>) -> Vec<Option<SymbolId>> {
        let model = &*self.model;
        let (mut first, mut seen) = (vec![None; model.choices.len()], vec![false; model.symbols.len()]);
        let mut waiting: Vec<SymbolId> = model.modules.into_iter().collect();
        let rest_of_page =
            asked.into_iter().flat_map(|asked| model.descendants(model[asked].page).filter(move |&node| node > asked));
        for node in rest_of_page.chain(model.node_ids()) {
            match model[node].symbol() {
                Some(_) if asked.is_some() && model[node].prompt.is_none() => {}
                Some(_) if asked.is_none() && matches!(model[node].entry, Entry::Choice(_)) => {}
                Some(symbol) => waiting.push(symbol),
                None if model[node].prompt.is_some() => {
                    model.for_each_symbol_in(model[node].visible, |it| waiting.push(it))
                }
                None => {}
            }
        }
        waiting.reverse();
        while let Some(symbol) = waiting.pop() {
            if std::mem::replace(&mut seen[symbol.index()], true) {
                continue;
            }
            if let Some(choice) = model[symbol].member_of.or(match model[symbol].role {
                Role::Choice(choice) if model[choice].has_mode => Some(choice),
                _ => None,
            }) {
                first[choice.index()].get_or_insert(symbol);
            }
            let is_idle_pick = matches!(model[symbol].role, Role::Pick(id) if model[id].has_mode && self.tri(model[id].symbol) != Tri::Yes);
            let (mut reads, is_offered) = (Vec::new(), self.state(symbol).visible.is_on());
            model.for_each_read(symbol, |read, how, _| match how {
                _ if is_idle_pick && how != Read::Choice => {}
                Read::Prompt => reads.push((0, read)),
                Read::Default if model[symbol].role == Role::Named => {}
                Read::Dependency | Read::Choice if model[symbol].member_of.is_some() && !is_offered => {}
                Read::RangeCondition | Read::Unchecked => reads.push((3, read)),
                _ => reads.push((1, read)),
            });
            let follows_user = is_offered && self.user_value(symbol).is_some();
            for default in model.defaults[symbol].iter().filter(|_| !follows_user && model[symbol].role == Role::Named)
            {
                model.for_each_symbol_in(default.guard.active, |read| reads.push((2, read)));
                if self.eval(default.guard.active).is_on() {
                    model.for_each_symbol_in(default.value, |read| reads.push((2, read)));
                    break;
                }
            }
            reads.sort_by_key(|&(stage, _)| stage);
            waiting.extend(reads.into_iter().rev().map(|(_, read)| read));
        }
        first
    }
}
