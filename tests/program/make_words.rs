//! Words that mean something to make: goals, flags, `MAKEFLAGS`, `~`, and defconfigs that are rules.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::sandbox::{Sandbox, TCONF};

const KCONFIG: &str = "config A\n\tbool \"a\"\nconfig B\n\tbool \"b\"\n\tdefault y\n\
                       config TOOL\n\tstring\n\tdefault \"$(CC)\"\n";

/// Like Kbuild, it moves to `O`, and builds its `conf` unless there are no host programs.
const MAKEFILE: &str = "\
export srctree := $(dir $(abspath $(lastword $(MAKEFILE_LIST))))
export SRCARCH = toy
export KERNELVERSION = 6.12.0
export KBUILD_DEFCONFIG = both_defconfig
hostprogs = conf
outputmakefile: ;
include $(srctree)/arch/toy/Makefile
";
const ARCH_MAKEFILE: &str = "\
computed = both_defconfig
$(computed): both
virtconfig: both
shadowed_defconfig: both
both:
\ttest -z '$(hostprogs)'
\tcd $(O) && echo CONFIG_A=y >.config && scripts/kconfig/conf -s --olddefconfig Kconfig
broken_defconfig:
\tcd $(O) && echo CONFIG_A=y >.config && echo no such board >&2 && false
";

fn kernel() -> Sandbox {
    let tree = Sandbox::with(KCONFIG);
    tree.write("init/Kconfig", "");
    tree.write("Makefile", MAKEFILE);
    tree.write("arch/toy/Makefile", ARCH_MAKEFILE);
    tree.write("arch/toy/configs/on.config", "CONFIG_A=y\n");
    tree
}

#[test]
fn goals_run_in_the_order_given() {
    let tree = kernel();
    tree.run("tconf allnoconfig savedefconfig on.config").succeeds();
    assert_eq!(tree.read("defconfig"), "# CONFIG_B is not set\n");
    assert!(tree.read(".config").contains("CONFIG_A=y"));
    tree.run("tconf on.config alldefconfig savedefconfig").succeeds();
    assert_eq!(tree.read("defconfig"), "");
    tree.run("tconf allyesconfig absent_defconfig allnoconfig").fails_saying("absent_defconfig");
    assert!(tree.read(".config").contains("CONFIG_A=y"));
}

#[test]
fn flags_that_cannot_change_a_config_are_accepted() {
    let tree = kernel();
    for flags in ["-j", "-j8", "-j 8", "--jobs", "--jobs=8", "--jobs 8", "-skj4", "-l 2.5", "--no-print-directory"] {
        tree.run(&format!("rm -f .config; tconf {flags} allyesconfig && grep CONFIG_A=y .config")).succeeds();
    }
    // A dry run must not be taken for a real one.
    assert_eq!(tree.run("tconf -n allnoconfig").status, Some(2));
}

#[test]
fn the_savedefconfig_goal_writes_to_the_build_folder_and_the_flag_where_it_says() {
    let tree = kernel();
    tree.run("tconf O=build allyesconfig savedefconfig").succeeds();
    assert_eq!(tree.read("build/defconfig"), "CONFIG_A=y\n");
    assert!(!tree.path("defconfig").exists());
    tree.run("tconf O=build --savedefconfig=defconfig").succeeds();
    assert_eq!(tree.read("defconfig"), "CONFIG_A=y\n");
}

#[test]
fn buildroot_saves_the_defconfig_that_its_config_names() {
    let tree = Sandbox::new();
    tree.write("Config.in", "config BR2_A\n\tbool \"a\"\nconfig BR2_DEFCONFIG\n\tstring \"where\"\n");
    tree.write("Config.in.legacy", "");
    tree.write("package/Config.in", "");
    tree.write("Makefile", "outputmakefile: ;\n");
    for (named, path) in
        [("$(CONFIG_DIR)/defconfig", "out/defconfig"), ("configs/my_defconfig", "configs/my_defconfig")]
    {
        tree.write("out/.config", format!("BR2_A=y\nBR2_DEFCONFIG=\"{named}\"\n"));
        tree.run("tconf O=out savedefconfig").succeeds();
        assert_eq!(tree.read(path), "BR2_A=y\n");
    }
    tree.write("out/.config", "BR2_DEFCONFIG=\"$(shell pwd)/x\"\n");
    tree.run("tconf O=out savedefconfig").fails_saying("only make can expand");
    tree.write("out/.config", "BR2_DEFCONFIG=\"../x\"\n");
    tree.run("tconf --no-shell O=out savedefconfig").fails_saying("outside the tree");
}

