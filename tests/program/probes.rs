//! Running `$(shell)` commands, and the cache of their answers.

use std::os::unix::fs::PermissionsExt;

use crate::sandbox::{Sandbox, wait_until};
use crate::terminal::Pty;

const KBUILD: &str = "srctree=. SRCARCH=x86 KERNELVERSION=6.12.0";
const CACHE: &str = "../home/.cache/tconf";

fn probed_tree() -> Sandbox {
    let sandbox = Sandbox::with(concat!(
        "mainmenu \"Probed\"\n",
        "config MINE\n bool \"Mine\"\n",
        "config CC\n string\n default \"$(shell,sh ./cc)\"\n",
        "config HEADER\n def_bool $(shell,test -e header && echo y || echo n)\n",
        "config FLAVOUR\n string\n default \"$(FLAVOUR)\"\n",
        "source \"more\"\n",
    ));
    sandbox.write("cc", "echo run >>log; echo one");
    sandbox.write("more", "");
    sandbox
}

#[test]
fn kbuild_probes_run_side_by_side_and_messages_keep_their_order() {
    // The first command only ends once the last has run.
    let sandbox = Sandbox::with(concat!(
        "first := $(shell,for i in `seq 3000`; do test -e last && echo met && break; sleep 0.01; done)\n",
        "$(info,1 $(first))\n$(info,2 $(shell,echo $(first) again))\n$(info,3 $(shell,touch last))\n",
    ));
    sandbox.write("scripts/Kconfig.include", "");
    sandbox.run(&format!("{KBUILD} tconf -s --alldefconfig")).succeeds().says("1 met\n2 met again\n3 \n");
}

#[test]
fn other_trees_run_their_probes_in_order_and_each_time() {
    let sandbox = Sandbox::with(
        "$(info,$(shell,cat n 2>/dev/null))\n$(shell,sleep 0.1; echo set >n)\n$(info,$(shell,cat n 2>/dev/null))\n",
    );
    assert_eq!(sandbox.run("tconf -s --alldefconfig").succeeds().output, "\nset\n");
}

#[test]
fn reading_commands_use_the_cache_and_writing_ones_do_not() {
    let sandbox = probed_tree();
    sandbox.run("tconf why CC").says("\"one\"");
    sandbox.write("cc", "echo two");
    sandbox
        .run("tconf why CC && tconf --cached-probes --alldefconfig && cat .config")
        .says("CC is \"one\"")
        .says("CONFIG_CC=\"one\"");
    sandbox.run("tconf --no-cache why CC").says("\"two\"");
    sandbox.run("tconf --olddefconfig && cat .config && tconf why CC").says("CONFIG_CC=\"two\"").says("CC is \"two\"");
}

#[test]
fn a_changed_file_or_variable_is_noticed_and_a_damaged_cache_is_passed_over() {
    let sandbox = probed_tree();
    sandbox.run("SECRET=hunter2 FLAVOUR=mint tconf why FLAVOUR").says("\"mint\"");
    let record = format!("{CACHE}/{}", sandbox.names(CACHE)[0]);
    assert!(sandbox.read(&record).contains("mint") && !sandbox.read(&record).contains("hunter2"));
    let mode = |name: &str| std::fs::metadata(sandbox.path(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!((mode(CACHE), mode(&record)), (0o700, 0o600));

    sandbox.run("FLAVOUR=lime tconf why FLAVOUR").says("\"lime\"");
    sandbox.write("more", "config LATE\n string\n default \"$(shell,echo new) $(OTHER)\"\n");
    sandbox.run("FLAVOUR=lime OTHER=x tconf why LATE").says("\"new x\"");
    sandbox.write(
        &record,
        std::fs::read(sandbox.path(&record))
            .unwrap()
            .into_iter()
            .map(|byte| if byte == b'w' { b'W' } else { byte })
            .collect::<Vec<_>>(),
    );
    sandbox.run("FLAVOUR=lime OTHER=x tconf why LATE").says("\"new x\"");
}

#[test]
fn the_cache_is_bounded() {
    let sandbox = probed_tree();
    sandbox.run("for i in `seq 70`; do tconf N=$i why CC; done").succeeds();
    assert_eq!(sandbox.names(CACHE).len(), 64);
}

#[test]
fn the_menu_saves_what_fresh_answers_give_whatever_changed_since_the_last_start() {
    let sandbox = probed_tree();
    sandbox.run("tconf --alldefconfig").succeeds();
    sandbox.write("cc", "while ! test -e go; do sleep 0.02; done; echo two");
    sandbox.write("header", "");
    sandbox.write("more", "config ADDED\n def_bool y\n");

    let mut menu = Pty::start(&sandbox, "exec tconf");
    menu.sees("Mine").types("ys").sees("Saving once this probe has ended: sh ./cc");
    assert!(!sandbox.read(".config").contains("CONFIG_MINE=y"));
    sandbox.write("go", "");
    menu.sees("Saved .config. A compiler probe gave a new answer").types("q").ends_with(0);

    let saved = sandbox.read(".config");
    assert!(saved.contains("CONFIG_MINE=y\nCONFIG_CC=\"two\"\nCONFIG_HEADER=y\n") && saved.contains("CONFIG_ADDED=y"));
    sandbox.run("tconf --no-cache --olddefconfig").says("No change");
}

#[test]
fn a_probe_that_hangs_is_named_and_stopped_without_a_trace() {
    let hanging = "$(shell,trap 'rm -rf .tmp_$$' EXIT; mkdir .tmp_$$; echo $$ >pid; sleep 600; :)\n";
    for (command, keys) in [("exec tconf", "\x1b"), ("exec tconf --alldefconfig", "\x03")] {
        let sandbox = Sandbox::with(hanging);
        Pty::start(&sandbox, command).sees("aiting for").sees("trap 'rm -rf").types(keys).ends_with(1);
        assert_eq!(sandbox.names(""), ["Kconfig", "pid"]);
        wait_until(|| sandbox.run("kill -0 `cat pid`").status != Some(0), || "the probe to end".into());
    }
}

#[test]
fn no_shell_runs_nothing_and_names_what_depended_on_a_command() {
    let sandbox = probed_tree();
    sandbox.run("tconf --no-shell --alldefconfig").succeeds().says("2 symbols").says("CC HEADER");
    assert_eq!(sandbox.read("log"), "");
}
