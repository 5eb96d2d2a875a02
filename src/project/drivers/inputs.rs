//! Reading the description of a machine.

use std::path::{Path, PathBuf};

use super::this_machine;
use crate::drivers::id::Bus;
use crate::drivers::machine::Machine;
use crate::kconfig::files::decode;
use crate::project::paths::STANDARD_INPUT;
use crate::project::{Error, Project, store};

/// Where distributions keep `pci.ids` and `usb.ids`.
const NAME_FOLDERS: [&str; 4] = ["/usr/share/hwdata", "/usr/share/misc", "/usr/share", "/var/lib/usbutils"];

/// A file that the user named, or standard input for `-`.
pub(super) fn read_input(path: &Path) -> Result<Vec<u8>, Error> {
    let bytes = if path == Path::new(STANDARD_INPUT) {
        decode::read_bounded(std::io::stdin().lock(), 0).map_err(|error| Error::file("read", path, error))?
    } else {
        store::read(path)?.ok_or_else(|| Error::missing(path))?
    };
    // A list that came through Windows may be UTF-16.
    let is_utf16 = bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff");
    if is_utf16 { decode::text(bytes).map_err(|error| Error::file("use", path, error)) } else { Ok(bytes) }
}

impl Project {
    /// The machine that a file describes, or else the running one.
    pub fn machine(&self, file: Option<&Path>) -> Result<Machine, Error> {
        let mut machine = match file {
            Some(typed) => self.described_machine(&self.typed_path(typed))?,
            None => {
                let missing = || Error::Other("cannot read /sys/devices: name a file that lists the devices".into());
                let mut machine = this_machine::read_machine(Path::new("/")).ok_or_else(missing)?;
                let architecture = rustix::system::uname().machine().to_string_lossy().into_owned();
                machine.is_64_bit = Some(architecture.contains("64") || architecture == "s390x");
                machine
            }
        };
        for (bus, name) in [(Bus::Pci, "pci.ids"), (Bus::Usb, "usb.ids")] {
            let is_needed = machine.devices.iter().any(|it| it.name.is_none() && it.ids.iter().any(|id| id.bus == bus));
            if !is_needed {
                continue;
            }
            let mut paths = NAME_FOLDERS.iter().map(|folder| Path::new(folder).join(name));
            if let Some(table) = paths.find_map(|path| std::fs::read(path).ok()) {
                machine.add_names(bus, &table);
            }
        }
        Ok(machine)
    }

    fn described_machine(&self, path: &Path) -> Result<Machine, Error> {
        let bytes = read_input(path)?;
        let include = |from: Option<&str>, name: &str| {
            let beside = from.map_or(path, Path::new).parent().map(Path::to_owned);
            let folders =
                beside.into_iter().chain(["scripts/dtc/include-prefixes", "include"].map(|it| self.source.join(it)));
            // `arm64/vendor/soc.dtsi` is under that architecture's folder of device trees.
            let in_arch = name
                .split_once('/')
                .map(|(arch, rest)| self.source.join("arch").join(arch).join("boot/dts").join(rest));
            let file: PathBuf = folders.map(|folder| folder.join(name)).chain(in_arch).find(|file| file.is_file())?;
            Some((file.to_str()?.to_owned(), store::read(&file).ok()??))
        };
        Ok(Machine::parse(&bytes, &include))
    }
}
