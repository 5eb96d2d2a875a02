//! States that the C tools reach because they evaluate on demand and do not always evaluate again.
//! To write what they write, tconf makes the same states. They are good for nothing but writing.

use super::{Assigned, Config, Value};
use crate::kconfig::model::{ChoiceId, Entry, Kind, NodeId, Read, Role, SymbolId, Tri};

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
                late.refresh_with_gates(symbol);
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

    /// Evaluates the symbol again, and the conditions of blocks that read it.
    fn refresh_with_gates(&mut self, symbol: SymbolId) {
        let (model, mut waiting) = (self.shared_model(), vec![symbol]);
        while let Some(symbol) = waiting.pop() {
            if self.refresh(symbol, true) {
                waiting.extend(model.dependants[symbol].iter().filter(|&&it| matches!(model[it].role, Role::Gate(_))));
            }
        }
    }

    /// The members of choices that were visible in `before`, and are not now.
    pub fn members_hidden_since(&self, before: &Config) -> Vec<SymbolId> {
        let has_gone = |&member: &SymbolId| before.state(member).visible.is_on() && !self.state(member).visible.is_on();
        self.model.choices.iter().flat_map(|choice| &choice.members).copied().filter(has_gone).collect()
    }

    /// Those of the hidden `members` that the tools do not evaluate on the way from one question to another.
    pub fn members_passed_over(&self, mut members: Vec<SymbolId>, from: NodeId, to: NodeId) -> Vec<SymbolId> {
        let model = &*self.model;
        if members.is_empty() || to <= from || model[from].page != model[to].page {
            return Vec::new();
        }
        // Asking about a page does not enter a choice that is off. It does look into the menus on that page.
        let is_entered = |&node: &NodeId| {
            !matches!(model[model[node].page].entry, Entry::Choice(_)) || model[model[node].page].page != model[to].page
        };
        let between = (from.index() + 1..=to.index()).map(NodeId::new).filter(is_entered);
        let (_, evaluated) = self.evaluation_on_demand(between, true);
        members.retain(|member| !evaluated[member.index()]);
        members
    }

    /// Keeps the lines that the tools write for the members that have `gone` from view since they last looked.
    /// `asked` is the entry whose answer made the latest change, if one did.
    pub fn with_stale_members(mut self, mut gone: Vec<SymbolId>, asked: Option<NodeId>) -> Config {
        let model = self.shared_model();
        gone.retain(|&member| !self.state(member).visible.is_on());
        if !gone.is_empty() && !model.dialect.self_contained_choices {
            let rest_of_page = asked
                .into_iter()
                .flat_map(|asked| model.descendants(model[asked].page).filter(move |&node| node > asked));
            let (first_reached, _) = self.evaluation_on_demand(rest_of_page.chain(model.node_ids()), asked.is_some());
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

    /// Follows an evaluation on demand of these entries. Returns for each choice which of its symbols it needs first,
    /// and for each symbol whether it needs that at all. Asking looks at choices themselves, and writing does not.
    fn evaluation_on_demand(
        &self,
        nodes: impl Iterator<Item = NodeId>,
        is_asking: bool,
    ) -> (Vec<Option<SymbolId>>, Vec<bool>) {
        let model = &*self.model;
        let (mut first, mut seen) = (vec![None; model.choices.len()], vec![false; model.symbols.len()]);
        let mut waiting: Vec<SymbolId> = model.modules.into_iter().collect();
        for node in nodes {
            match model[node].symbol() {
                Some(_) if is_asking && model[node].prompt.is_none() => {}
                Some(_) if !is_asking && matches!(model[node].entry, Entry::Choice(_)) => {}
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
                _ if matches!(model[symbol].role, Role::Choice(_) | Role::Named)
                    && model[symbol].kind == Kind::Unknown => {}
                Read::Prompt => reads.push((0, read)),
                Read::Default if model[symbol].role == Role::Named => {}
                Read::Dependency | Read::Choice if model[symbol].member_of.is_some() && !is_offered => {}
                Read::RangeCondition | Read::Unchecked if model[symbol].role == Role::Named => {}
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
            for range in &model.ranges[symbol] {
                model.for_each_symbol_in(range.guard.active, |read| reads.push((3, read)));
                if self.eval(range.guard.active).is_on() {
                    reads.extend([(3, range.low), (3, range.high)]);
                    break;
                }
            }
            reads.sort_by_key(|&(stage, _)| stage);
            waiting.extend(reads.into_iter().rev().map(|(_, read)| read));
        }
        (first, seen)
    }
}
