//! Names for devices, from a system's `pci.ids` and `usb.ids`. The crates for these bundle a table of their own.

use bstr::ByteSlice;

use super::Machine;
use crate::drivers::id::Bus;
use crate::kconfig::text::excerpt;

impl Machine {
    /// Names the devices on `bus` that have no name yet.
    pub fn add_names(&mut self, bus: Bus, table: &[u8]) {
        for device in self.devices.iter_mut().filter(|device| device.name.is_none()) {
            let id = device.ids.first().filter(|id| id.bus == bus);
            let numbers = id.and_then(|id| id.number("vendor").zip(id.number("device")));
            device.name = numbers.and_then(|(vendor, product)| name(table, vendor, product));
        }
    }
}

/// A vendor's line is `8086  Name`, and the lines of its devices follow, each after one tab.
fn name(table: &[u8], vendor: u32, device: u32) -> Option<String> {
    let start = format!("{vendor:04x}  ");
    let at = if table.starts_with(start.as_bytes()) { 0 } else { table.find(format!("\n{start}"))? + 1 };
    let mut lines = table[at + start.len()..].lines();
    let vendor = excerpt(lines.next()?);
    let start = format!("\t{device:04x}  ");
    let device = lines
        .take_while(|line| matches!(line.first(), Some(b'\t' | b'#')))
        .find_map(|line| line.strip_prefix(start.as_bytes()));
    Some(device.map_or(vendor.clone(), |device| format!("{vendor} {}", excerpt(device))))
}
