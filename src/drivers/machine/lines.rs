//! Device lists with a device on each line: modaliases, `lspci -nn`, `lsusb`, `/proc/mounts` and bare ids.

use super::lspci::{Record, add_detail, pci_device, quoted_pci_device};
use super::lsusb::Descriptors;
use super::text::{pair, text_if_any};
use super::{Device, Machine, modalias, pasted_text};
use crate::drivers::id::{Bus, Id};
use crate::kconfig::text::excerpt;

const NO_IDS: &str = "this line of lspci has no ids: run `lspci -nn`";

pub fn read(text: &str, machine: &mut Machine) {
    // Held back while indented lines, from `lspci -k` or `-v`, may add to it.
    let mut open: Option<Device> = None;
    let mut is_in_details = false;
    let mut usb: Option<Descriptors> = None;
    let mut lines = (1..).zip(text.lines()).peekable();
    while let Some((number, line)) = lines.next() {
        if line.trim().is_empty() || line.starts_with('#') || line.starts_with(Descriptors::NOT_ROOT) {
            continue;
        }
        if let Some(slot) = line.strip_prefix("Slot:").map(str::trim).filter(|slot| is_slot(slot)) {
            let fields = std::iter::from_fn(|| lines.next_if(|(_, line)| Record::is_field(line)));
            match Record::new(fields.map(|(_, line)| line)).into_device(slot) {
                Some(device) => add(machine, device),
                None => machine.skip(Some(number), NO_IDS.into()),
            }
            continue;
        }
        if line.trim_end() == Descriptors::FIRST_LINE {
            usb = open.take_if(|device| device.bus() == Some(Bus::Usb)).and_then(Descriptors::new);
        }
        if usb.as_mut().is_some_and(|descriptors| descriptors.read(line)) {
            continue;
        }
        for interface in usb.take().into_iter().flat_map(Descriptors::into_devices) {
            machine.add(interface);
        }
        let device = device(line.trim());
        if is_in_details && line.starts_with([' ', '\t']) && device.as_ref().is_none_or(|it| it.place.is_none()) {
            if let Some(device) = &mut open {
                add_detail(device, line.trim());
            }
            continue;
        }
        if let Some(device) = open.take() {
            add(machine, device);
        }
        is_in_details = is_slot(line.split_whitespace().next().unwrap_or_default());
        if device.as_ref().is_some_and(|it| it.holds_root) {
            machine.facts.extend(line.split_whitespace().next().map(|source| format!("root:{source}")));
        }
        match device {
            Some(device) => open = Some(device),
            None if is_in_details => machine.skip(Some(number), NO_IDS.into()),
            None => machine
                .skip(Some(number), format!("not a device that tconf can read: {}", excerpt(line.trim().as_bytes()))),
        }
    }
    for device in open.into_iter().chain(usb.into_iter().flat_map(Descriptors::into_devices)) {
        add(machine, device);
    }
}

fn add(machine: &mut Machine, device: Device) {
    let behind = device.ids.first().and_then(virtio_device);
    let behind =
        behind.map(|id| Device { name: device.name.clone(), place: device.place.clone(), ..Device::new(vec![id]) });
    machine.add(device);
    if let Some(device) = behind {
        machine.add(device);
    }
}

/// The ids on one line of any of these lists.
pub fn ids_on_line(line: &str) -> Option<Vec<Id>> {
    let mut ids = device(pasted_text(line.as_bytes()).trim())?.ids;
    ids.splice(0..0, ids.first().and_then(virtio_device));
    Some(ids)
}

fn device(line: &str) -> Option<Device> {
    let words: Vec<&str> = line.split_whitespace().collect();
    match words[..] {
        [slot, class, ..] if is_slot(slot) && class.starts_with('"') => quoted_pci_device(slot, line),
        [slot, ..] if is_slot(slot) && words.len() > 1 => pci_device(slot, line[slot.len()..].trim()),
        ["Bus", bus, "Device", number, "ID", ids, ref name @ ..] => {
            let place = Some(excerpt(format!("{bus}:{}", number.trim_end_matches(':')).as_bytes()));
            Some(Device { place, ..usb_device(ids, name)? })
        }
        ["ID", ids, ref name @ ..] => usb_device(ids, name),
        [_, mount_point, kind, _, "0", "0"] | [_, "on", mount_point, "type", kind, _]
            if mount_point.starts_with('/') =>
        {
            Some(Device::file_system(kind, mount_point))
        }
        _ => {
            let either = |(vendor, device)| {
                [Bus::Pci, Bus::Usb, Bus::Hid, Bus::Sdio].map(|bus| Id::pair(bus, vendor, device)).to_vec()
            };
            // As `grep -r` prints it, or as it stands in a `uevent` file.
            let alias =
                ["/modalias:", "MODALIAS="].iter().find_map(|start| line.split_once(start)).map_or(line, |it| it.1);
            let ids = pair(line.trim_matches(['[', ']'])).map(either).or_else(|| modalias::parse(alias));
            ids.map(Device::new).or_else(|| line.contains("]: ").then(|| pci_device("", line))?)
        }
    }
}

/// `00:1f.6`, with or without a domain.
fn is_slot(word: &str) -> bool {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_hexdigit());
    word.split_once('.')
        .is_some_and(|(bus, function)| bus.contains(':') && bus.split(':').all(is_number) && is_number(function))
}

fn usb_device(ids: &str, name: &[&str]) -> Option<Device> {
    let (vendor, product) = pair(ids)?;
    let mut id = Id::pair(Bus::Usb, vendor, product);
    // `lsusb` prints no classes, but the kernel's root hubs have their own vendor id.
    const ROOT_HUB_VENDOR: u32 = 0x1d6b;
    const HUB_CLASS: u32 = 9;
    if vendor == ROOT_HUB_VENDOR && product <= 3 {
        id = id.with("class", HUB_CLASS);
    }
    // A keyboard or a mouse is claimed by the same numbers on the HID bus.
    const HID_OVER_USB: u32 = 3;
    let ids = vec![id, Id::pair(Bus::Hid, vendor, product).with("bus", HID_OVER_USB)];
    Some(Device { name: text_if_any(&name.join(" ")), ..Device::new(ids) })
}

/// The virtio device behind a PCI one, which `lspci` does not list. The numbers are the virtio specification's.
fn virtio_device(id: &Id) -> Option<Id> {
    const VIRTIO_VENDOR: u32 = 0x1af4;
    (id.bus == Bus::Pci && id.number("vendor") == Some(VIRTIO_VENDOR)).then_some(())?;
    let kind = match id.number("device")? {
        modern @ 0x1041..=0x107f => modern - 0x1040,
        0x1000 => 1,
        0x1001 => 2,
        0x1002 => 5,
        0x1003 => 3,
        0x1004 => 8,
        0x1005 => 4,
        0x1009 => 9,
        _ => return None,
    };
    Some(Id::pair(Bus::Virtio, id.number("subvendor").unwrap_or(VIRTIO_VENDOR), kind))
}
