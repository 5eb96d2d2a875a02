//! The structs that device tables are made of, and what an entry of each matches.

use super::constant;
use super::lexer::{Token, split_at_commas};
use super::macros::Expander;
use crate::drivers::id::{Bus, Test};

pub struct Layout {
    pub struct_name: &'static str,
    bus: Bus,
    /// In the order of the struct, as far as they matter.
    fields: &'static [&'static str],
    /// The prefix of the name in a modalias, on buses that match by modalias.
    alias_prefix: &'static str,
}

const fn layout(struct_name: &'static str, bus: Bus, fields: &'static [&'static str]) -> Layout {
    Layout { struct_name, bus, fields, alias_prefix: "" }
}

const fn aliased(struct_name: &'static str, alias_prefix: &'static str, fields: &'static [&'static str]) -> Layout {
    Layout { struct_name, bus: Bus::Alias, fields, alias_prefix }
}

const PCI: [&str; 8] =
    ["vendor", "device", "subvendor", "subdevice", "class", "class_mask", "driver_data", "override_only"];
const USB: [&str; 12] = [
    "match_flags",
    "idVendor",
    "idProduct",
    "bcdDevice_lo",
    "bcdDevice_hi",
    "bDeviceClass",
    "bDeviceSubClass",
    "bDeviceProtocol",
    "bInterfaceClass",
    "bInterfaceSubClass",
    "bInterfaceProtocol",
    "bInterfaceNumber",
];

pub static LAYOUTS: [Layout; 21] = [
    layout("pci_device_id", Bus::Pci, &PCI),
    layout("usb_device_id", Bus::Usb, &USB),
    layout("of_device_id", Bus::DeviceTree, &["name", "type", "compatible"]),
    layout("udevice_id", Bus::DeviceTree, &["compatible"]),
    layout("acpi_device_id", Bus::Acpi, &["id"]),
    layout("pnp_device_id", Bus::Acpi, &["id"]),
    layout("pnp_card_device_id", Bus::Acpi, &["id"]),
    layout("virtio_device_id", Bus::Virtio, &["device", "vendor"]),
    layout("hid_device_id", Bus::Hid, &["bus", "group", "vendor", "product"]),
    layout("sdio_device_id", Bus::Sdio, &["class", "vendor", "device"]),
    layout("i2c_device_id", Bus::I2c, &["name"]),
    layout("spi_device_id", Bus::Spi, &["name"]),
    layout("platform_device_id", Bus::Platform, &["name"]),
    layout("hda_device_id", Bus::HdAudio, &["vendor_id", "rev_id"]),
    layout("serio_device_id", Bus::Serio, &["type", "extra", "id", "proto"]),
    layout("amba_id", Bus::Amba, &["id", "mask"]),
    layout("mdio_device_id", Bus::Mdio, &["phy_id", "phy_id_mask"]),
    aliased("wmi_device_id", "wmi:", &["guid_string"]),
    aliased("auxiliary_device_id", "auxiliary:", &["name"]),
    aliased("rpmsg_device_id", "rpmsg:", &["name"]),
    aliased("hv_vmbus_device_id", "vmbus:", &["guid"]),
];

/// One entry of a table, with its macros expanded.
struct Entry<'e, 's, 'a> {
    layout: &'e Layout,
    /// By `Layout::fields`. A field that is left out is zero.
    values: Vec<&'e [Token<'s>]>,
    expander: &'e mut Expander<'s, 'a>,
    tests: Vec<Test>,
}

impl Layout {
    /// The bus, name and tests of the entry with these tokens between its braces.
    /// `None` for the empty entry that ends a table, and for one that is not understood.
    pub fn pattern<'s>(
        &self,
        tokens: &[Token<'s>],
        expander: &mut Expander<'s, '_>,
    ) -> Option<(Bus, String, Vec<Test>)> {
        let mut values = vec![&[][..]; self.fields.len()];
        let mut next = 0;
        for item in split_at_commas(tokens) {
            let value = match item {
                [dot, name, _equals, value @ ..] if **dot == *b"." => {
                    next = self.fields.iter().position(|field| field.as_bytes() == &**name).unwrap_or(usize::MAX);
                    value
                }
                [] => continue,
                _ => item,
            };
            if let Some(slot) = values.get_mut(next) {
                *slot = value;
            }
            next = next.saturating_add(1);
        }
        if self.bus.fields().is_empty() {
            let name = constant::string(values.last()?).or_else(|| constant::guid(values.last()?))?;
            return Some((self.bus, format!("{}{name}", self.alias_prefix), Vec::new()));
        }
        let mut entry = Entry { layout: self, values, expander, tests: Vec::new() };
        entry.add_tests()?;
        // Only HID has a catch-all driver. On other buses such an entry means that the driver does its own probing.
        (self.bus == Bus::Hid || !entry.tests.is_empty()).then(|| (self.bus, String::new(), entry.tests))
    }
}

