//! The descriptors that `lsusb -v` prints under a device. Drivers bind to its interfaces.

use super::Device;
use crate::drivers::id::Id;

/// The names in `lsusb -v`, and in an id. The last one completes an interface.
const FIELDS: [(&str, &str); 7] = [
    ("bDeviceClass", "class"),
    ("bDeviceSubClass", "subclass"),
    ("bDeviceProtocol", "protocol"),
    ("bInterfaceNumber", "interface"),
    ("bInterfaceClass", "interface class"),
    ("bInterfaceSubClass", "interface subclass"),
    ("bInterfaceProtocol", "interface protocol"),
];

/// A device whose descriptors are being read.
pub struct Descriptors {
    device: Device,
    id: Id,
    interfaces: Vec<Device>,
}

impl Descriptors {
    pub const FIRST_LINE: &str = "Device Descriptor:";
    /// What `lsusb` prints on standard error for each device, unless root runs it.
    pub const NOT_ROOT: &'static str = "Couldn't open device";

    pub fn new(device: Device) -> Option<Self> {
        let id = device.ids.first()?.clone();
        Some(Self { device, id, interfaces: Vec::new() })
    }

    /// Returns false for a line that is not part of the descriptors.
    pub fn read(&mut self, line: &str) -> bool {
        let mut words = line.split_whitespace();
        let name = words.next().unwrap_or_default();
        if let Some(position) = FIELDS.iter().position(|field| field.0 == name)
            && let Some(number) = words.next().and_then(|word| word.parse().ok())
        {
            self.id = self.id.clone().with(FIELDS[position].1, number);
            if position == FIELDS.len() - 1 {
                self.add_interface();
            }
        }
        line.starts_with([' ', '\t']) || line.trim_end().ends_with(':') || line.starts_with("Device Status:")
    }

    fn add_interface(&mut self) {
        const HID_CLASS: u32 = 3;
        if self.id.number("interface class") == Some(HID_CLASS) {
            // The driver for the device's own quirks is needed besides the one for the class.
            self.interfaces.push(Device { ids: self.device.ids[1..].to_vec(), ..self.device.clone() });
        }
        self.interfaces.push(Device { ids: vec![self.id.clone()], ..self.device.clone() });
    }

    pub fn into_devices(self) -> Vec<Device> {
        if self.interfaces.is_empty() { vec![self.device] } else { self.interfaces }
    }
}
