use super::meet::Meeting;
use super::*;
use crate::kconfig::eval::Config;
use crate::kconfig::files::Settings;
use crate::kconfig::model::Tri;
use crate::kconfig::testing::{config, dialects, random_edit, random_tree, symbol};
use crate::reason::fix::{self, Budget, Goal, Outcome, TIME_LIMIT};

fn list(text: &str) -> List {
    List::read("needs".into(), text.as_bytes())
}

/// Each entry as `[?]A=on|B=y[: reason]`.
fn entries(text: &str) -> Vec<String> {
    let spell = |entry: &Entry| {
        let settings =
            entry.alternatives.iter().map(|it| String::from_utf8([&it.name[..], b"=", &it.value].concat()).unwrap());
        let reason = if entry.reason.is_empty() { String::new() } else { format!(": {}", entry.reason) };
        format!("{}{}{reason}", if entry.is_optional { "?" } else { "" }, settings.collect::<Vec<_>>().join("|"))
    };
    list(text).entries.iter().map(spell).collect()
}

#[test]
fn a_list_is_a_fragment_with_a_few_additions() {
    let text = "# Title\n\n# Networks\n# More words\nCONFIG_A=on\n# CONFIG_B is not set\nCONFIG_C=m | CONFIG_D=y # Own\n\n\
                optional CONFIG_E=0x10\nCONFIG_F=\"a | \\\"b\\\" # c\"\nBR2_G=y\nCONFIG_H = y\nCONFIG_I=maybe\nCONFIG_J=y |\n";
    let expected = ["A=on: Networks", "B=n: Networks", "C=m|D=y: Own", "?E=0x10", "F=\"a | \\\"b\\\" # c\"", "BR2_G=y"];
    assert_eq!(entries(text), expected);
    assert_eq!(list(text).unreadable.iter().map(|it| it.0).collect::<Vec<_>>(), [12, 13, 14]);
}

#[test]
fn a_checkers_output_is_read_with_its_colours_and_headings() {
    let text = "info: reading kernel config from .config ...\n\nGenerally Necessary:\n- cgroup hierarchy: cgroupv2\n\
                - \x1b[37mCONFIG_A\x1b[m: \x1b[1;31mmissing\x1b(B\x1b[m\n- CONFIG_B: enabled (as module)\n\nOptional Features:\n\
                - Network Drivers:\n  - \"overlay\":\n    - CONFIG_C: missing\nLimits:\n- CONFIG_D: odd\n";
    assert_eq!(entries(text), ["A=on", "B=on", "?C=on"]);
    assert_eq!(list(text).unreadable, [(13, "- CONFIG_D: odd".to_owned())]);
    let others = " *   CONFIG_A:\t is not set when it should be.\n *   CONFIG_B:\t should not be set. But it is.\n\
                  For config CONFIG_C, value = n but required y\n";
    assert_eq!(entries(others), ["A=on", "B=n", "C=y"]);
}

const TREE: &str = r#"config MODULES; bool "m"; modules; default y; config NET; bool "n"; default y
    config VETH; tristate "v"; depends on NET; config GATE; bool "g"; config DEEP; tristate "d"; depends on GATE
    config OLD; bool "o"; default y; config NEW; bool "n"; depends on !OLD; config OTHER_WAY; bool "w"
    config NEVER; bool "n"; depends on ABSENT; config BASE; hex "b"; default 0x10
    choice; prompt "c"; config SLOW; bool "s"; config FAST; bool "f"; endchoice"#;

#[test]
fn entries_are_judged_with_a_tree_and_without() {
    use Standing::{Met, Skipped, Unmet};
    let list = list(
        "CONFIG_VETH=on\nCONFIG_VETH=y\nCONFIG_GONE=y | CONFIG_NET=y\nCONFIG_GONE=y\nCONFIG_DEEP=n\nCONFIG_BASE=0x10\n",
    );
    let standings = |values| list.entries.iter().map(|entry| entry.standing(values)).collect::<Vec<_>>();
    let config = config(TREE, "VETH=m BASE=0x010");
    assert_eq!(standings(Values::Tree(&config)), [Met, Unmet, Met, Skipped, Met, Met]);
    let file = Settings::read(b"CONFIG_VETH=m\nCONFIG_NET=y\nCONFIG_BASE=0x10\n").unwrap();
    assert_eq!(standings(Values::File(&file)), [Met, Unmet, Met, Unmet, Met, Met]);
}

fn met(base: &Config, text: &str, may_turn_off: bool) -> Meeting {
    meet(base, &list(text).required().collect::<Vec<_>>(), &[], may_turn_off, &Budget::new(TIME_LIMIT))
}

