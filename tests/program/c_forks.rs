//! Finding the files and the environment of OpenWrt, coreboot and crosstool-NG, on small stand-ins.

use crate::sandbox::{Sandbox, wait_until};

fn openwrt(scan: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("Config.in", "mainmenu \"OpenWrt\"\nsource \"tmp/.config-package.in\"\n");
    sandbox.write("package.in", "config PACKAGE_a\n bool \"a\"\n");
    let rule =
        format!("prepare-tmpinfo:\n\tmkdir -p tmp; cp package.in tmp/.config-package.in; {scan}\n\ttouch tmp/.build\n");
    sandbox.write("Makefile", format!("ifneq ($(OPENWRT_BUILD),1)\nexport OPENWRT_BUILD\n{rule}endif\n%:: ; @false\n"));
    sandbox
}

#[test]
fn openwrt_generates_its_menus_first() {
    let sandbox = openwrt("true");
    sandbox.run("tconf --no-shell olddefconfig").fails_saying("run `make prepare-tmpinfo`");
    sandbox.run("OPENWRT_BUILD=1 tconf set PACKAGE_a=y").succeeds();
    sandbox.run("sed s/_a/_b/ package.in > b && cat b >> package.in && tconf set PACKAGE_b=y").succeeds();
    assert!(sandbox.read(".config").ends_with("CONFIG_PACKAGE_a=y\nCONFIG_PACKAGE_b=y\n"));
    openwrt("echo Please install awk; false").run("tconf olddefconfig").fails_saying("Please install awk");
}

#[test]
fn an_openwrt_from_before_the_macro_language_is_refused() {
    let sandbox = openwrt("true");
    sandbox.write("scripts/config/symbol.c", "sym_calc_value");
    sandbox.run("tconf olddefconfig").fails_saying("19.07 or earlier");
    assert!(!sandbox.path(".config").exists());
    sandbox.write("scripts/config/preprocess.c", "expand_dollar");
    sandbox.run("tconf olddefconfig").succeeds();
}

#[test]
fn a_menu_whose_generation_was_interrupted_is_not_left_to_pass_for_whole() {
    let sandbox = openwrt("touch started; sleep 60");
    let mut tconf = sandbox.command("tconf").arg("olddefconfig").stderr(std::process::Stdio::null()).spawn().unwrap();
    wait_until(|| sandbox.path("started").exists(), || "the scan".into());
    sandbox.run(&format!("kill {}", tconf.id())).succeeds();
    assert!(!tconf.wait().unwrap().success());
    assert_eq!(sandbox.names("tmp"), [""; 0]);
}

#[test]
fn coreboots_makefile_is_asked_without_its_downloads_or_folders() {
    let sandbox = Sandbox::new();
    sandbox.write("src/Kconfig", "mainmenu \"coreboot\"\nconfig S\n string\n default \"$(SITE)\"\n");
    sandbox.write(
        "Makefile",
        "export SITE = from make\nobjk := build/kconfig\n\
         $(if $(filter 1,$(UPDATED_SUBMODULES)),,$(shell touch downloaded))\n$(if $(NOMKDIR),,$(shell mkdir build))\n\
         -include $(objk)/Makefile.real\n$(objk)/Makefile.real: ; mkdir -p $(objk) && touch $@\n",
    );
    sandbox.run("tconf why S UPDATED_SUBMODULES=0").succeeds().says("from make");
    assert_eq!(sandbox.names(""), ["Makefile", "src"]);

    sandbox.write("payloads/library/Makefile", "srck := ../../util/kconfig\nexport CONFIG_ := CONFIG_LP_\n");
    sandbox.write("payloads/library/Kconfig", "config A\n def_bool y\n");
    sandbox.run("cd payloads/library && tconf olddefconfig && cat .config").succeeds().says("CONFIG_LP_A=y");
}

#[test]
fn the_release_of_coreboots_tool_decides_what_becomes_of_a_number_out_of_range() {
    let sandbox = Sandbox::new();
    sandbox.write("src/Kconfig", "mainmenu \"coreboot\"\nconfig N\n int \"n\"\n range 1 5\n default 2\n");
    sandbox.write("util/kconfig/symbol.c", "sym_calc_value");
    for (marker, expected) in [("print_symbol_for_autoconf", "CONFIG_N=2"), ("getline_stripped", "CONFIG_N=5")] {
        sandbox.write("util/kconfig/confdata.c", format!("sym_string_within_range {marker}"));
        sandbox.run("echo CONFIG_N=64 > .config && tconf olddefconfig && cat .config").succeeds().says(expected);
    }
}

/// Installed in `../prefix`, with the working folder empty.
fn crosstool_ng(title: &str) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.write(
        "../prefix/share/config/config.in",
        format!(
            "mainmenu \"crosstool-NG {title} Configuration\"\nconfig VCHECK\n string\n default \"$(CT_VCHECK)\"\n\
             config CONFIG_VERSION\n string\n prompt \"v\" if VCHECK != \"\"\n default \"0\" if VCHECK != \"\"\n \
             default \"$(CT_CONFIG_VERSION_CURRENT)\"\nconfig GDB\n bool \"gdb\"\n"
        ),
    );
    let prefix = sandbox.path("../prefix");
    sandbox.write(
        "../prefix/ct-ng",
        format!(
            "ifeq (no,yes)\nexport CT_LIB_DIR:=$(here)\nelse\nexport CT_LIB_DIR:={}/share\nendif\n\
             export CT_VERSION:=1.28.0\nexport CT_CONFIG_VERSION_CURRENT=4\n",
            prefix.display()
        ),
    );
    (sandbox, format!("PATH=$PATH:{} tconf", prefix.display()))
}

#[test]
fn a_crosstool_ng_config_is_read_with_the_installed_tree() {
    let (sandbox, tconf) = crosstool_ng("$(CT_VERSION)");
    let minimal = "CT_CONFIG_VERSION=\"4\"\nCT_GDB=y\n";
    sandbox.write("defconfig", minimal);
    sandbox.run("tconf defconfig").fails_saying("PATH has no `ct-ng`");
    sandbox
        .run(&format!("{tconf} defconfig && cat .config"))
        .succeeds()
        .says("crosstool-NG 1.28.0")
        .says("CT_VCHECK=\"save\"");
    sandbox.run(&format!("rm defconfig && {tconf} olddefconfig && {tconf} savedefconfig")).succeeds();
    assert_eq!(sandbox.read("defconfig"), minimal);
    sandbox.run(&format!("{tconf} hook")).succeeds().says("`ct-ng CONF-menuconfig=tconf menuconfig`");
    sandbox.run(&format!("{tconf} hook --install")).fails_saying("reads no file that tconf could add");

    sandbox.write(".config", "CT_CONFIG_VERSION=\"3\" \r\n");
    sandbox.run(&format!("{tconf} olddefconfig")).succeeds().says("version 3").says("run `ct-ng upgradeconfig` first");
}

#[test]
fn a_crosstool_ng_from_before_the_macro_language_is_refused() {
    let (sandbox, tconf) = crosstool_ng("$CT_VERSION");
    sandbox.write(".config", "CT_CONFIG_VERSION=\"3\"\n");
    sandbox.run(&format!("{tconf} olddefconfig")).fails_saying("older than 1.25");
    assert_eq!(sandbox.read(".config"), "CT_CONFIG_VERSION=\"3\"\n");
}
