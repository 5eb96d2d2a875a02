#!/usr/bin/env python3
"""Builds kernels from tinyconfig and `tconf hardware --boot` alone, and boots them in QEMU with no initramfs.

    boot.py LINUX_TREE WORK_FOLDER [--guest NAME]

A guest passes if its init runs from the root disk, sees both cores, computes with floats and pings QEMU's gateway.
Needs Debian's qemu-system-{x86,arm,misc}, gcc-{aarch64,riscv64}-linux-gnu with their libc6-dev-*-cross, and e2fsprogs.
"""

import argparse
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from kernel import tconf_binary

EXPECTED = "RESULT cores=2 network=1 float=1.5"
MOUNTS = "/dev/vda / ext4 rw 0 0\n"
# What a device tree cannot show: the devices behind its virtio transports.
VIRTIO = "virtio:d00000001v554D4551\nvirtio:d00000002v554D4551\n"
# The guest's PCI devices, as `lspci -nn` prints them.
LSPCI = """00:00.0 Host bridge [0600]: Intel Corporation 82G33/G31/P35/P31 Express DRAM Controller [8086:29c0]
00:01.0 SCSI storage controller [0100]: Red Hat, Inc. Virtio block device [1af4:1001]
00:02.0 Ethernet controller [0200]: Red Hat, Inc. Virtio network device [1af4:1000]
00:1f.0 ISA bridge [0601]: Intel Corporation 82801IB (ICH9) LPC Interface Controller [8086:2918] (rev 02)
00:1f.2 SATA controller [0106]: Intel Corporation 82801IR/IO/IH 6 port SATA Controller [8086:2922] (rev 02)
00:1f.3 SMBus [0c05]: Intel Corporation 82801I (ICH9 Family) SMBus Controller [8086:2930] (rev 02)
"""


@dataclass(frozen=True)
class Guest:
    arch: str
    compiler_prefix: str
    image: str
    qemu: str
    console: str
    has_device_tree: bool


GUESTS = {
    "x86": Guest("x86_64", "", "arch/x86/boot/bzImage", "qemu-system-x86_64 -M q35 -vga none", "ttyS0", False),
    "arm64": Guest(
        "arm64", "aarch64-linux-gnu-", "arch/arm64/boot/Image", "qemu-system-aarch64 -M virt -cpu cortex-a57", "ttyAMA0", True
    ),
    "riscv": Guest("riscv", "riscv64-linux-gnu-", "arch/riscv/boot/Image", "qemu-system-riscv64 -M virt", "ttyS0", True),
}


def make_disk(guest: Guest, folder: Path) -> None:
    for name in ("sbin", "dev", "sys"):
        (folder / "root" / name).mkdir(parents=True, exist_ok=True)
    source = Path(__file__).with_name("boot_init.c")
    subprocess.run([f"{guest.compiler_prefix}gcc", "-static", "-o", "root/sbin/init", source], cwd=folder, check=True)
    subprocess.run(["mke2fs", "-qF", "-t", "ext4", "-d", "root", "disk.img", "16M"], cwd=folder, check=True)


def boots(guest: Guest, tree: Path, folder: Path, tconf: Path) -> bool:
    make_disk(guest, folder)
    transport = "device" if guest.has_device_tree else "pci"
    qemu = f"""{guest.qemu} -smp 2 -m 512 -nographic -no-reboot -nic none
        -drive file=disk.img,format=raw,if=none,id=disk -device virtio-blk-{transport},drive=disk
        -netdev user,id=net,restrict=on -device virtio-net-{transport},netdev=net""".split()
    (folder / "devices.txt").write_text((VIRTIO if guest.has_device_tree else LSPCI) + MOUNTS)
    inputs = ["devices.txt"]
    if guest.has_device_tree:
        subprocess.run([*qemu, "-M", "dumpdtb=guest.dtb"], cwd=folder, check=True)
        inputs.insert(0, "guest.dtb")

    words = ["-C", str(tree), f"O={folder}", f"ARCH={guest.arch}", f"CROSS_COMPILE={guest.compiler_prefix}"]
    subprocess.run([tconf, "-s", *words, "tinyconfig"], check=True)
    with (folder / "tconf.log").open("w") as log:
        for name in inputs:
            subprocess.run([tconf, *words, "hardware", "--boot", folder / name], stdout=log, check=True)
    subprocess.run(["make", "-s", f"-j{os.cpu_count()}", *words, Path(guest.image).name], check=True)

    command = ["timeout", "60", *qemu, "-kernel", guest.image, "-append", f"console={guest.console} root=/dev/vda panic=-1"]
    console = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=False).stdout
    (folder / "console.log").write_bytes(console)
    return EXPECTED.encode() in console


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tree", type=Path)
    parser.add_argument("work", type=Path, help="keeps the builds and the logs")
    parser.add_argument("--guest", choices=GUESTS, action="append")
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_args()
    tconf = tconf_binary(args.tconf)
    results = []
    for name in args.guest or GUESTS:
        folder = args.work.resolve() / name
        results.append(boots(GUESTS[name], args.tree.resolve(), folder, tconf))
        print(f"{name}: {'boots' if results[-1] else f'fails; see {folder}/console.log'}", flush=True)
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
