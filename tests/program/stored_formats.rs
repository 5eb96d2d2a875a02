//! What users stored with an earlier release opens whole. `tests/stored` has a folder for each, named by its commit.

use std::os::unix::ffi::OsStrExt;

use crate::projects::kernel;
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

fn tree_of_25ff959() -> Sandbox {
    let sandbox = Sandbox::with(include_bytes!("../stored/25ff959/Kconfig"));
    sandbox.write(".config", include_bytes!("../stored/25ff959/config"));
    sandbox
}

#[test]
fn a_config_of_25ff959_is_up_to_date() {
    tree_of_25ff959().run("tconf set RING=32").succeeds().says("no change to .config");
}

#[test]
fn a_journal_and_settings_of_25ff959_are_used() {
    let sandbox = tree_of_25ff959();
    let journal = format!("../home/.local/state/tconf/recovery/{}-19759-5cd693c7.json", journal_stem(&sandbox));
    sandbox.write(&journal, include_bytes!("../stored/25ff959/journal.json"));
    sandbox.write("../home/.config/tconf/settings.toml", include_bytes!("../stored/25ff959/settings.toml"));
    let mut menu = Pty::start(&sandbox, "exec tconf");
    // These settings bind `V` to quit.
    menu.sees("unsaved").types("y").sees("[*] Networking").types("s").sees("Saved").types("V").ends_with(0);
    let saved = sandbox.read(".config");
    assert!(saved.contains("CONFIG_NET=y\nCONFIG_NAME=\"new\"\nCONFIG_RING=16\n"), "{saved}");
}

#[test]
fn a_hook_of_25ff959_opens_the_menu_and_can_be_removed() {
    let sandbox = kernel("6.12");
    sandbox.write("GNUmakefile", include_bytes!("../stored/25ff959/GNUmakefile"));
    sandbox.write(".git/info/exclude", [&b"*.mine\n"[..], include_bytes!("../stored/25ff959/exclude")].concat());
    sandbox.run("tconf hook --json").succeeds().says("\"installed\": true");
    Pty::start(&sandbox, "exec make menuconfig").sees("Kernel Configuration").types("Q").ends_with(0);
    sandbox.run("tconf hook --remove").succeeds();
    assert!(!sandbox.path("GNUmakefile").exists());
    assert_eq!(sandbox.read(".git/info/exclude"), "*.mine\n");
}

#[test]
fn version_1_of_the_file_beside_a_config_is_used() {
    let sandbox = tree_of_25ff959();
    sandbox.write("lists/board.config", "CONFIG_RING=32\n");
    sandbox.write("base.config", include_bytes!("../stored/25ff959/config"));
    let stored = "version = 1\nrequire = [\n    \"./lists/board.config\",\n]\nkeep = \"./own.config\"\n\
                  keep_bases = [\n    \"./base.config\",\n]\n";
    sandbox.write(".config.tconf", stored);
    sandbox.run("tconf check").succeeds().says("lists/board.config: 1 of 1 met");
    sandbox.run("tconf set RING=16 && tconf keep").succeeds();
    assert_eq!(sandbox.read("own.config"), "CONFIG_RING=16\n");
}
