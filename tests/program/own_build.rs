//! Projects that have no file under `families/`.

use crate::sandbox::Sandbox;
use crate::terminal::Pty;

const OPTION: &str = "config A\n bool \"a\"\n";

/// A stand-in for a copy of the kernel's tool, whose menu writes the header.
fn add_tool(sandbox: &Sandbox, folder: &str) {
    sandbox.write(&format!("{folder}/symbol.c"), "sym_calc_value");
    sandbox.write(&format!("{folder}/confdata.c"), "DO NOT EDIT");
    sandbox.write(&format!("{folder}/mconf.c"), "return conf_write_autoconf();");
}

/// The command that `tconf hook` gives, with a batch mode in place of the menu.
fn hook_line(sandbox: &Sandbox) -> String {
    sandbox.run("tconf hook --json > hook.json").succeeds();
    let hook: serde_json::Value = serde_json::from_str(&sandbox.read("hook.json")).unwrap();
    hook["one_line"].as_str().unwrap().to_owned()
}

#[test]
fn the_top_is_found_from_a_subfolder_under_each_usual_name() {
    for top in ["Kconfig", "Config.uk", "configs/Kconfig", "config/Config.in"] {
        let sandbox = Sandbox::new();
        sandbox.write(top, "mainmenu \"Box\"\nsource \"lib/net/Kconfig\"\n");
        sandbox.write("lib/net/Kconfig", OPTION);
        sandbox.run("cd lib/net && tconf set A=y").succeeds();
        assert!(sandbox.read(".config").contains("CONFIG_A=y"), "{top}");
        assert_eq!(sandbox.names("lib/net"), ["Kconfig"]);
    }
}

#[test]
fn a_tree_that_the_one_above_does_not_source_stands_alone() {
    let sandbox = Sandbox::with("config OUTER\n bool \"outer\"\n");
    sandbox.write("other/Kconfig", OPTION);
    sandbox.run("cd other && tconf set A=y").succeeds();
    assert!(!sandbox.path(".config").exists());
}

#[test]
fn the_dialect_is_called_a_guess_until_the_tool_is_found() {
    let sandbox = Sandbox::with(OPTION);
    sandbox.write("Makefile", "all:\n");
    sandbox.run("tconf olddefconfig 2>&1").succeeds().says("the dialect is a guess").says("mentions .config");
    add_tool(&sandbox, "host/utils/frontend-conf");
    sandbox.write("host/utils/frontend-conf/lkc.h", "#define CONFIG_ \"BOX_\"\n");
    sandbox.run("rm .config; tconf set A=y 2> said").succeeds();
    assert!(sandbox.read(".config").contains("\nBOX_A=y"));
    assert!(!sandbox.read("said").contains("guess"));
}

#[test]
fn a_config_with_another_prefix_is_not_reset() {
    for prefix in ["", "BOX_"] {
        let sandbox = Sandbox::with("config A\n bool \"a\"\nconfig N\n int \"n\"\n default 1\n");
        let config = format!("{prefix}A=y\n{prefix}N=7\n");
        sandbox.write(".config", &config);
        sandbox.run("tconf olddefconfig").fails_saying(&format!("`CONFIG_={prefix} tconf`"));
        assert_eq!(sandbox.read(".config"), config);
        sandbox.run(&format!("CONFIG_={prefix} tconf olddefconfig")).succeeds();
        assert!(sandbox.read(".config").ends_with(&config));
    }
}

#[test]
fn the_config_that_the_makefile_names_is_used_or_named() {
    let sandbox = Sandbox::with(OPTION);
    sandbox.write("Makefile", "include rules.mk\n");
    sandbox.write("rules.mk", "NAME = box\nexport KCONFIG_CONFIG := $(NAME).cfg\n");
    sandbox.run("tconf set A=y").succeeds();
    assert!(sandbox.read("box.cfg").contains("CONFIG_A=y"));
    for name in ["$(BOARD)/box.cfg", "../outside.cfg"] {
        sandbox.write("rules.mk", format!("export KCONFIG_CONFIG := {name}\n"));
        sandbox.run("tconf set A=y").fails_saying(name);
    }
    assert!(!sandbox.path(".config").exists());
}

#[test]
fn an_unset_variable_in_a_source_path_is_named() {
    for kconfig in ["source \"$(BOARD)/Kconfig\"\n", "DIR := $(BOARD)/x\nsource \"$(DIR)/Kconfig\"\n"] {
        Sandbox::with(kconfig).run("tconf olddefconfig").fails_saying("BOARD, which is not set");
    }
}

