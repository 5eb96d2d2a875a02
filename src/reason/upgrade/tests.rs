use std::sync::Arc;

use super::*;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::files::Listing;
use crate::kconfig::model::Model;
use crate::kconfig::testing::{config_text, model_in};
use crate::reason::Hints;
use crate::reason::fix::{Budget, TIME_LIMIT};

/// `NAME` stands for a bool with a prompt, and anything with a blank for itself.
fn tree(entries: &[&str]) -> Arc<Model> {
    let entry = |text: &&str| match text.contains(' ') {
        true => format!("{}\n", text.replace(';', "\n")),
        false => format!("config {text}\n bool \"{text}\"\n"),
    };
    model_in(Dialect::generic(), &entries.iter().map(entry).collect::<String>())
}

fn upgrade(model: &Arc<Model>, settings: &str, old_tree: Option<&OldTree>) -> Upgrade {
    let text = format!("# Automatically generated file\n{}", config_text(settings));
    let listing = Listing::read(model, text.as_bytes()).unwrap();
    Upgrade::new(model, &listing, text.as_bytes(), old_tree, &Budget::new(TIME_LIMIT))
}

fn pairs(upgrade: &Upgrade, renames: &[Rename]) -> Vec<String> {
    let name = |it: &Rename| upgrade.config.model().name(it.symbol).into_owned();
    renames.iter().map(|it| format!("{} {}={}", String::from_utf8_lossy(&it.old_name), name(it), it.value)).collect()
}

fn losses(upgrade: &Upgrade) -> Vec<String> {
    let model = upgrade.config.model();
    let group = |group: &LossGroup| {
        let names: Vec<String> = group.losses.iter().map(Loss::subject).collect();
        let edits = group.plan.iter().flat_map(|plan| &plan.edits);
        let plan: String =
            edits.map(|it| format!(" [{}={}]", model.name(it.symbol), it.value.as_ref().unwrap())).collect();
        format!("{}: {}{plan}", names.join(" "), group.cause.describe(&upgrade.config, &Hints::default()))
    };
    upgrade.lost.iter().map(group).collect()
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
        pairs(&result, &result.renamed),
        [
            "STACK GUARD_STACK=y",
            "STACK_DEPTH GUARD_STACK_DEPTH=8",
            "HEAP GUARD_HEAP=n",
            "CPU_RED GUARD_RED=y",
            "CPU_GREEN GUARD_GREEN=y",
            "CPU_BLUE GUARD_BLUE=y"
        ]
    );
    assert!(result.renamed.iter().all(|it| result.config.value(it.symbol) == it.value));
    assert!(result.lost.is_empty() && result.new.is_empty());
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
    assert_eq!(pairs(&result, &result.renamed), [""; 0]);
    assert!(pairs(&result, &result.suggested).contains(&"TRACE_RING TRACE_DEBUG_RING=y".to_owned()));
    assert_eq!(result.lost[0].losses.len(), 7);
}

#[test]
fn a_replaced_word_in_the_middle_makes_a_sibling_unless_it_names_the_chip_family() {
    let model = tree(&["FIRST", "NET_MATCH_IPT", "WIFI_AB12X_RADIO"]);
    let result = upgrade(&model, "FIRST=y NET_ACT_IPT=y WIFI_AB123_RADIO=y", None);
    assert_eq!(pairs(&result, &result.renamed), ["WIFI_AB123_RADIO WIFI_AB12X_RADIO=y"]);
}

#[test]
fn suggests_a_number_that_was_spelt_out_in_the_same_place() {
    let model = tree(&["FIRST", r#"config STORE_CARD_DEVICE_INDEX; int "d"; default 0"#, "LAST"]);
    let result = upgrade(&model, "FIRST=y SYS_CARD_STORE_DEV=1 LAST=y", None);
    assert_eq!(pairs(&result, &result.suggested), ["SYS_CARD_STORE_DEV STORE_CARD_DEVICE_INDEX=1"]);
    assert!(result.renamed.is_empty());
}

#[test]
fn a_hidden_number_gets_a_plan_only_if_it_was_not_at_its_default() {
    let model = tree(&["TRACE", r#"config SIZE; int "s"; depends on TRACE; default 4"#]);
    assert_eq!(losses(&upgrade(&model, "SIZE=4", None)), ["SIZE: an unmet dependency: TRACE is n"]);
    assert_eq!(losses(&upgrade(&model, "SIZE=8", None)), ["SIZE: an unmet dependency: TRACE is n [TRACE=y] [SIZE=8]"]);
}

#[test]
fn a_raised_value_is_grouped_under_the_option_that_began_it() {
    let model = tree(&[r#"config TOP; bool "t"; select MID; config MID; bool "m"; select BASE"#, "BASE"]);
    assert_eq!(losses(&upgrade(&model, "TOP=y MID=n BASE=n", None)), ["MID BASE: now selected by TOP"]);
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
    assert_eq!(pairs(&result, &result.renamed), ["ALPHA OMEGA=y"]);
    assert_eq!(losses(&result), ["BETA_X: removed from the tree"]);
    assert_eq!(result.computed, [b"HELPER"]);
}

#[test]
fn the_same_object_and_prompt_make_a_pair() {
    let [old, new] = ["ALPHA", "OMEGA"].map(|name| tree(&[&format!("config {name}; bool \"Card\"")]));
    let makefile = |name: &'static str| {
        move |path: &[u8]| (path == b"Makefile").then(|| format!("obj-$(CONFIG_{name}) += \\\n card.o\n").into_bytes())
    };
    let result = upgrade(&new, "ALPHA=y", Some(&OldTree::new(old, &new, makefile("ALPHA"), makefile("OMEGA"))));
    assert_eq!(result.renamed[0].evidence, ["the same prompt", "the same objects in the Makefile"]);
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
    assert_eq!(pairs(&result, &result.renamed), ["OLD HEIR=y", "PKG_OLD PKG=y", "URL_OLD URL=x"]);
    assert!(result.renamed.iter().all(|it| result.config.value(it.symbol) == it.value));
    assert!(!result.config.tri(model.find(b"BR2_LEGACY").unwrap()).is_on());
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
            "INFO: no longer settable directly: it has no prompt, and is selected by INFO_FULL [INFO_FULL=y]",
            "CARD CARD_DMA: an unmet dependency: BUS is n [BUS=y] [CARD=y] [CARD_DMA=y]",
            "CACHE: another type: CACHE is now bool [CACHE=y]",
            "GONE: removed from the tree"
        ]
    );
    assert_eq!(
        result.new.iter().map(|&it| model.name(it)).collect::<Vec<_>>(),
        ["BUS", "INFO_NONE", "INFO_FULL", "FRESH"]
    );
}
