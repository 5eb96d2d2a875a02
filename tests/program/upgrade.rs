//! `tconf upgrade`, follow-ups, and causes that name a file or a tool.

use serde_json::{Value as Json, json};

use crate::sandbox::Sandbox;

const NEW_TREE: &str = r#"
config FIRST
	bool "First"
config GUARD_STACK
	bool "Guard the stack"
config BUS
	bool "Bus"
config CARD
	bool "Card"
	depends on BUS
config TRUSTED_KEYS
	string "Trusted keys"
config FROB_VERSION
	int
	default $(shell,frob-version 2>/dev/null || echo 0)
config TYPE_INFO
	bool "Type information"
	depends on FROB_VERSION >= 116
"#;
const OLD_CONFIG: &str = "CONFIG_FIRST=y\nCONFIG_STACK=y\nCONFIG_CARD=y\nCONFIG_TRUSTED_KEYS=\"vendor/it's.pem\"\n\
    CONFIG_TYPE_INFO=y\nCONFIG_GONE=m\nCONFIG_CC_HAS_TRICK=y\n";

fn answer(sandbox: &Sandbox, line: &str) -> Json {
    serde_json::from_str(&sandbox.run(&format!("{line} --json 2>/dev/null")).output).unwrap()
}

fn column<'a>(rows: &'a Json, field: &str) -> Vec<&'a str> {
    rows.as_array().unwrap().iter().map(|row| row[field].as_str().unwrap()).collect()
}

#[test]
fn upgrade_reports_writes_and_keeps_the_old_file() {
    let sandbox = Sandbox::with(NEW_TREE);
    sandbox.write(".config", OLD_CONFIG);
    let report = answer(&sandbox, "tconf upgrade --dry-run");
    assert_eq!((&report["written"], sandbox.read(".config")), (&json!(false), OLD_CONFIG.into()));
    assert_eq!(column(&report["renamed"], "symbol"), ["GUARD_STACK"]);
    assert_eq!(column(&report["lost"], "symbol"), ["TYPE_INFO", "CARD", "GONE"]);
    assert!(
        column(&report["lost"], "cause")[0].contains("frob version 116 or later is needed, but frob was not found")
    );
    assert_eq!(column(&report["new"], "symbol"), ["BUS"]);
    assert_eq!(column(&report["problems"], "symbol"), ["TRUSTED_KEYS"]);

    let said = sandbox.run("tconf upgrade").succeeds();
    said.says("To fix: tconf set TRUSTED_KEYS=\n").says("To restore: tconf set BUS=y CARD=y\n");
    assert!(sandbox.read(".config").contains("CONFIG_GUARD_STACK=y"));
    assert_eq!(sandbox.read(".config.old"), OLD_CONFIG);
    sandbox.run("tconf set FIRST=n").succeeds().says("TRUSTED_KEYS names vendor/it's.pem, which does not exist");
    sandbox.write("vendor/it's.pem", "");
    assert_eq!(answer(&sandbox, "tconf upgrade")["problems"], json!([]));
}

#[test]
fn upgrading_from_the_backup_keeps_both_earlier_files() {
    let sandbox = Sandbox::with(NEW_TREE);
    sandbox.write(".config", OLD_CONFIG);
    sandbox.run("tconf olddefconfig").succeeds();
    let plain = sandbox.read(".config");
    sandbox.run("tconf upgrade ./.config.old").succeeds();
    assert!(sandbox.read(".config").contains("CONFIG_GUARD_STACK=y"));
    assert_eq!((sandbox.read(".config.old"), sandbox.read(".config.old.1")), (OLD_CONFIG.into(), plain));
}

#[test]
fn upgrade_reads_another_file_and_the_old_tree() {
    let entry = |name: &str| {
        format!("config {name}\n\tbool \"Side bus\"\n\thelp\n\t  Talks to the frobnicator on the side bus.\n")
    };
    let sandbox = Sandbox::with(entry("OMEGA"));
    sandbox.write("../earlier/Kconfig", entry("ALPHA"));
    sandbox.write("mine", "CONFIG_ALPHA=y\n");
    sandbox.run("tconf upgrade").fails_saying(".config");
    sandbox.run("tconf upgrade mine --from nowhere").fails_saying("nowhere");
    assert_eq!(column(&answer(&sandbox, "tconf upgrade mine --dry-run")["lost"], "symbol"), ["ALPHA"]);
    sandbox.run("tconf upgrade - --from ../earlier < mine").succeeds().says("ALPHA -> OMEGA=y (the same prompt");
    assert!(sandbox.read(".config").contains("CONFIG_OMEGA=y"));
}

