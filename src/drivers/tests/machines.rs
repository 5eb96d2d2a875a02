//! Reading lists of devices.

use crate::drivers::id::Bus;
use crate::drivers::machine::Machine;

fn parse(text: impl AsRef<[u8]>) -> Machine {
    let soc = "/ { uart: serial@0 { compatible = \"wren,uart\"; status = \"disabled\"; }; old { compatible = \"wren,old\"; }; };";
    Machine::parse(text.as_ref(), &|_, name| (name == "soc.dtsi").then(|| (name.to_owned(), soc.into())))
}

fn labels(machine: &Machine) -> Vec<String> {
    machine.devices.iter().map(|device| device.label()).collect()
}

/// A flattened tree with one node under the root.
pub fn dtb() -> Vec<u8> {
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<u8>>();
    let node =
        [words(&[1, 0, 1]), b"clk\0".to_vec(), words(&[3, 8, 0]), b"a,b\0c,d\0".to_vec(), words(&[2, 2, 9])].concat();
    [words(&[0xd00d_feed, 0, 16, 16 + node.len() as u32]), node, b"compatible\0".to_vec()].concat()
}

#[test]
fn every_kind_of_line_can_be_in_one_list() {
    let machine = parse(
        "\u{feff}0000:00:1f.6 Ethernet controller [0200]: Gull [Swift] One [fe01:0001] (rev 21)\r\n\
         \tSubsystem: Maker [fe09:0002]\r\n\tKernel driver in use: gull-eth\r\n\r\n\
         00:02.0 0106: fe02:0010\nBus 001 Device 003: ID fe03:0007 Owl Mouse\n# a remark\n\
         /sys/devices/platform/beeper/modalias:platform:beeper\nacpi:WRN0001:PNP0C02:\n/dev/sda1 / leaf rw 0 0\n",
    );
    let expected =
        ["PCI fe01:0001", "PCI fe02:0010", "USB fe03:0007", "platform beeper", "ACPI WRN0001", "file system leaf"];
    assert_eq!((labels(&machine), &machine.unread[..]), (expected.map(String::from).to_vec(), &[][..]));
    let card = &machine.devices[0];
    assert_eq!((card.description(), card.module.as_deref()), ("Gull [Swift] One", Some("gull_eth")));
    assert_eq!((card.ids[0].number("class"), card.ids[0].number("subvendor")), (Some(2), Some(0xfe09)));
    assert!(machine.devices[5].holds_root);
}

#[test]
fn a_line_that_cannot_be_read_is_named_and_the_rest_is_read() {
    let machine = parse("00:01.0 Ethernet controller: Gull One\n\x1b[2J what\npci:v00zz\nplatform:a\n");
    assert_eq!(labels(&machine), ["platform a"]);
    let expected = [
        "f:1: this line of lspci has no ids: run `lspci -nn`",
        r"f:2: not a device that tconf can read: \x1b[2J what",
        "f:3: not a device that tconf can read: pci:v00zz",
    ];
    assert_eq!(machine.unread_lines("f"), expected);
}

#[test]
fn carriage_returns_and_no_break_spaces_change_nothing() {
    for text in ["00:02.0 0106:\u{a0}fe02:0010\ri2c:a\r", "00:02.0 0106: fe02:0010\r\r\ni2c:a\r\r\n"] {
        assert_eq!(labels(&parse(text)), ["PCI fe02:0010", "I2C a"]);
    }
}

#[test]
fn the_virtio_device_behind_a_pci_one_is_listed_once() {
    let machine = parse("pci:v00001AF4d00001001sv00001AF4sd00000002bc01sc00i00\nvirtio:d00000002v00001AF4\n");
    assert_eq!(labels(&machine), ["PCI 1af4:1001", "virtio 2"]);
}

#[test]
fn only_a_processors_line_says_whether_the_machine_is_64_bit() {
    let lines =
        ["cpu:type:x86,ven0002fam000Fmod0064:feature:,0000,003D", "cpu:type:x86,ven0000mod0064:feature:,0000", "i2c:a"];
    assert_eq!(lines.map(|line| parse(line).is_64_bit), [Some(true), Some(false), None]);
}

#[test]
fn a_device_tree_source_is_read_with_its_includes_and_overrides() {
    let machine = parse(
        "/dts-v1/;\n#include \"soc.dtsi\"\n#include <gone.dtsi>\n#include <constants.h>\n\
         &uart { status = \"okay\"; };\n/ { #size-cells = <1>; /delete-node/ old;\n\
         bus { status = \"disabled\"; child { compatible = \"wren,child\"; }; };\n\
         /* x { compatible = \"no\"; }; */ led { compatible = \"wren,led\", \"leds\"; }; };",
    );
    assert_eq!(labels(&machine), ["wren,uart", "wren,led"]);
    assert_eq!(machine.unread_lines("f"), ["f:3: cannot include gone.dtsi, so its devices are missing"]);
    assert_eq!(labels(&parse("// A board\n#include \"soc.dtsi\"\n")), ["wren,old"]);
}

