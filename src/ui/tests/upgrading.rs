//! The upgrade report, follow-ups, and the origin of a value.

use std::sync::Arc;

use insta::assert_snapshot;

use super::harness::Harness;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::model::Model;
use crate::kconfig::testing::{config_text, model_in};
use crate::project::{Answers, Tree};

fn new_release() -> Arc<Model> {
    let tree = r#"mainmenu "Board 2.0"; config FIRST; bool "First"; config GUARD_STACK; bool "Guard the stack";
        config GUARD_HEAP; bool "Guard the heap"; config BUS; bool "Bus"; config CARD; bool "Card"; depends on BUS;
        config TRUSTED_KEYS; string "Trusted keys""#;
    model_in(Dialect::generic(), &tree.replace(';', "\n"))
}

fn old_config() -> Vec<u8> {
    let settings = config_text(r#"FIRST=y STACK=y HEAP=y CARD=y TRUSTED_KEYS="vendor/keys.pem" GONE=y"#);
    format!("#\n# Automatically generated file; DO NOT EDIT.\n# Board 1.4\n#\n{settings}").into_bytes()
}

#[test]
fn a_config_from_another_release_gets_the_report_offered() {
    let mut app = Harness::on(new_release(), Some(&old_config()));
    app.shows("was made for 1.4").shows("for the upgrade report");
    assert_snapshot!("report", app.keys("R").screen());
    assert!(app.journal().is_empty());
    Harness::demo("NET=y").lacks("upgrade report");
}

#[test]
fn each_item_is_accepted_undone_or_jumped_to() {
    let mut app = Harness::on(new_release(), Some(&old_config()));
    app.keys("R ").has("TRUSTED_KEYS=").shows("[*] TRUSTED_KEYS").keys(" ").has("TRUSTED_KEYS=vendor/keys.pem");
    app.keys("<tab> ").has("GUARD_STACK=y GUARD_HEAP=y").shows("[*] Carry both");
    app.keys("<tab>n").has("GUARD_STACK=n GUARD_HEAP=y").shows("[ ] Carry both");
    app.keys("<enter>").is_on("Guard the stack").keys("<esc>y").has("GUARD_STACK=y");
    app.keys("<tab><tab><tab> ").has("BUS=y CARD=y").keys("u").has("BUS=n CARD=n").shows("[ ] Restore");
    app.keys("g s").shows("2 settings in .config were not applied: CARD and GONE");
    assert!(app.stored(".config").contains("CONFIG_GUARD_HEAP=y"));
    app.keys("R").shows("[*] HEAP -> GUARD_HEAP=y");
}

#[test]
fn the_report_waits_for_the_probes() {
    let mut tree = Tree::in_memory(new_release());
    tree.answers = Answers::Provisional;
    let mut app = Harness::on_tree(tree, Some(&old_config()));
    app.keys("R").shows("Waiting for the compiler probes").keys(" ").settle_on(new_release()).shows("[ ] Carry both");
}

#[test]
fn saving_points_out_a_missing_file_and_offers_the_fix() {
    let mut app = Harness::on(new_release(), None);
    app.go_to("TRUSTED_KEYS").keys("<enter>my/keys.pem<enter>s").shows("names my/keys.pem").shows("R to fix");
    app.keys("R s").lacks("R to fix");
    assert!(app.stored(".config").contains("CONFIG_TRUSTED_KEYS=\"\""));
}

#[test]
fn one_key_applies_the_follow_ups_of_all_edits_as_one_step() {
    let mut app = Harness::demo("");
    app.keys("F").shows("No edit has left a value behind");
    app.go_to("DEBUG").keys("y").has("LOG_LEVEL=2").shows("LOG_LEVEL=4 can follow");
    app.go_to("BOOTLOADER").keys("nc").shows("Follow-ups").shows("it now has `default 4 if DEBUG`");
    app.keys("<esc>F").has("LOG_LEVEL=4 FLASH_BASE=0x08000000");
    app.keys("u").has("LOG_LEVEL=2 FLASH_BASE=0x08008000 DEBUG=y BOOTLOADER=n");
    // What has followed once goes on following.
    app.keys("F").go_to("DEBUG").keys("n").has("LOG_LEVEL=2");
}

#[test]
fn why_tells_the_file_from_an_edit() {
    let mut app = Harness::demo_reading("\nCONFIG_NET=y\n");
    app.go_to("NET").keys("w").shows("set in the config file (.config:2)");
    app.go_to("DEBUG").keys("yw").shows("set by your edit").keys("s").shows("set by your edit");
    app.go_to("NET").keys("w").shows("set in the config file (.config)");
}

#[test]
fn a_save_offers_to_carry_the_renames() {
    let mut app = Harness::on(new_release(), Some(&old_config()));
    assert_snapshot!("renames", app.keys("s").screen());
    assert!(app.keys("a").stored(".config").contains("CONFIG_GUARD_STACK=y"));
    let mut app = Harness::on(new_release(), Some(&old_config()));
    app.keys("q").shows("STACK -> GUARD_STACK=y").keys("y");
    assert!(app.has_quit && !app.stored(".config").contains("CONFIG_GUARD_STACK=y"));
}

#[test]
fn a_save_names_a_guessed_rename_and_carries_it_only_if_asked() {
    let model = model_in(Dialect::generic(), "mainmenu \"Board 2.0\"\nconfig SAFE_TRAMPOLINE\nbool \"t\"\ndefault y\n");
    let old =
        format!("#\n# Automatically generated file; DO NOT EDIT.\n# Board 1.4\n#\n{}", config_text("TRAMPOLINE=n"));
    for (key, value) in [("g", "SAFE_TRAMPOLINE=n"), ("y", "SAFE_TRAMPOLINE=y")] {
        let mut app = Harness::on(model.clone(), Some(old.as_bytes()));
        let audit = Arc::make_mut(app.app.context.document.audit.as_mut().unwrap());
        audit.suggested = std::mem::take(&mut audit.renamed);
        app.keys("s").shows("TRAMPOLINE -> SAFE_TRAMPOLINE=n (a guess)").keys(key).has(value).shows("Saved");
    }
}
