//! `localmodconfig` and `localyesconfig`.

use crate::drivers::local_modules::{Request, trim};
use crate::drivers::module_list::ModuleList;
use crate::drivers::testing::index_of;
use crate::kconfig::testing::config;
use crate::report;

const KCONFIG: &str = "config MODULES;bool \"m\";modules;config BASE;tristate \"b\";config LIBRARY;tristate;\
    config USER;tristate \"u\";depends on BASE;select LIBRARY;config PART;bool \"p\";depends on USER;\
    config BY_DEFAULT;tristate;default BASE;config FOLDER;tristate \"f\";config INNER;tristate \"i\";\
    config LOOSE;tristate \"l\";depends on m;config OFF;tristate \"o\"";

/// The options that stay on, and the warnings.
fn trimmed(modules: &str, builds_in: bool) -> (String, Vec<String>) {
    let makefile = "obj-$(CONFIG_USER) += user.o\nobj-$(CONFIG_LIBRARY) += library.o\nobj-$(CONFIG_BY_DEFAULT) += auto.o\n\
        obj-$(CONFIG_FOLDER) += sub/\nobj-$(CONFIG_LOOSE) += loose.o\nobj-$(CONFIG_OFF) += off.o";
    let index = index_of(&[("Makefile", makefile), ("user.c", ""), ("sub/Makefile", "obj-$(CONFIG_INNER) += inner.o")]);
    let mut config = config(KCONFIG, "MODULES=y BASE=m USER=m PART=y FOLDER=m INNER=m LOOSE=m");
    let request =
        Request { modules: &ModuleList::read(modules.as_bytes()), kept_paths: &[], kept_options: &[], builds_in };
    let trimmed = trim(&config, &index, &request);
    config.apply(&trimmed.edits);
    let on = config.model().options().skip(1).filter(|&symbol| config.tri(symbol).is_on());
    let mut words: Vec<_> = on.map(|it| format!("{}={}", config.model().name(it), config.tri(it))).collect();
    words.sort();
    (words.join(" "), report::local_modules::warnings(config.model(), &trimmed))
}

#[test]
fn a_listed_module_keeps_whatever_it_is_built_by() {
    assert_eq!(trimmed("library", false).0, "BASE=m BY_DEFAULT=m LIBRARY=m PART=y USER=m");
    assert_eq!(trimmed("auto", false).0, "BASE=m BY_DEFAULT=m");
    assert_eq!(trimmed("inner", false).0, "FOLDER=m INNER=m");
}

#[test]
fn what_is_not_built_or_cannot_be_built_in_is_named() {
    let (on, warnings) = trimmed("auto loose off foreign", true);
    assert_eq!(on, "BASE=y BY_DEFAULT=y LOOSE=m");
    let expected = [
        "the module off is not built: it needs OFF, which the config has off",
        "the module foreign is not built: no option of this tree builds it",
        "these can only be modules: loose",
    ];
    assert_eq!(warnings, expected);
}

#[test]
fn lsmod_proc_modules_and_plain_lists_give_the_same_names() {
    for text in [
        "Module  Size  Used by\r\nsnd_a  16384  1 other,more\r\nb  4096  0\r\n",
        "snd_a 16384 1 other, Live 0x0\nb 4096 0 - Live 0x0 (OE)\n",
        "\u{feff}# mine\nsnd-a, b snd_a",
        "snd_a\u{a0}16384 0\rb 4096 0\r",
        "kernel/sound/snd-a.ko.xz\nb.ko\n",
    ] {
        assert_eq!(ModuleList::read(text.as_bytes()).names, ["snd_a", "b"], "{text}");
    }
}

#[test]
fn an_unrelated_driver_stays_only_for_a_helper_that_something_may_still_need() {
    let kept = "these stay only for a listed module that has no prompt: USER for library";
    for list in ["library 4096 0", "library 4096 1 foreign"] {
        let (on, warnings) = trimmed(list, false);
        assert!(on.contains("USER=m") && warnings == [kept], "{list}: {on} {warnings:?}");
    }
    let (on, warnings) = trimmed("loose 4096 0\nlibrary 4096 1 loose", false);
    assert_eq!(on, "LOOSE=m");
    assert_eq!(warnings, ["the module library is not built: it was loaded for loose, and is no longer selected"]);
}
