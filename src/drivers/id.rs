//! Hardware ids, and the patterns with which drivers claim them.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::kconfig::text::printable;

/// A kind of id. Most are buses; file system names and plain module aliases are matched in the same way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Bus {
    Pci,
    Usb,
    DeviceTree,
    /// ACPI and PNP ids, which are one name space.
    Acpi,
    Virtio,
    Hid,
    Sdio,
    I2c,
    Spi,
    Platform,
    HdAudio,
    Serio,
    Amba,
    /// Ethernet PHYs.
    Mdio,
    FileSystem,
    /// A whole modalias, which drivers claim with wildcards.
    Alias,
}

/// One number in an id.
pub struct Field {
    /// Its prefix in a modalias, and its number of hexadecimal digits there.
    pub key: &'static str,
    pub digits: usize,
    pub label: &'static str,
}

const fn field(key: &'static str, digits: usize, label: &'static str) -> Field {
    Field { key, digits, label }
}

const PCI: [Field; 7] = [
    field("v", 8, "vendor"),
    field("d", 8, "device"),
    field("sv", 8, "subvendor"),
    field("sd", 8, "subdevice"),
    field("bc", 2, "class"),
    field("sc", 2, "subclass"),
    field("i", 2, "interface"),
];
const USB: [Field; 10] = [
    field("v", 4, "vendor"),
    field("p", 4, "device"),
    field("d", 4, "release"),
    field("dc", 2, "class"),
    field("dsc", 2, "subclass"),
    field("dp", 2, "protocol"),
    field("ic", 2, "interface class"),
    field("isc", 2, "interface subclass"),
    field("ip", 2, "interface protocol"),
    field("in", 2, "interface"),
];
const HID: [Field; 4] =
    [field("b", 4, "bus"), field("g", 4, "group"), field("v", 8, "vendor"), field("p", 8, "device")];
const SDIO: [Field; 3] = [field("c", 2, "class"), field("v", 4, "vendor"), field("d", 4, "device")];
const VIRTIO: [Field; 2] = [field("d", 8, "device"), field("v", 8, "vendor")];
const HD_AUDIO: [Field; 2] = [field("v", 8, "device"), field("r", 8, "revision")];
const SERIO: [Field; 4] =
    [field("ty", 2, "type"), field("pr", 2, "protocol"), field("id", 2, "id"), field("ex", 2, "extra")];
const ONE_NUMBER: [Field; 1] = [field("d", 8, "device")];

impl Bus {
    /// In the order of a modalias. None for a bus whose ids are names.
    pub fn fields(self) -> &'static [Field] {
        match self {
            Self::Pci => &PCI,
            Self::Usb => &USB,
            Self::Hid => &HID,
            Self::Sdio => &SDIO,
            Self::Virtio => &VIRTIO,
            Self::HdAudio => &HD_AUDIO,
            Self::Serio => &SERIO,
            Self::Amba | Self::Mdio => &ONE_NUMBER,
            _ => &[],
        }
    }

    pub fn field(self, label: &str) -> Option<usize> {
        self.fields().iter().position(|field| field.label == label)
    }

    /// As in a modalias, and in JSON.
    pub fn as_str(self) -> &'static str {
        self.names().0
    }

    pub fn label(self) -> &'static str {
        self.names().1
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Pci => ("pci", "PCI"),
            Self::Usb => ("usb", "USB"),
            Self::DeviceTree => ("of", "compatible"),
            Self::Acpi => ("acpi", "ACPI"),
            Self::Virtio => ("virtio", "virtio"),
            Self::Hid => ("hid", "HID"),
            Self::Sdio => ("sdio", "SDIO"),
            Self::I2c => ("i2c", "I2C"),
            Self::Spi => ("spi", "SPI"),
            Self::Platform => ("platform", "platform"),
            Self::HdAudio => ("hdaudio", "HD audio"),
            Self::Serio => ("serio", "serio"),
            Self::Amba => ("amba", "AMBA"),
            Self::Mdio => ("mdio", "Ethernet PHY"),
            Self::FileSystem => ("fs", "file system"),
            Self::Alias => ("alias", "alias"),
        }
    }
}

/// What is known of one device's identity.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Id {
    pub bus: Bus,
    /// Printable. Empty on a bus whose ids are numbers.
    pub name: String,
    /// By [`Bus::fields`]. `lspci` and `lsusb` give only some.
    pub numbers: Vec<Option<u32>>,
}

impl Id {
    pub fn named(bus: Bus, name: &str) -> Self {
        Self { bus, name: printable(name.as_bytes()).into_owned(), numbers: vec![None; bus.fields().len()] }
    }

