//! Names to which projects give a meaning that the language cannot express. They rank plans and word reports,
//! and never change a value. A name that a tree does not define has no effect, so all dialects share them.

use crate::kconfig::model::{Model, SymbolId};

/// Linux and U-Boot: these make options visible that will not work on the target.
const BUILD_TEST_SWITCHES: [&str; 2] = ["COMPILE_TEST", "BROKEN"];
/// Linux and U-Boot: this shows the prompts of options that should normally keep their defaults.
const EXPERT_SWITCH: &str = "EXPERT";
/// Buildroot: removed options select this, and the build stops while it is on.
const LEGACY_MARKER: &str = "BR2_LEGACY";
/// How the paths of the files start whose options describe the CPU or the board.
const CPU_FOLDERS: [&str; 5] = [
    "arch/",
    // OpenWrt.
    "tmp/.config-target.in",
    // coreboot.
    "src/mainboard/",
    // crosstool-NG.
    "config/arch/",
    "config/gen/arch.in",
];
/// The same for the toolchain.
const TOOLCHAIN_FOLDERS: [&str; 6] =
    ["toolchain/", "package/binutils/", "package/gcc/", "package/glibc/", "package/linux-headers/", "package/uclibc/"];

/// The options that no plan for real hardware should turn on.
pub fn build_test_switches(model: &Model) -> Vec<SymbolId> {
    BUILD_TEST_SWITCHES.iter().filter_map(|name| model.find_option(name.as_bytes())).collect()
}

pub fn is_build_test_switch(model: &Model, symbol: SymbolId) -> bool {
    BUILD_TEST_SWITCHES.iter().any(|name| name.as_bytes() == model.raw_name(symbol))
}

pub fn is_expert_switch(model: &Model, symbol: SymbolId) -> bool {
    model.raw_name(symbol) == EXPERT_SWITCH.as_bytes()
}

pub fn expert_switch(model: &Model) -> Option<SymbolId> {
    model.find_option(EXPERT_SWITCH.as_bytes())
}

pub fn is_legacy_marker(model: &Model, symbol: SymbolId) -> bool {
    model.raw_name(symbol) == LEGACY_MARKER.as_bytes()
}

pub fn legacy_marker(model: &Model) -> Option<SymbolId> {
    model.find_option(LEGACY_MARKER.as_bytes())
}

pub fn describes_cpu(model: &Model, symbol: SymbolId) -> bool {
    is_defined_in(model, symbol, &CPU_FOLDERS)
}

pub fn describes_toolchain(model: &Model, symbol: SymbolId) -> bool {
    is_defined_in(model, symbol, &TOOLCHAIN_FOLDERS)
}

fn is_defined_in(model: &Model, symbol: SymbolId, folders: &[&str]) -> bool {
    let file = model.home(symbol).map(|node| &model[model[node].at.file].name);
    file.is_some_and(|file| folders.iter().any(|folder| file.starts_with(folder.as_bytes())))
}
