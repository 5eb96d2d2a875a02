use std::sync::Arc;

use super::harness::Harness;
use crate::app::freshness::Progress;
use crate::app::{Checked, Msg};
use crate::kconfig::dialect::Dialect;
use crate::kconfig::model::Model;
use crate::kconfig::testing::{self, model_in};
use crate::project::config_file::state::UnsavedEdits;
use crate::project::{Answers, ConfigFile, Project, Request, Tree, Watch};

#[test]
fn quitting_asks_only_if_saving_would_change_the_file() {
    assert!(Harness::demo("").keys("q").has_quit);
    assert!(Harness::demo("").keys("jjj  q").has_quit);
    assert!(Harness::demo("").keys("jjjysq").has_quit);
    assert!(!Harness::demo_reading("CONFIG_NET=y\n").keys("q").shows("not up to date").has_quit);
    assert!(Harness::demo_reading("CONFIG_NET=y\n").keys("<ctrl-c>").has_quit);

    let mut app = Harness::demo("");
    assert!(!app.keys("jjjy<ctrl-c>").shows("Save 2 changes to .config?").keys("<esc>").has_quit);
    assert!(app.keys("qn").has_quit && !app.stored(".config").contains("CONFIG_NET=y") && app.journal().is_empty());
    let mut app = Harness::demo("");
    assert!(app.keys("jjjyqy").has_quit && app.stored(".config").contains("CONFIG_NET=y"));
}

#[test]
fn exports_save_as_and_opening_another() {
    let mut app = Harness::demo("DEBUG=y");
    app.go_to("SPI").keys("m").go_to("CPU_M7").keys("ySd<enter>Sf<enter>");
    assert_eq!(app.stored("defconfig"), "CONFIG_CPU_M7=y\nCONFIG_RAM_KIB=128\nCONFIG_SPI=m\nCONFIG_DEBUG=y\n");
    assert_eq!(app.stored("edits.config"), "CONFIG_CPU_M7=y\nCONFIG_SPI=m\n");
    app.keys("Sadefconfig<enter>").shows("defconfig exists already").keys("nSaother<enter>").shows("Saved other");
    assert!(app.stored("other").contains("CONFIG_SPI=m") && !app.stored(".config").contains("CONFIG_SPI=m"));
    app.keys("oabsent<enter>").shows("no such file").keys("<ctrl-u>.config<enter>").has("SPI=n CPU_M4=y");
    app.keys("yo").shows("drops 3 unsaved changes").keys("n").has("CPU_M7=y");
}

#[test]
fn a_file_that_changed_on_disk_is_reapplied_overwritten_or_left() {
    for (key, has_theirs, has_mine) in [("r", true, true), ("o", false, true), ("c", true, false)] {
        let mut app = Harness::demo("");
        std::fs::write(app.path(".config"), Harness::demo("DEBUG=y").stored(".config")).unwrap();
        app.keys("jjjys").shows("has changed on disk").keys(key).has("NET=y");
        let text = app.stored(".config");
        assert_eq!((text.contains("CONFIG_DEBUG=y"), text.contains("CONFIG_NET=y")), (has_theirs, has_mine), "{key}");
    }
}

#[test]
fn saving_as_the_open_file_under_another_spelling_is_a_plain_save() {
    let mut app = Harness::demo("");
    std::os::unix::fs::symlink(".", app.path("here")).unwrap();
    app.keys("jjjySahere/./.config<enter>").shows("Saved .config");
    std::fs::write(app.path(".config"), Harness::demo("DEBUG=y").stored(".config")).unwrap();
    app.keys("nSa./.config<enter>").shows("has changed on disk");
}

#[test]
fn a_failed_save_keeps_the_edits_and_offers_another_path() {
    let mut app = Harness::on(testing::demo("").shared_model(), None);
    std::fs::create_dir(app.path(".config")).unwrap();
    assert!(!app.keys("jjjyqy").shows("Not saved").shows("directory").has_quit && !app.journal().is_empty());
    assert!(app.keys("elsewhere<enter>").has_quit && app.stored("elsewhere").contains("CONFIG_NET=y"));
}

