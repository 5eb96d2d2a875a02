//! Nothing goes off unnamed, and nothing that was only guessed or opened on the way costs a setting.

use super::{dialect_for, file_of, fragment, random_config, random_settings};
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::files::{Listing, Loaded};
use crate::kconfig::model::{SymbolId, Tri};
use crate::kconfig::testing::{model_in, random_edit, random_kconfig};
use crate::reason::effects::{Effects, trace};
use crate::reason::fix::{Budget, Goal, Outcome, TIME_LIMIT, Want, solve};
use crate::reason::follow_ups::{FollowUp, follow_ups};
use crate::reason::merge::merge;
use crate::reason::upgrade::{Item, Proposal, Upgrade};
use crate::reason::why::Hints;
use crate::report::changes::{Following, Requests};
use crate::report::upgrade::Offers;
use crate::report::{self, Report};

/// The options that are off or lower in `after`.
fn lowered(before: &Config, after: &Config) -> Vec<SymbolId> {
    before.model().options().filter(|&symbol| after.tri(symbol) < before.tri(symbol)).collect()
}

fn mentions(text: &str, name: &str) -> bool {
    text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_').any(|word| word == name)
}

/// Returns how many there are.
fn assert_named(before: &Config, after: &Config, report: &Report, seed: u64) -> usize {
    let text = report.to_string();
    let lowered = lowered(before, after);
    for &symbol in &lowered {
        let name = before.model().name(symbol);
        assert!(mentions(&text, &name), "seed {seed}: {name} goes off, and is not in\n{text}");
    }
    lowered.len()
}

/// Each side effect that lowers an option is traced to a request.
fn assert_traced(effects: &Effects, seed: u64) {
    for effect in effects.side_effects.iter().filter(|effect| effect.change.is_lowering()) {
        assert!(effect.request.is_some(), "seed {seed}: {effect:?}\n{effects:?}");
    }
}

/// Applies the follow-ups, and returns how many options they lower.
fn check_follow_ups(config: &Config, found: &[FollowUp], seed: u64) -> usize {
    let mut after = config.clone();
    for follow_up in found {
        after.apply(&[follow_up.edit()]);
    }
    assert_named(config, &after, &report::changes::follow_ups(&after, found, Following::Applied), seed)
}

fn plans_for(config: &Config, goals: &[Goal]) -> Vec<Vec<Edit>> {
    match solve(config, goals, &Budget::new(TIME_LIMIT)) {
        Outcome::Plans(plans) => plans.into_iter().map(|plan| plan.edits).collect(),
        Outcome::Impossible(_) | Outcome::GaveUp => Vec::new(),
    }
}

#[test]
fn a_plan_and_its_follow_ups_name_all_that_they_turn_off() {
    let mut by_plans = 0;
    let mut by_follow_ups = 0;
    for seed in 0..900 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let edited = random_config(&mut dice, dialect_for(seed));
        let model = edited.shared_model();
        let before = Loaded::new(model.clone(), &Listing::read(&model, &file_of(&edited)).unwrap()).config;
        let settings = random_settings(&mut dice, &model, 2);
        let goals: Vec<Goal> =
            settings.into_iter().map(|(symbol, value)| Goal { symbol, want: Want::Is(value) }).collect();
        for edits in plans_for(&before, &goals) {
            let mut after = before.clone();
            after.apply(&edits);
            let effects = trace(&before, &after, &goals, &edits);
            assert_traced(&effects, seed);
            let table = report::fix::plan(&after, &effects, &Requests::of_goals(&model, &goals), &[]);
            by_plans += assert_named(&before, &after, &table, seed);

            let found = follow_ups(&before, &after, &[], |symbol| edits.iter().any(|edit| edit.symbol == symbol));
            by_follow_ups += check_follow_ups(&after, &found, seed);
        }
    }
    assert!(by_plans > 300 && by_follow_ups > 10, "{by_plans} {by_follow_ups}");
}

#[test]
fn a_merge_names_all_that_it_turns_off() {
    let mut named = 0;
    for seed in 0..900 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let edited = random_config(&mut dice, dialect_for(seed));
        let model = edited.shared_model();
        let base = Listing::read(&model, &file_of(&edited)).unwrap();
        let before = Loaded::new(model.clone(), &base).config;
        let wish = fragment(&model, &random_settings(&mut dice, &model, 3));
        let merged = merge(&model, base, &[wish], dice.bool());
        let after = &merged.check.config;
        let effects = merged.effects(&before);
        assert_traced(&effects, seed);
        for asked in &effects.asked {
            assert_eq!(asked.change.new.as_ref(), Some(&merged.check.requests[asked.request].value), "seed {seed}");
        }
        let table = report::fix::plan(after, &effects, &report::merge::requests(&merged.check), &[]);
        named += assert_named(&before, after, &table, seed);
        check_follow_ups(after, &merged.follow_ups(&before, &[]), seed);
    }
    assert!(named > 300, "{named}");
}

