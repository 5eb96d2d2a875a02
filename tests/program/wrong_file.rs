//! Writing the right bytes to the right file, and nothing else anywhere.

use std::fs::File;
use std::os::unix::fs::MetadataExt;

use crate::projects::kernel;
use crate::sandbox::{Sandbox, TCONF, wait_until};
use crate::terminal::Pty;

pub const TWO: &str = "config A\n bool \"Alpha\"\nconfig B\n bool \"Beta\"\n";
const RECOVERY: &str = "../home/.local/state/tconf/recovery";

#[test]
fn a_compressed_dot_config_is_saved_as_text_even_if_no_setting_changes() {
    let sandbox = Sandbox::with(TWO);
    let plain = sandbox.run("tconf -s set A=y >/dev/null && cat .config").succeeds().output;
    for command in ["olddefconfig", "set A=y", "merge /dev/null", "syncconfig"] {
        sandbox.run(&format!("gzip <.config >packed && mv packed .config && tconf {command}")).succeeds();
        assert_eq!(sandbox.read(".config"), plain, "{command}");
    }
}

#[test]
fn a_kernel_image_is_read_wherever_a_config_is_and_never_overwritten() {
    let sandbox = Sandbox::with(TWO);
    sandbox
        .run("(printf 'MZ\\0'; (printf IKCFG_ST; echo CONFIG_A=y | gzip) | gzip; echo end) >image; cp image kept")
        .succeeds();
    sandbox.run("tconf --config image why A").succeeds().says("A is y");
    sandbox.run("tconf --config image set B=y").fails_saying("it is a kernel image");
    sandbox.run("cmp image kept && tconf --defconfig=image && cat .config").succeeds().says("CONFIG_A=y");
}

#[test]
fn the_nearest_tree_wins_but_a_part_of_a_tree_is_not_one() {
    let sandbox = kernel("6.12");
    sandbox.write("tools/titled/Kconfig", format!("mainmenu \"Mine\"\n{TWO}"));
    sandbox.write("tools/configured/Kconfig", TWO);
    sandbox.write("tools/configured/.config", "");
    sandbox.write("tools/configured/src/main.c", "");
    sandbox.run("(cd tools/titled && tconf set A=y) && cd tools/configured/src && tconf set B=y").succeeds();
    assert!(sandbox.read("tools/titled/.config").contains("CONFIG_A=y") && !sandbox.path(".config").exists());
    assert!(sandbox.read("tools/configured/.config").contains("CONFIG_B=y"));
    sandbox.run("cd init && tconf set N=11 && test ! -e .config && cat ../.config").succeeds().says("CONFIG_N=11");
}

#[test]
fn every_writer_waits_for_the_lock() {
    let sandbox = Sandbox::with(TWO);
    for arguments in ["olddefconfig", "allyesconfig", "syncconfig", "--defconfig=/dev/null", "savedefconfig", "set A=y"]
    {
        sandbox.run("rm -f .config defconfig").succeeds();
        let folder = File::open(sandbox.folder()).unwrap();
        rustix::fs::flock(&folder, rustix::fs::FlockOperation::LockExclusive).unwrap();
        let mut command = sandbox.command(TCONF);
        let mut writer = command.args(arguments.split(' ')).stdout(File::create("/dev/null").unwrap()).spawn().unwrap();
        // As long as a writer that takes no lock needs to finish.
        sandbox.run("for i in 1 2 3; do tconf --listnewconfig; done").succeeds();
        assert!(sandbox.read(".config").is_empty() && !sandbox.path("defconfig").exists(), "{arguments}");
        drop(folder);
        assert!(writer.wait().unwrap().success());
    }
}

#[test]
fn answers_given_by_hand_keep_what_another_writer_saved_meanwhile() {
    let sandbox = Sandbox::with(TWO);
    sandbox.write(".config", "# CONFIG_A is not set\n");
    let mut asking = Pty::start(&sandbox, "exec tconf oldconfig");
    asking.sees("Beta (B)");
    sandbox.run("tconf set A=y").succeeds();
    asking.types("y\r").ends_with(0);
    assert!(sandbox.read(".config").ends_with("CONFIG_A=y\nCONFIG_B=y\n"));
}