/// A config for arm64, in a kernel tree that was read for x86.
fn on_other_architecture(answers: Answers) -> Harness {
    Harness::in_folder(|directory| {
        std::fs::write(directory.join("Kconfig"), "config A\n def_bool y\n").unwrap();
        std::fs::create_dir_all(directory.join("arch/arm64")).unwrap();
        std::fs::write(directory.join("arch/arm64/Kconfig"), "config ARM64\n def_bool y\n").unwrap();
        std::fs::write(directory.join(".config"), "# Linux/arm64 6.12\nCONFIG_ARM64=y\n").unwrap();
        let environment = [("srctree", "."), ("ARCH", "x86"), ("SRCARCH", "x86"), ("KERNELVERSION", "6.12")];
        let request =
            Request { directory, environment: environment.into_iter().collect(), no_cache: true, ..Request::default() };
        let project = Project::locate(request).unwrap();
        let mut tree = project.load(&Watch::default()).unwrap();
        tree.answers = answers;
        ConfigFile::new(project, tree)
    })
}

#[test]
fn what_another_toolchain_would_lose_is_shown_before_a_save() {
    let mut app = on_other_architecture(Answers::Fresh);
    app.shows("pass ARCH=arm64").keys("s").shows("Settings would be lost").shows("ARM64").keys("<enter>");
    assert!(app.stored(".config").ends_with("CONFIG_ARM64=y\n"));
    assert!(app.keys("sy").stored(".config").ends_with("CONFIG_A=y\n"));

    let mut app = on_other_architecture(Answers::Cached);
    app.send(Msg::Checked(Checked::Failed("no compiler".into()))).keys("s").shows("no compiler").shows("ARM64");
}

#[test]
fn lost_settings_and_empty_numbers_are_pointed_out_on_saving() {
    let model = model_in(Dialect::kconfiglib(), "config PORT\n int \"p\"\n");
    Harness::on(model, Some(b"CONFIG_GONE=y\n"))
        .keys("s")
        .shows("not applied: GONE")
        .shows("PORT")
        .shows("1 number left");
}

#[test]
fn a_fragment_is_merged_as_one_step_and_its_misses_are_named() {
    let mut app = Harness::demo("");
    std::fs::write(app.path("more"), "CONFIG_DHCP=y\nCONFIG_NET=y\nCONFIG_CPU_M7=y\nCONFIG_WIFI=y\nCONFIG_GONE=y\n")
        .unwrap();
    app.keys("+absent<enter>").shows("no such file").keys("<ctrl-u>more<enter>").has("NET=y DHCP=y CPU_M7=y WIFI=n");
    app.shows("2 lines were not applied")
        .keys("i")
        .shows("more:4: WIFI cannot be y")
        .shows("more:5: unknown symbol GONE");
    app.keys("u").has("NET=n CPU_M4=y");
}

#[test]
fn fix_after_a_merge_adds_the_prerequisites_of_every_line_that_can_hold() {
    let kconfig = "config BUS;bool \"bus\";config CLOCK;bool \"clock\";config DISK;bool \"disk\";depends on BUS;\
        config TIMER;bool \"timer\";depends on CLOCK;config DEAD;bool \"dead\";depends on n;";
    let mut app = Harness::on_tree(Tree::in_memory(model_in(Dialect::generic(), &kconfig.replace(';', "\n"))), None);
    std::fs::write(app.path("more"), "CONFIG_DISK=y\nCONFIG_DEAD=y\nCONFIG_TIMER=y\n").unwrap();
    app.keys("+more<enter>").shows("f to fix").keys("if").shows("Plan 1: 2 edits").shows("DEAD cannot be y");
    app.keys("<enter>").has("BUS=y CLOCK=y DISK=y TIMER=y DEAD=n").keys("u").has("BUS=n CLOCK=n DISK=n");
    // After a move, the key is for the entry under the cursor again.
    app.keys("<esc>+more<enter>jf").shows("Fix: CLOCK on");
}

