use std::path::Path;
use std::process::Command;

use super::harness::Harness;
use crate::project::{ConfigFile, Project, Request, Watch};

/// The application of the case `zephyr-build-folder`, configured.
fn zephyr() -> Harness {
    Harness::in_folder(|folder| {
        let case = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/zephyr-build-folder/.");
        assert!(Command::new("cp").arg("-R").arg(case).arg(&folder).status().unwrap().success());
        assert!(Command::new("sh").arg("configure").current_dir(&folder).status().unwrap().success());
        let request = Request { directory: folder.join("app"), no_cache: true, ..Request::default() };
        let project = Project::locate(request).unwrap();
        let tree = project.load(&Watch::default()).unwrap();
        ConfigFile::new(project, tree)
    })
}

#[test]
fn a_save_in_a_build_folder_offers_to_keep_the_edits() {
    let mut app = zephyr();
    app.go_to("UART").keys("nq").shows("keep the edits in prj.conf").keys("<esc>s").shows("K to keep the edits");
    assert!(!app.stored("app/prj.conf").contains("CONFIG_UART"));
    app.keys("K").shows("Saved prj.conf");
    assert!(app.stored("app/prj.conf").contains("CONFIG_UART=n\n"));

    assert!(app.go_to("FAST").keys("yqp").has_quit);
    assert!(app.stored("app/prj.conf").contains("CONFIG_FAST=y\n"));
    assert!(app.stored("app/build/zephyr/.config").contains("CONFIG_FAST=y\n"));
}

#[test]
fn edits_are_not_kept_over_a_change_by_hand() {
    let mut app = zephyr();
    std::fs::write(app.path("app/prj.conf"), "CONFIG_SHELL=y\n").unwrap();
    assert!(!app.go_to("FAST").keys("yqp").shows("Not kept").has_quit);
    assert_eq!(app.stored("app/prj.conf"), "CONFIG_SHELL=y\n");
}

#[test]
fn any_project_asks_for_the_files_once_and_then_offers_them() {
    let mut app = Harness::demo("SPI=y");
    std::fs::write(app.path("base_defconfig"), "CONFIG_SPI=y\n").unwrap();
    std::fs::write(app.path("board.config"), "# Ours\n").unwrap();
    app.go_to("EXPERT").keys("yK").shows("Keep the edits in").keys("board.config<enter>base_defconfig<enter>");
    assert_eq!(app.stored("board.config"), "# Ours\nCONFIG_EXPERT=y\n");

    assert!(app.go_to("NET").keys("yq").shows("keep the edits in board.config").keys("p").has_quit);
    assert!(app.stored("board.config").contains("CONFIG_NET=y\n"));
    assert!(app.stored(".config").contains("CONFIG_NET=y\n"));
}
