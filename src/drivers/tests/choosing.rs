//! Choosing among drivers, ranking them in a search, and enabling them.

use crate::drivers::hardware::{self, EnableRequest, Enabling, Knowledge, Remark, Rules, TIME_LIMIT};
use crate::drivers::index::DriverIndex;
use crate::drivers::machine::Machine;
use crate::drivers::search::MatchedBy;
use crate::drivers::testing::index_of;
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, Loaded};
use crate::kconfig::testing::config;
use crate::reason::fix::Budget;
use crate::report;
use crate::search::{Index, Query, Reason};

const KCONFIG: &str = "config MODULES;bool \"m\";modules;config COMPILE_TEST;bool \"t\";config WIDE;bool \"w\";\
    config BUS;bool \"bus\";config CORE;tristate;config HELPER;tristate \"h\";select CORE;\
    config CLASS;tristate \"Any disk\";depends on BUS;config EXACT;tristate \"Heron\";depends on BUS && (OTHER_CHIP || COMPILE_TEST);\
    config GUEST;tristate \"g\";depends on CORE;config TRANSPORT;tristate \"t\";depends on BUS;select CORE;\
    config MEMFS;bool \"mem\";config KEYS;tristate \"k\";config MOUSE;tristate \"mouse\";config LOOSE;tristate \"l\";depends on m;\
    config RIVAL;tristate \"r\";depends on KEYS != y;config FAR;tristate \"f\";depends on OTHER_CHIP";
const HERON: &str = "00:02.0 SATA controller [0106]: Heron [fe02:0010]";

fn index() -> DriverIndex {
    let table = |bus: &str, entry: &str| {
        format!("struct {bus}_device_id t[] = {{ {{ {entry} }} }}; MODULE_DEVICE_TABLE({bus}, t);")
    };
    let names = ["class", "exact", "guest", "transport", "keys", "mouse", "loose", "rival", "far"];
    index_of(&[
        ("Makefile", names.map(|name| format!("obj-$(CONFIG_{}) += {name}_drv.o\n", name.to_uppercase())).concat()),
        ("class_drv.c", table("pci", "~0, ~0, ~0, ~0, 0x010600, 0xffff00")),
        ("exact_drv.c", table("pci", "0xfe02, 0x10, ~0, ~0") + "MODULE_ALIAS(\"platform:exact\");"),
        ("guest_drv.c", table("virtio", "2, ~0")),
        ("transport_drv.c", table("pci", "0xfe05, 1, ~0, ~0")),
        ("keys_drv.c", table("serio", "1, 0xff, 0xff, 0xff")),
        ("mouse_drv.c", table("serio", "1, 0xff, 0xff, 0xff")),
        ("core/Makefile", "obj-y += memory.o".into()),
        ("core/memory.c", "struct file_system_type f = { .name = \"memfs\" }; static struct of_device_id t[] = { { .compatible = \"a,b\" } };".into()),
        ("rival_drv.c", table("i2c", "\"rival\"") + "struct pci_driver d = { .name = \"own-name\" };"),
        ("far_drv.c", table("i2c", "\"far\"")),
        ("loose_drv.c", table("i2c", "\"loose\"")),
    ])
}

/// The changes that the edits make, as `NAME=value` words in order of name, and the rest of the result.
fn enable(settings: &str, devices: &str, wish: EnableRequest) -> (String, Enabling) {
    let base = config(KCONFIG, settings);
    let machine = Machine::parse(devices.as_bytes(), &|_, _| None);
    let findings =
        hardware::survey(&base, &index(), &machine, &Knowledge { rules: wish.rules, ..Knowledge::default() });
    let enabling = hardware::enable(&base, &machine, &findings, &wish, &Budget::new(TIME_LIMIT));
    let mut after = base.clone();
    after.apply(&enabling.edits);
    let word = |symbol| format!("{}={}", base.model().name(symbol), after.tri(symbol));
    let mut words: Vec<String> = after.changes_since(&base).iter().map(|change| word(change.symbol)).collect();
    words.sort();
    (words.join(" "), enabling)
}

fn with_rules(text: &str) -> EnableRequest {
    let rules = Rules::read(&format!("\n{text}")).unwrap();
    EnableRequest { rules: Box::leak(Box::new(rules)), boots: true, ..EnableRequest::default() }
}

fn first_remark(enabling: &Enabling) -> String {
    report::hardware::remark(config(KCONFIG, "").model(), &enabling.findings[0]).unwrap()
}

/// Each device that stays as it was, and why.
fn failures(enabling: &Enabling) -> Vec<(String, String)> {
    enabling.failures.iter().map(|failure| report::hardware::failure(&enabling.findings, failure)).collect()
}

fn hits(config: &Config, index: Option<&DriverIndex>, query: &str) -> Vec<String> {
    let model = config.model();
    let results = Index::new(model).search(config, index, &Query::new(model, query));
    results.hits.iter().map(|hit| model.name(model[hit.node].symbol().unwrap()).into_owned()).collect()
}

