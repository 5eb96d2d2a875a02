//! The Linux options that `hardware` and `localmodconfig` refer to by name.

use crate::drivers::hardware::BootOption::{Always, If64Bit, IfShown, With};
use crate::project::drivers::MachineOptions;

const CONSOLE: &str = "a console";
const PROGRAMS: &str = "running programs";
const FILE_SYSTEMS: &str = "/proc, /sys, /dev and /tmp";
const SYSTEM_CALLS: &str = "what C libraries and init systems call";
const NETWORK: &str = "networking";
const FAT: &str = "mounting a FAT file system, such as the EFI partition";
const DISKS: &str = "disks on the controllers that are on";

pub const OPTIONS: MachineOptions = MachineOptions {
    boot: &[
        If64Bit("64BIT", PROGRAMS),
        Always("MMU", PROGRAMS),
        Always("BINFMT_ELF", PROGRAMS),
        Always("BINFMT_SCRIPT", PROGRAMS),
        Always("PRINTK", CONSOLE),
        Always("TTY", CONSOLE),
        IfShown("SERIAL_*_CONSOLE", CONSOLE),
        IfShown("FRAMEBUFFER_CONSOLE", CONSOLE),
        Always("BLK_DEV_INITRD", "an initramfs"),
        IfShown("EFI", "starting from UEFI firmware"),
        IfShown("EFI_STUB", "starting from UEFI firmware"),
        IfShown("PCI_MSI", "the interrupts of PCI Express devices"),
        IfShown("BLK_DEV_SD", DISKS),
        IfShown("MMC_BLOCK", DISKS),
        With("VFAT_FS", "NLS_CODEPAGE_437", FAT),
        With("VFAT_FS", "NLS_ISO8859_1", FAT),
        Always("PROC_FS", FILE_SYSTEMS),
        Always("SYSFS", FILE_SYSTEMS),
        Always("DEVTMPFS", FILE_SYSTEMS),
        Always("DEVTMPFS_MOUNT", FILE_SYSTEMS),
        Always("TMPFS", FILE_SYSTEMS),
        Always("MULTIUSER", SYSTEM_CALLS),
        Always("FUTEX", SYSTEM_CALLS),
        Always("EPOLL", SYSTEM_CALLS),
        Always("SIGNALFD", SYSTEM_CALLS),
        Always("TIMERFD", SYSTEM_CALLS),
        Always("EVENTFD", SYSTEM_CALLS),
        Always("POSIX_TIMERS", SYSTEM_CALLS),
        Always("FILE_LOCKING", SYSTEM_CALLS),
        Always("INOTIFY_USER", SYSTEM_CALLS),
        Always("UNIX", NETWORK),
        Always("INET", NETWORK),
        Always("PACKET", NETWORK),
    ],
    always_kept: &["IKCONFIG"],
    key_files: &["MODULE_SIG_KEY", "SYSTEM_TRUSTED_KEYS"],
};
