//! Which symbols build what.

use crate::drivers::testing::index_of;
use crate::kconfig::testing::{config, symbol};

/// Each way to build `d/x.c`, as its object's name and its condition.
fn ways(makefile: &str) -> Vec<String> {
    let index = index_of(&[("d/Makefile", makefile), ("d/more.mk", "obj-$(CONFIG_A) += x.o\n"), ("d/x.c", "")]);
    index.files("d/x.c")[0].1.iter().map(|it| format!("{} {}", it.name, it.when.stored()).trim().to_owned()).collect()
}

#[test]
fn objects_are_followed_through_variables_functions_and_conditionals() {
    for (makefile, expected) in [
        ("obj-$(CONFIG_A) += w.o \\\r\n\tx.o # y.o\r\n", "x A=my"),
        ("obj-${CONFIG_A} := x.o", "x A=my"),
        ("obj-$(CONFIG_A) += big-one.o\nbig-one-$(CONFIG_B) += x.o", "big_one A=my B=my"),
        ("parts = x\nm-objs = $(addsuffix .o,$(parts))\nobj-$(CONFIG_A) += m.o", "m A=my"),
        ("sources := x.c\nobj-$(CONFIG_A) += $(sources:.c=.o)", "x A=my"),
        ("obj-$(CONFIG_A) += $(foreach n,w x,$(n).o)", "x A=my"),
        ("obj-$(subst m,y,$(CONFIG_A)) += x.o", "x A=my"),
        ("ifdef CONFIG_A\nobj-y += w.o\nelse\nobj-$(CONFIG_B) += x.o\nendif", "x A=n B=my"),
        ("ifeq ($(CONFIG_A),y)\nobj-y += x.o\nendif", "x A=y"),
        ("ifneq ($(CONFIG_A)$(CONFIG_B),)\nobj-y += x.o\nendif", "x A=my|B=my"),
        ("ifeq ($(ARCH),toy)\nobj-$(CONFIG_A) += x.o\nendif", "x A=my"),
        ("parts-y := x.o\nparts-$(CONFIG_A) := w.o\nobj-y += $(parts-y)", "x A=nm"),
        ("include $(src)/more.mk", "x A=my"),
        ("ifdef CONFIG_XPL_BUILD\nobj-$(CONFIG_$(PHASE_)A) += x.o\nendif", "x A=my"),
        ("loop = $(loop) $(loop)\nobj-y += $(loop) x.o\ninclude d/Makefile", "x"),
    ] {
        assert_eq!(ways(makefile), [expected], "{makefile}");
    }
}

#[test]
fn rules_and_definitions_build_nothing() {
    assert_eq!(ways("all: obj-y = x.o\ndefine later\nobj-y += x.o\nendef\n# obj-y += x.o"), [""; 0]);
}

#[test]
fn a_file_needs_the_folders_above_it_and_takes_the_innermost_as_its_option() {
    let index = index_of(&[
        ("Kbuild", "obj-$(CONFIG_NET) += net/"),
        ("net/Makefile", "obj-$(CONFIG_AIR) += air/"),
        ("net/air/Makefile", "obj-y += core.o"),
        ("net/air/core.c", ""),
    ]);
    for path in ["net/air/core.c", "core.c"] {
        let [driver] = &index.files(path)[0].1[..] else { panic!("{path}") };
        assert_eq!((driver.when.stored(), driver.owner.as_deref()), ("NET=my AIR=my", Some("AIR")));
    }
    assert_eq!(index.files("ore.c"), []);
}

#[test]
fn case_tells_modules_apart_only_where_it_must() {
    let index = index_of(&[("Makefile", "obj-$(CONFIG_A) += xt_MARK.o\nobj-$(CONFIG_B) += xt_mark.o Odd-Name.o")]);
    let owners = |name| index.modules(name).into_iter().filter_map(|it| it.owner).collect::<Vec<_>>();
    assert_eq!([owners("xt_MARK"), owners("xt-mark"), owners("odd_name")], [["A"], ["B"], ["B"]]);
}

#[test]
fn a_boards_files_go_with_its_target_and_are_never_said_to_be_always_built() {
    let index = index_of(&[
        ("board/one/Kconfig", "if TARGET_A || TARGET_B\nconfig SYS_BOARD\n\tdefault \"one\"\nendif\n"),
        ("board/one/Makefile", "obj-y += one.o"),
        ("board/one/one.c", ""),
        ("board/two/Makefile", "obj-y += two.o"),
        ("board/two/two.c", ""),
    ]);
    assert_eq!(index.files("one.c")[0].1[0].when.stored(), "TARGET_A=my|TARGET_B=my");
    assert_eq!(index.files("two.c")[0].1[0].without_option(config("", "").model()), "is built only for its own board");
}

#[test]
fn an_option_that_adds_a_file_to_a_module_is_only_a_part_of_it() {
    let index =
        index_of(&[("Makefile", "obj-$(CONFIG_A) += m.o\nm-y := x.o\nm-$(CONFIG_B) += y.o"), ("x.c", ""), ("y.c", "")]);
    let config = config("config A;tristate;config B;bool", "");
    let [a, b] = ["A", "B"].map(|name| index.facts(config.model(), symbol(&config, name)));
    assert_eq!([a.modules, a.files, b.part_of, b.files], [["m"], ["x.c"], ["m"], ["y.c"]]);
    assert!(a.part_of.is_empty() && b.modules.is_empty());
}
