//! Installing the hook from the menu.

use super::harness::Harness;
use crate::project::{ConfigFile, Project, Request, Watch};

#[test]
fn the_hook_is_installed_and_removed_from_the_menu() {
    let mut menu = Harness::in_folder(|folder| {
        std::fs::write(folder.join("Kconfig"), "mainmenu \"U-Boot\"\nconfig A\n bool \"a\"\n").unwrap();
        let project = Project::locate(Request { directory: folder, no_shell: true, ..Request::default() }).unwrap();
        let tree = project.load(&Watch::default()).unwrap();
        ConfigFile::new(project, tree)
    });
    menu.keys("I").shows("opens the project's own menu").lacks("Remove the hook");
    menu.keys("i").shows("`make menuconfig` opens tconf");
    assert!(menu.stored("GNUmakefile").contains("include Makefile"));
    menu.keys("I").lacks("Install the hook").keys("r").shows("opens the project's own menu");
    assert!(!menu.path("GNUmakefile").exists());
    Harness::demo("").keys("I").shows("does not know this tree's build system");
}
