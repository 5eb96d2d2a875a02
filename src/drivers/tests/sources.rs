//! Which devices a C file claims.

use crate::drivers::machine::ids_on_line;
use crate::drivers::source::Role;
use crate::drivers::testing::index_of;
use crate::kconfig::testing::config;

const HEADER: &str = "#define VENDOR 0xfe01 /* ours */\nenum { FIRST = 0x10, SECOND };\n\
    #define ENTRY(id, info) { .vendor = VENDOR, .device = ID_##id, .subvendor = ~0, .subdevice = ~0, .driver_data = info }\n\
    #define ID_BIG (BIT(8) | 2)\n";

/// The role and condition with which `source` claims the first id on `line`.
fn claim(source: &str, line: &str) -> Option<(Role, String)> {
    let index = index_of(&[
        ("Makefile", "obj-y += a.o"),
        ("a.c", source),
        ("ids.h", HEADER),
        ("shared.c", "MODULE_DEVICE_TABLE(pci, t);"),
        ("list.inc", "{ 0xfe01, 7, ~0, ~0 },"),
        ("include/media/table.h", "struct pci_device_id t[] = { { 0xfe01, 8, ~0, ~0 } };"),
    ]);
    let config = config("", "");
    let ids = ids_on_line(line).unwrap();
    let found = ids.iter().flat_map(|id| index.claimants(config.model(), id)).next();
    found.map(|it| (it.role, it.driver.when.stored().to_owned()))
}

#[test]
fn each_bus_is_matched_by_its_own_fields() {
    for (kind, entry, fits, differs) in [
        ("pci", "ENTRY(BIG, &unknown)", "fe01:0102", "fe01:0103"),
        ("pci", "{ VENDOR, SECOND, ~0, ~0 }", "fe01:0011", "fe01:0010"),
        ("pci", "{ ~0, ~0, ~0, ~0, 0x0c0330, ~0 }", "pci:v*d*sv*sd*bc0Csc03i30", "pci:v*d*sv*sd*bc0Csc03i20"),
        ("usb", "{ .match_flags = 3, .idVendor = 1, .idProduct = 2 }", "ID 0001:0002", "ID 0001:0003"),
        ("usb", "{ .match_flags = 0x80, .bInterfaceClass = 8 }", "usb:v0001p0002d*dc*dsc*dp*ic08", "ID 0001:0002"),
        ("usb", "{ 0xf, 1, 2, 0x100, 0x200 }", "usb:v0001p0002d0150", "usb:v0001p0002d0201"),
        ("of", "{ .compatible = \"wren,\" \"w1\", .data = &x }", "of:NaT(null)Cwren,w2Cwren,w1", "of:NaTCwren,w"),
        ("acpi", "{ \"WRN0001\", 0 }", "acpi:OTHER01:WRN0001:", "acpi:WRN0002:"),
        ("pnp", "{ .id = \"PNP0501\" }", "pnp:dPNP0501", "pnp:dPNP0500"),
        ("virtio", "{ 2, ~0 }", "virtio:d00000002v00001AF4", "virtio:d00000001v00001AF4"),
        ("hid", "{ .bus = 3, .vendor = 1, .product = 2 }", "hid:b0003g0001v00000001p00000002", "hid:b0005"),
        ("sdio", "{ 0xff, 1, 2 }", "sdio:c00v0001d0002", "sdio:c00v0001d0003"),
        ("i2c", "{ \"w1\" }", "i2c:w1", "spi:w1"),
        ("spi", "{ .name = \"w1\" }", "spi:w1", "i2c:w1"),
        ("platform", "{ KBUILD_MODNAME }", "platform:a", "platform:b"),
    ] {
        let source = format!(
            "#include \"ids.h\"\nstatic const struct {kind}_device_id t[] = {{ {entry}, {{ }} }};\nMODULE_DEVICE_TABLE({kind}, t);"
        );
        assert_eq!(claim(&source, fits), Some((Role::Exports, String::new())), "{entry}");
        assert_eq!(claim(&source, differs), None, "{entry}");
    }
}

