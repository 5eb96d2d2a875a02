#!/usr/bin/env python3
"""Builds kernels from tinyconfig and `tconf hardware --boot` alone, and boots them in QEMU with no initramfs.

    boot.py LINUX_TREE WORK_FOLDER [--guest NAME]

tconf's input is collected in each guest, under Debian's kernel. A guest passes if a shell runs from its root disk, sees
both cores, computes with floats and pings QEMU's gateway. The UEFI guest must also start systemd with no failed unit,
and have its USB keyboard and a console on its screen.

Run it as root. It needs Debian's qemu-system-{x86,arm,misc}, ovmf, gcc-{aarch64,riscv64}-linux-gnu, mmdebstrap, kmod,
cpio, fdisk and e2fsprogs.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from guests import GUESTS, PROMPT, Guest, Shell, describe, make_disk
from kernel import tconf_binary

# What is checked, the command, and a line that it must print.
Check = tuple[str, str, str]
PING = "busybox ifconfig eth0 10.0.2.15 up; sleep 6; busybox ping -c 3 10.0.2.2 >/dev/null && echo answered"
CHECKS: list[Check] = [
    ("root disk", "grep ' / ' /proc/mounts | cut -d' ' -f3", "ext4"),
    ("cores", "cat /sys/devices/system/cpu/online", "0-1"),
    ("floats", "busybox awk 'BEGIN { print 0.5 * 3 }'", "1.5"),
    ("network", PING, "answered"),
]
SYSTEMD_CHECKS: list[Check] = [
    ("systemd", "systemctl is-system-running --wait | cat; systemctl --failed | cat", "running"),
    ("UEFI", "ls /sys/firmware | cat", "efi"),
    ("keyboard", "cat /sys/class/input/event*/device/name", "QEMU QEMU USB Keyboard"),
    ("screen", "cat /sys/class/vtconsole/*/name", "(M) frame buffer device"),
]


def build(guest: Guest, tree: Path, folder: Path, tconf: Path) -> None:
    inputs = describe(guest, folder)
    words = ["-C", str(tree), f"O={folder}", f"ARCH={guest.arch.kernel}", f"CROSS_COMPILE={guest.arch.compiler_prefix}"]
    subprocess.run([tconf, "-s", *words, "tinyconfig"], check=True)
    with (folder / "tconf.log").open("w") as log:
        for path in inputs:
            subprocess.run([tconf, *words, "hardware", "--boot", path], stdout=log, check=True)
    subprocess.run(["make", "-s", f"-j{os.cpu_count()}", *words, Path(guest.arch.image).name], check=True)


def failed_checks(guest: Guest, folder: Path) -> list[str]:
    if guest.has_systemd:
        init = "net.ifnames=0 systemd.debug_shell=ttyS0 systemd.mask=serial-getty@ttyS0.service systemd.show_status=no"
        init += " systemd.firstboot=no"
    else:
        init = "init=/usr/bin/busybox -- sh"
    shell = Shell(guest, folder, ["-kernel", guest.arch.image], f"root={guest.root} rootwait rw quiet {init}")
    try:
        shell.wait_for(PROMPT)
        if not guest.has_systemd:
            shell.run("busybox mount -t proc proc /proc; busybox mount -t sysfs sysfs /sys")
        checks = SYSTEMD_CHECKS + CHECKS if guest.has_systemd else CHECKS
        return [name for name, command, line in checks if line not in shell.run(command).splitlines()]
    except EOFError:
        return ["shell"]
    finally:
        shell.close(folder / "console.log")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tree", type=Path)
    parser.add_argument("work", type=Path, help="keeps the builds and the logs")
    parser.add_argument("--guest", choices=GUESTS, action="append")
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_args()
    tconf = tconf_binary(args.tconf)
    passed = True
    for name in args.guest or GUESTS:
        folder = args.work.resolve() / name
        folder.mkdir(parents=True, exist_ok=True)
        make_disk(GUESTS[name], folder)
        build(GUESTS[name], args.tree.resolve(), folder, tconf)
        failed = failed_checks(GUESTS[name], folder)
        print(f"{name}: fails ({', '.join(failed)}); see {folder}/console.log" if failed else f"{name}: boots", flush=True)
        passed &= not failed
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
