//! The forms in which `lspci` prints a device.

use super::Device;
use super::text::{hex, pair, text_if_any};
use crate::drivers::id::{Bus, Id};

/// The last pair of ids in a text, in brackets or not, and the text before it.
fn last_pair(text: &str) -> Option<((u32, u32), &str)> {
    let (word, ids) =
        text.split_whitespace().rev().find_map(|word| Some((word, pair(word.trim_matches(['[', ']']))?)))?;
    Some((ids, text[..text.rfind(word)?].trim()))
}

/// `Ethernet controller [0200]: Intel Corporation I210 [8086:1533] (rev 03)`, or `0200: 8086:1533` from `lspci -n`.
pub fn pci_device(slot: &str, text: &str) -> Option<Device> {
    let (class, description) = text.split_once(": ")?;
    let ((vendor, device), name) = last_pair(description)?;
    let mut id = Id::pair(Bus::Pci, vendor, device);
    if let Some(class) = hex(class.rsplit(['[', ' ']).next()?.trim_end_matches(']'), 4) {
        id = id.with("class", class >> 8).with("subclass", class & 0xff);
    }
    if let Some(interface) = description.split_once("(prog-if ").and_then(|(_, rest)| hex(rest.get(..2)?, 2)) {
        id = id.with("interface", interface);
    }
    Some(Device { name: text_if_any(name), place: text_if_any(slot), ..Device::new(vec![id]) })
}

/// `"SATA controller [0106]" "Intel [8086]" "ICH9 [2922]" -r02 -p01 "" ""`, from `lspci -mm` with `-n` or `-nn`.
pub fn quoted_pci_device(slot: &str, line: &str) -> Option<Device> {
    let fields: Vec<&str> = line.split('"').skip(1).step_by(2).collect();
    let mut options = line.split('"').step_by(2).flat_map(str::split_whitespace);
    from_fields(slot, &fields, options.find_map(|word| hex(word.strip_prefix("-p")?, 2)))
}

/// `fields` are the class, the vendor, the device, and the subsystem's vendor and device.
fn from_fields(slot: &str, fields: &[&str], interface: Option<u32>) -> Option<Device> {
    let number = |position: usize| hex(fields.get(position)?.rsplit('[').next()?.trim_end_matches(']'), 4);
    let class = number(0)?;
    let mut id = Id::pair(Bus::Pci, number(1)?, number(2)?).with("class", class >> 8).with("subclass", class & 0xff);
    // Older versions leave out an interface of 0.
    id = id.with("interface", interface.unwrap_or(0));
    if let Some((vendor, device)) = number(3).zip(number(4)) {
        id = id.with("subvendor", vendor).with("subdevice", device);
    }
    let names: Vec<&str> = fields[1..3].iter().filter_map(|field| Some(field.rsplit_once(" [")?.0)).collect();
    Some(Device { name: text_if_any(&names.join(" ")), place: text_if_any(slot), ..Device::new(vec![id]) })
}

pub fn add_detail(device: &mut Device, line: &str) {
    match line.split_once(": ") {
        Some(("Subsystem", rest)) => {
            if let Some((((vendor, subsystem), _), id)) = last_pair(rest).zip(device.ids.first_mut()) {
                *id = id.clone().with("subvendor", vendor).with("subdevice", subsystem);
            }
        }
        Some(("Kernel driver in use", name)) => device.module = text_if_any(&name.replace('-', "_")),
        Some(("Kernel modules", names)) => {
            device.candidates = names.split(", ").map(|it| it.replace('-', "_")).collect()
        }
        _ => {}
    }
}

/// The `Class:`, `Vendor:` and other lines of one device in `lspci -vmm`.
pub struct Record<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Record<'a> {
    pub fn is_field(line: &str) -> bool {
        let is_key =
            |key: &str| key != "Slot" && key.starts_with(char::is_uppercase) && key.chars().all(char::is_alphabetic);
        line.split_once(':').is_some_and(|(key, _)| is_key(key))
    }

    pub fn new(lines: impl Iterator<Item = &'a str>) -> Self {
        Self(lines.filter_map(|line| line.split_once(':')).map(|(key, value)| (key, value.trim())).collect())
    }

    fn values(&self, key: &str) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(move |field| field.0 == key).map(|field| field.1)
    }

    pub fn into_device(self, slot: &str) -> Option<Device> {
        let value = |key| self.values(key).next().unwrap_or_default();
        let fields = ["Class", "Vendor", "Device", "SVendor", "SDevice"].map(value);
        let mut device = from_fields(slot, &fields, hex(value("ProgIf"), 2))?;
        device.module = text_if_any(&value("Driver").replace('-', "_"));
        device.candidates = self.values("Module").map(|name| name.replace('-', "_")).collect();
        Some(device)
    }
}
