//! The devices and file systems of the running machine, from sysfs and procfs.

use std::path::{Path, PathBuf};

use crate::drivers::id::{Bus, Id};
use crate::drivers::machine::{Device, Machine, modalias};
use crate::kconfig::text::excerpt;

const MAX_DEPTH: usize = 48;

fn read(path: &Path) -> Option<String> {
    Some(String::from_utf8_lossy(&std::fs::read(path).ok()?).trim().to_owned())
}

fn last_part(path: &Path) -> Option<String> {
    Some(excerpt(path.file_name()?.as_encoded_bytes()))
}

fn entries(folder: &Path) -> Vec<std::fs::DirEntry> {
    let mut entries: Vec<_> = std::fs::read_dir(folder).into_iter().flatten().flatten().collect();
    entries.sort_by_cached_key(std::fs::DirEntry::file_name);
    entries
}

/// `root` is `/`, except in tests. `None` if no sysfs is mounted there.
pub fn read_machine(root: &Path) -> Option<Machine> {
    let devices = root.join("sys/devices").canonicalize().ok()?;
    let mounts = read(&root.join("proc/self/mountinfo")).unwrap_or_default();
    let mounts: Vec<Mount> = mounts.lines().filter_map(Mount::parse).collect();
    // A later mount on `/` covers an earlier one.
    let root_mount = mounts.iter().rposition(|mount| mount.point == "/");
    let mut disks = Vec::new();
    root_mount
        .and_then(|at| mounts[at].block_device(root))
        .into_iter()
        .for_each(|disk| add_with_slaves(disk, &mut disks));

    let mut machine = Machine::default();
    add_devices(&devices, &disks, 0, &mut machine);
    for (folder, module) in [("dm", "dm_mod"), ("md", "md_mod"), ("loop", "loop")] {
        let stacked = disks.iter().find(|disk| disk.join(folder).is_dir());
        let device = |disk: &PathBuf| Device {
            place: last_part(disk),
            module: Some(module.into()),
            holds_root: true,
            ..Device::default()
        };
        if let Some(device) = stacked.map(device) {
            machine.add(device);
        }
    }
    for (at, mount) in mounts.iter().enumerate().filter(|(at, mount)| mount.point != "/" || Some(*at) == root_mount) {
        machine.add(Device { holds_root: Some(at) == root_mount, ..Device::file_system(mount.kind, mount.point) });
    }
    machine.facts.extend(root_mount.map(|at| format!("root:{}", mounts[at].source)));
    Some(machine)
}

/// A driver that is built in may have no module.
fn bound_driver(device: &Path) -> Option<String> {
    let link = ["driver/module", "driver"].iter().find_map(|link| std::fs::read_link(device.join(link)).ok())?;
    Some(last_part(&link)?.replace('-', "_"))
}

fn add_devices(folder: &Path, root_disks: &[PathBuf], depth: usize, machine: &mut Machine) {
    // Firmware also describes devices that are not present.
    let is_absent = || folder.join("hid").is_file() && read(&folder.join("status")).as_deref() == Some("0");
    let ids = read(&folder.join("modalias")).and_then(|alias| modalias::parse(&alias));
    if let Some(mut ids) = ids
        && !is_absent()
    {
        // A device that firmware describes may still be bound by its plain name.
        let bus = std::fs::read_link(folder.join("subsystem")).ok().and_then(|link| last_part(&link));
        if bus.as_deref() == Some("i2c")
            && let Some(name) = read(&folder.join("name"))
            && ids[0].bus != Bus::I2c
        {
            ids.push(Id::named(Bus::I2c, &name));
        }
        machine.add(Device {
            place: last_part(folder),
            module: bound_driver(folder),
            holds_root: root_disks.iter().any(|disk| disk.starts_with(folder)),
            ..Device::new(ids)
        });
    }
    // Symbolic links form cycles here, so they are not followed.
    for entry in
        entries(folder).iter().filter(|entry| depth < MAX_DEPTH && entry.file_type().is_ok_and(|it| it.is_dir()))
    {
        add_devices(&entry.path(), root_disks, depth + 1, machine);
    }
}

/// Adds a block device's folder, and those of the devices that it is stacked on, as under LVM, RAID or NVMe multipath.
fn add_with_slaves(disk: PathBuf, disks: &mut Vec<PathBuf>) {
    if disks.contains(&disk) {
        return;
    }
    let whole = if disk.join("partition").is_file() { disk.parent().unwrap_or(&disk) } else { &disk }.to_owned();
    disks.extend([disk, whole.clone()]);
    let lower = ["slaves", "multipath"].into_iter().flat_map(|list| entries(&whole.join(list)));
    for lower in lower.filter_map(|entry| entry.path().canonicalize().ok()) {
        add_with_slaves(lower, disks);
    }
}

/// A line of `mountinfo`.
struct Mount<'a> {
    device_number: &'a str,
    point: &'a str,
    kind: &'a str,
    source: &'a str,
}

impl<'a> Mount<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (before, after) = line.split_once(" - ")?;
        let before: Vec<&str> = before.split(' ').collect();
        let mut after = after.split(' ');
        Some(Self { device_number: before.get(2)?, point: before.get(4)?, kind: after.next()?, source: after.next()? })
    }

    /// Btrfs has a device number of its own, so its disk is found by name.
    fn block_device(&self, root: &Path) -> Option<PathBuf> {
        let by_name = || {
            let node = root.join(self.source.strip_prefix('/')?);
            let node = node.canonicalize().unwrap_or(node);
            root.join("sys/class/block").join(node.file_name()?).canonicalize().ok()
        };
        root.join("sys/dev/block").join(self.device_number).canonicalize().ok().or_else(by_name)
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn the_root_disk_is_followed_through_stacked_devices_to_its_controller() {
        let root = tempfile::tempdir().unwrap();
        let path = |name: &str| {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            path
        };
        for (name, text) in [
            ("sys/devices/pci0/00:01.0/modalias", "pci:v0000FE01d00000001\n"),
            ("sys/devices/pci0/00:02.0/modalias", "pci:v0000FE02d00000010\n"),
            ("sys/devices/pci0/00:02.0/block/sda/sda2/partition", "2\n"),
            ("sys/devices/virtual/block/dm-0/dm/name", "root\n"),
            ("sys/module/gull_eth/refcnt", "0\n"),
            (
                "proc/self/mountinfo",
                "1 0 0:1 / / rw - rootfs none rw\n2 1 254:0 / / rw shared:1 - leaf /dev/dm-0 rw\n3 2 0:5 / /net rw - fuse.far x rw\n",
            ),
        ] {
            std::fs::write(path(name), text).unwrap();
        }
        for (link, target) in [
            ("sys/dev/block/254:0", "sys/devices/virtual/block/dm-0"),
            ("sys/devices/virtual/block/dm-0/slaves/sda2", "sys/devices/pci0/00:02.0/block/sda/sda2"),
            ("sys/devices/pci0/00:01.0/driver/module", "sys/module/gull_eth"),
            ("sys/devices/pci0/loop", "sys/devices"),
        ] {
            symlink(path(target), path(link)).unwrap();
        }
        let describe = |it: &Device| format!("{} {:?} {}", it.label(), it.module, it.holds_root);
        let expected = [
            "PCI fe01:0001 Some(\"gull_eth\") false",
            "PCI fe02:0010 None true",
            "dm-0 Some(\"dm_mod\") true",
            "file system leaf None true",
            "file system fuse None false",
        ];
        assert_eq!(read_machine(root.path()).unwrap().devices.iter().map(describe).collect::<Vec<_>>(), expected);
    }
}
