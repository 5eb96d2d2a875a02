//! What people paste into a search.

use crate::drivers::index::is_foreign;
use crate::drivers::search::{Found, find, likely_needs_drivers};
use crate::drivers::testing::index_of;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::eval::Config;
use crate::kconfig::host::MemoryHost;
use crate::kconfig::syntax::parse;
use crate::kconfig::testing::config;

const KCONFIG: &str = "config A;bool \"a\";config B;bool \"b\";config C;bool \"c\";config T;tristate \"t\";\
    config LIB;tristate \"lib\";config KEY;string \"key\";default \"keys/table.h\"";

const CORE: &str = "int always;
#ifdef CONFIG_A
# include \"part.c\"
# if IS_ENABLED(CONFIG_B) && (defined(CONFIG_C) || DEBUG)
EXPORT_SYMBOL_NS_GPL(inner_call, NS);
# endif
#else
int without_a;
#endif
void f(void)
{
	if (x && IS_ENABLED(CONFIG_T)) {
		for_each(x) { y(); }
		z();
	} else if (!IS_ENABLED(CONFIG_C))
		w();
	else
		v();
	after();
}
EXPORT_SYMBOL(core_call);
#if 0
EXPORT_SYMBOL(dead_call);
#endif
#define WRAP(wrapped_call) \\
	EXPORT_SYMBOL(wrapped_call)
#if defined(CONFIG_B) && SOMETHING
#else
int unsure;
#endif
";

