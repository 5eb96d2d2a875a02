use std::sync::Arc;

use super::*;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::files::Listing;
use crate::kconfig::model::Model;
use crate::kconfig::testing::{config_text, model_in};
use crate::reason::fix::{Budget, Plan, TIME_LIMIT};
use crate::reason::why::Hints;
use crate::report;

/// `NAME` stands for a bool with a prompt, and anything with a blank for itself.
fn tree(entries: &[&str]) -> Arc<Model> {
    let entry = |text: &&str| {
        if text.contains(' ') {
            format!("{}\n", text.replace(';', "\n"))
        } else {
            format!("config {text}\n bool \"{text}\"\n")
        }
    };
    model_in(Dialect::generic(), &entries.iter().map(entry).collect::<String>())
}

fn upgrade(model: &Arc<Model>, settings: &str, old_tree: Option<&OldTree>) -> Upgrade {
    let text = format!("# Automatically generated file\n{}", config_text(settings));
    let listing = Listing::read(model, text.as_bytes()).unwrap();
    Upgrade::new(model, &listing, text.as_bytes(), old_tree, &Budget::new(TIME_LIMIT))
}

fn pairs(upgrade: &Upgrade, renames: &[Rename]) -> Vec<String> {
    let name = |it: &Rename| upgrade.config().model().name(it.symbol).into_owned();
    renames.iter().map(|it| format!("{} {}={}", String::from_utf8_lossy(&it.old_name), name(it), it.value)).collect()
}

fn losses(upgrade: &Upgrade) -> Vec<String> {
    let model = upgrade.config().model();
    let group = |(group, plan): (&LossGroup, &Option<Plan>)| {
        let names: Vec<String> = group.losses.iter().map(report::audit::subject).collect();
        let edits = plan.iter().flat_map(|plan| &plan.edits);
        let plan: String =
            edits.map(|it| format!(" [{}={}]", model.name(it.symbol), it.value.as_ref().unwrap())).collect();
        let cause = report::audit::cause(upgrade.config(), &group.cause, &group.losses[0], &Hints::default());
        format!("{}: {cause}{plan}", names.join(" "))
    };
    upgrade.audit.groups.iter().zip(&upgrade.plans).map(group).collect()
}

#[test]
fn carries_settings_to_names_that_gained_or_changed_a_prefix() {
    let model = tree(&[
        "FIRST",
        "GUARD_STACK",
        r#"config GUARD_STACK_DEPTH; int "d"; depends on GUARD_STACK; default 1"#,
        r#"config GUARD_HEAP; bool "h"; default y"#,
        "GUARD_RED",
        "GUARD_GREEN",
        "GUARD_BLUE",
        "LAST",
    ]);
    let result = upgrade(&model, "FIRST=y STACK=y STACK_DEPTH=8 HEAP=n CPU_RED=y CPU_GREEN=y CPU_BLUE=y LAST=y", None);
    assert_eq!(
        pairs(&result, &result.audit.renamed),
        [
            "STACK GUARD_STACK=y",
            "STACK_DEPTH GUARD_STACK_DEPTH=8",
            "HEAP GUARD_HEAP=n",
            "CPU_RED GUARD_RED=y",
            "CPU_GREEN GUARD_GREEN=y",
            "CPU_BLUE GUARD_BLUE=y"
        ]
    );
    assert!(result.audit.renamed.iter().all(|it| result.config().value(it.symbol) == it.value));
    assert!(result.audit.groups.is_empty() && result.new.is_empty());
}

