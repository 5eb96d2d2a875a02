//! What decides where the device tables do not, and what a device needs besides its driver.

use crate::drivers::hardware::{self, EnableRequest, Enabling, Knowledge, Rules, TIME_LIMIT};
use crate::drivers::index::DriverIndex;
use crate::drivers::machine::Machine;
use crate::drivers::testing::index_of;
use crate::kconfig::eval::Config;
use crate::kconfig::testing::config;
use crate::reason::fix::Budget;
use crate::report::hardware::Overview;

const KCONFIG: &str = r#"config MODULES;bool "m";modules;config OLD;tristate "o";config NEW;tristate "n";select CORE;
    config NEW_EXTRA;bool "e";depends on NEW;default y;select EXTRA;config CORE;tristate;config EXTRA;tristate;
    config OWL_I2C;tristate "i";config OWL_SPI;tristate "s";config OWL_RTC;tristate "r";config PHY;tristate "p";
    config UART;tristate "u";config UART_CONSOLE;bool "c";depends on UART;config FAR_CONSOLE;bool "f";
    config BLOCK;tristate "b";config MODERN;tristate "x";depends on OLD = n;
    config FLAW_1;bool "1";default y;config FLAW_2;bool "2";config CORES;int "c";default 4"#;
const CARD: &str = "pci:v0000FE01d00000001sv00000000sd00000000bc02sc00i00";

fn index() -> DriverIndex {
    let table = |bus: &str, entry: &str| {
        format!("struct {bus}_device_id t[] = {{ {{ {entry} }} }}; MODULE_DEVICE_TABLE({bus}, t);\n")
    };
    let owl = table("of", ".compatible = \"a,owl\"") + "p = platform_device_alloc(\"owl-rtc\", 0);";
    let files = [
        ("old", table("pci", "0xfe01, 1, ~0, ~0")),
        ("new", table("pci", "0xfe01, 1, ~0, ~0")),
        ("core", "#define FILE(n) \"new/v\" __stringify(n) \".bin\"\nMODULE_FIRMWARE(FILE(2));".into()),
        ("extra", "MODULE_FIRMWARE(\"extra.bin\");\n#ifdef CONFIG_OLD\nMODULE_FIRMWARE(\"no.bin\");\n#endif".into()),
        ("owl-i2c", owl.clone()),
        ("owl-spi", owl),
        ("owl-rtc", "MODULE_ALIAS(\"platform:owl-rtc\");".into()),
        ("phy", table("mdio", "0x001cc800, GENMASK(31, 10)")),
        ("uart", table("i2c", "\"uart\"")),
    ];
    let line = |name: &str| format!("obj-$(CONFIG_{}) += {name}.o\n", name.to_uppercase().replace('-', "_"));
    let mut tree = vec![("Makefile".to_owned(), files.iter().map(|file| line(file.0)).collect::<String>())];
    tree.extend(files.map(|(name, text)| (format!("{name}.c"), text)));
    index_of(&tree.iter().map(|(path, text)| (&path[..], text)).collect::<Vec<_>>())
}

#[derive(Default)]
struct Case {
    settings: &'static str,
    rules: &'static str,
    defconfig: &'static str,
    boots: bool,
}

impl Case {
    fn plan(&self, machine: &Machine) -> (Config, Config, Enabling) {
        let base = config(&KCONFIG.replace("\n    ", ""), self.settings);
        let rules = Box::leak(Box::new(Rules::read(&format!("\n{}", self.rules)).unwrap()));
        let mut knowledge = Knowledge { rules, ..Knowledge::default() };
        knowledge.own_defconfigs.add_file(base.model(), self.defconfig.as_bytes());
        let findings = hardware::survey(&base, &index(), machine, &knowledge);
        let request = EnableRequest { rules: knowledge.rules, boots: self.boots, ..EnableRequest::default() };
        let enabling = hardware::enable(&base, machine, &findings, &request, &Budget::new(TIME_LIMIT));
        let mut after = base.clone();
        after.apply(&enabling.edits);
        (base, after, enabling)
    }

