//! Each method of the library's `Options` changes what is opened.

use tconf::{Error, Options, Session};

use crate::sandbox::Sandbox;

const TREE: &str = "config RING\n\tint \"Ring\"\n\tdefault 16\n";

fn value(session: &Session, name: &str) -> String {
    session.get(name).unwrap().unwrap()
}

#[track_caller]
fn assert_fails_naming(options: Options, name: &str) {
    let error = options.open().unwrap_err();
    assert!(matches!(&error, Error::Files(message) if message.contains(name)), "{error:?}");
}

#[test]
fn new_finds_the_tree_and_its_config() {
    let sandbox = Sandbox::with(TREE);
    sandbox.write(".config", "CONFIG_RING=32\n");
    let session = Options::new(sandbox.folder()).open().unwrap();
    assert_eq!(value(&session, "RING"), "32");
    assert_eq!(session.path(), sandbox.path(".config"));
    assert_fails_naming(Options::new(sandbox.path("absent")), "absent");
}

#[test]
fn kconfig_names_the_top_file_relative_to_the_directory() {
    let sandbox = Sandbox::with(TREE);
    sandbox.write("Other.in", "config OTHER\n\tdef_bool y\n");
    let session = Options::new(sandbox.folder()).kconfig("Other.in").open().unwrap();
    assert_eq!(value(&session, "OTHER"), "y");
    assert!(matches!(session.get("RING"), Err(Error::UnknownSymbol(_))));
    assert_fails_naming(Options::new(sandbox.folder()).kconfig("Absent.in"), "Absent.in");
}

#[test]
fn config_names_the_file_that_is_read_and_saved() {
    let sandbox = Sandbox::with(TREE);
    sandbox.write(".config", "CONFIG_RING=32\n");
    sandbox.write("board.config", "CONFIG_RING=64\n");
    let mut session = Options::new(sandbox.folder()).config("board.config").open().unwrap();
    assert_eq!(value(&session, "RING"), "64");
    session.set("RING", "8").unwrap();
    assert!(session.save().unwrap());
    assert!(sandbox.read("board.config").contains("\nCONFIG_RING=8\n"));
    assert_eq!(sandbox.read(".config"), "CONFIG_RING=32\n");
}

#[test]
fn dialect_decides_how_the_tree_is_evaluated() {
    let sandbox = Sandbox::with(format!("{TREE}\trange 8 64\n"));
    sandbox.write(".config", "CONFIG_RING=100\n");
    let ring = |dialect| value(&Options::new(sandbox.folder()).dialect(dialect).open().unwrap(), "RING");
    // A number out of range falls back to the default in 6.1, and moves to the nearest bound in 6.12.
    assert_eq!(ring("linux-6.1"), "16");
    assert_eq!(ring("linux-6.12"), "64");
    assert_fails_naming(Options::new(sandbox.folder()).dialect("klingon"), "the dialects are");
}

#[test]
fn variable_reaches_the_tree_and_the_last_value_wins() {
    let sandbox = Sandbox::with("config BOARD\n\tstring\n\tdefault \"$(VENDOR_NAME)/$(BOARD_NAME)\"\n");
    let options = Options::new(sandbox.folder()).variable("VENDOR_NAME", "acme").variable("BOARD_NAME", "one");
    assert_eq!(value(&options.clone().open().unwrap(), "BOARD"), "acme/one");
    assert_eq!(value(&options.variable("BOARD_NAME", "two").open().unwrap(), "BOARD"), "acme/two");
}

#[test]
fn variable_o_names_the_build_folder() {
    let sandbox = Sandbox::with(TREE);
    sandbox.write("out/.config", "CONFIG_RING=32\n");
    let session = Options::new(sandbox.folder()).variable("O", "out").open().unwrap();
    assert_eq!(value(&session, "RING"), "32");
    assert_eq!(session.path(), sandbox.path("out/.config"));
}

#[test]
fn no_shell_keeps_the_tree_from_running_commands() {
    let sandbox = Sandbox::with("config PROBE\n\tstring\n\tdefault \"<$(shell,touch ran; echo found)>\"\n");
    let session = Options::new(sandbox.folder()).no_shell().open().unwrap();
    assert_eq!(value(&session, "PROBE"), "<>");
    assert!(!sandbox.path("ran").exists());

    let session = Options::new(sandbox.folder()).open().unwrap();
    assert_eq!(value(&session, "PROBE"), "<found>");
    assert!(sandbox.path("ran").exists());
}

#[test]
fn open_warns_of_lost_settings_and_writes_nothing() {
    let sandbox = Sandbox::with(TREE);
    sandbox.write(".config", "CONFIG_RING=32\nCONFIG_GONE=y\n");
    let session = Options::new(sandbox.folder()).open().unwrap();
    let names_the_line = |warning: &String| warning.contains(".config:2") && warning.contains("GONE");
    assert!(session.warnings().iter().any(names_the_line), "{session:?}");
    assert_eq!(sandbox.names("."), [".config", "Kconfig"]);
    assert_eq!(sandbox.read(".config"), "CONFIG_RING=32\nCONFIG_GONE=y\n");
}

#[test]
fn open_names_the_line_of_a_syntax_error() {
    let sandbox = Sandbox::with(format!("{TREE}\tdepends on (\n"));
    assert_fails_naming(Options::new(sandbox.folder()), "Kconfig:4");
}