#[test]
fn a_header_that_the_save_leaves_stale_is_named() {
    let sandbox = Sandbox::with(OPTION);
    sandbox.write("Makefile", "syncconfig:\n\tKCONFIG_AUTOHEADER=out/box.h conf --syncconfig Kconfig\n");
    sandbox.write("out/box.h", "");
    sandbox.run("tconf set A=y 2>&1").succeeds().says("out/box.h is now out of date: run `make syncconfig`");
    sandbox.write("Makefile", "export KCONFIG_AUTOHEADER = out/box.h\nout/box.h: .config\n\tgenerate\n");
    sandbox.run("tconf set A=n > said 2>&1").succeeds();
    assert!(!sandbox.read("said").contains("box.h"));
}

#[test]
fn a_rule_without_a_recipe_renews_no_header_and_syncconfig_does() {
    let sandbox = Sandbox::with(OPTION);
    sandbox.write("Makefile", "-include include/config/auto.conf.cmd\n");
    sandbox.run("tconf --syncconfig && tconf set A=y 2>&1").succeeds().says("run `tconf --syncconfig`");
    sandbox.run("echo CONFIG_A=y > .config && tconf --syncconfig > said 2>&1").succeeds();
    assert!(!sandbox.read("said").contains("out of date"));
    assert!(sandbox.read("include/generated/autoconf.h").contains("CONFIG_A 1"));
}

#[test]
fn the_hook_overrides_the_variable_that_holds_the_menu() {
    let sandbox = Sandbox::with(OPTION);
    sandbox.write("Makefile", "include $(TOP)/mk/config.mk\n");
    sandbox.write("mk/config.mk", "MENU ?= tools/mconf\nmenuconfig: $(MENU)\n\t@$(MENU) --allyesconfig Kconfig\n");
    let line = hook_line(&sandbox);
    assert!(line.starts_with("make MENU=tconf menuconfig"), "{line}");
    sandbox.run(&format!("TOP=. {line}")).succeeds();
    assert!(sandbox.read(".config").contains("CONFIG_A=y"));
}

#[test]
fn without_such_a_variable_the_hook_repeats_the_command_and_tconf_writes_the_header() {
    let sandbox = Sandbox::with(OPTION);
    add_tool(&sandbox, "menu");
    let recipe = "@if ! KCONFIG_AUTOHEADER=$(OUT)/box.h \\\n\t menu/mconf --allyesconfig Kconfig; then false; fi";
    sandbox.write("Makefile", format!("OUT = out\nmenuconfig: menu/mconf\n\t{recipe}\n"));
    sandbox.run(&hook_line(&sandbox)).succeeds();
    assert!(sandbox.read("out/box.h").contains("#define CONFIG_A 1"));
}

#[test]
fn an_old_copy_of_the_tool_dates_the_file_and_writes_hidden_members() {
    let choice = "choice\n prompt \"c\"\nconfig A\n bool \"a\"\nconfig B\n bool \"b\"\n depends on n\nendchoice\n";
    let sandbox = Sandbox::with(choice);
    sandbox.write("config/symbol.c", "sym_calc_value choice_sym->flags |= flags;");
    sandbox.write("config/confdata.c", "make config: don't edit");
    sandbox.run("TZ=UTC SOURCE_DATE_EPOCH=0 tconf olddefconfig && tconf olddefconfig").succeeds();
    let header = "#\n# Automatically generated make config: don't edit\n# Thu Jan  1 00:00:00 1970\n#\n";
    assert_eq!(sandbox.read(".config"), format!("{header}CONFIG_A=y\n# CONFIG_B is not set\n"));
    // The date is no reason to ask for a save.
    Pty::start(&sandbox, "exec tconf").sees("quit").types("q").ends_with(0);
}

#[test]
fn syncconfig_names_a_header_that_lies_elsewhere() {
    let sandbox = Sandbox::with("config A\n bool \"a\"\n");
    sandbox.write("Makefile", "export KCONFIG_AUTOHEADER := out/board.h\nmenuconfig:\n\tmconf Kconfig\n");
    sandbox.write("out/board.h", "");
    sandbox.run("tconf set A=y && tconf --syncconfig 2>said").succeeds();
    assert!(sandbox.read("said").contains("out/board.h is now out of date"), "{}", sandbox.read("said"));
}
