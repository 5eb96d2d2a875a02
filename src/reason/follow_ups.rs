//! Values that an edit leaves behind.
//!
//! A config file records every value as if the user had chosen it. So a number stays when its default changes, and an
//! option stays on when nothing selects it any more. Both are one case: the option was at its default before the edit
//! (being selected counts), it has kept that value, and its default is now another.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::conventions;
use super::why::{ForceKind, active_forces, owners};
use crate::kconfig::eval::{Change, Config, Edit};
use crate::kconfig::model::{DefaultValue, Kind, Model, Role, SymbolId, Tri};

/// An edit that takes an option back to its default.
#[derive(Debug, Clone)]
pub struct FollowUp {
    pub change: Change,
    pub because: Because,
    /// What else changes with it.
    pub side_effects: Vec<Change>,
}

#[derive(Debug, Clone)]
pub enum Because {
    DefaultMember,
    WasSelected(Vec<SymbolId>),
    WasImplied(Vec<SymbolId>),
    IsImplied(Vec<SymbolId>),
    Default(DefaultValue),
    NoDefault,
}

impl FollowUp {
    pub fn edit(&self) -> Edit {
        Edit { symbol: self.change.symbol, value: self.change.new.clone() }
    }

    /// The edit as a return to the default, so that the option also follows later edits.
    pub fn as_reset(&self, model: &Model) -> Edit {
        let symbol = self.change.symbol;
        // Resetting a member also resets the mode of its choice, which may turn that off.
        let keeps_value =
            model.choice_of(symbol).is_some_and(|it| it.optional || model[it.symbol].kind == Kind::Tristate);
        if keeps_value { self.edit() } else { Edit { symbol, value: None } }
    }
}

/// The edits that finish the change from `base` to `after`, in the order to apply them.
///
/// They leave alone what `is_chosen` says that the user has just set, and never turn off an option that the user chose
/// earlier. `prerequisites` are edits that were only made to reach something else, and have no follow-ups.
pub fn follow_ups(
    base: &Config,
    after: &Config,
    prerequisites: &[Edit],
    is_chosen: impl Fn(SymbolId) -> bool,
) -> Vec<FollowUp> {
    let model = after.model();
    let mut gates = prerequisites.to_vec();
    // People turn this on to reach one option, also by hand.
    if let Some(expert) = conventions::expert_switch(model)
        && after.tri(expert) > base.tri(expert)
    {
        gates.push(Edit::tri(expert, Tri::Yes));
    }
    let mut before = Cow::Borrowed(base);
    if !gates.is_empty() {
        before.to_mut().apply(&gates);
    }
    let before = &*before;

    let mut trial = Cow::Borrowed(after);
    let mut found = Vec::new();
    // By rank, so that each option is judged after all that it reads.
    let mut waiting: BTreeSet<u32> =
        after.changes_since(before).iter().map(|change| model[change.symbol].rank).collect();
    while let Some(rank) = waiting.pop_first() {
        let symbol = model.order[rank as usize];
        let mut changed = Vec::new();
        if let Some(edit) = back_to_default(before, &trial, symbol, &is_chosen) {
            let trial = trial.to_mut();
            let old = trial.setting(edit.symbol);
            let step = trial.apply(std::slice::from_ref(&edit));
            let was_chosen = |it: SymbolId| before.tri(it) > before.default_value(it).tri();
            let does_harm =
                |change: &Change| is_chosen(change.symbol) || (change.is_loss(model) && was_chosen(change.symbol));
            if step.changes.iter().any(does_harm) || adds_unmet(after, trial, &step.changes) {
                trial.revert(&step);
            } else {
                changed.extend(step.changes.iter().map(|change| change.symbol));
                found.push(FollowUp {
                    because: because(before, trial, edit.symbol),
                    side_effects: step.changes.into_iter().filter(|change| change.symbol != edit.symbol).collect(),
                    change: Change { symbol: edit.symbol, old, new: edit.value },
                });
            }
        }
        if trial.tri(symbol) != before.tri(symbol) || trial.text(symbol) != before.text(symbol) {
            changed.extend(&model.dependants[symbol]);
        }
        waiting.extend(changed.into_iter().map(|it| model[it].rank).filter(|&later| later > rank));
    }
    found
}

/// Whether the changes leave an option selected past its dependencies that was not so in `earlier`. Only their readers
/// are looked at, since one edit can have thousands of follow-ups.
fn adds_unmet(earlier: &Config, now: &Config, changes: &[Change]) -> bool {
    let model = now.model();
    let is_newly_unmet = |symbol: SymbolId| now.state(symbol).is_unmet() && !earlier.state(symbol).is_unmet();
    let mut waiting: Vec<SymbolId> = changes.iter().map(|change| change.symbol).collect();
    // Every tristate reads the modules symbol.
    if model.modules.is_some_and(|modules| waiting.contains(&modules)) {
        return now.unmet().any(is_newly_unmet);
    }
    let mut seen = BTreeSet::new();
    while let Some(symbol) = waiting.pop() {
        let readers = model.dependants[symbol].iter().copied();
        if readers.clone().any(is_newly_unmet) {
            return true;
        }
        waiting.extend(readers.filter(|&reader| model[reader].role != Role::Named && seen.insert(reader)));
    }
    false
}