#[test]
fn journalled_edits_are_offered_back() {
    let mut first = Harness::demo("");
    first.go_to("CPU_M7").keys("y").go_to("DEVICE_NAME").keys("<enter>-2<enter>").go_to("display").keys("y");
    let mut second = Harness::demo("");
    second
        .send(Msg::Unsaved(UnsavedEdits { edits: first.journal(), is_live: false }))
        .shows("DEVICE_NAME = \"lantern-2\"")
        .keys("y");
    second.has("CPU_M7=y DEVICE_NAME=lantern-2 DISPLAY_OLED=y").keys("u").has("CPU_M4=y");
}

fn probed(answer: &str, extra: &str) -> Arc<Model> {
    let text = format!(
        "{extra}config CC_OK\n def_bool {answer}\nmenu \"M\"\nconfig A\n bool \"a\"\nconfig B\n bool \"b\"\n\
         config OLD_CC\n bool \"old\"\n depends on !CC_OK\nconfig C\n bool \"c\"\n depends on CC_OK && A\nendmenu\n"
    );
    model_in(Dialect::generic(), &text)
}

fn waiting_for_probes(answers: Answers) -> Harness {
    let mut tree = Tree::in_memory(probed("$(shell,cc)", ""));
    tree.answers = answers;
    Harness::on_tree(tree, None)
}

#[test]
fn a_save_waits_for_the_probes_and_a_new_answer_keeps_the_edits_and_the_place() {
    let mut app = waiting_for_probes(Answers::Cached);
    let progress = Progress { slow_command: Some("cc --slow".into()), ..Progress::default() };
    app.keys("<enter>jys").shows("Saving as soon as").send(Msg::Progress(progress)).shows("cc --slow");
    assert_eq!(app.stored(".config"), "");
    app.settle_on(probed("y", "config FIRST\n bool\n"));
    app.shows("Saved .config. A compiler probe gave a new answer, which changed CC_OK").is_on("[*] b");
    assert!(app.stored(".config").contains("CONFIG_CC_OK=y\n") && app.stored(".config").contains("CONFIG_B=y\n"));
    app.keys("u").has("B=n");
}

#[test]
fn queued_saves_and_exports_all_happen_even_with_a_question_between() {
    let mut app = waiting_for_probes(Answers::Provisional);
    std::fs::write(app.path("defconfig"), "").unwrap();
    app.keys("<enter>ysSd<enter>Sf<enter>q").settle_on(probed("y", "")).shows("defconfig exists already");
    assert!(!app.has_quit && app.keys("y").has_quit && app.stored(".config").contains("CONFIG_A=y"));
    assert_eq!([app.stored("defconfig"), app.stored("edits.config")], ["CONFIG_A=y\n"; 2]);
}

#[test]
fn provisional_values_are_marked_and_reach_no_plan() {
    let mut app = waiting_for_probes(Answers::Provisional);
    app.shows("provisional").shows("Checking the toolchain").keys("<enter>");
    let marked: Vec<_> = app.screen().lines().filter(|line| line.starts_with("│~")).map(str::to_owned).collect();
    assert!(marked.len() == 1 && marked[0].contains("old"), "{marked:?}");
    app.keys("zGf").shows("Waiting for the compiler probes").lacks("Plan");
    app.settle_on(probed("y", "")).shows("Plan 1: 2 edits").lacks("provisional").keys("<enter>").has("A=y C=y");
}

#[test]
fn an_edit_that_the_probes_overrule_is_not_dropped_without_a_word() {
    let mut app = waiting_for_probes(Answers::Provisional);
    app.keys("<enter>Gysq")
        .settle_on(probed("y", ""))
        .shows("some edits cannot be applied")
        .shows("OLD_CC cannot be y");
    assert!(!app.keys("<esc>").has_quit && app.stored(".config").is_empty());
}

#[test]
fn a_waiting_save_can_be_cancelled_and_a_failed_check_asks() {
    let mut app = waiting_for_probes(Answers::Cached);
    app.keys("<enter>ys<esc>").shows("Not saved").send(Msg::Checked(Checked::Failed("C compiler not found".into())));
    assert_eq!(app.keys("s").shows("C compiler not found").stored(".config"), "");
    assert!(app.keys("y").stored(".config").contains("CONFIG_A=y"));
}
