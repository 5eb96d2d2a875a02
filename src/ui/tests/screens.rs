use insta::assert_snapshot;
use ratatui::layout::Position;

use super::harness::Harness;
use crate::app::{Effect, Msg};
use crate::kconfig::dialect::Dialect;
use crate::kconfig::testing::model_in;

#[test]
fn the_menu_at_three_sizes() {
    let mut app = Harness::demo("SPI=m SD_CARD=m");
    app.keys("jjjj<enter>jjjjjjjjjy");
    assert_snapshot!("menu_80x24", app.screen());
    assert_snapshot!("menu_120x30", app.resize(120, 30).screen());
    assert_snapshot!("menu_40x10", app.resize(40, 10).screen());
}

#[test]
fn dialogs_survive_a_resize() {
    let mut app = Harness::demo("");
    app.go_to("RAM_KIB").keys("<enter>9<enter>");
    assert_snapshot!("field_80x24", app.screen());
    app.resize(40, 10).shows("> 1289").shows("1289 is outside the range");
    assert_snapshot!("quit_40x10", app.keys("<backspace><backspace>7<enter>q").screen());
}

#[test]
fn moving_opening_and_going_back() {
    let mut app = Harness::demo("");
    app.is_on("General setup").keys("G").is_on("Debugging").keys("g<down>l").is_on("Processor (Medium");
    app.keys("<end><backspace>").is_on("Processor and memory").keys("h").shows("This is the top menu");
    app.keys("jjj<right><pagedown>")
        .is_on("Real-time clock")
        .keys("<pageup>")
        .is_on("Buses")
        .keys("<esc>")
        .is_on("Drivers");
}

#[test]
fn the_pane_names_hidden_entries_and_the_tree_can_be_switched() {
    let mut app = Harness::demo("");
    app.keys("<enter>").shows("The name that the board").keys("p").lacks("The name that the board");
    app.is_on("DEVICE_NAME")
        .keys("aa")
        .lacks("DEVICE_NAME")
        .keys("aa")
        .resize(40, 24)
        .is_on("DEVICE_NAME")
        .resize(80, 24);
    app.lacks("Timer ticks").keys("z").shows("(100) Timer ticks per second").keys("z").lacks("Timer ticks");
    app.keys("t").is_on("Device name").shows("Whole tree").shows("Drivers  --->");
    app.keys("<left>")
        .is_on("General setup")
        .keys("<left>")
        .lacks("Device name")
        .keys("jj<enter>j")
        .is_on("Battery gauge");
    app.keys("t").shows("─ Power management ─").is_on("Battery gauge").keys("<esc>").is_on("Power management");
}

#[test]
fn the_mouse_selects_changes_opens_and_scrolls() {
    let mut app = Harness::demo("");
    let click = |x, y| Msg::Click(Position::new(x, y));
    app.send(click(20, 5))
        .is_on("Drivers")
        .send(click(5, 4))
        .has("NET=y")
        .send(click(20, 4))
        .shows("Get an address by DHCP");
    app.send(click(3, 0)).is_on("Networking").send(Msg::Wheel(-3, Position::new(5, 5))).is_on("General setup");
    app.keys("q").send(click(20, 12));
    assert!(app.has_quit);
}

#[test]
fn the_terminal_is_asked_to_redraw_suspend_and_switch_the_mouse() {
    let mut app = Harness::demo("");
    app.keys("<ctrl-l><ctrl-z>:mouse<enter>");
    assert!(matches!(app.recorded[..], [Effect::Redraw, Effect::Suspend, Effect::Mouse(_)]));
}

#[test]
fn the_key_help_hints_and_palette_follow_the_keymap() {
    let mut app = Harness::demo("");
    app.app.context.settings =
        app.app.context.settings.overlaid("[keys]\nsearch = \"ctrl-f\"\nup = [\"e\"]\n").unwrap();
    app.shows("Ctrl-F search").keys("<f1>").shows("  e Down ").keys("<end>").shows("  y m n ").keys("<esc>");
    app.app.context.settings = app
        .app
        .context
        .settings
        .overlaid("[keys]\nkeys = \"ctrl-p\"\nreview = \"ctrl-i\"\nnotices = \"ctrl-h\"")
        .unwrap();
    app.keys("<ctrl-n>").is_on("Processor").keys("<ctrl-p>").shows("Moving").keys("<tab>").shows("Changes against");
    app.keys("<ctrl-h>").shows("Messages").keys("<esc><esc><esc>");
    app.keys(":sear").is_on("Search").is_on("Ctrl-F").keys("<enter>").shows("your own words");
}

#[test]
fn hostile_long_and_wide_text_stays_in_its_place() {
    let wide = "漢字".repeat(60);
    let tree = format!(
        "config A\n string \"\x1b[2J{wide}\"\n default \"\x07{wide}\"\n help\n  \x1b]0;title\x07 {wide}\nconfig B\n bool \"Next\"\n"
    );
    let mut app = Harness::on(model_in(Dialect::generic(), &tree), None);
    for keys in ["", "?", "<esc><enter>", "<esc>w", "<esc>/a"] {
        let screen = app.keys(keys).screen();
        assert!(screen.contains("\\x"), "{screen}");
    }
    app.keys("<esc>").is_on("… (NEW)").shows("\n│   [ ] Next (NEW) ");
}