#[test]
fn the_old_tree_may_be_in_a_dialect_that_the_new_release_refuses() {
    let sandbox = Sandbox::with("config OMEGA\n\tbool \"o\"\n");
    sandbox.write("../earlier/Kconfig", "choice\n\ttristate \"c\"\nconfig ALPHA\n\ttristate \"a\"\nendchoice\n");
    sandbox.write(".config", "CONFIG_ALPHA=y\n");
    sandbox.run("tconf --dialect linux-6.12 upgrade --from ../earlier").succeeds().says("1 setting not applied");
}

#[test]
fn the_offered_commands_work_when_pasted_into_a_shell() {
    let sandbox = Sandbox::with(format!("{NEW_TREE}config CARD_NAME\n\tstring \"n\"\n\tdepends on CARD\n"));
    let name = "CONFIG_CARD_NAME=\"it's $(touch marker) `x`\"\n";
    sandbox.write(".config", format!("{OLD_CONFIG}{name}"));
    let said = sandbox.run("tconf upgrade 2>/dev/null").succeeds().output;
    for command in said.lines().filter_map(|line| Some(line.trim_start().strip_prefix("To ")?.split_once(": ")?.1)) {
        sandbox.run(command).succeeds();
    }
    let config = sandbox.read(".config");
    assert!(
        config.contains(name) && config.contains("CONFIG_TRUSTED_KEYS=\"\"") && !sandbox.path("marker").exists(),
        "{config}"
    );
}

#[test]
fn set_offers_follow_ups_and_applies_them_only_when_asked() {
    let sandbox =
        Sandbox::with("config FAST\n\tbool \"f\"\nconfig RING\n\tint \"r\"\n\tdefault 256 if FAST\n\tdefault 16\n");
    sandbox.write(".config", "CONFIG_RING=16\n");
    let offered = &answer(&sandbox, "tconf set --dry-run FAST=y")["follow_ups"];
    assert_eq!((column(offered, "symbol"), column(offered, "new")), (vec!["RING"], vec!["256"]));
    sandbox.run("tconf set --follow FAST=y").succeeds();
    assert!(sandbox.read(".config").contains("CONFIG_RING=256"));
    sandbox.run("tconf set FAST=n").succeeds().says("tconf set RING=16");
    assert!(sandbox.read(".config").contains("CONFIG_RING=256"));
}

#[test]
fn why_names_the_line_that_a_value_came_from() {
    let sandbox = Sandbox::with(NEW_TREE);
    sandbox.write("start", "\nCONFIG_FIRST=y\n");
    let from_defconfig = answer(&sandbox, "KCONFIG_DEFCONFIG_LIST=start tconf why FIRST");
    assert_eq!((&from_defconfig["cause"], &from_defconfig["origin"]), (&json!("user"), &json!("defconfig")));
    sandbox.write(".config", OLD_CONFIG);
    sandbox.run("tconf why FIRST").succeeds().says("FIRST is y: set in the config file (.config:1).");
    sandbox.run("tconf why CARD").succeeds().says(".config:3 asks for y, but it depends on BUS (n).");
    assert_eq!(answer(&sandbox, "tconf why BUS")["origin"], Json::Null);
}

#[test]
fn a_failed_probe_names_its_tool() {
    let sandbox = Sandbox::with(
        "success = $(shell,{ $(1); } >/dev/null 2>&1 && echo y || echo n)\ntry = $(success,$(CC) $(1))\n\
         config FLAG\n\tbool \"f\"\n\tdepends on $(try,-mfoo)\n\
         config LANGUAGE\n\tbool \"l\"\n\tdepends on $(success,./available.sh)\n",
    );
    sandbox.write("available.sh", "echo >&2 '***'; echo >&2 '*** frob is too old: 1.2, not 1.5.'; exit 1\n");
    sandbox.run("CC=false CC_VERSION_TEXT=x tconf why FLAG").succeeds().says("false does not accept `-mfoo`");
    let said = sandbox.run("chmod +x available.sh; CC=false tconf set --resolve LANGUAGE=y");
    said.fails_saying("Root cause: available.sh failed: frob is too old: 1.2, not 1.5.");
}
