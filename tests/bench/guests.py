"""QEMU guests: their disks, a shell on their serial port, and their devices as Debian's own kernel sees them."""

import os
import re
import select
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

SUITE = "trixie"
TIMEOUT_SECONDS = 400
PROMPT = b"# "
VIRTIO = "-device virtio-blk-{0},drive=disk -device virtio-net-{0},netdev=net"
LIST_MODALIASES = "find /sys/devices -name modalias -exec grep -h . /proc/mounts {} +"
# Loads the driver of every device, as a distribution's initramfs does, and starts a shell in the root disk.
PROBE_INIT = """#!/usr/bin/busybox sh
/usr/bin/busybox --install /usr/bin
mount -t sysfs sysfs /sys; mount -t devtmpfs dev /dev; mount -t proc proc /proc
for round in 1 2 3 4; do
    find /sys/devices -name modalias -exec cat {} + | sort -u | xargs modprobe -a -q
    sleep 2
done
modprobe -a crc32c_generic ext4 efivarfs
mount -t ext4 $disk /root; mount -t sysfs sysfs /root/sys; mount -t proc proc /root/proc
mount -t efivarfs efivarfs /root/sys/firmware/efi/efivars
exec chroot /root /usr/bin/busybox sh
"""


@dataclass(frozen=True)
class Architecture:
    kernel: str
    debian: str
    compiler_prefix: str
    image: str
    console: str


@dataclass(frozen=True)
class Guest:
    arch: Architecture
    qemu: str
    root: str
    # The shell command whose output tconf gets.
    lister: str
    has_systemd: bool = False


X86 = Architecture("x86_64", "amd64", "", "arch/x86/boot/bzImage", "ttyS0")
ARM64 = Architecture("arm64", "arm64", "aarch64-linux-gnu-", "arch/arm64/boot/Image", "ttyAMA0")
RISCV = Architecture("riscv", "riscv64", "riscv64-linux-gnu-", "arch/riscv/boot/Image", "ttyS0")
GUESTS = {
    "uefi": Guest(
        X86,
        "qemu-system-x86_64 -M q35 -bios /usr/share/ovmf/OVMF.fd -device ide-hd,drive=disk"
        " -device e1000e,netdev=net -device qemu-xhci -device usb-kbd",
        "/dev/sda1",
        LIST_MODALIASES,
        has_systemd=True,
    ),
    "x86": Guest(X86, "qemu-system-x86_64 -M q35 -vga none " + VIRTIO.format("pci"), "/dev/vda1", "lspci -nn; cat /proc/mounts"),
    "arm64": Guest(ARM64, "qemu-system-aarch64 -M virt -cpu cortex-a57 " + VIRTIO.format("device"), "/dev/vda1", LIST_MODALIASES),
    "riscv": Guest(RISCV, "qemu-system-riscv64 -M virt " + VIRTIO.format("device"), "/dev/vda1", LIST_MODALIASES),
}


def qemu_command(guest: Guest) -> list[str]:
    common = """-smp 2 -m 1536 -display none -serial stdio -no-reboot -netdev user,id=net,restrict=on
        -drive file=disk.img,format=raw,if=none,id=disk,snapshot=on"""
    return f"{guest.qemu} {common}".split()


class Shell:
    """The shell of a running guest."""

    def __init__(self, guest: Guest, folder: Path, arguments: list[str], command_line: str) -> None:
        command = [*qemu_command(guest), *arguments, "-append", f"console={guest.arch.console} panic=-1 {command_line}"]
        self.qemu = subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.console = b""

    def wait_for(self, pattern: bytes, start: int = 0) -> re.Match[bytes]:
        assert self.qemu.stdout
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while not (found := re.search(pattern, self.console[start:], re.DOTALL)):
            is_ready = select.select([self.qemu.stdout], [], [], max(0, deadline - time.monotonic()))[0]
            data = os.read(self.qemu.stdout.fileno(), 65536) if is_ready else b""
            if not data:
                raise EOFError(f"the guest never printed {pattern!r}")
            self.console += data
        return found

    def run(self, command: str) -> str:
        assert self.qemu.stdin
        start = len(self.console)
        # The quotes keep the echo of this line from matching.
        self.qemu.stdin.write(f"echo BE''GIN; {command}; echo E''ND\n".encode())
        return self.wait_for(rb"BEGIN\r*\n(.*?)END\r*\n", start)[1].decode(errors="replace").replace("\r", "")

    def close(self, log: Path) -> None:
        self.qemu.kill()
        self.qemu.wait()
        log.write_bytes(self.console)


