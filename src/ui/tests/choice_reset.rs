//! OpenWrt's `reset` on a choice.

use super::harness::Harness;
use crate::project::{ConfigFile, Project, Request, Watch};

const TREE: &str = "mainmenu \"OpenWrt\"\nconfig DEVEL\n bool \"devel\"\n\
    choice\n prompt \"Target\"\n reset if !DEVEL\nconfig ONE\n bool \"one\"\nconfig TWO\n bool \"two\"\nendchoice\n\
    config DRIVER\n bool \"driver\"\n default TWO\nconfig EXTRA\n bool \"extra\"\n";

#[test]
fn picking_another_target_starts_afresh_in_one_step() {
    let mut menu = Harness::in_folder(|folder| {
        std::fs::write(folder.join("Config.in"), TREE).unwrap();
        std::fs::write(folder.join(".config"), "CONFIG_ONE=y\n# CONFIG_DRIVER is not set\nCONFIG_EXTRA=y\n").unwrap();
        let project = Project::locate(Request { directory: folder, no_shell: true, ..Request::default() }).unwrap();
        let tree = project.load(&Watch::default()).unwrap();
        ConfigFile::new(project, tree)
    });
    menu.go_to("TWO").keys("y").shows("reset all other settings").has("TWO=y DRIVER=y EXTRA=n");
    menu.keys("u").has("ONE=y DRIVER=n EXTRA=y");
    menu.go_to("DEVEL").keys("y").go_to("TWO").keys("y").has("TWO=y DRIVER=n EXTRA=y");
}
