//! Choices that lose their mode, and members that keep their line in `.config` after they have become hidden.

use super::lazy_order::Pass;
use crate::kconfig::eval::{Assigned, Config, Value};
use crate::kconfig::model::{ChoiceId, Entry, NodeId, SymbolId, Tri};

impl Config {
    /// The choices in y mode that have a visible member without a user value.
    /// The C tools forget the mode of these the next time they evaluate.
    pub fn unsettled_choices(&self) -> Vec<SymbolId> {
        if self.model.dialect.evaluation.self_contained_choices {
            return Vec::new();
        }
        let is_new = |&member: &SymbolId| self.state(member).visible.is_on() && self.user_value(member).is_none();
        let choices = self.model.choices.iter().filter(|choice| {
            choice.has_mode && self.tri(choice.symbol) == Tri::Yes && choice.members.iter().any(is_new)
        });
        choices.map(|choice| choice.symbol).collect()
    }

    /// Removes the user's mode from each of these choices, and leaves their members as they are.
    pub fn forget_modes(&mut self, choices: &[SymbolId]) {
        self.exchange(choices.iter().map(|&choice| (choice, Assigned::default())).collect());
    }

    /// The members of choices that were visible in `before`, and are not now.
    pub fn members_hidden_since(&self, before: &Config) -> Vec<SymbolId> {
        let was_hidden = |&it: &SymbolId| before.state(it).visible.is_on() && !self.state(it).visible.is_on();
        self.model.choices.iter().flat_map(|choice| &choice.members).copied().filter(was_hidden).collect()
    }

    /// Those of the hidden `members` that `--oldconfig` does not evaluate between the questions at `from` and `to`.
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
        let trace = self.trace_lazy_evaluation(between, Pass::Asking);
        members.retain(|member| !trace.evaluated[member.index()]);
        members
    }

    /// Marks as written those of the newly `hidden` members for which the tools still write a line.
    /// `asked` is the entry whose answer made the latest change, if one did.
    pub fn with_stale_members(mut self, mut hidden: Vec<SymbolId>, asked: Option<NodeId>) -> Config {
        let model = self.shared_model();
        hidden.retain(|&member| !self.state(member).visible.is_on());
        if hidden.is_empty() || model.dialect.evaluation.self_contained_choices {
            return self;
        }
        let rest_of_page =
            asked.into_iter().flat_map(|asked| model.descendants(model[asked].page).filter(move |&node| node > asked));
        let pass = if asked.is_some() { Pass::Asking } else { Pass::Writing };
        let trace = self.trace_lazy_evaluation(rest_of_page.chain(model.node_ids()), pass);
        hidden.retain(|&member| {
            model[member].member_of.is_some_and(|id| self.keeps_line(id, member, trace.first_of_choice[id.index()]))
        });
        for member in hidden {
            self.states[member.index()].written = true;
        }
        self
    }

    /// The C tools evaluate a choice when they first need one of its members, and then use the cached visibility
    /// of some members. So one that has just been hidden may keep its "is not set" line.
    fn keeps_line(&self, id: ChoiceId, member: SymbolId, first_reached: Option<SymbolId>) -> bool {
        let choice = &self.model[id];
        if self.model.dialect.output.members_stay_written {
            return true;
        }
        if choice.has_mode {
            let mode = self.state(choice.symbol);
            return first_reached == Some(member) && mode.visible.is_on() && mode.value != Tri::Yes;
        }
        // They re-evaluate members, most recently assigned first, and stop at the user's pick.
        let pick = self.picked(id).filter(|&pick| self.user_value(pick) == Some(Value::Tri(Tri::Yes)));
        first_reached != Some(member)
            && pick.is_some_and(|pick| self.stamps[pick.index()] > self.stamps[member.index()])
    }
}
