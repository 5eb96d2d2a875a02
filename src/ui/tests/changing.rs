use insta::assert_snapshot;
use ratatui::style::Color;

use super::harness::Harness;
use crate::app::Msg;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::testing::model_in;

#[test]
fn space_cycles_through_what_is_allowed() {
    let mut app = Harness::demo("");
    app.go_to("SPI").keys(" ").has("SPI=m").keys(" ").has("SPI=y").keys(" ").has("SPI=n");
    app.keys("m").go_to("MOTION").keys(" ").has("MOTION=m").keys(" ").has("MOTION=n");
    app.go_to("MODULE_SIGNATURES").keys("y");
    app.shows("MODULE_SIGNATURES=y, which also turned on CRYPTO and 1 more (c to review)");
}

#[test]
fn picking_in_a_choice() {
    let mut app = Harness::demo("");
    app.keys("j<enter><enter>").is_on("(X) Medium core").keys("k ").has("CPU_M0=y CPU_M4=n FPU=n RAM_KIB=32");
    app.keys("n").shows("CPU_M0 cannot be n").keys("G<enter>").has("CPU_M7=y").is_on("Processor (Large core");
    app.keys("d").has("CPU_M4=y");
}

#[test]
fn optional_and_tristate_choices_have_a_mode() {
    let mut app = Harness::demo("");
    app.keys("jjjj<enter>G").is_on("[ ] Display").keys(" ").has("DISPLAY_OLED=y").keys("n").has("DISPLAY_OLED=n");

    let tree = "config MODULES\n def_bool y\n option modules\nchoice\n tristate \"Pick\"\nconfig A\n tristate \"a\"\nconfig B\n tristate \"b\"\nendchoice\n";
    let mut app = Harness::on(model_in(Dialect::linux(4, 11), tree), None);
    app.is_on("{M} Pick").keys("<enter>mjm").has("A=m B=m").keys("<esc>y").has("A=y B=n").is_on("{*} Pick (a)");
}

#[test]
fn a_field_refuses_a_bad_value_with_the_reason() {
    let mut app = Harness::demo("");
    app.go_to("USB_VENDOR").keys("<enter>").shows("hex, from 0x0001 to 0xffff");
    app.keys("<ctrl-u>xyz<enter>")
        .shows("`xyz` is not a hexadecimal number")
        .keys("<ctrl-u>10000<enter>")
        .shows("outside the range");
    app.keys("<ctrl-u>beef<enter>s").has("USB_VENDOR=0xbeef");
    assert!(app.stored(".config").contains("CONFIG_USB_VENDOR=0xbeef\n"));
    app.keys("<enter>0<esc>").has("USB_VENDOR=0xbeef");
}

#[test]
fn a_pasted_line_break_adds_no_line() {
    let mut app = Harness::demo("");
    app.keys("<enter><enter><ctrl-u>").send(Msg::Paste("a\"\nCONFIG_NET=y\\".into())).keys("<enter>s").has("NET=n");
    assert!(app.stored(".config").contains("CONFIG_DEVICE_NAME=\"a\\\" CONFIG_NET=y\\\\\"\n"));
}

#[test]
fn an_edited_string_keeps_its_other_bytes() {
    let model = model_in(Dialect::generic(), "config S\n string \"s\"\n");
    let mut app = Harness::on(model, Some(b"CONFIG_S=\"caf\xe9\t\\\\xe9\x1b\"\n"));
    app.keys("<enter>").shows("> caf\\xe9\\x09\\xe9\\x1b").keys("<enter>");
    assert!(app.app.context.document.changes.is_empty());
    app.keys("<enter><backspace>!<home>a<enter>s");
    assert!(std::fs::read(app.path(".config")).unwrap().ends_with(b"CONFIG_S=\"acaf\xe9\t\\\\xe9!\"\n"));
}

#[test]
fn the_cursor_in_a_field_is_on_whole_characters_wide_or_combined() {
    let model = model_in(Dialect::generic(), "config S\n string \"s\"\n");
    let mut app = Harness::on(model, Some("CONFIG_S=\"a漢e\u{301}z\"\n".as_bytes()));
    let cursor = |app: &Harness| {
        let (buffer, body) = (app.buffer(), app.app.layout().dialog.unwrap().body);
        let column = (body.x..body.right()).find(|&x| buffer[(x, body.y)].bg != Color::Reset).unwrap();
        (column - body.x - 2, buffer[(column, body.y)].symbol().to_owned())
    };
    app.keys("<enter>");
    for (column, under) in [(5, " "), (4, "z"), (3, "e\u{301}"), (1, "漢"), (0, "a")] {
        assert_eq!(cursor(&app), (column, under.to_owned()));
        app.keys("<left>");
    }
    app.keys("<right><right><delete><enter>").has("S=a漢z");
}

#[test]
fn right_and_l_only_navigate() {
    let mut app = Harness::demo("");
    app.go_to("EXPERT").keys("l<right>").has("EXPERT=n").go_to("CPU_M7").keys("l").has("CPU_M7=n");
    app.go_to("DEVICE_NAME").keys("l").lacks("> lantern").go_to("WIFI").keys("fl").shows("Plan 1").has("WIFI=n");
}

#[test]
fn undo_redo_and_reset() {
    let mut app = Harness::demo("DEBUG=y");
    app.go_to("SPI").keys("y").go_to("SD_CARD").keys("y").go_to("DEBUG").keys("d").has("DEBUG=n SD_CARD=y");
    app.keys("uu")
        .has("DEBUG=y SPI=y SD_CARD=n")
        .shows("Undone. SD_CARD is n")
        .keys("uu")
        .shows("nothing to undo")
        .has("SPI=n");
    assert_eq!(app.journal(), []);
    app.keys("<ctrl-r>U")
        .has("SD_CARD=y")
        .keys("su")
        .has("SD_CARD=n")
        .shows("1 change")
        .keys("d<ctrl-r>")
        .shows("nothing to redo");
}

#[test]
fn the_review_tells_edits_from_consequences_and_reverts_each() {
    let mut app = Harness::demo("");
    app.go_to("CPU_M7").keys("y").go_to("SPI").keys("y").go_to("SD_CARD").keys("m").keys("qc");
    assert_snapshot!("review", app.screen());
    app.keys("Gkkr").shows("HAS_ETHERNET only followed").keys("gr").has("CPU_M4=y SPI=y SD_CARD=m");
    app.keys("gr").has("SPI=n SD_CARD=n").shows("not in effect now").keys("u").has("SD_CARD=m");
}

#[test]
fn loading_lists_what_was_not_applied_and_what_is_new() {
    let text = Harness::demo("").stored(".config").replace("# CONFIG_RTC is not set\n", "");
    let mut app =
        Harness::demo_reading(&format!("{text}CONFIG_GONE=y\nCONFIG_MOTION=y\nCONFIG_I2C_KHZ=5000\nCONFIG_SPI = y\n"));
    app.shows("4 settings not applied; 1 new option (i to list)");
    assert_snapshot!("notices", app.keys("i").screen());
}

#[test]
fn options_that_a_save_has_written_are_not_listed_as_new() {
    let mut app = Harness::demo("");
    app.go_to("NET").keys("ys").shows("Saved").keys("i").shows("nothing is new");
}