fn changes(base: &Config, meeting: &Meeting) -> String {
    let changes = meeting
        .result
        .changes_since(base)
        .into_iter()
        .filter(|it| it.is_lowering() || meeting.result.tri(it.symbol).is_on());
    changes
        .map(|it| format!("{}={}", base.model().name(it.symbol), meeting.result.value(it.symbol)))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn one_plan_meets_what_it_can_and_leaves_what_is_met() {
    let base = config(TREE, "VETH=y");
    let meeting = met(&base, "CONFIG_VETH=on\nCONFIG_NEVER=y\nCONFIG_DEEP=on\nCONFIG_FAST=y\nCONFIG_BASE=on\n", false);
    assert_eq!(changes(&base, &meeting), "GATE=y DEEP=m SLOW=n FAST=y");
    assert_eq!(meeting.unmet.iter().map(|it| it.entry).collect::<Vec<_>>(), [1, 4]);
}

#[test]
fn nothing_goes_off_unless_that_is_asked_for_or_allowed() {
    let base = config(TREE, "");
    let refused = met(&base, "CONFIG_NEW=y\n", false);
    assert!(refused.plan.edits.is_empty());
    assert!(matches!(&refused.unmet[0].obstruction, Obstruction::WouldTurnOff(it) if *it == [symbol(&base, "OLD")]));
    assert_eq!(changes(&base, &met(&base, "CONFIG_NEW=y | CONFIG_OTHER_WAY=y\n", false)), "OTHER_WAY=y");
    assert_eq!(changes(&base, &met(&base, "CONFIG_NEW=y\n", true)), "OLD=n NEW=y");
    assert_eq!(changes(&base, &met(&base, "CONFIG_NEW=y\nCONFIG_OLD=n\n", false)), "OLD=n NEW=y");
}

#[test]
fn a_plan_goes_round_what_a_list_needs() {
    let tree = r#"config A; bool "a"; default y; config B; bool "b"; config C; bool "c"; depends on B;
        config D; bool "d"; depends on C; config E; bool "e"; depends on D; config X; bool "x"; depends on !A || E"#;
    let base = config(tree, "");
    let goals = [Goal::tri(symbol(&base, "X"), Tri::Yes)];
    let spared = held_goals(&[list("CONFIG_A=y\n")], &base);
    let Outcome::Plans(plans) = fix::solve_sparing(&base, &goals, &spared, &Budget::new(TIME_LIMIT)) else { panic!() };
    assert!(!plans.is_empty() && plans.iter().all(|plan| plan.edits.len() == 5));
}

#[test]
fn on_random_trees_every_entry_is_met_or_reported_and_nothing_unasked_goes_off() {
    let mut planned = 0;
    for seed in 0..200 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let model = random_tree(&mut dice, dialects()[seed as usize % 4].clone(), 20);
        let mut base = Config::new(model.clone());
        for _ in 0..6 {
            base.apply(&[random_edit(&mut dice, &model)]);
        }
        let options: Vec<_> = model.options().filter(|&it| model[it].kind.is_logic()).collect();
        let mut named = Vec::new();
        let mut text = String::new();
        for _ in 0..options.len().min(7) {
            let option = options[dice.usize(..options.len())];
            named.push(option);
            text += &format!(
                "CONFIG_{}={}{}",
                model.name(option),
                ["on", "on", "y", "n"][dice.usize(..4)],
                ["\n", "\n", "|"][dice.usize(..3)]
            );
        }
        let list = list(text.trim_end_matches('|'));
        let meeting = met(&base, text.trim_end_matches('|'), false);
        for (position, entry) in list.entries.iter().enumerate() {
            let is_met = |config| entry.standing(Values::Tree(config)) == Standing::Met;
            let is_reported = meeting.unmet.iter().any(|it| it.entry == position);
            assert!(
                is_met(&meeting.result) != is_reported && (is_met(&meeting.result) || !is_met(&base)),
                "seed {seed}"
            );
        }
        for change in
            meeting.result.changes_since(&base).iter().filter(|it| meeting.result.tri(it.symbol) < base.tri(it.symbol))
        {
            let choice = model[change.symbol].member_of;
            let is_asked =
                named.iter().any(|&it| it == change.symbol || choice.is_some() && model[it].member_of == choice);
            assert!(
                is_asked || model.prompt_node(change.symbol).is_none(),
                "seed {seed}: {}",
                model.name(change.symbol)
            );
        }
        planned += usize::from(!meeting.plan.edits.is_empty());
    }
    assert!(planned > 60, "{planned}");
}

#[test]
fn no_break_spaces_are_spaces_outside_strings() {
    assert_eq!(entries("#\u{a0}CONFIG_A is\u{a0}not set\nCONFIG_B=\"a\u{a0}b\"\n"), ["A=n", "B=\"a\u{a0}b\""]);
}

#[test]
fn a_new_name_is_guessed_only_for_what_is_needed() {
    let config = config(r#"config MITIGATION_BRANCH_GUARD; bool "b"; default y"#, "");
    assert_eq!(successors(&list("CONFIG_BRANCH_GUARD=on\n"), &config).len(), 1);
    assert!(successors(&list("CONFIG_BRANCH_GUARD=n\n"), &config).is_empty());
}

#[test]
fn a_refusal_names_all_that_would_go() {
    let tree = r#"config TOP; bool "t"; default y; config A; bool "a"; default y; depends on TOP
        config B; bool "b"; default y; depends on TOP"#;
    let refused = met(&config(tree, ""), "CONFIG_TOP=n\n", false);
    assert!(matches!(&refused.unmet[0].obstruction, Obstruction::WouldTurnOff(it) if it.len() == 2));
}
