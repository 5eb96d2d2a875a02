//! What users stored with an earlier release opens whole. `tests/stored` has a folder for each, named by its commit.

use std::os::unix::ffi::OsStrExt;

use crate::sandbox::Sandbox;
use crate::terminal::Pty;

/// The start of a journal's name: 64-bit FNV-1a of the config's path.
fn journal_stem(sandbox: &Sandbox) -> String {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!("{:016x}", sandbox.path(".config").as_os_str().as_bytes().iter().fold(0xcbf2_9ce4_8422_2325, step))
}

fn tree_of_28e8307() -> Sandbox {
    let sandbox = Sandbox::with(include_bytes!("../stored/28e8307/Kconfig"));
    sandbox.write(".config", include_bytes!("../stored/28e8307/config"));
    sandbox
}

#[test]
fn a_config_of_28e8307_is_up_to_date() {
    let sandbox = tree_of_28e8307();
    sandbox.run("tconf set RING=64").succeeds().says("no change to .config");
    assert_eq!(std::fs::read(sandbox.path(".config")).unwrap(), include_bytes!("../stored/28e8307/config"));
}

#[test]
fn a_journal_and_settings_of_28e8307_are_used() {
    let sandbox = tree_of_28e8307();
    let journal = format!("../home/.local/state/tconf/recovery/{}-20702-55490645.json", journal_stem(&sandbox));
    sandbox.write(&journal, include_bytes!("../stored/28e8307/journal.json"));
    sandbox.write("../home/.config/tconf/settings.toml", include_bytes!("../stored/28e8307/settings.toml"));
    let mut menu = Pty::start(&sandbox, "exec tconf");
    // These settings bind `e` to quit.
    menu.sees("unsaved").types("y").sees("[*] Networking").types("s").sees("Saved").types("e").ends_with(0);
    let saved = sandbox.read(".config");
    assert!(saved.contains("CONFIG_NET=y\nCONFIG_NAME=\"caf\\\\xe9s\"\nCONFIG_RING=16\nCONFIG_OLED=y\n"), "{saved}");
}