#[test]
fn a_switch_that_is_opened_on_the_way_costs_no_setting() {
    let mut opened = 0;
    for seed in 0..300 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let dialect = dialect_for(seed);
        let gate = ["EXPERT", "ADVANCED"][dice.usize(..2)];
        let mut text = random_kconfig(&mut dice, &dialect, 8);
        text += &format!("config {gate}\n bool \"g\"\nconfig WANTED\n bool \"w\" if {gate}\n default y\n");
        for index in 0..4 {
            let prompt = if dice.bool() { format!(" if {gate}") } else { String::new() };
            let depends =
                if index > 0 && dice.bool() { format!(" depends on K{}\n", index - 1) } else { String::new() };
            text += &format!("config K{index}\n bool \"k\"{prompt}\n default !{gate}\n{depends}");
        }
        let model = model_in(dialect, &text);
        let mut before = Config::new(model.clone());
        if dice.bool() {
            before = Loaded::new(model.clone(), &Listing::read(&model, &file_of(&before)).unwrap()).config;
        }
        let wanted = model.find(b"WANTED").unwrap();
        for edits in plans_for(&before, &[Goal::tri(wanted, Tri::No)]) {
            let mut after = before.clone();
            after.apply(&edits);
            let prerequisites: Vec<Edit> = edits.iter().filter(|edit| edit.symbol != wanted).cloned().collect();
            for follow_up in follow_ups(&before, &after.clone(), &prerequisites, |symbol| symbol == wanted) {
                after.apply(&[follow_up.edit()]);
            }
            assert_eq!(lowered(&before, &after), [wanted], "seed {seed}");
            opened += 1;
        }
    }
    assert!(opened >= 300);
}

/// The next release of a tree: some options have a longer name, and some another dependency.
fn next_release(dice: &mut fastrand::Rng, text: &str) -> String {
    let mut next = text.replace("config CARD_3\n", "config CARD_3\n depends on !CARD_0\n");
    for index in 0..12 {
        if dice.u8(..4) == 0 {
            let renamed = |word: &str| {
                let is_old_name = word.trim_end().trim_start_matches('!') == format!("CARD_{index}");
                if is_old_name { word.replace("CARD_", "CARD_BUS_") } else { word.to_owned() }
            };
            next = next.split_inclusive([' ', '\n']).map(renamed).collect();
        }
    }
    next
}

#[test]
fn an_upgrade_names_all_that_it_loses_and_a_guess_costs_nothing() {
    let mut lost = 0;
    let mut renamed = 0;
    for seed in 0..600 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let dialect = dialect_for(seed);
        let text = random_kconfig(&mut dice, &dialect, 12).replace(" S", " CARD_").replace("!S", "!CARD_");
        let mut old = Config::new(model_in(dialect.clone(), &text));
        for _ in 0..20 {
            let edit = random_edit(&mut dice, old.model());
            old.apply(&[edit]);
        }
        let file = file_of(&old);
        let model = model_in(dialect, &next_release(&mut dice, &text));
        let listing = Listing::read(&model, &file).unwrap();
        let upgrade = Upgrade::new(&model, &listing, &file, None, &Budget::new(TIME_LIMIT));
        let proposal = Proposal { upgrade: Some(upgrade.clone()), problems: Vec::new() };
        let report = report::upgrade::report(&model, &proposal, Offers::Commands, &Hints::default());
        let printed = report.to_string();
        let result = upgrade.config();

        let was_set = |symbol: &SymbolId| old.tri(*symbol).is_on() && old.model().prompt_node(*symbol).is_some();
        for symbol in old.model().options().filter(was_set) {
            let name = old.model().name(symbol);
            if model.find_option(name.as_bytes()).is_none_or(|now| result.tri(now) < old.tri(symbol)) {
                assert!(mentions(&printed, &name), "seed {seed}: {name} is lost, and is not in\n{printed}");
                lost += 1;
            }
        }

        // Each line that holds without the guessed renames also holds with them.
        let plain = Loaded::new(model.clone(), &listing).into_unedited();
        let is_setting = |symbol| model.prompt_node(symbol).is_some();
        for line in listing.lines.iter().filter(|line| is_setting(line.symbol)) {
            if line.value != Value::Tri(Tri::No) && plain.value(line.symbol) == line.value {
                assert!(result.tri(line.symbol) >= line.value.tri(), "seed {seed}: {line:?}\n{printed}");
            }
        }
        renamed += upgrade.audit.renamed.len();

        let plans = upgrade.plans.iter().enumerate().filter(|(_, plan)| plan.is_some());
        let restores = plans.map(|(position, _)| Item::Restore(position));
        for item in restores.chain((0..upgrade.audit.suggested.len()).map(Item::Suggested)) {
            let mut accepted = result.clone();
            accepted.apply(&proposal.edits(item));
            assert_named(result, &accepted, &report, seed);
        }
    }
    assert!(lost > 200 && renamed > 100, "{lost} {renamed}");
}
