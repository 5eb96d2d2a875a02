//! Running nothing, and writing nowhere, that the user did not ask for.

use crate::projects::kernel;
use crate::sandbox::Sandbox;
use crate::terminal::Pty;
use crate::wrong_file::TWO;

#[test]
#[ignore = "needs root, to give a tree to another user"]
fn another_users_tree_above_the_working_folder_is_refused_until_it_is_named() {
    for owned in [".", "Makefile"] {
        let sandbox = kernel("6.12");
        sandbox.run(&format!("echo '$(shell touch ran)' >>Makefile; mkdir mine; chown 4242 {owned}")).succeeds();
        sandbox.run("cd mine && tconf why N").fails_saying("belongs to another user").says("tconf -C /");
        assert!(!sandbox.path("ran").exists());
        sandbox.run("cd mine && tconf -C .. why N && SUDO_UID=4242 tconf why N").succeeds();
    }
}

#[test]
fn a_folder_name_is_not_evaluated() {
    for name in ["$(shell touch ran)", "`touch ran`", "b;touch ran", "$(touch ran)", "a b"] {
        let sandbox = kernel("6.12");
        sandbox.write("init/Kconfig", "config PROBED\n string\n default \"$(shell,cat $(srctree)/answer)\"\n");
        sandbox.write("answer", "found");
        sandbox
            .run(&format!("tconf O='../{name}' olddefconfig && cat '../{name}/.config'"))
            .succeeds()
            .says("PROBED=\"found\"");
        sandbox
            .run(&format!(
                "KBUILD_OUTPUT='../{name}' tconf KCONFIG_CONFIG='{name}' olddefconfig && test -f '../{name}/{name}'"
            ))
            .succeeds();
        let from_odd_source = format!("cp -R . '../s{name}' && cd '../s{name}' && tconf ARCH=host O=../out why PROBED");
        sandbox.run(&from_odd_source).succeeds().says("\"found\"");
        assert_eq!(sandbox.run("find .. -name ran").output, "", "{name}");
    }
}

#[test]
fn a_variable_is_not_evaluated() {
    let sandbox = kernel("6.12");
    sandbox.write("init/Kconfig", "config NOTE\n string\n default \"$(NOTE)\"\n");
    sandbox
        .run("tconf 'NOTE=$(shell touch ran)' why NOTE")
        .succeeds()
        .says("\"$(shell touch ran)\"")
        .says("make does not get it");
    sandbox.run("tconf 'ARCH=$(shell touch ran)' olddefconfig").fails_saying("would evaluate");
    sandbox.run("CROSS_COMPILE='`touch ran`' tconf olddefconfig").fails_saying("would evaluate");
    assert!(!sandbox.path("ran").exists());
}

#[test]
fn with_no_shell_no_link_leads_a_write_out_of_the_tree() {
    for (link, arguments) in [
        (".config", "olddefconfig"),
        (".config", "KCONFIG_OVERWRITECONFIG=1 set A=y"),
        ("defconfig", "savedefconfig"),
        ("include", "syncconfig"),
        ("include/config/A", "syncconfig"),
        ("build", "O=build allyesconfig"),
    ] {
        let sandbox = Sandbox::with(format!("{TWO}config A\n default y\n"));
        sandbox
            .run(&format!("mkdir -p ../outside `dirname {link}` && ln -s \"$PWD/../outside/new\" {link}"))
            .succeeds();
        sandbox.run(&format!("tconf --no-shell {arguments}")).fails_saying("leads out of the tree");
        assert_eq!(sandbox.names("../outside"), [""; 0], "{link}");
    }
    let sandbox = Sandbox::with(TWO);
    sandbox
        .run("ln -s kept/config .config && tconf --no-shell set A=y && tconf --no-shell --config ../mine set A=y")
        .succeeds();
}

#[test]
fn no_escape_sequence_from_a_file_reaches_the_terminal() {
    let attack = "\x1b]0;owned\x07\x1b[31;41m\u{9b}5m";
    let sandbox = Sandbox::with(format!(
        "mainmenu \"T{attack}\"\n$(warning-if,y,W{attack})\nconfig S\n string \"P{attack}\"\n help\n  H{attack}\n\
         menu \"M{attack}\"\nconfig A\n bool \"I{attack}\"\nendmenu\n"
    ));
    sandbox.write(".config", format!("CONFIG_S=\"V{attack}\"\nCONFIG_A=J{attack}\n"));
    let mut menu = Pty::start(&sandbox, "exec tconf");
    menu.sees("H\\x1b]0;owned");
    for (keys, text) in
        [("\r", "> V\\x1b"), ("\r?", "Help:"), ("hw", "Why:"), ("hi", "J\\x1b"), ("hj", "I\\x1b"), ("/owned", "1 of ")]
    {
        menu.types(keys).sees(text);
    }
    menu.types("\x03").ends_with(0);
    let commands = sandbox.run(
        "tconf why S; tconf search owned; tconf search --json owned; tconf diff .config /dev/null; tconf helpnewconfig",
    );
    for sent in [String::from_utf8_lossy(&menu.bytes()).into_owned(), commands.says("owned").output] {
        assert!(!["\x1b]", "\x07", "\x1b[31;41m", "\u{9b}"].iter().any(|sequence| sent.contains(sequence)), "{sent:?}");
    }
}