def debian(folder: Path, arch: Architecture, variant: str, packages: str) -> Path:
    if not folder.exists():
        options = [f"--variant={variant}", f"--architectures={arch.debian}", f"--include={packages}"]
        subprocess.run(["mmdebstrap", "--quiet", *options, SUITE, f"{folder}.part"], check=True)
        Path(f"{folder}.part").rename(folder)
    for name in ("dev", "proc", "sys", "root"):
        (folder / name).mkdir(exist_ok=True)
    return folder


def make_disk(guest: Guest, folder: Path) -> None:
    """A GPT disk with one ext4 partition."""
    if guest.arch == X86:
        root = debian(folder.parent / "root-amd64", X86, "minbase", "systemd-sysv,udev,busybox-static,pciutils")
    else:
        root = debian(folder.parent / f"root-{guest.arch.debian}", guest.arch, "extract", "busybox-static")
    disk = folder / "disk.img"
    with disk.open("wb") as file:
        file.truncate(514 << 20)
    subprocess.run(["sfdisk", "-q", disk], input=b"label: gpt\nstart=1MiB, size=512MiB\n", check=True)
    subprocess.run(["mke2fs", "-qF", "-t", "ext4", "-E", f"offset={1 << 20}", "-d", root, disk, "512M"], check=True)


def probe_kernel(arch: Architecture, work: Path) -> list[str]:
    """QEMU's arguments for Debian's kernel, with an initramfs that has BusyBox and every module."""
    folder = work / f"probe-{arch.debian}"
    initramfs = work / f"probe-{arch.debian}.cpio"
    if not initramfs.exists():
        debian(folder, arch, "extract", f"busybox-static,linux-image-{arch.debian}")
        if not (folder / "lib").exists():
            (folder / "lib").symlink_to("usr/lib")
        shutil.rmtree(folder / "usr/share", ignore_errors=True)
        subprocess.run(["depmod", "-b", folder, next((folder / "lib/modules").iterdir()).name], check=True)
        (folder / "init").write_text(PROBE_INIT)
        (folder / "init").chmod(0o755)
        names = "init\ndev\nproc\nsys\nroot\nlib\nusr\nusr/bin\nusr/bin/busybox\nusr/lib\nusr/lib/modules\n"
        names += "".join(f"{path.relative_to(folder)}\n" for path in sorted((folder / "usr/lib/modules").rglob("*")))
        subprocess.run(["cpio", "--quiet", "-o", "-H", "newc", "-O", initramfs], cwd=folder, input=names.encode(), check=True)
    return ["-kernel", str(next(folder.glob("boot/vmlinu*"))), "-initrd", str(initramfs)]


def describe(guest: Guest, folder: Path) -> list[Path]:
    """The files that tell tconf about the guest. They are kept for the next run."""
    listing = folder / "devices.txt"
    if not listing.exists():
        shell = Shell(guest, folder, probe_kernel(guest.arch, folder.parent), f"loglevel=1 disk={guest.root}")
        try:
            shell.wait_for(PROMPT)
            listing.write_text(shell.run(guest.lister))
        finally:
            shell.close(folder / "probe.log")
    if guest.arch == X86:
        return [listing]
    subprocess.run([*qemu_command(guest), "-M", "dumpdtb=guest.dtb"], cwd=folder, stdin=subprocess.DEVNULL, check=True)
    return [folder / "guest.dtb", listing]
