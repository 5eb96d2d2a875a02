use insta::assert_snapshot;

use super::harness::Harness;
use crate::app::settings::KeySet;
use crate::app::tour::Tour;

fn with_settings(text: &str) -> Harness {
    let mut app = Harness::demo("");
    let settings = &mut app.app.context.settings;
    *settings = settings.overlaid(text).unwrap();
    settings.use_key_set(settings.key_set);
    app
}

fn as_in_mconf() -> Harness {
    let app = with_settings("key_set = \"mconf\"");
    assert_eq!(app.app.context.settings.key_set, KeySet::Mconf);
    app
}

#[test]
fn enter_edits_and_picks_but_does_not_toggle() {
    let mut app = Harness::demo("");
    app.go_to("RTC").keys("<enter>").has("RTC=n").shows("Space changes it");
    app.go_to("CPU_M7").keys("<enter>").has("CPU_M7=y").go_to("DEVICE_NAME").keys("<enter>").shows("> lantern");
}

#[test]
fn a_settings_file_that_binds_open_toggles_with_that_key_alone() {
    with_settings("[keys]\nopen = [\"enter\"]").go_to("RTC").keys("<enter>").has("RTC=y");
    with_settings("[keys]\nopen = \"b\"").keys("<enter>").is_on("General setup").keys("b").is_on("Device name");
}

#[test]
fn mconfs_letters_move_and_its_buttons_act() {
    let mut app = as_in_mconf();
    app.keys("p").is_on("Processor").keys("p").is_on("Power").keys("e").is_on("Networking").keys("y").has("NET=y");
    assert_snapshot!("mconf", app.keys("d<right>").screen());
    app.keys("<left><enter>").is_on("Buses").keys("<tab><enter>").is_on("Drivers").shows("<Select>");
    app.keys("<right><right><enter>").shows("Help: Drivers").keys("<esc><esc>").is_on("Drivers").lacks("Quit");
    app.keys("h<enter>").is_on("Drivers");
    app.keys(":undo<enter>").has("NET=n").keys("<left><left><enter>").shows("No change to");
}

#[test]
fn esc_esc_leaves_a_menu_and_at_the_top_offers_to_save() {
    let mut app = as_in_mconf();
    app.keys("ey<enter><esc>").shows("Esc again").keys("<esc>").is_on("Networking").keys("<esc><esc>y");
    assert!(app.has_quit && app.stored(".config").contains("CONFIG_NET=y"));
}

#[test]
fn a_digit_jumps_to_a_hit() {
    as_in_mconf().keys("/^SPI$|^RTC$<enter>").shows("Search").keys("2").shows("Drivers").is_on("Real-time clock");
}

#[test]
fn nconfs_function_keys_work_in_both_key_sets() {
    for mut app in [Harness::demo(""), as_in_mconf()] {
        app.keys("<f8>rtc<tab><enter>y<f2>").shows("Help: Real-time").keys("<f5><f6>").shows("Saved").keys("<f9>");
        assert!(app.has_quit);
    }
}

#[test]
fn back_from_a_hit_is_in_the_results_and_a_new_search_replaces_the_last() {
    let mut app = Harness::demo("");
    app.go_to("RTC").keys("<left>y").has("RTC=y").keys("<enter>").go_to("NET");
    app.keys("<left>").shows("/ NET").keys("<left>").is_on("General setup").keys("<left>").shows("top menu");
}

#[test]
fn the_tour_stays_in_sight_and_can_be_followed_to_its_end() {
    let mut app = Harness::demo("");
    app.app.context.tour = Tour::of_demo();
    for (step, keys) in (1..).zip(["jjj ", "/update<enter>", "w", "f", "<enter>", "/aids<enter>y", "F", "c"]) {
        app.shows(&format!("Tour {step} of 9")).keys(keys);
    }
    app.shows("That was the tour. u undoes");
}

#[test]
fn the_key_help_fits_two_screens_and_leaves_out_what_does_not_apply() {
    for mut app in [Harness::demo(""), as_in_mconf()] {
        let first = app.keys("<f1>").screen();
        assert!(first.lines().nth(1).unwrap().contains("Markers") && first.contains("On this screen"), "{first}");
        app.keys("<pagedown>").lacks("PgDn more").lacks("machine");
    }
    assert_snapshot!("keys", Harness::demo("").keys("<f1>").screen());
    assert_snapshot!("palette", Harness::demo("").keys(":sa").screen());
}
