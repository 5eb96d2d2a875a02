//! What `why` says of small trees.

use crate::kconfig::dialect::Dialect;
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, Loaded};
use crate::kconfig::testing::{config, demo, model_in, symbol};
use crate::reason::merge::{Fragment, merge};
use crate::reason::why::{Cause, Hints, OtherArchSymbols, explain};
use crate::report;
use crate::report::why::skipped_commands;

fn why(config: &Config, name: &str) -> String {
    let others = OtherArchSymbols::from_iter([(b"ARM_ONLY".to_vec(), vec!["arm".to_owned(), "arm64".to_owned()])]);
    let hints = Hints { other_arch_symbols: Some(others), ..Hints::default() };
    let steps = explain(config, symbol(config, name), None);
    report::why::report(&report::why::sentences(config, &steps, &hints)).to_string()
}

#[test]
fn names_each_source_of_a_value() {
    let config = demo("NET=y SPI=m WIFI=y RAM_KIB=4000 CPU_M7=y");
    for (name, cause, words) in [
        ("NET", Cause::User, "NET is y: set by the user."),
        ("BOOTLOADER", Cause::Default, "BOOTLOADER is y: from `default y` (Kconfig:"),
        ("DEBUG", Cause::NoDefault, "DEBUG is n: nothing sets it"),
        ("CRYPTO", Cause::Selected, "CRYPTO is y: selected by WIFI."),
        ("DHCP", Cause::Implied, "DHCP is m: implied by WIFI."),
        ("WIFI", Cause::Dependency, "WIFI is m: y was set by the user, but its dependencies cap it at m."),
        ("RAM_KIB", Cause::Range, "RAM_KIB is 1024: 4000, set by the user, is outside the range 16 to 1024"),
        ("CPU_M4", Cause::Choice, "it is a member of the choice \"Processor\", where CPU_M7 is picked by the user"),
    ] {
        assert_eq!(Cause::of(&config, symbol(&config, name)), cause, "{name}");
        assert!(why(&config, name).contains(words), "{}", why(&config, name));
    }
}

#[test]
fn names_a_kept_default_and_a_set_attribute() {
    let tree = "config SIZE\n int \"s\"\n default 1\nconfig LIMIT\n int \"l\"\nconfig STRICT\n bool \"t\"\n default y\n set LIMIT=8\n";
    let model = model_in(Dialect::newest_esp_idf(), tree);
    let config = Loaded::new(model.clone(), &Listing::read(&model, b"# default:\nCONFIG_SIZE=4\n").unwrap()).config;
    assert!(why(&config, "SIZE").starts_with("SIZE is 4: kept from the config file"), "{}", why(&config, "SIZE"));
    assert!(
        why(&config, "LIMIT").starts_with("LIMIT is 8: from the `set` to 8 in STRICT"),
        "{}",
        why(&config, "LIMIT")
    );
}

#[test]
fn follows_only_failing_terms_down_to_their_roots() {
    let tree = r#"config FINE; def_bool y; config ROOT; bool "r"; config MID; bool "m"; depends on ROOT && FINE;
        config NOBODY; bool; config X; bool "x"; depends on FINE && MID && (ARM_ONLY || NOBODY || TYPO)"#;
    insta::assert_snapshot!(why(&config(tree, ""), "X"), @r"
    X is n: its dependencies are not met.
    It cannot be turned on:
      it needs MID (Kconfig:13), which is n:
        it needs ROOT (Kconfig:7), which is n, and can be changed
      it needs one of these (Kconfig:13):
        ARM_ONLY is only defined for another architecture: arm and arm64
        NOBODY is n:
          it has no prompt and no default, and nothing in this tree selects it
        TYPO is not defined anywhere in this tree
    ");
}

#[test]
fn shows_only_the_selectors_that_are_active() {
    let tree = r#"config ON; bool "a"; select T; config OFF; bool "b"; select T; config IDLE; def_bool y; select T if OFF;
        config FIXED; def_bool y; select T if ON; config T; bool "t""#;
    insta::assert_snapshot!(why(&config(tree, "ON=y"), "T"), @r"
    T is y: selected by ON and FIXED.
    It cannot be turned off:
      it is selected by ON (Kconfig:3), which is y, and can be changed
      it is selected by FIXED if ON (Kconfig:13); FIXED is y:
        it has no prompt, so it follows `default y` (Kconfig:12)
    ");
}

#[test]
fn a_probe_is_named_with_its_command() {
    let config = config("try = $(shell,cc $(1)); config X; bool \"x\"; depends on $(try,-mfoo)", "");
    assert!(why(&config, "X").contains("its command is: cc -mfoo"), "{}", why(&config, "X"));
    assert!(skipped_commands(config.model()).unwrap().ends_with(": X"));
}

#[test]
fn an_option_that_a_select_locks_is_not_blamed_on_a_choice() {
    let config = config(r#"config USER; def_bool y; select LIB; config LIB; bool "l""#, "");
    let lock = report::why::lock(&config, symbol(&config, "LIB")).unwrap();
    assert_eq!(lock.to_string(), "LIB cannot be changed: it is selected by USER");
}

#[test]
fn a_conflict_names_both_lines_and_what_links_them() {
    let tree = r#"config MORE; bool "m"; config FAST; bool "f"; depends on MORE;
        config CARD; bool "c"; depends on !FAST"#;
    let model = config(tree, "").shared_model();
    let wish = Fragment { name: "wish".into(), text: b"CONFIG_CARD=y\nCONFIG_FAST=y\n".to_vec() };
    let check = merge(&model, Listing::default(), &[wish], true).check;
    assert_eq!(
        report::merge::miss(&check, &check.misses[0], &Hints::default()).to_string(),
        "wish:2: FAST=y conflicts with CARD=y (wish:1): FAST must be on, but CARD needs FAST off"
    );
}