    /// The options with a prompt that change, as `NAME=value` words in order of name.
    fn changes(&self, devices: &str) -> String {
        let (base, after, _) = self.plan(&Machine::parse(devices.as_bytes(), &|_, _| None));
        let model = base.model();
        let symbols = after.changes_since(&base).into_iter().map(|change| change.symbol);
        let prompted = symbols.filter(|&symbol| model.prompt_node(symbol).is_some());
        let mut words: Vec<String> = prompted.map(|it| format!("{}={}", model.name(it), after.tri(it))).collect();
        words.sort();
        words.join(" ")
    }

    fn attention(&self, devices: &str) -> String {
        let machine = &Machine::parse(devices.as_bytes(), &|_, _| None);
        let (_, config, Enabling { findings, offers, failures, .. }) = &self.plan(machine);
        let firmware = &hardware::firmware(config, &index(), findings, offers);
        Overview {
            config,
            machine,
            findings,
            rules: Default::default(),
            firmware,
            offers,
            failures,
            open_questions: &[],
        }
        .attention()
        .to_string()
    }
}

#[test]
fn the_defconfigs_break_a_tie_which_is_then_called_a_guess() {
    assert_eq!(Case::default().changes(CARD), "OLD=y");
    let case = Case { settings: "MODULES=y", defconfig: "CONFIG_NEW=m", ..Case::default() };
    assert_eq!(case.changes(CARD), "NEW=m NEW_EXTRA=y");
    assert_eq!(case.attention(CARD), "Guessed\n  - NEW for PCI fe01:0001; OLD may fit instead");
}

#[test]
fn a_driver_that_is_on_beats_the_defconfigs_and_the_rules() {
    for rules in ["", "[fallback]\nCONFIG_OLD=n", "[together]\nCONFIG_OLD=on\nCONFIG_NEW=on"] {
        let case = Case { settings: "OLD=y", defconfig: "CONFIG_NEW=y", rules, ..Case::default() };
        assert_eq!(case.changes(CARD) + &case.attention(CARD), "", "{rules}");
    }
}

#[test]
fn the_rules_rank_pair_and_avoid_drivers() {
    for (rules, expected) in [
        ("[fallback]\nCONFIG_OLD=n", "NEW=y NEW_EXTRA=y"),
        ("[together]\nCONFIG_OLD=on\nCONFIG_NEW=on", "NEW=y NEW_EXTRA=y OLD=y"),
        ("[avoid if pci-class:0200]\nCONFIG_*=n", ""),
        ("[avoid]\noptional CONFIG_OLD=n\n[avoid if pci:*]\nCONFIG_OLD=n", "NEW=y NEW_EXTRA=y"),
        ("[avoid if pci-class:0300]\nCONFIG_*=n", "OLD=y"),
    ] {
        assert_eq!(Case { rules, defconfig: "CONFIG_OLD=y", ..Case::default() }.changes(CARD), expected, "{rules}");
    }
}

#[test]
fn a_node_gets_the_driver_for_its_bus_and_the_parts_that_this_registers() {
    let case = Case { settings: "OWL_I2C=y", ..Case::default() };
    let board = |bus| format!("/dts-v1/; / {{ {bus}@1 {{ pmic {{ compatible = \"a,owl\"; }}; }}; }};");
    assert_eq!(case.changes(&board("spi")), "OWL_RTC=y OWL_SPI=y");
    assert_eq!(case.changes(&board("i2c")), "OWL_RTC=y");
}

#[test]
fn an_ethernet_phy_is_matched_by_the_id_in_its_compatible() {
    let board = |id| format!("/dts-v1/; / {{ phy {{ compatible = \"ethernet-phy-id{id}\"; }}; }};");
    assert_eq!(Case::default().changes(&board("001c.c916")), "PHY=y");
    assert_eq!(Case::default().changes(&board("001c.d916")), "");
}

#[test]
fn what_a_device_needs_comes_with_its_driver_and_the_rest_only_for_a_boot() {
    let rules = "[device if driver:UA*]\nCONFIG_BLOCK=on\n[guess]\nCONFIG_PHY=on # a part\n[boot]\noptional CONFIG_*_CONSOLE=on";
    let case = Case { settings: "MODULES=y", rules, ..Case::default() };
    assert_eq!(case.changes("i2c:uart"), "BLOCK=m UART=m");
    assert_eq!(case.changes(CARD), "OLD=m");
    let case = Case { boots: true, ..case };
    assert_eq!(case.changes("i2c:uart"), "BLOCK=m PHY=m UART=m UART_CONSOLE=y");
    assert_eq!(case.attention("i2c:uart"), "Guessed\n  - PHY for a part");
}