impl Entry<'_, '_, '_> {
    fn number(&mut self, name: &str) -> Option<u32> {
        match self.values[self.layout.fields.iter().position(|field| *field == name)?] {
            [] => Some(0),
            tokens => constant::number(tokens).or_else(|| constant::number(&self.expander.expand_constants(tokens))),
        }
    }

    fn test(&mut self, field: usize, mask: u32, low: u32, high: u32) {
        if mask != 0 {
            self.tests.push(Test { field: field as u8, mask, low: low & mask, high: high & mask });
        }
    }

    /// Tests that the first fields of the bus equal these, each of which is a wildcard if all its `bits` are set.
    fn equal_unless_any(&mut self, fields: &[(&str, u32)]) -> Option<()> {
        for (field, &(name, bits)) in fields.iter().enumerate() {
            let value = self.number(name)?;
            self.test(field, if value & bits == bits { 0 } else { bits }, value, value);
        }
        Some(())
    }

    fn nonzero(&mut self, names: &[&str]) -> Option<()> {
        names.iter().any(|name| self.number(name).is_some_and(|value| value != 0)).then_some(())
    }

    fn add_tests(&mut self) -> Option<()> {
        match self.layout.bus {
            Bus::Pci => {
                self.nonzero(&["vendor", "subvendor", "class_mask"])?;
                // Such an entry binds only when the user asks for it.
                self.number("override_only").filter(|&flag| flag == 0)?;
                self.equal_unless_any(&[("vendor", !0), ("device", !0), ("subvendor", !0), ("subdevice", !0)])?;
                let class = self.number("class")?;
                let mask = self.number("class_mask")?;
                for (field, shift) in [(4, 16), (5, 8), (6, 0)] {
                    self.test(field, mask >> shift & 0xff, class >> shift, class >> shift);
                }
            }
            Bus::Usb => {
                // One flag for each field after `match_flags`, in their order.
                let flags = self.number("match_flags")?;
                let flagged =
                    |bit: usize| if flags >> bit & 1 == 1 { self.number(USB[bit + 1]).map(Some) } else { Some(None) };
                let values: Vec<Option<u32>> = (0..USB.len() - 1).map(flagged).collect::<Option<_>>()?;
                for (field, bit) in [0, 1, 2, 4, 5, 6, 7, 8, 9, 10].into_iter().enumerate() {
                    let range = match bit {
                        2 => Some((values[2].unwrap_or(0), values[3].unwrap_or(0xffff)))
                            .filter(|&(low, high)| low > 0 || high < 0x9999),
                        _ => values[bit].map(|value| (value, value)),
                    };
                    if let Some((low, high)) = range {
                        self.test(field, 0xffff, low, high);
                    }
                }
            }
            Bus::Hid => {
                self.nonzero(&["bus"])?;
                self.equal_unless_any(&[("bus", 0xffff), ("group", 0xffff), ("vendor", !0), ("product", !0)])?;
                // Zero means any group.
                self.tests.retain(|test| test.field != 1 || test.low != 0);
            }
            Bus::Virtio => {
                self.nonzero(&["device"])?;
                self.equal_unless_any(&[("device", !0), ("vendor", !0)])?;
            }
            Bus::Sdio => {
                self.nonzero(&["class", "vendor", "device"])?;
                self.equal_unless_any(&[("class", 0xff), ("vendor", 0xffff), ("device", 0xffff)])?;
            }
            Bus::Serio => {
                self.nonzero(&["type", "proto"])?;
                self.equal_unless_any(&[("type", 0xff), ("proto", 0xff), ("id", 0xff), ("extra", 0xff)])?;
            }
            Bus::HdAudio => {
                self.nonzero(&["vendor_id"])?;
                self.equal_unless_any(&[("vendor_id", !0), ("rev_id", !0)])?;
                self.tests.retain(|test| test.low != 0);
            }
            Bus::Amba | Bus::Mdio => {
                let id = self.number(self.layout.fields[0])?;
                let mask = self.number(self.layout.fields[1])?;
                self.test(0, mask, id, id);
            }
            _ => {}
        }
        Some(())
    }
}