#[test]
fn a_specific_driver_ranks_above_a_class_driver_that_is_on() {
    let config = config(KCONFIG, "BUS=y CLASS=y");
    let index = index();
    assert_eq!(hits(&config, Some(&index), HERON), ["EXACT", "CLASS"]);
    for query in ["fe02:0010", "exact-drv.ko.xz", "./exact_drv.c:12:", "exact_drv 16384 0", "platform:exact"] {
        assert_eq!(hits(&config, Some(&index), query), ["EXACT"], "{query}");
    }
}

#[test]
fn searches_by_name_and_prompt_are_the_same_with_the_index() {
    let config = config(KCONFIG, "");
    let index = index();
    for query in ["CLASS", "any disk", "disk", "CONFIG_KEYS=y", "herron"] {
        let without = hits(&config, None, query);
        assert!(!without.is_empty() && hits(&config, Some(&index), query) == without, "{query}");
    }
}

#[test]
fn no_driver_is_reached_through_a_switch_for_build_tests_even_if_that_is_on() {
    for settings in ["", "COMPILE_TEST=y"] {
        let (changes, enabling) = enable(settings, &format!("{HERON}\nplatform:exact"), EnableRequest::default());
        assert_eq!(changes, "BUS=y CLASS=y");
        assert!(enabling.failures.is_empty() && matches!(enabling.findings[1].remark, Some(Remark::Unavailable(_))));
    }
}

#[test]
fn what_was_turned_on_for_one_driver_goes_if_a_later_one_does_its_job() {
    let (changes, _) = enable("", "virtio:d00000002v00001AF4\nfe05:0001", EnableRequest::default());
    assert_eq!(changes, "BUS=y CORE=y GUEST=y TRANSPORT=y");
}

#[test]
fn every_driver_that_probes_a_port_is_taken() {
    assert_eq!(enable("MODULES=y", "serio:ty01pr00id00ex00", EnableRequest::default()).0, "KEYS=m MOUSE=m");
}

#[test]
fn a_file_system_that_is_always_built_goes_with_the_option_of_its_name() {
    assert_eq!(enable("", "none /tmp memfs rw 0 0", EnableRequest::default()).0, "MEMFS=y");
}

#[test]
fn a_file_that_only_looks_for_a_device_is_named_and_not_enabled() {
    let (changes, enabling) = enable("", "of:NaTCa,b", EnableRequest::default());
    let remark = first_remark(&enabling);
    assert_eq!((&*changes, &*remark), ("", "no driver binds to it, but core/memory.c looks for it"));
}

#[test]
fn only_the_wished_devices_change() {
    let wish = EnableRequest { devices: Some(vec![1]), builds_in: true, ..EnableRequest::default() };
    let (changes, enabling) = enable("MODULES=y LOOSE=m", "i2c:loose\nfe05:0001\nplatform:exact", wish);
    assert_eq!((&*changes, enabling.failures.len()), ("BUS=y CORE=y TRANSPORT=y", 0));
}

#[test]
fn a_module_that_cannot_be_built_in_stays_and_is_named() {
    let (changes, enabling) =
        enable("MODULES=y LOOSE=m", "i2c:loose", EnableRequest { builds_in: true, ..EnableRequest::default() });
    assert!(changes.is_empty() && failures(&enabling)[0].1.starts_with("LOOSE cannot be built in"), "{enabling:?}");
}

#[test]
fn boot_options_follow_the_machine_and_what_it_does_not_say_is_pointed_out() {
    let wish = with_rules("[boot if 64-bit]\nCONFIG_WIDE=on\n[boot if CONFIG_TRANSPORT]\nCONFIG_KEYS=on\n");
    let (changes, enabling) = enable("", "fe05:0001", wish.clone());
    assert_eq!((&*changes, enabling.open_questions.len()), ("BUS=y CORE=y KEYS=y TRANSPORT=y", 3));
    let (changes, enabling) = enable("", "cpu:type:aarch64:feature:,0000\nplatform:a\n/dev/a / leaf rw 0 0", wish);
    assert_eq!((&*changes, enabling.open_questions.len()), ("WIDE=y", 0));
}

#[test]
fn a_compatible_that_no_driver_names_is_found_through_the_trees_device_trees() {
    let table = |name: &str| format!("struct of_device_id t[] = {{ {{ .compatible = \"{name}\" }} }};");
    let board = r#"/ { a { compatible = "heron,k3", /* "heron,gone"; */ "heron,k2",
                                        "heron,k1"; };
        b {compatible="heron,m2", "heron,k1";}; c { compatible = "heron,alone"; label = "heron,k1"; };
        d { heron,compatible = "heron,other", "heron,k1"; }; };"#;
    let index = index_of(&[
        ("Makefile", "obj-$(CONFIG_KEYS) += keys.o\nobj-$(CONFIG_MOUSE) += mouse.o".to_owned()),
        ("keys.c", table("heron,k1")),
        ("mouse.c", table("heron,m2")),
        ("boot/board.dtsi", board.to_owned()),
    ]);
    let config = config(KCONFIG, "");
    for query in ["heron,k3", "heron,k2", "\"heron,k3\""] {
        assert_eq!(hits(&config, Some(&index), query), ["KEYS"], "{query}");
    }
    let results = Index::new(config.model()).search(&config, Some(&index), &Query::new(config.model(), "heron,k3"));
    let why = "drives compatible heron,k1 (the fallback for heron,k3 in boot/board.dtsi): module keys, keys.c";
    assert_eq!(results.hits[0].reason, Some(Reason::Drivers(MatchedBy::Device, why.into())));
    assert_eq!(hits(&config, Some(&index), "heron,m2"), ["MOUSE"]);
    for query in ["heron,alone", "heron,gone", "heron,other", "compatible = \"heron,k3\", \"heron,x\";"] {
        assert_eq!(hits(&config, Some(&index), query), [""; 0], "{query}");
    }
}

