//! Values that an edit leaves behind.
//!
//! A config file records every value as if the user had chosen it. So a number stays when its default changes, and an
//! option stays on when nothing selects it any more. Both are one case: the option was at its default before the edit
//! (being selected counts), it has kept that value, and its default is now another.

use std::collections::BTreeSet;

use super::phrase::{Phrase, links};
use super::why::{active_forces, owners, quote_default};
use crate::kconfig::eval::{Change, Config, Edit};
use crate::kconfig::model::{Kind, Model, Role, SymbolId, Tri};

#[derive(Debug, Clone, Default)]
pub struct FollowUps {
    /// In the order to apply them.
    pub edits: Vec<Edit>,
    /// For each edit, the value that it replaces.
    pub changes: Vec<Change>,
    /// For each edit, why it is offered.
    pub reasons: Vec<Phrase>,
}

impl FollowUps {
    /// The edits as returns to the default, so that the options also follow later edits.
    pub fn as_resets(&self, model: &Model) -> Vec<Edit> {
        // Resetting a member also resets the mode of its choice, which may turn that off.
        let keeps_value =
            |symbol| model.choice_of(symbol).is_some_and(|it| it.optional || model[it.symbol].kind == Kind::Tristate);
        let reset =
            |edit: &Edit| Edit { symbol: edit.symbol, value: edit.value.clone().filter(|_| keeps_value(edit.symbol)) };
        self.edits.iter().map(reset).collect()
    }
}

/// The edits that finish the change from `before` to `after`. They leave alone what `is_chosen` says that the user
/// has just set, and never turn off an option that the user chose earlier.
pub fn follow_ups(before: &Config, after: &Config, is_chosen: impl Fn(SymbolId) -> bool) -> FollowUps {
    let model = after.model();
    let (mut trial, mut found) = (None::<Config>, FollowUps::default());
    // By rank, so that each option is judged after all that it reads.
    let mut waiting: BTreeSet<u32> =
        after.changes_since(before).iter().map(|change| model[change.symbol].rank).collect();
    while let Some(rank) = waiting.pop_first() {
        let symbol = model.order[rank as usize];
        let mut changed = Vec::new();
        if let Some(edit) = back_to_default(before, trial.as_ref().unwrap_or(after), symbol, &is_chosen) {
            let trial = trial.get_or_insert_with(|| after.clone());
            let old = trial.setting(edit.symbol);
            let step = trial.apply(std::slice::from_ref(&edit));
            let was_chosen = |it: SymbolId| before.tri(it) > before.default_value(it).tri();
            let does_harm =
                |change: &Change| is_chosen(change.symbol) || (change.is_loss(model) && was_chosen(change.symbol));
            if step.changes.iter().any(does_harm) || adds_unmet(after, trial, &step.changes) {
                trial.revert(&step);
            } else {
                changed.extend(step.changes.iter().map(|change| change.symbol));
                found.reasons.push(reason(before, trial, edit.symbol));
                found.changes.push(Change { symbol: edit.symbol, old, new: edit.value.clone() });
                found.edits.push(edit);
            }
        }
        let now = trial.as_ref().unwrap_or(after);
        if now.tri(symbol) != before.tri(symbol) || now.text(symbol) != before.text(symbol) {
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
        let (picked, default) = (now.picked(choice)?, now.default_member(choice)?);
        let was_default = before.picked(choice) == Some(picked) && before.default_member(choice) == Some(picked);
        let is_offered = was_default && default != picked && !is_chosen(picked) && now.is_changeable(default);
        return is_offered.then(|| Edit::tri(default, Tri::Yes));
    }
    if !model.is_option(symbol) || model[symbol].member_of.is_some() || !now.is_changeable(symbol) || is_chosen(symbol)
    {
        return None;
    }
    let (value, default) = (now.value(symbol), now.default_value(symbol));
    let is_left_behind = value != default && before.value(symbol) == value && before.default_value(symbol) == value;
    // A number without a default would be left empty.
    let is_valid = !model[symbol].kind.is_number() || now.default_text(symbol).is_some();
    (is_left_behind && is_valid).then_some(Edit { symbol, value: Some(default) })
}

fn reason(before: &Config, now: &Config, symbol: SymbolId) -> Phrase {
    let model = now.model();
    let forcers = |config: &Config, selects| owners(&active_forces(config, symbol, selects, Tri::No));
    let is_lowered = now.tri(symbol) < before.tri(symbol);
    match now.active_default(symbol) {
        _ if model[symbol].member_of.is_some() => "it is now the default of its choice".into(),
        _ if is_lowered && before.state(symbol).floor == before.tri(symbol) => {
            format!("it was selected by {}", links(model, &forcers(before, true), 3))
        }
        _ if is_lowered && before.state(symbol).implied.is_on() => {
            format!("it was implied by {}", links(model, &forcers(before, false), 3))
        }
        _ if now.state(symbol).implied.is_on() => {
            format!("it is now implied by {}", links(model, &forcers(now, false), 3))
        }
        Some(default) => format!("it now has {}", quote_default(model, default)),
        None => "none of its defaults applies any more".into(),
    }
    .into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kconfig::testing::{config, symbol};

    fn offered(tree: &str, file: &str, name: &str, value: Tri) -> Vec<String> {
        let before = config(tree, file);
        let (mut after, edited) = (before.clone(), symbol(&before, name));
        after.apply(&[Edit::tri(edited, value)]);
        let edits = follow_ups(&before, &after, |symbol| symbol == edited).edits;
        edits.iter().map(|it| format!("{}={}", after.model().name(it.symbol), it.value.as_ref().unwrap())).collect()
    }

    #[test]
    fn offers_a_changed_default_unless_the_value_was_chosen() {
        let tree = r#"config FAST; bool "f"; config RING; int "r"; default 256 if FAST; default 16;
            menu "m"; depends on RING > 0; config COPY; int "c"; default RING; endmenu"#;
        assert_eq!(offered(tree, "RING=16 COPY=16", "FAST", Tri::Yes), ["RING=256", "COPY=256"]);
        assert_eq!(offered(tree, "RING=32 COPY=32", "FAST", Tri::Yes), [""; 0]);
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
