use super::harness::Harness;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::testing::model_in;

fn on(tree: &str) -> Harness {
    Harness::on(model_in(Dialect::generic(), &tree.replace(';', "\n")), None)
}

#[test]
fn an_option_shows_what_toggling_it_would_do_wherever_that_is_written() {
    let mut app = on("config ZIP;bool \"Zip\";config TOOL;def_bool y;select LIBZ if ZIP;config LIBZ;bool;\
        config LEVEL;int \"Level\";depends on ZIP;default 6;config RAW;bool \"Raw\";default y;depends on !ZIP;");
    app.shows("Space sets y, which").shows("turns on   LIBZ").shows("turns off  RAW");
    app.shows("shows      LEVEL").shows("hides      RAW").has("ZIP=n LIBZ=n RAW=y");
    app.keys(" ").has("ZIP=y LIBZ=y RAW=n").shows("Space sets n, which").shows("turns off  LIBZ");
    app.keys("u").has("ZIP=n LIBZ=n").shows("turns on   LIBZ").keys("j").shows("and nothing else changes");
}

#[test]
fn a_menu_shows_its_contents_and_a_locked_option_its_cause() {
    let mut app = Harness::demo("");
    app.is_on("General setup").shows("(lantern) Device name").shows("[*] Loadable modules");
    app.keys("jjjj").is_on("Drivers").shows("<*> I2C bus").shows("scroll").resize(160, 50).lacks("Console over USB");
    app.keys("P").shows("Console over USB");
    app.go_to("WIFI").shows("WIFI cannot");
}

#[test]
fn a_row_that_is_listed_for_its_children_is_not_called_hidden() {
    let mut app = on("config EXPERT;bool;menuconfig BLOCK;bool \"Block\" if EXPERT;default y;\
        config DISK;bool \"Disk\";depends on BLOCK;");
    app.is_on("-*- Block").keys("p").lacks("hidden").keys("/block").shows("locked").lacks("hidden");
}

#[test]
fn a_slash_in_the_results_starts_a_new_search() {
    Harness::demo("").keys("/spi<tab>/rtc").shows("/ rtc").is_on("Real-time clock");
}