#[test]
fn a_table_that_no_driver_binds_with_only_mentions_its_devices() {
    let table = "static struct pci_device_id t[] = { { 0xfe01, 7, ~0, ~0 } };\n";
    for (rest, role) in [
        ("int f() { return pci_match_id(t, d); }", Role::Mentions),
        ("struct pci_driver d = {\n.id_table = t,\n};", Role::Drives),
        ("#include \"shared.c\"\n", Role::Exports),
        ("MODULE_DEVICE_TABLE(pci, t);\nstruct d d = { .manual_bind = true, };", Role::Mentions),
    ] {
        assert_eq!(claim(&format!("{table}{rest}"), "fe01:0007").unwrap().0, role, "{rest}");
    }
}

#[test]
fn entries_may_be_included_conditional_or_not_understood() {
    let source = "struct pci_device_id t[] = {\n#include \"list.inc\"\n{ MYSTERY(1), 2 },\n#if 0\n{ 0xfe01, 1, ~0, ~0 },\n\
        #elif IS_ENABLED(CONFIG_OLD)\n{ 0xfe01, 2, ~0, ~0 },\n#endif\n/* { 0xfe01, 3, ~0, ~0 }, */\n{ 0xfe01, 4, ~0, ~0 } };";
    let condition = |id| claim(source, id).map(|it| it.1);
    let found = ["fe01:0007", "fe01:0001", "fe01:0002", "fe01:0003", "fe01:0004"].map(condition);
    assert_eq!(found.each_ref().map(Option::as_deref), [Some(""), None, Some("OLD=my"), None, Some("")]);
    assert!(claim("#include <media/table.h>\nstruct pci_driver d = { .id_table = t, };", "fe01:0008").is_some());
}

#[test]
fn names_are_claimed_without_a_table() {
    for (source, line) in [
        ("#define NAME \"beeper\"\nMODULE_ALIAS(\"platform:\" NAME);", "platform:beeper"),
        ("static struct platform_driver d = { .driver = { .name = \"beeper\" } };", "platform:beeper"),
        ("CLK_OF_DECLARE(c, \"wren,w1\", setup);", "of:NaTCwren,w1"),
        ("IRQCHIP_MATCH(\"wren,w1\", setup)", "of:NaTCwren,w1"),
        ("MODULE_ALIAS(\"scsi:t-0x00*\");", "scsi:t-0x00"),
        ("static struct file_system_type f = { .name = \"leaf\" };", "/dev/a /mnt leaf rw 0 0"),
        ("struct udevice_id t[] = { { .compatible = \"wren,w1\" } };", "of:NaTCwren,w1"),
    ] {
        assert!(claim(source, line).is_some_and(|it| it.0 >= Role::Drives), "{source}");
    }
}

#[test]
fn macros_that_explode_end() {
    let doubling: String = (0..60).map(|level| format!("#define M{level} M{0} M{0}\n", level + 1)).collect();
    assert_eq!(claim(&format!("{doubling}struct pci_device_id t[] = {{ {{ M0 }} }};"), "fe01:0001"), None);
}

#[test]
fn a_comment_of_several_lines_does_not_end_a_macro() {
    let source = "struct pci_device_id t[] = {\n#define ONE(id) { 0xfe01, /* a\n b */ id, ~0, ~0 } // no /* comment\n\
        #define TEXT \"/*\"\nONE(1), { 0xfe01, 2, ~0, ~0 } };";
    assert!(claim(source, "fe01:0001").is_some() && claim(source, "fe01:0002").is_some());
}

#[test]
fn a_table_among_the_arguments_of_a_drivers_macro_is_bound() {
    let table = "static struct of_device_id t[] = { { .compatible = \"a,b\" } };\n";
    let role = |rest| claim(&format!("{table}{rest}"), "of:NaTCa,b").unwrap().0;
    assert_eq!(role("DEFINE_LINK_DRIVER(one, two,\n\t   t, core);"), Role::Drives);
    assert_eq!(role("DEFINE_LINK_DRIVER(one, two);\nlook_up(t);"), Role::Mentions);
}