const LIBRARY: &str = "EXPORT_SYMBOL_GPL(lib_call);\nEXPORT_SYMBOL(sort);\nEXPORT_TRACEPOINT_SYMBOL(tick);
#ifndef CONFIG_B\nint x;\n#endif
#define DRV_NAME \"wren_smbus\"\nstatic struct pci_driver d = { .name = DRV_NAME, };
static struct i2c_driver e = { .driver = { .name = KBUILD_MODNAME \"-i2c\" } };\n";

const MAKEFILE: &str = "obj-y += core.o\nobj-$(CONFIG_LIB) += lib.o\nobj-$(CONFIG_TYPO) += typo.o
obj-$(CONFIG_LOST) += lost.o\nobj-$(CONFIG_FAR) += far.o\nhostprogs += tool\nobj-y += head$(BITS).o\n# obj-y += orphan.o\n";

fn ask(typed: &str) -> (Config, Found) {
    let index = index_of(&[
        ("arch/toy/Kconfig", "source \"d/Kconfig.toy\"\n"),
        ("arch/toy/d/Makefile", "obj-y += copy.o"),
        ("arch/toy/d/copy.c", "EXPORT_SYMBOL(lib_call);\nEXPORT_SYMBOL(toy_call);"),
        ("d/Kconfig", "config LOST\n\tbool\n"),
        ("d/Kconfig.toy", "config FAR\n\tbool\n"),
        ("d/Makefile", MAKEFILE),
        ("d/core.c", CORE),
        ("d/far.c", ""),
        ("d/head64.c", ""),
        ("d/lib.c", LIBRARY),
        ("d/lost.c", ""),
        ("d/orphan.c", ""),
        ("d/part.c", "EXPORT_SYMBOL(part_call);"),
        ("d/tool.c", ""),
        ("d/typo.c", ""),
        ("include/x.h", "#ifndef X_H\nint a;\n#if defined CONFIG_C\nint b;\n#endif\n#endif\n"),
    ]);
    let config = config(KCONFIG, "");
    let found = find(&config, &index, typed);
    (config, found)
}

fn options(typed: &str) -> String {
    let (config, found) = ask(typed);
    let model = config.model();
    found.hits.iter().map(|hit| model.name(model[hit.node].symbol().unwrap())).collect::<Vec<_>>().join(" ")
}

fn first_reason(typed: &str) -> String {
    ask(typed).1.hits.remove(0).why
}

/// The note of a query that has no other answer.
fn only_note(typed: &str) -> String {
    let found = ask(typed).1;
    assert!(found.hits.is_empty() && found.is_conclusive, "{typed}: {found:?}");
    found.note.unwrap()
}

#[test]
fn an_error_about_a_symbol_gives_the_option_that_exports_it() {
    for typed in [
        "undefined reference to `lib_call'",
        "lib_call+0x12/0x40",
        "ld: d/core.c:12:(.text+0x1a): undefined reference to `lib_call'",
        "ld.lld: error: undefined symbol: lib_call\n>>> referenced by core.c:3",
        "ERROR: modpost: \"lib_call\" [d/x.ko] undefined!",
        "[  1.5] x: Unknown symbol lib_call (err -2)",
        "d/core.c:3:1: error: implicit declaration of function ‘lib_call’; did you mean",
        "undefined reference to `__traceiter_tick'",
        "lib_call()",
    ] {
        assert_eq!(options(typed), "LIB", "{typed}");
        assert!(ask(typed).1.is_conclusive, "{typed}");
    }
    assert_eq!(options("inner_call"), "B A");
    assert_eq!(options("part_call"), "A");
}

#[test]
fn a_symbol_without_an_option_gets_the_reason() {
    assert_eq!(only_note("core_call"), "core_call is exported by d/core.c, which is always built");
    assert!(only_note("toy_call()").ends_with("belongs to another architecture (toy)"));
    for typed in ["dead_call()", "wrapped_call()", "undefined symbol: no_call"] {
        assert!(only_note(typed).starts_with("no EXPORT_SYMBOL line"), "{typed}");
    }
}

#[test]
fn a_plain_word_that_is_exported_does_not_lead() {
    let plain = ask("sort").1;
    assert_eq!((plain.hits.len(), plain.leading, plain.is_conclusive), (1, 0, false));
    assert_eq!(ask("lib_call").1.leading, 1);
}

#[test]
fn a_line_gives_the_options_around_it_from_the_inside_out() {
    for (typed, expected) in [
        ("d/part.c", "A"),
        ("d/core.c:3", "A"),
        ("d/core.c:5", "B C A"),
        ("/home/me/linux/d/core.c:5:9: error: expected x", "B C A"),
        ("core.c +5", "B C A"),
        ("WARNING: CPU: 0 PID: 1 at d/core.c:14 f+0x1/0x2", "T"),
        ("d/core.c:18", "C T"),
        ("d/core.c:19", ""),
        ("d/lib.c:5", "B LIB"),
        ("./include/x.h:4", "C"),
    ] {
        assert_eq!(options(typed), expected, "{typed}");
    }
}

#[test]
fn a_line_is_worded_by_its_branch() {
    assert_eq!(first_reason("d/core.c:8"), "d/core.c:8 is compiled only when A is off");
    assert_eq!(first_reason("d/core.c:16"), "d/core.c:16 is compiled only when C is off");
    assert_eq!(first_reason("d/core.c:18"), "d/core.c:18 is compiled only when C is on");
    assert_eq!(first_reason("d/core.c:29"), "is tested by a block around d/core.c:29");
    assert_eq!(only_note("d/core.c:1"), "d/core.c is always built, and no block around line 1 tests an option");
    assert_eq!(only_note("d/core.c:23"), "d/core.c:23 is under #if 0, and is never compiled");
    assert_eq!(only_note("d/core.c:99"), "d/core.c has no line 99");
}

#[test]
fn a_driver_is_found_by_the_name_that_it_registers() {
    for typed in [
        "wren_smbus",
        "\tKernel driver in use: wren_smbus",
        "lib-i2c",
        "Kernel modules: other, lib",
        "FATAL: Module lib not found.",
    ] {
        assert_eq!(options(typed), "LIB", "{typed}");
    }
    assert_eq!(only_note("Kernel driver in use: none"), "no driver or module called none was found in this tree");
}

#[test]
fn a_file_without_an_option_gets_the_reason() {
    for (path, reason) in [
        ("d/nosuch.c", "does not exist in this tree"),
        ("arch/toy/d/core.c", "does not exist in this tree"),
        ("arch/toy/nosuch", "does not exist in this tree"),
        ("d/orphan.c", "is not built by any Makefile"),
        ("d/tool.c", "may be built by a rule in d/Makefile that tconf does not follow"),
        ("d/head64.c", "may be built by a rule in d/Makefile that tconf does not follow"),
        ("d/typo.c", "needs TYPO, which no Kconfig file defines"),
        ("d/lost.c", "needs LOST, which is defined in d/Kconfig, but that file is never sourced"),
        ("d/far.c", "needs FAR, which is defined only for another architecture (toy)"),
        ("arch/toy/d/copy.c", "belongs to another architecture (toy)"),
    ] {
        assert_eq!(only_note(path), format!("{path} {reason}"));
    }
}

#[test]
fn an_architecture_is_not_open_because_one_of_its_subfolders_is_sourced() {
    let files: [(&str, &[u8]); 3] = [
        ("Kconfig", b"source \"arch/own/Kconfig\"\nsource \"arch/toy/crypto/Kconfig\"\n"),
        ("arch/own/Kconfig", b""),
        ("arch/toy/crypto/Kconfig", b""),
    ];
    let mut host = MemoryHost { files: files.to_vec(), messages: Vec::new() };
    let model = parse(b"Kconfig", Dialect::generic(), &mut host).unwrap();
    assert!(is_foreign(&model, "arch/toy/a.c"));
    assert!(!is_foreign(&model, "arch/own/a.c"));
}

#[test]
fn words_that_look_like_paths_are_left_to_the_other_search() {
    for typed in ["/proc/config.gz", "/dev/mem", "tcp/ip", "i/o", "802.11", "mkfs.ext4", "d/key.pem", "keys/table.h"] {
        assert!(!ask(typed).1.is_conclusive, "{typed}");
    }
    for typed in ["usb sound card", "unknown symbol in module", "undefined symbols", "kernel modules", "i/o port"] {
        assert!(!likely_needs_drivers(typed), "{typed}");
    }
}