#[test]
fn applies_no_pair_that_could_be_wrong() {
    let model = tree(&[
        "FIRST",
        "PACK",
        "NO_ECHO",
        "NEWCARD_PCI",
        "SENSOR_B200",
        "LEFT_FAN",
        "RIGHT_FAN",
        "TRACE_DEBUG_RING",
        r#"config BIG_LABEL; int "l""#,
    ]);
    let result =
        upgrade(&model, r#"FIRST=y PACK_NONE=y ECHO=y OLDCARD_PCI=y SENSOR_A100=y FAN=y TRACE_RING=y LABEL="x""#, None);
    assert_eq!(pairs(&result, &result.audit.renamed), [""; 0]);
    assert!(pairs(&result, &result.audit.suggested).contains(&"TRACE_RING TRACE_DEBUG_RING=y".to_owned()));
    assert_eq!(result.audit.groups[0].losses.len(), 7);
}

#[test]
fn a_replaced_word_in_the_middle_makes_a_sibling_unless_it_names_the_chip_family() {
    let model = tree(&["FIRST", "NET_MATCH_IPT", "WIFI_AB12X_RADIO"]);
    let result = upgrade(&model, "FIRST=y NET_ACT_IPT=y WIFI_AB123_RADIO=y", None);
    assert_eq!(pairs(&result, &result.audit.renamed), ["WIFI_AB123_RADIO WIFI_AB12X_RADIO=y"]);
}

#[test]
fn suggests_a_number_that_was_spelt_out_in_the_same_place() {
    let model = tree(&["FIRST", r#"config STORE_CARD_DEVICE_INDEX; int "d"; default 0"#, "LAST"]);
    let result = upgrade(&model, "FIRST=y SYS_CARD_STORE_DEV=1 LAST=y", None);
    assert_eq!(pairs(&result, &result.audit.suggested), ["SYS_CARD_STORE_DEV STORE_CARD_DEVICE_INDEX=1"]);
    assert!(result.audit.renamed.is_empty());
}

#[test]
fn a_hidden_number_gets_a_plan_only_if_it_was_not_at_its_default() {
    let model = tree(&["TRACE", r#"config SIZE; int "s"; depends on TRACE; default 4"#]);
    assert_eq!(losses(&upgrade(&model, "SIZE=4", None)), ["SIZE: it depends on TRACE (n)"]);
    assert_eq!(losses(&upgrade(&model, "SIZE=8", None)), ["SIZE: it depends on TRACE (n) [TRACE=y] [SIZE=8]"]);
}

#[test]
fn a_raised_value_is_grouped_under_the_option_that_began_it() {
    let model = tree(&[r#"config TOP; bool "t"; select MID; config MID; bool "m"; select BASE"#, "BASE"]);
    assert_eq!(losses(&upgrade(&model, "TOP=y MID=n BASE=n", None)), ["MID BASE: selected, directly or not, by TOP"]);
}

#[test]
fn the_old_tree_reveals_renames_that_names_do_not() {
    let help = "help\n  Talks to the frobnicator on the side bus of the board.\n";
    let old = tree(&[
        &format!("config ALPHA; bool \"Frobnicator\"; {help}"),
        r#"config BETA_X; bool "Toaster""#,
        r#"config HELPER; bool"#,
    ]);
    let new =
        tree(&[&format!("config OMEGA; bool \"Frobnicator\"; {help}"), r#"config BETA_NEW_X; bool "Sound card""#]);
    let old_tree = OldTree::new(old, &new, |_| None, |_| None);
    let result = upgrade(&new, "ALPHA=y BETA_X=y HELPER=y", Some(&old_tree));
    assert_eq!(pairs(&result, &result.audit.renamed), ["ALPHA OMEGA=y"]);
    assert_eq!(losses(&result), ["BETA_X: this tree has no such option"]);
    assert_eq!(result.audit.computed, [b"HELPER"]);
}

#[test]
fn the_same_object_and_prompt_make_a_pair() {
    let [old, new] = ["ALPHA", "OMEGA"].map(|name| tree(&[&format!("config {name}; bool \"Card\"")]));
    let makefile = |name: &'static str| {
        move |path: &[u8]| (path == b"Makefile").then(|| format!("obj-$(CONFIG_{name}) += \\\n card.o\n").into_bytes())
    };
    let result = upgrade(&new, "ALPHA=y", Some(&OldTree::new(old, &new, makefile("ALPHA"), makefile("OMEGA"))));
    assert_eq!(result.audit.renamed[0].evidence, [Evidence::SamePrompt, Evidence::SameObjects]);
}

#[test]
fn follows_transitional_and_legacy_options() {
    let model = tree(&[
        "config OLD; bool; transitional",
        r#"config HEIR; bool "h"; default OLD"#,
        "config BR2_LEGACY; bool",
        r#"config PKG_OLD; bool "renamed"; select BR2_LEGACY; select PKG"#,
        "PKG",
        r#"config URL_OLD; string "renamed"; config WRAP; bool; default y if URL_OLD != ""; select BR2_LEGACY"#,
        r#"config URL; string "u"; default URL_OLD if URL_OLD != """#,
    ]);
    let result = upgrade(&model, r#"OLD=y PKG_OLD=y URL_OLD="x""#, None);
    assert_eq!(pairs(&result, &result.audit.renamed), ["OLD HEIR=y", "PKG_OLD PKG=y", "URL_OLD URL=x"]);
    assert!(result.audit.renamed.iter().all(|it| result.config().value(it.symbol) == it.value));
    assert!(!result.config().tri(model.find(b"BR2_LEGACY").unwrap()).is_on());
}

#[test]
fn groups_losses_by_root_cause_and_offers_plans() {
    let model = tree(&[
        "BUS",
        r#"config CARD; bool "c"; depends on BUS; config CARD_DMA; bool "d"; depends on CARD"#,
        r#"config INFO; bool; choice; prompt "i"; config INFO_NONE; bool "n"; config INFO_FULL; bool "f"; select INFO; endchoice"#,
        "config CACHE; bool \"was a tristate\"",
        "config CC_HAS_TRICK; bool",
        "FRESH",
    ]);
    let result =
        upgrade(&model, "CARD=y CARD_DMA=y INFO=y CACHE=m CC_HAS_TRICK=y HAVE_THING=y GONE=y GONE_TOO=n", None);
    assert_eq!(
        losses(&result),
        [
            "INFO: INFO has no prompt, so it cannot be set; it is turned on by INFO_FULL [INFO_FULL=y]",
            "CARD CARD_DMA: it depends on BUS (n) [BUS=y] [CARD=y] [CARD_DMA=y]",
            "CACHE: the type of CACHE is bool [CACHE=y]",
            "GONE: this tree has no such option"
        ]
    );
    assert_eq!(
        result.new.iter().map(|&it| model.name(it)).collect::<Vec<_>>(),
        ["BUS", "INFO_NONE", "INFO_FULL", "FRESH"]
    );
}

#[test]
fn a_guessed_rename_that_would_turn_something_off_is_only_suggested() {
    let model = tree(&[
        "FIRST",
        r#"config VIDEO_CAMERA_SENSOR; bool "c"; default y"#,
        r#"config SENSOR_ONE; bool "s"; depends on VIDEO_CAMERA_SENSOR"#,
    ]);
    let result = upgrade(&model, "FIRST=y VIDEO_SENSOR=n SENSOR_ONE=y", None);
    assert!(result.audit.renamed.is_empty() && result.audit.groups.is_empty());
    assert!(result.config().tri(model.find(b"SENSOR_ONE").unwrap()).is_on());
}

#[test]
fn new_parts_of_an_option_that_is_on_are_set_apart() {
    let part = |name: &str, whole: &str| format!(r#"config {name}; bool "p"; depends on {whole}"#);
    let model = tree(&["PACKER", &part("PACKER_FAST", "PACKER"), &part("OTHER", "PACKER"), "UNRELATED"]);
    let result = upgrade(&model, "PACKER=y", None);
    let parts: Vec<_> = result.new_parts.iter().flat_map(|new| &new.parts).map(|&it| model.name(it)).collect();
    assert_eq!(parts, ["PACKER_FAST"]);
}

#[test]
fn a_companion_that_was_off_is_no_reason_to_turn_an_option_off() {
    let model = tree(&["FIRST", r#"config GUARD_GATHER; bool "g"; default y"#, "LAST"]);
    let result = upgrade(&model, "FIRST=y GATHER_FORCE_GUARD=n LAST=y", None);
    assert!(result.audit.is_empty(), "{:?}", result.audit.suggested);
}