#[test]
fn labels_made_by_macros_are_reported_once() {
    let unread = parse("/dts-v1/;\n/ { LABEL(a): a { };\nLABEL(b): b { }; };").unread_lines("f");
    assert!(matches!(&unread[..], [only] if only.starts_with("f:2: a macro makes this label")), "{unread:?}");
}

#[test]
fn a_flattened_tree_is_read_and_one_cut_short_is_reported() {
    let machine = parse(dtb());
    assert_eq!(machine.devices[0].ids.iter().map(|id| &*id.name).collect::<Vec<_>>(), ["a,b", "c,d"]);
    assert_eq!(parse(&dtb()[..40]).unread_lines("f"), ["f: the device tree is damaged or cut short at byte 32"]);
}

#[test]
fn names_come_from_a_table_of_ids() {
    let mut machine = parse("fe01:0002\nfe01:0003\nfe07:0001\n");
    machine.add_names(
        Bus::Pci,
        b"# ids\nfe01  Gull\n\t0001  One\n\t\tfe01 0002  Sub\n\t0002  Two\nfe02  Heron\n\t0003  H\n",
    );
    assert_eq!(machine.devices.iter().map(|it| it.description()).collect::<Vec<_>>(), ["Gull Two", "Gull", ""]);
}

#[test]
fn quoted_lspci_and_verbose_lsusb_give_whole_ids() {
    let text = "00:02.0 \"SATA controller [0106]\" \"Heron [fe02]\" \"H10 [0010]\" -r02 -p01 \"Owl [fe03]\" \"Box [0007]\"\n\
                Bus 001 Device 002: ID fe04:0001 Wren Camera\nDevice Descriptor:\n  bDeviceClass  239 Misc\n\
                \x20   bInterfaceClass  14 Video\n    bInterfaceProtocol  0\n    bInterfaceClass  1 Audio\n\
                \x20   bInterfaceProtocol  0\nDevice Status:     0x0000\n  (Bus Powered)\nplatform:after\n";
    let machine = Machine::parse(text.as_bytes(), &|_, _| None);
    assert!(machine.unread.is_empty() && machine.devices.len() == 4, "{machine:?}");
    assert_eq!(machine.devices[0].ids[0].numbers, [0xfe02, 0x10, 0xfe03, 7, 1, 6, 1].map(Some));
    assert_eq!(machine.devices[0].name.as_deref(), Some("Heron H10"));
    let classes = machine.devices[1..3].iter().map(|device| device.ids[0].number("interface class"));
    assert_eq!(classes.collect::<Vec<_>>(), [Some(14), Some(1)]);
}

#[test]
fn input_of_the_wrong_kind_gets_one_message() {
    let machine = Machine::parse(b"00:01.0 Bridge: A\n00:02.0 Bridge: B\nwords\n", &|_, _| None);
    let expected = ["plain:1: this line of lspci has no ids: run `lspci -nn`", "plain: 2 lines more cannot be read"];
    assert_eq!(machine.unread_lines("plain"), expected);
}

#[test]
fn lspci_in_records_and_lsusb_without_root_are_read() {
    let records = "Slot:\t00:02.0\nClass:\tSATA [0106]\nVendor:\tHeron [fe02]\nDevice:\tH10 [0010]\nProgIf:\t01\n\
        Driver:\theron-disk\n\nSlot:\t00:03.0\nClass:\tSATA\nVendor:\tHeron\nDevice:\tH11\n";
    let machine = Machine::parse(records.as_bytes(), &|_, _| None);
    let [device] = &machine.devices[..] else { panic!("{machine:?}") };
    assert_eq!((&*device.label(), device.description()), ("PCI fe02:0010", "Heron H10"));
    assert_eq!((device.ids[0].number("interface"), device.module.as_deref()), (Some(1), Some("heron_disk")));
    assert_eq!(machine.unread_lines("in"), ["in:8: this line of lspci has no ids: run `lspci -nn`"]);

    let usb = "Bus 001 Device 002: ID fe01:0001 Gull\nCouldn't open device, sorry\nDevice Descriptor:\n  bLength 18\n";
    let machine = Machine::parse(usb.as_bytes(), &|_, _| None);
    assert_eq!((machine.devices.len(), machine.unread.len()), (1, 0));
}
