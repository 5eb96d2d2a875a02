use insta::assert_snapshot;

use super::harness::Harness;
use crate::app::Msg;
use crate::app::job::{Outcome, Solution};

#[test]
fn a_refused_key_says_why_and_points_to_the_fix() {
    let mut app = Harness::demo("");
    app.go_to("WIFI")
        .keys("m")
        .has("WIFI=n")
        .shows("WIFI cannot be m: it depends on NET (n) and SPI (n) (w why, f to fix)");
    app.go_to("CRC32").keys("n").shows("CRC32 cannot be n: it is selected by THERMOMETER");
    app.go_to("TICK_RATE").keys("<enter>").shows("TICK_RATE cannot be changed: its prompt needs EXPERT");
}

#[test]
fn every_symbol_in_why_is_a_link_and_back_returns() {
    let mut app = Harness::demo("");
    assert_snapshot!("why", app.go_to("REMOTE_UPDATE").keys("w").screen());
    app.keys("<tab><enter>").is_on("Networking").keys("y<esc>").shows("Why: REMOTE_UPDATE").lacks("needs NET");
    app.keys("w")
        .shows("Why: TLS")
        .keys("<esc>")
        .shows("Why: REMOTE_UPDATE")
        .keys("<esc>")
        .is_on("Update the firmware");
}

#[test]
fn help_shows_the_text_and_the_facts() {
    assert_snapshot!("help", Harness::demo("").go_to("DATA_LOGGER").keys("?").screen());
}

#[test]
fn a_plan_is_chosen_and_applied_as_one_step() {
    let mut app = Harness::demo("");
    assert_snapshot!("fix", app.go_to("MQTT").keys("mf").screen());
    app.keys("j<enter>").has("NET=y MQTT=m").is_on("<M>").keys("u").has("NET=n MQTT=n SPI=n CPU_M4=y");
    app.keys("fy").shows("Fix: MQTT=y").keys("<enter>").has("MQTT=y");
}

#[test]
fn a_number_behind_a_hidden_prompt_is_asked_for() {
    Harness::demo("").go_to("TICK_RATE").keys("f<ctrl-u>250<enter><enter>").has("EXPERT=y TICK_RATE=250");
}

/// What the search that was held back finds, if it only runs now.
fn late_solution(app: &mut Harness) -> Solution {
    let solutions = app.finish_held_back().into_iter().filter_map(|answer| match answer {
        Msg::JobEnded(_, outcome) => Some(*outcome),
        _ => None,
    });
    match <[Outcome; 1]>::try_from(solutions.collect::<Vec<_>>()) {
        Ok([Outcome::Solved(solution)]) => solution,
        _ => panic!("exactly one search should have been started"),
    }
}

#[test]
fn the_menu_goes_on_during_a_search_and_esc_cancels_it() {
    let mut app = Harness::demo("");
    app.is_slow = true;
    app.go_to("WIFI").keys("f").shows("Searching...").shows("Esc cancel");
    assert!(matches!(late_solution(&mut app), Solution::Plans(..)));
    app.keys("<esc>f").shows("Searching...").keys("<esc>").is_on("Wi-Fi module");
    assert!(matches!(late_solution(&mut app), Solution::GaveUp), "the search was not cancelled");
    app.is_slow = false;
    app.go_to("SELF_TEST").keys("fy").shows("Impossible").shows("can only be a module");
}