/// The edit for an option or a choice that was at its default in `before`, and has kept that value in `now`.
fn back_to_default(
    before: &Config,
    now: &Config,
    symbol: SymbolId,
    is_chosen: impl Fn(SymbolId) -> bool,
) -> Option<Edit> {
    let model = now.model();
    if let Role::Pick(choice) = model[symbol].role {
        let picked = now.picked(choice)?;
        let default = now.default_member(choice)?;
        let was_default = before.picked(choice) == Some(picked) && before.default_member(choice) == Some(picked);
        let is_offered = was_default && default != picked && !is_chosen(picked) && now.is_changeable(default);
        return is_offered.then(|| Edit::tri(default, Tri::Yes));
    }
    if !model.is_option(symbol) || model[symbol].member_of.is_some() || !now.is_changeable(symbol) || is_chosen(symbol)
    {
        return None;
    }
    let value = now.value(symbol);
    let default = now.default_value(symbol);
    // Showing a prompt is no request to turn the option off. One that was hidden and selected is another matter.
    let state = before.state(symbol);
    if default.tri() < value.tri() && !state.visible.is_on() && !state.floor.is_on() {
        return None;
    }
    let is_left_behind = value != default && before.value(symbol) == value && before.default_value(symbol) == value;
    // A number without a default would be left empty.
    let is_valid = !model[symbol].kind.is_number() || now.default_text(symbol).is_some();
    (is_left_behind && is_valid).then_some(Edit { symbol, value: Some(default) })
}

fn because(before: &Config, now: &Config, symbol: SymbolId) -> Because {
    let forcers = |config: &Config, kind| owners(&active_forces(config, symbol, kind, Tri::No));
    let is_lowered = now.tri(symbol) < before.tri(symbol);
    if now.model()[symbol].member_of.is_some() {
        Because::DefaultMember
    } else if is_lowered && before.state(symbol).floor == before.tri(symbol) {
        Because::WasSelected(forcers(before, ForceKind::Select))
    } else if is_lowered && before.state(symbol).implied.is_on() {
        Because::WasImplied(forcers(before, ForceKind::Imply))
    } else if now.state(symbol).implied.is_on() {
        Because::IsImplied(forcers(now, ForceKind::Imply))
    } else {
        now.active_default(symbol).map_or(Because::NoDefault, |default| Because::Default(*default))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kconfig::testing::{config, symbol};

    fn offered(tree: &str, file: &str, name: &str, value: Tri) -> Vec<String> {
        let before = config(tree, file);
        let mut after = before.clone();
        let edited = symbol(&before, name);
        after.apply(&[Edit::tri(edited, value)]);
        let found = follow_ups(&before, &after, &[], |symbol| symbol == edited);
        found
            .iter()
            .map(FollowUp::edit)
            .map(|it| format!("{}={}", after.model().name(it.symbol), it.value.as_ref().unwrap()))
            .collect()
    }

    #[test]
    fn offers_a_changed_default_unless_the_value_was_chosen() {
        let tree = r#"config FAST; bool "f"; config RING; int "r"; default 256 if FAST; default 16;
            menu "m"; depends on RING > 0; config COPY; int "c"; default RING; endmenu"#;
        assert_eq!(offered(tree, "RING=16 COPY=16", "FAST", Tri::Yes), ["RING=256", "COPY=256"]);
        assert_eq!(offered(tree, "RING=32 COPY=32", "FAST", Tri::Yes), [""; 0]);
    }

    #[test]
    fn a_switch_that_shows_prompts_turns_nothing_off() {
        let tree = r#"config MORE; bool "m"; config SPACES; bool "s" if MORE; default !MORE;
            config EXPERT; bool "e"; config SHOWN; bool "s"; default !EXPERT"#;
        assert_eq!(offered(tree, "SPACES=y SHOWN=y", "MORE", Tri::Yes), [""; 0]);
        assert_eq!(offered(tree, "SPACES=y SHOWN=y", "EXPERT", Tri::Yes), [""; 0]);
    }

    #[test]
    fn offers_the_new_default_of_a_choice() {
        let tree = r#"config FAST; bool "f"; choice; prompt "c"; default B if FAST;
            config A; bool "a"; config B; bool "b"; config C; bool "c"; endchoice"#;
        assert_eq!(offered(tree, "A=y", "FAST", Tri::Yes), ["B=y"]);
        assert_eq!(offered(tree, "C=y", "FAST", Tri::Yes), [""; 0]);
    }

    #[test]
    fn offers_to_turn_off_what_is_no_longer_selected_or_needed() {
        let tree = r#"config TOOL; bool "t"; select MID; config MID; bool "m"; select BASE; config BASE; bool "b";
            config OTHER; bool "o"; select BASE; config PLUGIN; bool "p"; depends on BASE"#;
        assert_eq!(offered(tree, "TOOL=y MID=y BASE=y", "TOOL", Tri::No), ["MID=n", "BASE=n"]);
        assert_eq!(offered(tree, "TOOL=y MID=y BASE=y OTHER=y", "TOOL", Tri::No), ["MID=n"]);
        assert_eq!(offered(tree, "TOOL=y MID=y BASE=y PLUGIN=y", "TOOL", Tri::No), ["MID=n"]);
    }
}
