//! A machine's devices, from any of the ways in which people list them.

mod device_tree;
mod dtb;
mod dts;
mod lines;
mod lspci;
mod lsusb;
pub mod modalias;
mod names;
mod text;

use std::collections::BTreeSet;
use std::path::Path;

pub use self::dts::{Includer, compatible_lists};
pub use self::lines::ids_on_line;
use super::id::{Bus, Id};
use crate::kconfig::text::{counted, excerpt};

/// The fact of a machine that was read from a `.dts` or a `.dtb`.
pub const DEVICE_TREE: &str = "device-tree";

/// Removes the stray characters that terminals, editors and web pages add to a pasted list.
pub(super) fn pasted_text(input: &[u8]) -> String {
    let text = String::from_utf8_lossy(input);
    // A serial console's log has two carriage returns before a line feed.
    let text = if text.contains('\n') { text.replace('\r', "") } else { text.replace('\r', "\n") };
    text.replace('\u{feff}', "").replace('\u{a0}', " ")
}

/// The name of the machine description in messages, also when no file was given.
pub fn input_name(file: Option<&Path>) -> String {
    match file {
        Some(file) if file.as_os_str() == "-" => "standard input".into(),
        Some(file) => excerpt(file.as_os_str().as_encoded_bytes()),
        None => "this machine".into(),
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Device {
    /// The most specific first, as in a device tree's `compatible`.
    pub ids: Vec<Id>,
    /// This and the other texts are printable.
    pub name: Option<String>,
    /// Its slot, node or mount point.
    pub place: Option<String>,
    /// The kind of node above it in a device tree, such as `i2c`.
    pub parent: Option<String>,
    /// The module or the driver that is bound to it on that machine now.
    pub module: Option<String>,
    /// The modules that that machine's kernel has for it.
    pub candidates: Vec<String>,
    /// The root file system cannot be mounted without it.
    pub holds_root: bool,
    /// The input does not name it. A driver registers it for some of the chips that it supports.
    pub is_presumed: bool,
}

impl Device {
    pub fn new(ids: Vec<Id>) -> Self {
        Self { ids, ..Self::default() }
    }

    pub fn file_system(kind: &str, mount_point: &str) -> Self {
        // `fuse.sshfs` is a subtype of FUSE.
        let kind = kind.split('.').next().unwrap_or(kind);
        let place = Some(excerpt(mount_point.as_bytes()));
        Self { place, holds_root: mount_point == "/", ..Self::new(vec![Id::named(Bus::FileSystem, kind)]) }
    }

    /// Its first id, or another label if it has none.
    pub fn full_label(&self) -> String {
        self.ids.first().map(Id::to_string).or_else(|| self.place.clone()).unwrap_or_default()
    }

    /// The same, for a table. The modalias of a processor or a keyboard runs to hundreds of characters.
    pub fn label(&self) -> String {
        let longest = if self.bus() == Some(Bus::Alias) { 33 } else { 100 };
        let label = self.full_label();
        label.char_indices().nth(longest).map_or_else(|| label.clone(), |(end, _)| format!("{}...", &label[..end]))
    }

    /// Its name or, failing that, its place.
    pub fn description(&self) -> &str {
        self.name.as_deref().or(self.place.as_deref()).unwrap_or_default()
    }

    pub fn bus(&self) -> Option<Bus> {
        self.ids.first().map(|id| id.bus)
    }

    /// Its share of [`Machine::facts`].
    pub fn facts(&self) -> impl Iterator<Item = String> {
        self.ids.iter().flat_map(facts)
    }

    /// Whether its class says that it is for storage, networking, graphics or sound, unlike the parts of a chipset.
    pub fn has_visible_function(&self) -> bool {
        self.ids.iter().any(|id| id.bus == Bus::Pci && matches!(id.number("class"), Some(1..=4)))
    }

    pub fn is_file_system(&self) -> bool {
        self.ids.iter().any(|id| id.bus == Bus::FileSystem)
    }

    /// Whether it is a storage controller or a disk, by the class numbers of its bus.
    pub fn may_be_disk(&self) -> bool {
        self.ids.iter().any(|id| match id.bus {
            Bus::Pci => id.number("class") == Some(1),
            Bus::Virtio => matches!(id.number("device"), Some(2 | 8)),
            Bus::Alias => matches!(&*id.name, "scsi:t-0x00" | "mmc:block" | "xen:vbd"),
            _ => false,
        })
    }
}

/// See [`Machine::facts`].
fn facts(id: &Id) -> Vec<String> {
    let bus = id.bus.as_str();
    let pair = id.number("vendor").zip(id.number("device"));
    let name = match pair {
        _ if id.bus == Bus::Alias => id.name.clone(),
        Some((vendor, device)) => format!("{bus}:{vendor:04x}:{device:04x}"),
        None => format!("{bus}:{}", id.name),
    };
    let class = match id.bus {
        Bus::Pci => id.number("class").zip(id.number("subclass")).map(|(class, sub)| format!("{class:02x}{sub:02x}")),
        _ => id.number("interface class").map(|class| format!("{class:02x}")),
    };
    [name].into_iter().chain(class.map(|class| format!("{bus}-class:{class}"))).collect()
}

/// A part of the input that could not be read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unread {
    /// An included file, if it is not in the input itself.
    pub file: Option<String>,
    /// From 1. Binary input has none.
    pub line: Option<usize>,
    pub reason: String,
}

impl Unread {
    /// `file:line: reason`.
    fn describe(&self, input: &str) -> String {
        let line = self.line.map_or(String::new(), |line| format!(":{line}"));
        format!("{}{line}: {}", self.file.as_deref().unwrap_or(input), self.reason)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Machine {
    /// No two have the same ids.
    pub devices: Vec<Device>,
    pub unread: Vec<Unread>,
    /// `None` where the input does not say.
    pub is_64_bit: Option<bool>,
    /// How many the input shows.
    pub cores: usize,
    /// What the conditions of rules can test, such as `pci-class:0106`, `dr_mode=host` and `root:/dev/vda1`.
    pub facts: BTreeSet<String>,
    positions: rustc_hash::FxHashMap<Vec<Id>, usize>,
}

impl Machine {
    /// Reads a `.dtb`, a `.dts`, or lines of modaliases, `lspci -nn`, `lsusb` and `/proc/mounts` in any mix.
    pub fn parse(input: &[u8], includer: Includer) -> Self {
        let mut machine = Self::default();
        if dtb::is_dtb(input) {
            dtb::read(input, &mut machine);
            return machine;
        }
        let text = pasted_text(input);
        if dts::is_dts(&text) {
            dts::read(&text, includer, &mut machine);
        } else {
            lines::read(&text, &mut machine);
        }
        machine
    }

    /// Adds a device. A duplicate needs no second driver, so its details are merged into the first.
    pub fn add(&mut self, device: Device) {
        self.is_64_bit = self.is_64_bit.or_else(|| device.ids.iter().find_map(modalias::is_64_bit_processor));
        self.cores += usize::from(device.ids.first().is_some_and(|id| id.name.starts_with("cpu:type:")));
        self.facts.extend(device.facts());
        if device.holds_root && device.is_file_system() {
            self.facts.insert(format!("root-type:{}", device.ids[0].name));
        }
        // The whole modalias says nothing more than the numbers that were read from it.
        let mut key: Vec<Id> = device.ids.iter().filter(|id| id.bus != Bus::Alias).cloned().collect();
        if key.is_empty() {
            key = if device.ids.is_empty() { vec![Id::named(Bus::Alias, &device.label())] } else { device.ids.clone() };
        }
        let position = *self.positions.entry(key).or_insert(self.devices.len());
        match self.devices.get_mut(position) {
            Some(known) => {
                if device.holds_root {
                    (known.holds_root, known.place) = (true, device.place);
                }
                known.candidates.extend(device.candidates);
                known.module = known.module.take().or(device.module);
                known.name = known.name.take().or(device.name);
            }
            None => self.devices.push(device),
        }
    }

    /// Whether it has none of the devices that firmware describes, as with `lspci` and `lsusb`.
    pub fn has_only_bus_listings(&self) -> bool {
        !self.devices.iter().any(|device| matches!(device.bus(), Some(Bus::Acpi | Bus::Platform | Bus::DeviceTree)))
    }

    /// `file:line: reason` for the first of the parts that could not be read, and a count of the rest. Input that has
    /// no device at all is of the wrong kind, which one line shows.
    pub fn unread_lines(&self, input: &str) -> Vec<String> {
        let most = if self.devices.is_empty() { 1 } else { 50 };
        let mut reasons = BTreeSet::new();
        let distinct = self.unread.iter().filter(|it| reasons.insert(&it.reason));
        let mut lines: Vec<String> = distinct.take(most).map(|it| it.describe(input)).collect();
        if let more @ 1.. = self.unread.len() - lines.len() {
            lines.push(format!("{input}: {} more cannot be read", counted(more, "line")));
        }
        lines
    }

    fn skip(&mut self, line: Option<usize>, reason: String) {
        self.unread.push(Unread { file: None, line, reason });
    }
}
