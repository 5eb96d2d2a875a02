use insta::assert_snapshot;

use super::harness::Harness;
use crate::kconfig::{files, testing};

/// The demo, beside `other.config` with these settings.
fn beside(settings: &str) -> Harness {
    let app = Harness::demo("");
    std::fs::write(app.path("other.config"), files::dot_config(&testing::demo(settings), None)).unwrap();
    app
}

#[test]
fn differences_are_listed_by_menu_and_taken_one_by_one() {
    let mut app = beside("CPU_M7=y SPI=m DEBUG=y");
    app.keys("Cother.config<enter>").shows("Differences from").lacks("Real-time clock");
    assert_snapshot!("differences", without_folder(&app));
    app.keys(" ").has("CPU_M7=y SPI=n").keys("u").has("CPU_M7=n");
    app.keys("*T")
        .has("CPU_M7=y SPI=m DEBUG=y")
        .shows("No option with a prompt differs")
        .keys("u")
        .has("CPU_M7=n SPI=n DEBUG=n");
}

fn without_folder(app: &Harness) -> String {
    let screen = app.screen();
    let lines: Vec<&str> = screen.lines().filter(|line| !line.contains("other.config")).collect();
    lines.join("\n")
}

#[test]
fn a_value_that_needs_other_edits_opens_a_plan() {
    let mut app = beside("NET=y SPI=y WIFI=y");
    app.keys("Cother.config<enter>&wi-fi module<enter> ").shows("Plan 1").keys("<enter>").has("WIFI=y NET=y");
}

#[test]
fn the_menus_show_the_other_value_until_the_comparison_is_stopped() {
    let mut app = beside("NET=y");
    app.keys("Cother.config<enter><esc>jjj").is_on("vs y").keys("T").has("NET=y").lacks("vs y");
    app.keys("u").is_on("vs y").keys("C<ctrl-u><enter>").shows("No longer comparing").lacks("vs y");
    app.keys("T").shows("No other config").has("NET=n");
}

#[test]
fn the_backup_is_offered_and_a_missing_file_is_named() {
    let mut app = Harness::demo("");
    app.keys("jjjysC").shows(".config.old").keys("gone<enter>").shows("no such file");
    app.keys("<down><enter>").is_on("vs n");
}

#[test]
fn tab_completes_a_path_in_every_prompt() {
    let mut app = Harness::demo("");
    std::fs::create_dir(app.path("parts")).unwrap();
    for name in ["net-a.config", "net-b.config", "é1", "è2"] {
        std::fs::write(app.path("parts").join(name), "CONFIG_NET=y\n").unwrap();
    }
    for prompt in ["C", "o", "Sa", "Df", "+"] {
        app.keys("<esc>").keys(prompt).keys("pa<tab>").shows("> parts/ ");
    }
    app.keys("<tab>").shows("> parts/ ").shows("é1").keys("n<tab>").shows("> parts/net- ").shows("net-b.config");
    assert_snapshot!("completion", app.screen());
    app.keys("<tab><tab>").shows("> parts/net-b.config").keys("<ctrl-u>parts/net-");
    app.keys("x<tab>").shows("no file's name").keys("<backspace>b<tab><enter>").has("NET=y");
}
