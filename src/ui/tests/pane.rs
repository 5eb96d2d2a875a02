use ratatui::layout::Position;

use super::harness::Harness;
use crate::app::Msg;
use crate::app::input::key::Key;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::testing::model_in;

fn with_long_help() -> Harness {
    let help: String = (1..=20).map(|n| format!("  Line {n}.\n")).collect();
    let tree = format!(
        "config A\nbool \"Alpha\"\ndepends on ON && !OFF\nhelp\n{help}\nconfig B\nbool \"Beta\"\ndepends on ON && (OFF || GONE)\n\
         config ON\nbool \"On\"\ndefault y\nconfig OFF\nbool \"Off\"\n"
    );
    Harness::on(model_in(Dialect::generic(), &tree), None)
}

#[test]
fn the_pane_fills_its_room_and_scrolls() {
    let mut app = with_long_help();
    app.shows("Line 1.").lacks("Line 9.").keys("}}").shows("Line 9.").lacks("Line 1.").keys("{{").shows("Line 1.");
    app.send(Msg::Wheel(99, Position::new(9, 18))).is_on("Alpha").shows("Kconfig:1").keys("jk").shows("Line 1.");
    app.resize(160, 50).shows("Line 1.").shows("Line 20.").lacks("scroll");
}

#[test]
fn a_users_limit_on_characters_still_applies() {
    let mut app = with_long_help();
    app.app.context.settings = app.app.context.settings.overlaid("details_characters = 100").unwrap();
    app.resize(160, 50).shows("Line 1.").lacks("Line 20.").keys("P").shows("Line 20.");
}

#[test]
fn each_term_of_a_dependency_is_shown_met_or_not() {
    let mut app = with_long_help();
    app.resize(160, 50)
        .shows("Depends on  ✓ ON")
        .shows("✓ !OFF")
        .keys("zj")
        .shows("Depends on  ✗ OFF || GONE")
        .shows("✓ ON");
}

#[test]
fn the_pane_waits_while_an_arrow_is_held() {
    let mut app = with_long_help();
    app.keys("j").send(Msg::Repeat(Key::Up)).is_on("Alpha").lacks("Line 1.");
    assert!(app.app.awaits_idle());
    app.send(Msg::Idle).shows("Line 1.");
}

#[test]
fn a_preview_that_was_made_ahead_gives_the_same_screens() {
    let [mut ahead, mut plain] = [Harness::demo(""), Harness::demo("")];
    ahead.go_to("SPI");
    plain.go_to("SPI");
    for key in "    u  n ".chars() {
        let shown = ahead.send(Msg::Idle).send(Msg::Idle).send(Msg::Key(Key::Char(key))).screen();
        assert_eq!(shown, plain.send(Msg::Key(Key::Char(key))).screen());
    }
    assert!(!ahead.send(Msg::Idle).app.awaits_idle());
}
