//! The library writes what the commands write, and keeps its released shape.

use std::panic::{RefUnwindSafe, UnwindSafe};

use tconf::{EntryKind, Error, Options, Session};

use crate::sandbox::Sandbox;

const TREE: &str = r#"
config NET
	bool "Networking"
if NET
config WIFI
	bool "Wi-Fi"
	select CRC
endif
config CRC
	bool "Checksums"
comment "A note"
choice
	prompt "Speed"
config SLOW
	bool "Slow"
config FAST
	bool "Fast"
endchoice
config RING
	int "Ring"
	default 16
"#;

fn open(sandbox: &Sandbox) -> Session {
    Options::new(sandbox.folder()).config(".config").open().unwrap()
}

/// Runs the library and a line of shell on two copies of one tree.
fn assert_writes_the_same(line: &str, edit: impl FnOnce(&mut Session)) {
    let [ours, theirs] = [(); 2].map(|()| {
        let sandbox = Sandbox::with(TREE);
        sandbox.write(".config", "CONFIG_WIFI=y\nCONFIG_RING=32\n");
        sandbox.write("net.config", "CONFIG_NET=y\nCONFIG_FAST=y\n");
        sandbox.write("old.config", "CONFIG_GONE=y\nCONFIG_CRC=y\n");
        sandbox
    });
    let mut session = open(&ours);
    edit(&mut session);
    assert!(session.save().unwrap());
    theirs.run(line).succeeds();
    assert_eq!(ours.read(".config"), theirs.read(".config"));
}

#[test]
fn merging_and_upgrading_equal_the_commands() {
    assert_writes_the_same("tconf merge net.config", |session| _ = session.merge(&["net.config"], false).unwrap());
    assert_writes_the_same("tconf set RING=8 && tconf merge net.config", |session| {
        session.set("RING", "8").unwrap();
        session.merge(&["net.config"], false).unwrap();
    });
    assert_writes_the_same("tconf upgrade old.config", |session| _ = session.upgrade("old.config", None).unwrap());
}

#[test]
fn the_menu_has_no_entry_for_an_if() {
    let sandbox = Sandbox::with(TREE);
    let session = open(&sandbox);
    let top: Vec<_> = session.main_menu().children().collect();
    let kinds = [EntryKind::Symbol, EntryKind::Symbol, EntryKind::Comment, EntryKind::Choice, EntryKind::Symbol];
    assert_eq!(top.iter().map(|entry| entry.kind()).collect::<Vec<_>>(), kinds);
    assert_eq!(top[0].children().map(|entry| entry.defined_at()).collect::<Vec<_>>(), ["Kconfig:5"]);
    assert!(top[3].symbol().is_none() && top[3].children().count() == 2);
    assert!(session.main_menu().is_visible());
}

#[test]
fn a_selected_option_is_visible_and_not_changeable() {
    let sandbox = Sandbox::with(TREE);
    let mut session = open(&sandbox);
    session.resolve("WIFI", "y").unwrap();
    let crc = session.symbol("CONFIG_CRC").unwrap();
    assert!(crc.is_visible() && !crc.is_changeable() && crc.help().is_none());
}

#[test]
fn a_plan_of_another_session_is_refused() {
    let sandbox = Sandbox::with(TREE);
    let plan = open(&sandbox).plan(&[("WIFI", "y"), ("FAST", "y")]).unwrap().remove(0);
    assert_eq!(plan.side_effects.iter().filter(|change| change.symbol == "CRC").count(), 1);
    assert!(matches!(open(&sandbox).apply(&plan), Err(Error::Refused(_))));
    assert!(matches!(open(&sandbox).plan(&[("SLOW", "y"), ("FAST", "y")]), Err(Error::Refused(_))));
}

#[test]
fn a_session_can_be_shared_between_threads() {
    fn shared<T: Send + Sync + UnwindSafe + RefUnwindSafe + Unpin + std::fmt::Debug>(value: T) -> T {
        value
    }
    let sandbox = Sandbox::with(TREE);
    sandbox.write(".config", "CONFIG_WIFI=y\n");
    let session = shared(open(&sandbox));
    let concerns = std::thread::scope(|scope| scope.spawn(|| session.concerns()).join().unwrap());
    assert!(concerns[0].contains("WIFI"), "{concerns:?}");
}
