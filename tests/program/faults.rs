//! Saves that are killed, raced, or refused by the disk.

use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::Stdio;
use std::time::Instant;

use crate::sandbox::{Sandbox, TCONF};

/// A tree, and what `--allnoconfig` and `--allyesconfig` write for it.
fn tree() -> (Sandbox, [String; 2]) {
    let sandbox = Sandbox::with((0..300).map(|i| format!("config S{i}\n bool \"s\"\n")).collect::<String>());
    let texts = MODES.map(|mode| {
        sandbox.run(&format!("tconf {mode}")).succeeds();
        sandbox.read(".config")
    });
    (sandbox, texts)
}

const MODES: [&str; 2] = ["--allnoconfig", "--allyesconfig"];

#[test]
fn killed_at_any_moment_a_save_leaves_the_old_file_or_the_new() {
    let (sandbox, texts) = tree();
    let start = |mode| sandbox.command(TCONF).args([mode, "-s"]).spawn().unwrap();
    let started = Instant::now();
    start(MODES[0]).wait().unwrap();
    let (whole_run, mut dice) = (started.elapsed(), fastrand::Rng::with_seed(1));
    for _ in 0..200 {
        let mut child = start(MODES[usize::from(sandbox.read(".config") == texts[0])]);
        std::thread::sleep(whole_run.mul_f64(1.3 * dice.f64()));
        _ = child.kill();
        child.wait().unwrap();
        assert!(texts.contains(&sandbox.read(".config")) && texts.contains(&sandbox.read(".config.old")));
    }
    sandbox.run("tconf --allnoconfig && tconf --allyesconfig").succeeds();
    assert_eq!(sandbox.names(""), [".config", ".config.old", "Kconfig"]);
}

#[test]
fn two_writers_at_once_both_succeed_and_leave_a_whole_file() {
    let (sandbox, texts) = tree();
    for _ in 0..20 {
        let writers = MODES.map(|mode| sandbox.command(TCONF).args([mode, "-s"]).spawn().unwrap());
        assert!(writers.map(|mut writer| writer.wait().unwrap().success()) == [true; 2]);
        assert!(texts.contains(&sandbox.read(".config")));
    }
}

#[test]
fn a_write_that_runs_out_of_room_keeps_the_old_file() {
    let (sandbox, texts) = tree();
    sandbox.run("trap '' XFSZ; ulimit -f 2; tconf --allnoconfig").fails_saying("cannot write .config");
    assert_eq!(sandbox.read(".config"), texts[1]);
    assert_eq!(sandbox.names(""), [".config", ".config.old", "Kconfig"]);
}

#[test]
fn a_save_keeps_links_permissions_and_an_unchanged_file() {
    let (sandbox, texts) = tree();
    sandbox
        .run("mkdir real && mv .config real/config && chmod 640 real/config && ln -s real/config .config")
        .succeeds();
    sandbox.run("tconf --allnoconfig").succeeds();
    let metadata = || std::fs::metadata(sandbox.path("real/config")).unwrap();
    assert!(sandbox.path(".config").is_symlink() && metadata().permissions().mode() & 0o777 == 0o640);
    assert_eq!([sandbox.read("real/config"), sandbox.read(".config.old")], texts);

    let before = (metadata().ino(), metadata().modified().unwrap());
    sandbox.run("tconf --olddefconfig").succeeds().says("No change to .config");
    assert_eq!((metadata().ino(), metadata().modified().unwrap()), before);
    assert_eq!(sandbox.read(".config.old"), texts[1]);
}

#[test]
fn a_closed_pipe_on_standard_output_does_not_stop_the_save() {
    let (sandbox, texts) = tree();
    std::fs::remove_file(sandbox.path(".config")).unwrap();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut child = sandbox.command(TCONF).arg("--oldconfig").stdout(writer).stderr(Stdio::piped()).spawn().unwrap();
    let mut errors = String::new();
    child.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
    assert!(child.wait().unwrap().success(), "{errors}");
    assert_eq!(sandbox.read(".config"), texts[0]);
}

#[test]
fn a_home_that_cannot_be_used_only_costs_the_cache() {
    let sandbox = Sandbox::with("config A\n def_bool $(shell,echo y)\n");
    sandbox.run("HOME=/dev/null tconf why A").succeeds().says("A is y");
    sandbox.run("unset HOME; XDG_CACHE_HOME=/dev/null/cache tconf why A").succeeds().says("A is y");
}

#[test]
fn commands_that_run_at_once_keep_each_others_values() {
    let sandbox = Sandbox::new();
    sandbox.write("Kconfig", (0..8).map(|index| format!("config S{index}\n bool \"s\"\n")).collect::<String>());
    sandbox.run("for index in 0 1 2 3 4 5 6 7; do tconf set S$index=y & done; wait").succeeds();
    assert_eq!(sandbox.read(".config").matches("=y").count(), 8);
}
