//! ESP-IDF's marked defaults: values after a `# default:` line, which the user did not choose.
//!
//! They are no user values, so they follow edits. But where one differs from the tree's default when the file is
//! loaded, it is *kept*: it replaces the symbol's defaults, so that a new release changes no value by itself.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Config, Value};
use crate::kconfig::model::{ChoiceId, DefaultOrigin, Kind, Read, Role, SymbolId, Tri};

#[derive(Debug, Clone, Default)]
pub struct MarkedDefaults {
    listed: FxHashMap<SymbolId, Value>,
    /// For a choice, the member that is kept, under the choice's symbol.
    kept: FxHashMap<SymbolId, SymbolId>,
}

impl Config {
    /// The value that a loaded file marks as the symbol's default.
    pub fn marked_default(&self, symbol: SymbolId) -> Option<&Value> {
        self.marked.as_ref()?.listed.get(&symbol)
    }

    /// Whether a marked value has replaced the defaults of this option or choice.
    pub fn has_kept_default(&self, symbol: SymbolId) -> bool {
        self.marked.as_ref().is_some_and(|marked| marked.kept.contains_key(&symbol))
    }

    /// The symbol whose marked value stands for this one's default, while all its definitions' dependencies hold.
    pub(super) fn kept_source(&self, symbol: SymbolId) -> Option<SymbolId> {
        let source = *self.marked.as_ref()?.kept.get(&symbol)?;
        self.model.definitions[symbol].iter().all(|&node| self.eval(self.model[node].depends).is_on()).then_some(source)
    }

    pub(super) fn kept_default(&self, symbol: SymbolId) -> Option<&Value> {
        self.marked_default(self.kept_source(symbol)?)
    }

    /// Whether the symbol's line gets a `# default:` before it.
    pub fn is_marked_as_default(&self, symbol: SymbolId) -> bool {
        let is_forced = self.active_default(symbol).is_some_and(|default| default.origin == DefaultOrigin::Set);
        let is_picked = self.model[symbol].member_of.is_some_and(|choice| self.remembered_member(choice).is_some());
        self.model.prompt_node(symbol).is_none() || is_forced || (self.user_value(symbol).is_none() && !is_picked)
    }

    /// Takes one file's marked values, once its user values are in place.
    pub fn load_marked_defaults(&mut self, values: &[(SymbolId, Value)]) {
        if values.is_empty() {
            return;
        }
        Arc::make_mut(self.marked.get_or_insert_default()).listed.extend(values.iter().cloned());
        let model = self.shared_model();
        if model.sdkconfig.prefers_kconfig_defaults {
            return;
        }
        // The tool resolves all options before the choices, so options are compared using each choice's default member.
        let prompted = values.iter().map(|&(symbol, _)| symbol).filter(|&symbol| model.prompt_node(symbol).is_some());
        let (members, options): (Vec<_>, Vec<_>) = prompted.partition(|&symbol| model[symbol].member_of.is_some());
        let mut choices: Vec<_> = members.iter().filter_map(|&member| Some(model.choice_of(member)?.symbol)).collect();
        choices.sort_by_key(|&choice| model[choice].rank);
        choices.dedup();
        let mut visited = FxHashSet::default();
        for root in options.into_iter().chain(choices) {
            for symbol in self.unvisited_inputs(root, &mut visited) {
                self.keep_if_different(symbol);
            }
        }
    }

    /// `root` last, after the marked options and the choices that it depends on. Selectors do not count.
    fn unvisited_inputs(&self, root: SymbolId, visited: &mut FxHashSet<SymbolId>) -> Vec<SymbolId> {
        let model = &self.model;
        let mut order = Vec::new();
        let mut stack = vec![(root, false)];
        visited.remove(&root);
        while let Some((symbol, is_expanded)) = stack.pop() {
            let is_open = match model[symbol].role {
                Role::Named => {
                    model[symbol].member_of.is_none()
                        && self.marked_default(symbol).is_some()
                        && self.user_value(symbol).is_none()
                }
                role => matches!(role, Role::Gate(_) | Role::Choice(_)),
            };
            if is_expanded {
                order.push(symbol);
            } else if is_open && visited.insert(symbol) {
                stack.push((symbol, true));
                model.for_each_read(symbol, |input, read, _| {
                    let is_force = matches!(read, Read::Selector | Read::Implier | Read::SelectCondition);
                    if !is_force {
                        stack.push((input, false));
                    }
                });
            }
        }
        order
    }

    fn keep_if_different(&mut self, symbol: SymbolId) {
        if !self.state(symbol).visible.is_on() {
            return;
        }
        let (source, evaluated) = match self.model[symbol].role {
            Role::Choice(choice) => (self.member_to_keep(choice), self.model[choice].pick),
            _ => (self.is_worth_keeping(symbol).then_some(symbol), symbol),
        };
        if let Some((source, marked)) = source.zip(self.marked.as_mut()) {
            Arc::make_mut(marked).kept.insert(symbol, source);
            self.propagate([evaluated].into_iter());
        }
    }

    fn is_worth_keeping(&self, symbol: SymbolId) -> bool {
        self.marked_default(symbol).is_some_and(|marked| {
            // The tool takes the strings "y" and "n" for bools here, and so refuses them.
            let is_refused = self.model[symbol].kind == Kind::String && matches!(marked.as_bytes(), b"y" | b"n");
            *marked != self.value(symbol) && !is_refused
        })
    }

    fn member_to_keep(&self, choice: ChoiceId) -> Option<SymbolId> {
        let members = &self.model[choice].members;
        let marked = |member| match self.user_value(member) {
            Some(_) => None,
            None => self.marked_default(member).map(Value::tri),
        };
        let differs = members.iter().any(|&member| marked(member).is_some_and(|marked| marked != self.tri(member)));
        let is_on = |&member: &SymbolId| marked(member) == Some(Tri::Yes) && self.state(member).visible.is_on();
        if !differs || self.remembered_member(choice).is_some() {
            return None;
        }
        members.iter().copied().rfind(is_on)
    }
}