#[test]
fn a_defconfig_may_be_a_rule() {
    let tree = kernel();
    tree.write("arch/toy/configs/shadowed_defconfig", "# CONFIG_B is not set\n");
    for goal in [
        "defconfig",
        "both_defconfig",
        "virtconfig",
        "shadowed_defconfig",
        "O=build KCONFIG_CONFIG=../.config defconfig",
    ] {
        tree.run(&format!("tconf allnoconfig && tconf {goal}")).succeeds();
        assert!(tree.read(".config").contains("CONFIG_A=y\nCONFIG_B=y\n"), "{goal}");
    }
    tree.run("tconf allnoconfig broken_defconfig").fails_saying("no such board");
    assert_eq!(tree.run("tconf allyesconfig otherconfig").status, Some(2));
    tree.run("tconf --no-shell ARCH=toy both_defconfig").fails_saying("--no-shell forbids");
    tree.run("tconf 'a;b_defconfig'").fails_saying("there is no such file");
    assert!(!tree.read(".config").contains("=y"));
}

#[test]
fn makeflags_beats_the_environment_and_yields_to_the_command_line() {
    let tree = kernel();
    let start = r"CC=env MAKEFLAGS='k -j2 -- CC=ccache\ gcc O=build' tconf alldefconfig";
    tree.run(start).succeeds();
    assert!(tree.read("build/.config").contains("\"ccache gcc\""));
    tree.run(&format!("{start} CC=typed")).succeeds();
    assert!(tree.read("build/.config").contains("\"typed\""));

    tree.write("wrapper.mk", "all: ; tconf alldefconfig\n");
    tree.run("make -f wrapper.mk O=wrapped").succeeds();
    assert!(tree.path("wrapped/.config").exists());
}

#[test]
fn a_makefile_that_runs_tconf_as_its_tool_has_applied_makeflags_itself() {
    let tree = Sandbox::with(KCONFIG);
    tree.write("Makefile", "named: ; tconf --alldefconfig Kconfig\nbare: ; tconf --alldefconfig\n");
    tree.run("make O=objects named bare").succeeds();
    assert!(tree.path(".config").exists());
    assert!(!tree.path("objects").exists());
}

#[test]
fn a_tilde_is_the_home_folder() {
    let tree = kernel();
    tree.run("tconf 'O=~/a' alldefconfig && test -f ~/a/.config").succeeds();
    tree.run("KBUILD_OUTPUT='~/b' tconf alldefconfig && test -f ~/b/.config").succeeds();
    tree.run("MAKEFLAGS='O=~/c' tconf alldefconfig && test -f ~/c/.config").succeeds();
    tree.run("tconf 'KCONFIG_CONFIG=~/d' alldefconfig && test -f ~/d").succeeds();
    assert!(!tree.path("~").exists());
}

#[test]
fn warning_letters_count_where_the_tree_knows_them() {
    let tree = kernel();
    let run = |words: &str| tree.run(&format!("echo CONFIG_GONE=y >.config; tconf -s olddefconfig {words}"));
    tree.write("scripts/kconfig/Makefile", "# KCONFIG_WARN_UNKNOWN_SYMBOLS KCONFIG_WERROR\n");
    run("W=c").succeeds().says("GONE");
    assert_eq!(run("W=e").succeeds().output, "");
    run("W=ce").fails_saying("KCONFIG_WERROR");
    tree.write("scripts/kconfig/Makefile", "");
    assert_eq!(run("W=ce").succeeds().output, "");
}

#[test]
fn llvm_may_name_a_version_or_a_folder_without_make() {
    let tree = kernel();
    for (llvm, compiler) in [("1", "clang"), ("-15", "clang-15"), ("/opt/llvm/", "/opt/llvm/clang")] {
        tree.run(&format!("tconf --no-shell LLVM={llvm} alldefconfig")).succeeds();
        assert!(tree.read(".config").contains(&format!("CONFIG_TOOL=\"{compiler}\"")), "{llvm}");
    }
}

#[test]
fn a_command_that_waits_for_the_lock_says_so() {
    let tree = Sandbox::with(KCONFIG);
    for words in [&["set", "A=y"][..], &["allnoconfig"], &["savedefconfig"]] {
        let folder = std::fs::File::open(tree.folder()).unwrap();
        rustix::fs::flock(&folder, rustix::fs::FlockOperation::LockExclusive).unwrap();
        let mut child = tree.command(TCONF).args(words).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut stderr = BufReader::new(child.stderr.take().unwrap());
        let mut line = String::new();
        stderr.read_line(&mut line).unwrap();
        assert!(line.contains("waiting for another writer"), "{words:?}: {line}");
        drop(folder);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_dry_run_in_makeflags_writes_nothing() {
    let sandbox = kernel();
    sandbox.run("MAKEFLAGS=sn tconf allnoconfig").says("dry run");
    assert!(!sandbox.path(".config").exists());
    sandbox.run("MAKEFLAGS='s -Iinclude' tconf allnoconfig").succeeds();
    sandbox.run("tconf savedefconfig").succeeds().says("minimal configuration written to defconfig");
}