#[test]
fn the_library_keeps_what_another_writer_saved_or_refuses() {
    let sandbox = Sandbox::with(format!("{TWO}config C\n bool \"c\"\n depends on !B\n"));
    let open = || tconf::Options::new(sandbox.folder()).open().unwrap();
    let (mut first, mut second) = (open(), open());
    sandbox.run("tconf set B=y").succeeds();
    for (value, saved) in [("y", "CONFIG_A=y\nCONFIG_B=y\n"), ("n", "# CONFIG_A is not set\nCONFIG_B=y\n")] {
        first.set("A", value).unwrap();
        assert!(first.save().unwrap() && sandbox.read(".config").ends_with(saved));
    }
    second.set("C", "y").unwrap();
    assert!(second.save().unwrap_err().to_string().contains("C cannot be y"));
}

#[test]
fn a_cached_answer_does_not_choose_the_starting_defconfig() {
    let sandbox =
        Sandbox::with(format!("config START\n string\n option defconfig_list\n default \"$(shell,cat which)\"\n{TWO}"));
    sandbox
        .run("echo CONFIG_A=y >one; echo CONFIG_B=y >two; echo one >which; tconf why A; echo two >which")
        .says("A is y");
    Pty::start(&sandbox, "exec tconf").sees("Alpha").types("s").sees("Saved").types("q").ends_with(0);
    assert!(sandbox.read(".config").ends_with("# CONFIG_A is not set\nCONFIG_B=y\n"));
}

#[test]
fn the_journal_of_an_open_menu_is_offered_but_stays_its_own() {
    let sandbox = Sandbox::with(TWO);
    let mut first = Pty::start(&sandbox, "exec tconf");
    first.sees("Alpha").types("y");
    wait_until(|| sandbox.names(RECOVERY).iter().any(|name| name.ends_with(".json")), || "the journal".into());
    let journals = sandbox.names(RECOVERY);
    for answer in ["n\x03", "y\x03n"] {
        Pty::start(&sandbox, "exec tconf").sees("Another tconf is still open").types(answer).ends_with(0);
        assert_eq!(sandbox.names(RECOVERY), journals);
    }
}

#[test]
fn reading_creates_nothing() {
    let sandbox = kernel("6.12");
    sandbox.write("../old", "CONFIG_N=12\n");
    sandbox.run("mkdir ../empty ../temporary").succeeds();
    let listing = || sandbox.run("find .. -path ../home -prune -o -print | sort").output;
    let before = listing();
    for folder in ["../typo", "../empty"] {
        for arguments in [
            "why N",
            "search only",
            "set --dry-run N=11",
            "merge --dry-run ../old",
            "diff ../old ../old",
            "listnewconfig",
        ] {
            sandbox.run(&format!("TMPDIR=$PWD/../temporary tconf O={folder} {arguments}")).succeeds();
            assert_eq!(listing(), before, "{folder} {arguments}");
        }
    }
}

/// Only root can give a folder away. For any other user, this checks that the files are that user's.
#[test]
fn files_made_under_sudo_belong_to_the_owner_of_their_folder() {
    let sandbox = kernel("6.12");
    sandbox.run("mkdir ../home; test `id -u` != 0 || chown -R 4242:4242 ..").succeeds();
    let owner = std::fs::metadata(sandbox.path("../home")).unwrap().uid();
    sandbox
        .run("tconf O=../home/build defconfig && tconf O=../home/build syncconfig && tconf savedefconfig")
        .succeeds();
    Pty::start(&sandbox, "exec tconf").sees("only").types("jn").sees("HOST_ONLY=n").signal("TERM").ends_with(1);
    assert_eq!(sandbox.names(RECOVERY).len(), 1);
    assert_eq!(sandbox.run(&format!("find .. ! -uid {owner}")).output, "");
}
