use super::harness::{Harness, file};
use crate::app::document::File;
use crate::app::{Checked, Freshness, Msg};
use crate::kconfig::dialect::Dialect;
use crate::kconfig::testing::model_in;

#[test]
fn quitting_asks_only_if_saving_would_change_the_file() {
    assert!(Harness::demo("").keys("q").has_quit);
    assert!(Harness::demo("").keys("jjj  q").has_quit);
    assert!(Harness::demo("").keys("jjjysq").has_quit);
    assert!(!Harness::demo_reading("CONFIG_NET=y\n").keys("q").shows("not up to date").has_quit);
    assert!(Harness::demo_reading("CONFIG_NET=y\n").keys("<ctrl-c>").has_quit);

    let mut app = Harness::demo("");
    assert!(!app.keys("jjjy<ctrl-c>").shows("Save 2 changes to .config?").keys("<esc>").has_quit);
    assert!(app.keys("qn").has_quit && !app.stored(".config").contains("CONFIG_NET=y") && app.journal.is_empty());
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
        app.disk = Harness::demo("DEBUG=y").disk;
        app.keys("jjjys").shows("has changed on disk").keys(key).has("NET=y");
        let text = app.stored(".config");
        assert_eq!((text.contains("CONFIG_DEBUG=y"), text.contains("CONFIG_NET=y")), (has_theirs, has_mine), "{key}");
    }
}

#[test]
fn a_failed_save_keeps_the_edits_and_offers_another_path() {
    let mut app = Harness::on(Harness::demo("").app.config().shared_model(), file("full/.config", None));
    assert!(!app.keys("jjjyqy").shows("No space left").has_quit && !app.journal.is_empty());
    assert!(app.keys("elsewhere<enter>").has_quit && app.stored("elsewhere").contains("CONFIG_NET=y"));
}

#[test]
fn what_another_toolchain_would_lose_is_shown_before_a_save() {
    let mismatch = Some(("was made for arm64, not x86: pass ARCH=arm64".into(), true));
    let mut app = Harness::on(
        Harness::demo("").app.config().shared_model(),
        File { mismatch, ..file(".config", Some("CONFIG_ARM64=y\n")) },
    );
    app.shows("pass ARCH=arm64")
        .keys("s")
        .shows("Saving loses 1 setting")
        .shows("unknown symbol: ARM64")
        .keys("<enter>");
    assert_eq!(app.stored(".config"), "CONFIG_ARM64=y\n");
    assert!(app.keys("sy").stored(".config").contains("CONFIG_MODULES=y"));
}

#[test]
fn journalled_edits_are_offered_back() {
    let mut first = Harness::demo("");
    first.go_to("CPU_M7").keys("y").go_to("DEVICE_NAME").keys("<enter>-2<enter>").go_to("display").keys("y");
    let mut second = Harness::demo("");
    second.send(Msg::Abandoned(first.journal.clone())).shows("DEVICE_NAME = \"lantern-2\"").keys("y");
    second.has("CPU_M7=y DEVICE_NAME=lantern-2 DISPLAY_OLED=y").keys("u").has("CPU_M4=y");
}

#[test]
fn a_save_waits_for_the_probes_and_a_new_answer_keeps_the_edits_and_the_place() {
    let tree = |answer: &str, extra: &str| {
        let text = format!(
            "{extra}config CC_OK\n def_bool {answer}\nmenu \"M\"\nconfig A\n bool \"a\"\nconfig B\n bool \"b\"\nendmenu\n"
        );
        model_in(Dialect::generic(), &text)
    };
    let mut app = Harness::on(tree("n", ""), file(".config", None));
    app.app.freshness = Freshness::Checking;
    app.keys("<enter>jys").shows("Saving as soon as").send(Msg::Waiting("cc --slow".into())).shows("cc --slow");
    assert!(app.disk.is_empty());
    app.send(Msg::Checked(Checked::Changed(tree("y", "config FIRST\n bool\n"), Box::new(file(".config", None)))));
    app.shows("Saved .config. A compiler probe gave a new answer, which changed CC_OK").is_on("[*] b");
    assert!(app.stored(".config").contains("CONFIG_CC_OK=y\n") && app.stored(".config").contains("CONFIG_B=y\n"));
    app.keys("u").has("B=n");
}

#[test]
fn a_waiting_save_can_be_cancelled_and_a_failed_check_asks() {
    let mut app = Harness::demo("");
    app.app.freshness = Freshness::Checking;
    app.keys("jjjys<esc>").shows("Not saved").send(Msg::Checked(Checked::Failed("C compiler not found".into())));
    assert!(!app.keys("s").shows("C compiler not found").stored(".config").contains("CONFIG_NET=y"));
    assert!(app.keys("y").stored(".config").contains("CONFIG_NET=y"));
}
