use super::*;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, Loaded};
use crate::kconfig::testing::{config, demo, model_in, symbol};
use crate::reason::{plain_text, split_chosen};

fn why(config: &Config, name: &str) -> String {
    let elsewhere = Elsewhere::from_iter([(b"ARM_ONLY".to_vec(), vec!["arm".to_owned(), "arm64".to_owned()])]);
    plain_text(&explain(config, symbol(config, name), &elsewhere.into()))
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
fn tells_what_was_chosen_from_what_followed() {
    let (old, new) = (demo(""), demo("NET=y SPI=y WIFI=y CPU_M7=y DHCP=y RAM_KIB=512"));
    let mut chosen: Vec<_> = split_chosen(&old, &new).into_iter().map(|symbol| new.model().name(symbol)).collect();
    chosen.sort();
    assert_eq!(chosen, ["CPU_M7", "NET", "SPI", "WIFI"]);
}
