use insta::assert_snapshot;

use super::harness::Harness;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::testing::model_in;

const CARDS: &str = r#"config ACME;bool "Acme cards";default y;
config ACME_ONE;tristate "One";depends on ACME;default y;config ACME_TWO;tristate "Two";depends on ACME;
config ZED;bool "Zed cards";default y;config ZED_ONE;tristate "First";depends on ZED;default m;select LIB;
config LIB;tristate "Library";config GATE;bool "Gate";config LATE;tristate "Late";depends on GATE;
config SIZE;int "Size";default 4;config MODULES;bool "Modules";modules;default y;"#;

fn cards() -> Harness {
    Harness::on(model_in(Dialect::generic(), &CARDS.replace(';', "\n")), None)
}

#[test]
fn a_range_takes_a_value_as_one_step_and_is_previewed() {
    let mut app = cards();
    app.keys("jVj").shows("2 rows marked").shows("m changes 2 options").shows("n changes 1 option");
    assert_snapshot!("marked", app.screen());
    app.keys("m").has("ACME_ONE=m ACME_TWO=m ZED_ONE=m").lacks("marked");
    app.keys("u").has("ACME_ONE=y ACME_TWO=n").keys("U").has("ACME_ONE=m ACME_TWO=m");
    app.keys("Vkd").has("ACME_ONE=y ACME_TWO=n");
}

#[test]
fn single_rows_are_marked_and_unmarked_and_esc_unmarks_all() {
    let mut app = cards();
    app.keys("*").shows("9 marked").keys("gX").shows("8 marked").keys("*").shows("9 marked").keys("*").lacks("marked");
    app.keys("gXjjX").shows("2 marked").keys("<esc>").lacks("marked").keys("gXjjXn").has("ACME=n ZED=n MODULES=y");
}

#[test]
fn a_row_that_goes_off_with_its_parent_comes_back_with_it() {
    cards().keys("Vjjn").has("ACME=n ACME_ONE=n").keys("gy").has("ACME=y ACME_ONE=y");
}

#[test]
fn a_selected_row_goes_off_with_its_selector() {
    cards().go_to("ZED_ONE").keys("Vjn").has("ZED_ONE=n LIB=n").lacks("Could not");
}

#[test]
fn what_cannot_change_is_named_and_planned_for() {
    let mut app = cards();
    app.keys("/TWO$|LATE|SIZE|^ZED$<tab>*m").has("ACME_TWO=m LATE=n ZED=y SIZE=4");
    app.shows("does not suit ZED and SIZE").shows("change LATE");
    app.keys("i").shows("LATE cannot be m: it depends on GATE (n)").keys("<esc>");
    app.keys("f").shows("Plan 1").keys("<enter>").has("GATE=y LATE=m ACME_TWO=m");
}

#[test]
fn members_of_one_choice_are_left_alone() {
    let tree = "choice\nprompt \"Pick\"\nconfig A\nbool \"Alpha\"\nconfig B\nbool \"Beta\"\nendchoice\n";
    Harness::on(model_in(Dialect::generic(), tree), None)
        .keys("<enter>*y")
        .has("A=y B=n")
        .shows("does not suit A and B");
}

#[test]
fn narrowing_follows_the_typing_is_kept_by_enter_and_ended_by_esc() {
    let mut app = cards();
    app.keys("p&one").is_on("One").shows("First").lacks("Acme cards").lacks("Two");
    assert_snapshot!("narrowed", app.screen());
    app.keys("<enter>*m").has("ACME_ONE=m ACME_TWO=n").lacks("Two").keys("<esc>").shows("Two");
    app.keys("&qq").shows("No row matches").keys("<esc>").shows("Acme cards");
}

#[test]
fn narrowing_can_leave_out_a_row_with_all_that_is_under_it() {
    let mut app = cards();
    app.keys("p&!zed !modules<enter>").lacks("First").keys("*n").has("ACME=n ACME_ONE=n ZED=y ZED_ONE=m MODULES=y");
}

#[test]
fn a_long_list_is_folded_by_menu_and_opens_on_enter() {
    let menu = |name: &str| {
        let options: String = (0..8).map(|n| format!("config {name}{n}\nbool \"Part {n}\"\n")).collect();
        format!("menu \"Menu {name}\"\n{options}endmenu\n")
    };
    let mut app = Harness::on(model_in(Dialect::generic(), &(menu("A") + &menu("B"))), None);
    app.keys("/part<tab>*yc").shows("16 edits").shows("Menu B: 8 options").lacks("B3");
    assert_snapshot!("folded", app.keys("j<enter>").screen());
    app.shows("B3").lacks("A3").keys("jr").has("B0=n B1=y");
}