    pub fn pair(bus: Bus, vendor: u32, device: u32) -> Self {
        Self::named(bus, "").with("vendor", vendor).with("device", device)
    }

    pub fn with(mut self, label: &str, number: u32) -> Self {
        if let Some(field) = self.bus.field(label) {
            self.numbers[field] = Some(number);
        }
        self
    }

    pub fn number(&self, label: &str) -> Option<u32> {
        self.numbers[self.bus.field(label)?]
    }
}

/// `PCI 8086:1533`: enough to recognise the device.
impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = self.bus.label();
        match (self.bus, self.number("vendor"), self.number("device")) {
            (Bus::Alias | Bus::DeviceTree, ..) => f.write_str(&self.name),
            (Bus::Virtio, _, Some(device)) => write!(f, "{label} {device}"),
            (_, Some(vendor), Some(device)) => write!(f, "{label} {vendor:04x}:{device:04x}"),
            _ => match self.numbers.iter().flatten().next() {
                Some(first) => write!(f, "{label} {first:02x}"),
                None => write!(f, "{label} {}", self.name),
            },
        }
    }
}

/// A test of one field: its bits under `mask` must lie in `low..=high`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Test {
    pub field: u8,
    pub mask: u32,
    pub low: u32,
    pub high: u32,
}

/// One entry of a driver's device table.
#[derive(Debug, Clone, Copy)]
pub struct Pattern<'a> {
    pub bus: Bus,
    pub name: &'a str,
    pub tests: &'a [Test],
}

/// How closely a pattern fits an id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Fit {
    /// It matches this exact device, not a whole class or vendor.
    pub is_specific: bool,
    /// How many of its tests passed, and how many are of fields that the id does not give.
    pub passed: usize,
    pub open: usize,
}

impl Pattern<'_> {
    pub fn fit(&self, id: &Id) -> Option<Fit> {
        if self.bus != id.bus {
            return None;
        }
        let fields = self.bus.fields();
        if fields.is_empty() {
            let is_exact = self.name.eq_ignore_ascii_case(&id.name);
            let fits = is_exact || (self.bus == Bus::Alias && wildcard_matches(self.name, &id.name));
            return fits.then_some(Fit { is_specific: is_exact, passed: 1, open: 0 });
        }
        let mut fit = Fit::default();
        let mut passed_more_than_vendor = false;
        for test in self.tests {
            let label = fields.get(usize::from(test.field))?.label;
            match id.numbers[usize::from(test.field)] {
                Some(number) if !(test.low..=test.high).contains(&(number & test.mask)) => return None,
                Some(_) => {
                    fit.passed += 1;
                    fit.is_specific |= label == "device";
                    passed_more_than_vendor |= label != "vendor";
                }
                None if matches!(label, "subvendor" | "subdevice") && !fit.is_specific => return None,
                None => fit.open += 1,
            }
        }
        // The generic HID driver must not match every id that has a vendor and a product.
        let may_be_other_bus = self.bus == Bus::Hid && id.number("group").is_none();
        // Otherwise every class driver would fit an id that gives no class.
        (fit.is_specific || !may_be_other_bus && (fit.open == 0 || passed_more_than_vendor)).then_some(fit)
    }
}

/// False for a pattern that has no wildcard.
pub(super) fn wildcard_matches(pattern: &str, text: &str) -> bool {
    let start = &pattern[..pattern.find(['*', '?', '[']).unwrap_or(pattern.len())];
    start.len() < pattern.len()
        && text.starts_with(start)
        && glob::Pattern::new(pattern).is_ok_and(|it| it.matches(text))
}

/// `PCI 8086:1533`, or `PCI class 0c, subclass 03, interface 30`.
impl fmt::Display for Pattern<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = |test: &Test| self.bus.fields().get(usize::from(test.field)).map_or("", |field| field.label);
        let number = |wanted: &str| self.tests.iter().find(|test| label(test) == wanted).map(|test| test.low);
        let pair = number("vendor").zip(number("device"));
        let mut parts = Vec::from_iter(pair.map(|(vendor, device)| format!("{vendor:04x}:{device:04x}")));
        for test in self.tests.iter().filter(|test| pair.is_none() || !matches!(label(test), "vendor" | "device")) {
            let width = if label(test).ends_with("vendor") || label(test).ends_with("device") { 4 } else { 2 };
            let high = if test.high > test.low { format!(" to {:02x}", test.high) } else { String::new() };
            parts.push(format!("{} {:0width$x}{high}", label(test), test.low));
        }
        match (self.name, parts.is_empty()) {
            ("", true) => write!(f, "any {} device", self.bus.label()),
            (name, _) => write!(f, "{} {name}{}", self.bus.label(), parts.join(", ")),
        }
    }
}
