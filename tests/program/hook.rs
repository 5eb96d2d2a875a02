//! `tconf hook`, with make itself. A script that prints its arguments stands in for the menu.

use crate::projects::kernel;
use crate::sandbox::Sandbox;

/// Returns the word that makes the hook run that script.
fn stand_in(sandbox: &Sandbox) -> String {
    sandbox.write("../menu", "#!/bin/sh\nprintf 'menu in %s:' \"${PWD##*/}\"; printf ' <%s>' \"$@\"; echo\n");
    sandbox.run("chmod +x ../menu").succeeds();
    format!("TCONF={}", sandbox.path("../menu").display())
}

#[test]
fn the_hook_comes_and_goes_without_a_trace() {
    let sandbox = kernel("6.12");
    sandbox.write(".git/info/exclude", "*.mine\n");
    let before = sandbox.names("");
    sandbox.run("tconf hook").succeeds().says("opens the project's own menu").says("TCONF ?= tconf\n");
    assert_eq!(sandbox.names(""), before);
    sandbox.run("tconf hook --install && tconf hook --install").succeeds().says("`make menuconfig` opens tconf");
    assert_eq!(sandbox.read(".git/info/exclude").matches("/GNUmakefile\n").count(), 1);
    sandbox.run("tconf hook --json").succeeds().says("\"installed\": true");
    // Only tconf says this.
    sandbox.run("make menuconfig").says("terminal");
    sandbox.run("tconf olddefconfig && rm .config && tconf hook --remove").succeeds();
    assert_eq!((sandbox.names(""), sandbox.read(".git/info/exclude")), (before, "*.mine\n".into()));
}

#[test]
fn make_passes_its_variables_on_as_text_and_keeps_its_other_goals() {
    let sandbox = kernel("6.12");
    let menu = stand_in(&sandbox);
    sandbox.run("tconf hook --install && mkdir ../build").succeeds();
    let ran = sandbox.run(&format!("{menu} make O=../build 'CC=a \"b\"; `touch ran`' outputmakefile menuconfig"));
    ran.succeeds().says("menu in tree: <CC=a \"b\"; `touch ran`> <O=../build>\n");
    assert!(sandbox.read("../build/Makefile").contains("Automatically generated") && !sandbox.path("ran").exists());
    for word in ["TCONF=", "TCONF=not-installed"] {
        // The stand-in kernel's own menu fails.
        sandbox.run(&format!("make menuconfig {word}")).says("Makefile:").says("Error 1");
    }
}

#[test]
fn from_a_build_folder_the_source_tree_is_left_alone() {
    let sandbox = kernel("6.12");
    let menu = stand_in(&sandbox);
    sandbox.run("tconf O=../build olddefconfig && cd ../build && tconf hook --install").succeeds();
    sandbox.run(&format!("cd ../build && {menu} make menuconfig")).succeeds().says("menu in build:");
    assert!(!sandbox.path("GNUmakefile").exists());
}

#[test]
fn a_makefile_of_the_users_is_neither_replaced_nor_removed() {
    let sandbox = kernel("6.12");
    sandbox.write("GNUmakefile", "include Makefile\n");
    sandbox.run("tconf hook --install").fails_saying("will not overwrite GNUmakefile");
    sandbox.run("tconf hook --remove").succeeds();
    assert_eq!(sandbox.read("GNUmakefile"), "include Makefile\n");
    Sandbox::with("config A\n bool \"a\"\n").run("tconf hook").fails_saying("does not know this tree's build system");
}

#[test]
fn buildroot_hands_the_hook_to_the_kernel_that_it_configures() {
    let sandbox = Sandbox::new();
    let menu = stand_in(&sandbox);
    ["Config.in", "Config.in.legacy", "package/Config.in"].iter().for_each(|name| sandbox.write(name, ""));
    sandbox.write("output/linux/Makefile", "menuconfig: ; @echo own menu\nolddefconfig: ; @echo fixed up\n");
    sandbox.write(
        "Makefile",
        "LINUX_KCONFIG_OPTS = ARCH=other\nlinux-menuconfig: output/linux/.kconfig_editor_menuconfig\n\
         output/linux/.kconfig_editor_%:\n\t@$(MAKE) -s -C $(@D) $(LINUX_KCONFIG_OPTS) $*\n\
         \t@$(MAKE) -s -C $(@D) $(LINUX_KCONFIG_OPTS) olddefconfig\n",
    );
    sandbox.run("tconf hook --install").succeeds();
    sandbox.run(&format!("{menu} make linux-menuconfig")).succeeds().says("menu in linux: <ARCH=other>\nfixed up\n");
}
