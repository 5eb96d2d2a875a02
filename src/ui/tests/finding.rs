use insta::assert_snapshot;
use ratatui::style::Modifier;

use super::harness::Harness;
use crate::app::Msg;

#[test]
fn hits_show_their_value_access_and_path_as_you_type() {
    let mut app = Harness::demo("");
    assert_snapshot!("search", app.keys("/usb").screen());
    let marked = app
        .buffer()
        .content
        .iter()
        .filter(|cell| cell.modifier.contains(Modifier::UNDERLINED))
        .map(|cell| cell.symbol().to_owned())
        .collect::<String>();
    assert!(marked.len() >= 12 && marked.replace("USB", "").is_empty(), "{marked}");
}

#[test]
fn back_from_a_jump_returns_to_the_results() {
    let mut app = Harness::demo("");
    app.keys("/air pressure<enter>").is_on("Air pressure sensor").shows("Real-time clock");
    app.keys("<esc>").shows("/ air pressure").keys("<esc>").is_on("General setup");
    app.go_to("STACK_BYTES").is_on("Stack size").keys("-").is_on("Memory tuning");
}

#[test]
fn values_change_in_the_results() {
    let mut app = Harness::demo("");
    app.keys("/spi<tab>m").has("SPI=m").is_on("<M> SPI bus").keys("u").has("SPI=n");
    app.keys("/<ctrl-u>clock real<down><up> ").has("RTC=y").shows("/ clock real");
}

#[test]
fn a_pasted_line_is_searched_for_and_not_taken_as_keys() {
    let mut app = Harness::demo("");
    app.send(Msg::Paste("CONFIG_SD_CARD=y\nsq".into())).is_on("SD card");
    assert!(!app.has_quit && app.journal().is_empty());
}

#[test]
fn the_empty_search_shows_the_filters_and_in_here_means_the_open_menu() {
    let mut app = Harness::demo("");
    app.keys("/").shows("is:changed").shows("regular expression").lacks("linker");
    app.keys("<esc>").go_to("RTC").keys("y/is:changed in:here").shows("1 of 1").is_on("Real-time clock");
    app.keys("<ctrl-u>clock =y zzyzx").shows("without \"zzyzx\"");
}

#[test]
fn filters_list_their_matches_from_the_whole_tree() {
    let text = Harness::demo("DEBUG=y").stored(".config").replace("CONFIG_I2C_KHZ=400\n", "");
    let mut app = Harness::demo_reading(&text);
    app.go_to("RTC")
        .keys("y<esc><esc>v")
        .shows("only what is changed")
        .shows("Real-time clock")
        .lacks("Debugging aids");
    app.keys("v").shows("Clock in kHz (NEW)").lacks("Real-time clock");
    app.keys("v").shows("Debugging aids").shows("Real-time clock").lacks("Clock in kHz");
    app.keys("jn").has("RTC=n").is_on("Real-time clock").keys("v").is_on("Real-time clock").shows("SPI bus");
}
