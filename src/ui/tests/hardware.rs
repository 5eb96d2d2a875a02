//! Driver search, the hardware view and `localmodconfig`, on the small tree of `tests/cases/hardware`.

use std::process::Command;

use insta::assert_snapshot;

use super::harness::Harness;
use crate::app::freshness::Freshness;
use crate::app::{Checked, Indexing, Msg};
use crate::kconfig::testing::config_text;
use crate::project::{ConfigFile, Project, Request, Watch};

const MODULAR: &str = "MODULES=y PCI=y NET=y BLOCK=y SWIFT_NET=m DISK_ANY=m DISK_HERON=m LEAF_FS=m";

fn kernel(settings: &str) -> Harness {
    Harness::in_folder(|folder| {
        let tree = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/hardware/.");
        assert!(Command::new("cp").args(["-R", tree]).arg(&folder).status().unwrap().success());
        std::fs::write(folder.join(".config"), config_text(settings)).unwrap();
        let request = Request { directory: folder, no_shell: true, no_cache: true, ..Request::default() };
        let project = Project::locate(request).unwrap();
        let tree = project.load(&Watch::default()).unwrap();
        ConfigFile::new(project, tree)
    })
}

#[test]
fn a_hit_says_why_it_matched_and_the_pane_and_the_help_say_what_it_builds() {
    let mut menu = kernel(MODULAR);
    menu.keys("/fe01:0002").is_on("Swift Ethernet").shows("Found  drives PCI fe01:0002: module gull_eth");
    menu.keys("<enter>").shows("gull_eth.ko from 2 files in drivers/net/swift/, for PCI fe01:0001 and 1 more");
    menu.keys("?").shows("Module      gull_eth").shows("Source      drivers/net/swift/: main.c and rings.c");
    menu.shows("Devices     PCI fe01:0001 and PCI fe01:0002");
}

#[test]
fn the_index_is_not_built_for_moving_about_or_for_an_options_name() {
    let mut menu = kernel(MODULAR);
    assert!(matches!(menu.keys("jj/DISK_HERON").app.context.drivers, Indexing::NotCached));
    assert!(matches!(menu.keys("<enter>").lacks("heron.ko").app.context.drivers, Indexing::NotCached));
    menu.keys("P").shows("drivers/disk/heron.c");
}

#[test]
fn a_search_shows_the_progress_and_fills_in_when_the_index_comes() {
    let mut menu = kernel(MODULAR);
    menu.is_slow = true;
    menu.keys("/fe02:0010").send(Msg::Indexing(Indexing::Loading(Some(40))));
    menu.shows("indexing drivers: 40%").shows("Reading the drivers");
    let answers = menu.lacks("Heron").finish_held_back();
    menu.send_all(answers);
    menu.is_on("Heron disk controller").lacks("indexing");
}

#[test]
fn all_drivers_are_enabled_and_undone_in_one_step() {
    let mut menu = kernel("MODULES=y");
    assert_snapshot!("hardware", menu.keys("Dfdevices<enter>").screen());
    menu.keys("<enter>").has("SWIFT_NET=m DISK_HERON=m LEAF_FS=y DISK_ANY=n TTY=n").shows("needs an initramfs");
    menu.keys("u").has("PCI=n NET=n BLOCK=n SWIFT_NET=n LEAF_FS=n");
    menu.keys("gj<enter>").has("SWIFT_NET=m TTY=y BINFMT_ELF=y");
    menu.keys("g<enter>").has("SWIFT_NET=y DISK_HERON=y").lacks("initramfs");
}

#[test]
fn one_driver_is_enabled_or_jumped_to() {
    let mut menu = kernel("MODULES=y");
    menu.keys("Dfdevices<enter>jjj ").has("SWIFT_NET=m NET=y PCI=y DISK_HERON=n BLOCK=n");
    menu.keys("jy").has("DISK_HERON=y LEAF_FS=n SWIFT_NET=m");
    menu.keys("<enter>").is_on("Heron disk controller").keys("<esc>").shows("Hardware: devices");
}

#[test]
fn what_cannot_be_read_or_enabled_is_named() {
    let mut menu = kernel("MODULES=y");
    menu.keys("Dfabsent<enter>").shows("Another machine's devices").shows("no such file");
    menu.keys("<ctrl-u>-<enter>").shows("not a regular file");
    menu.keys("<ctrl-u>board.dts<enter>").shows("not available on this architecture").lacks("real hardware");
    menu.keys("j<enter>").shows("CLOCK_WREN cannot be enabled").has("COMPILE_TEST=n CLOCK_WREN=n");
    Harness::demo("").keys("Dt").shows("has no drivers/Makefile").is_on("General setup");
}

#[test]
fn a_plan_waits_for_the_probes_and_is_never_applied_to_another_config() {
    let mut menu = kernel("MODULES=y");
    menu.keys("Dfdevices<enter>").app.context.freshness = Freshness::Checking;
    menu.keys("<enter>").has("SWIFT_NET=n").send(Msg::Checked(Checked::Same)).has("SWIFT_NET=m");

    menu.keys("u").is_slow = true;
    let stale = menu.keys("g<enter>").finish_held_back();
    let fresh = menu.keys("/MODULES<tab>n<esc>").has("MODULES=n SWIFT_NET=n").finish_held_back();
    assert_eq!([stale.len(), fresh.len()], [1, 1]);
    menu.send_all(stale).has("SWIFT_NET=n").send_all(fresh).has("SWIFT_NET=y");
}

#[test]
fn localmodconfig_and_localyesconfig_are_one_step_each() {
    let mut menu = kernel(MODULAR);
    std::fs::write(menu.path("loaded"), "gull-eth nvidia\n").unwrap();
    menu.keys("Dmloaded<enter>").has("SWIFT_NET=m PHY_CORE=m DISK_ANY=n LEAF_FS=n");
    menu.shows("1 of 2 listed modules are built").shows("the module nvidia is not built");
    menu.keys("u").has("DISK_ANY=m LEAF_FS=m").keys("Dy<enter>").has("SWIFT_NET=y DISK_HERON=n");
}