#[test]
fn the_drivers_that_the_root_disk_may_need_are_built_in() {
    let rules = "[root if root:/dev/sd* for uart]\n";
    let case = Case { settings: "MODULES=y PHY=m", rules, boots: true, ..Case::default() };
    assert_eq!(case.changes(&format!("{CARD}\ni2c:uart\n/dev/sda1 / leaf rw 0 0")), "OLD=m UART=y");
    assert_eq!(case.changes("i2c:uart\n/dev/vda1 / leaf rw 0 0"), "UART=m");
}

#[test]
fn an_option_that_is_on_by_default_comes_back_and_the_limit_on_cores_only_rises() {
    let rules = "[boot]\noptional CONFIG_FLAW_*=default\nCONFIG_CORES=cores";
    let case = Case { settings: "FLAW_1=n", rules, boots: true, ..Case::default() };
    assert_eq!(case.changes(CARD), "FLAW_1=y OLD=y");
    let board = |cores: usize| {
        let nodes: String = (0..cores).map(|core| format!("cpu@{core} {{ }};")).collect();
        format!("/dts-v1/; / {{ cpus {{ {nodes} cpu-map {{ }}; }}; }};")
    };
    for (devices, expected) in [(board(2), "4"), (board(6), "6"), ("cpu:type:aarch64:feature:\n".repeat(7), "7")] {
        let (_, after, _) = case.plan(&Machine::parse(devices.as_bytes(), &|_, _| None));
        assert_eq!(after.text(after.model().find_option(b"CORES").unwrap()), expected.as_bytes());
    }
}

#[test]
fn a_rule_takes_no_setting_away() {
    let case = Case { settings: "OLD=y", rules: "[boot]\nCONFIG_MODERN=on # speed", boots: true, ..Case::default() };
    assert_eq!(case.changes(CARD), "");
    assert!(case.attention(CARD).starts_with("Not enabled\n  - for speed: MODERN cannot be enabled"));
}

#[test]
fn the_firmware_of_a_built_in_driver_and_of_what_it_selects_is_named() {
    let attention = |settings| Case { settings, ..Case::default() }.attention(CARD);
    assert!(attention("NEW=y").ends_with("EXTRA_FIRMWARE\n  NEW extra.bin and new/v2.bin"), "{}", attention("NEW=y"));
    assert_eq!(attention("MODULES=y NEW=m"), "");
}

#[test]
fn only_a_device_that_people_expect_to_work_is_named_for_lacking_a_driver() {
    let attention = |class| Case::default().attention(&format!("00:01.0 {class}: fe09:0001"));
    assert_eq!(attention("0280"), "Without a driver\n  - No driver's table in this tree has: PCI fe09:0001");
    assert_eq!(attention("0600"), "");
}

#[test]
fn a_driver_that_is_built_unless_an_option_is_a_module_leaves_that_option_free() {
    let makefile = "ifneq ($(CONFIG_BLOCK),m)\nobj-$(CONFIG_UART) += uart.o\nendif\n";
    let index = index_of(&[("Makefile", makefile), ("uart.c", "MODULE_ALIAS(\"i2c:uart\");")]);
    let base = config(&KCONFIG.replace("\n    ", ""), "");
    let machine = Machine::parse(b"i2c:uart", &|_, _| None);
    let findings = hardware::survey(&base, &index, &machine, &Knowledge::default());
    let rules = Box::leak(Box::new(Rules::read("\n[device if driver:UART]\nCONFIG_BLOCK=on").unwrap()));
    let request = EnableRequest { rules, ..EnableRequest::default() };
    let enabling = hardware::enable(&base, &machine, &findings, &request, &Budget::new(TIME_LIMIT));
    assert_eq!((enabling.edits.len(), enabling.failures.len()), (2, 0));
}