#[test]
fn nothing_that_is_on_goes_down_for_a_driver_and_modules_stay_off() {
    let (changes, enabling) = enable("MODULES=y KEYS=y", "i2c:rival", EnableRequest::default());
    assert_eq!((&*changes, &*failures(&enabling)[0].1), ("", "RIVAL cannot be enabled: it conflicts with KEYS=y"));
    let (changes, enabling) = enable("", "i2c:loose", EnableRequest::default());
    assert_eq!((&*changes, enabling.failures.len()), ("", 1));
}

#[test]
fn what_this_architecture_cannot_have_is_no_failure() {
    let (changes, enabling) = enable("", "i2c:far", EnableRequest::default());
    assert!(changes.is_empty() && enabling.failures.is_empty() && first_remark(&enabling).starts_with("FAR cannot"));
}

#[test]
fn what_is_bound_decides_by_its_module_or_its_own_name() {
    for (detail, expected) in [
        ("Kernel driver in use: own-name", "RIVAL=y"),
        ("Kernel driver in use: class-drv", "BUS=y CLASS=y"),
        ("Kernel modules: class-drv", "BUS=y CLASS=y"),
    ] {
        let (changes, enabling) = enable("", &format!("{HERON}\n\t{detail}"), EnableRequest::default());
        assert!(changes == expected && enabling.failures.is_empty(), "{detail}: {changes}");
    }
}

#[test]
fn an_avoided_driver_is_taken_only_where_it_is_in_use() {
    let wish = with_rules("[avoid]\nCONFIG_TRANS*=n # it is a toy\n");
    let (changes, enabling) = enable("", "fe05:0001", wish.clone());
    assert_eq!((&*changes, &*first_remark(&enabling)), ("", "TRANSPORT is not taken: it is a toy"));
    let bound = "00:01.0 0200: fe05:0001\n\tKernel driver in use: transport_drv";
    assert_eq!(enable("", bound, wish).0, "BUS=y CORE=y TRANSPORT=y");
}

#[test]
fn rules_test_the_root_disk_and_the_properties_of_enabled_nodes() {
    let wish = with_rules(
        "[boot if root:/dev/vd* & !pci:*]\nCONFIG_KEYS=y\n[boot if dr_mode=host | dr_mode=otg]\nCONFIG_WIDE=on\n",
    );
    assert_eq!(enable("MODULES=y KEYS=m", "/dev/vda1 / leaf rw 0 0", wish.clone()).0, "KEYS=y");
    assert_eq!(enable("MODULES=y KEYS=m", "/dev/vda1 /srv leaf rw 0 0", wish.clone()).0, "");
    let board = |status| {
        format!("/dts-v1/; / {{ u {{ compatible = \"a,u\"; dr_mode = \"host\"; status = \"{status}\"; }}; }};")
    };
    assert_eq!(enable("", &board("okay"), wish.clone()).0, "WIDE=y");
    assert_eq!(enable("", &board("disabled"), wish).0, "");
}

#[test]
fn a_primecell_has_the_id_of_its_part_number() {
    let board = br#"/dts-v1/; / { u { compatible = "arm,pl011", "arm,primecell"; }; };"#;
    assert_eq!(Machine::parse(board, &|_, _| None).devices[0].ids[2].number("device"), Some(0x0004_1011));
}

#[test]
fn the_rules_for_linux_can_be_read() {
    assert_eq!(Rules::read(include_str!("../../../assets/machine/linux.config")).err(), None);
}

#[test]
fn a_number_that_gets_a_prompt_takes_its_default() {
    let tree = r#"config MANY; bool "m"; config CORES; int "c" if MANY; default 64 if MANY; default 1"#;
    let model = config(tree, "").shared_model();
    let base = Loaded::new(model.clone(), &Listing::read(&model, b"CONFIG_CORES=1\n").unwrap()).config;
    let request = with_rules("[boot]\nCONFIG_MANY=on\n");
    let mut after = base.clone();
    after.apply(&hardware::enable(&base, &Machine::default(), &[], &request, &Budget::new(TIME_LIMIT)).edits);
    assert_eq!(after.value(model.find_option(b"CORES").unwrap()).to_string(), "64");
}
