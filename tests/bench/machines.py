#!/usr/bin/env python3
"""Whether `tconf hardware --boot` gives each PCI and USB device of real machines the driver that was bound to it.

    machines.py LINUX_TREE DUMP... [--base tinyconfig]

A dump is the output of `udevadm info --export-db` or a nixos-facter report. tconf gets only its modaliases, and is
not told what was bound. The bound driver is found without tconf's index: it is the module of that name, or the module
that registers a PCI or USB driver of that name. Drivers that are not in the tree are not counted, nor are those that
bind only when told to. It fails below 99%, or if tconf lowers an option or turns on MODULES or EXPERT.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from kernel import Kernel, tconf_binary, values

# `usb` is bound to each device as a whole, and the others by a program.
NOT_MATCHED = {"usb", "usbfs", "vfio_pci", "pci_stub", "uio_pci_generic"}
# Names that the source spells neither as a module nor as a plain string, or that older kernels had.
MODULE_OF = {"pcieportdrv": "pcieport", "mei": "mei_me", "xhci_hcd": "xhci_pci", "ehci_hcd": "ehci_pci", "ohci_hcd": "ohci_pci"}


@dataclass
class Dump:
    arch: str
    # Each modalias, and the driver that was bound to it, if any.
    drivers: dict[str, str]


def read_dump(path: Path) -> Dump | None:
    """None for a machine that is neither x86 nor arm64."""
    text = path.read_text(errors="replace")
    if path.suffix == ".json":
        report = json.loads(text)
        devices = [it for group in report["hardware"].values() if isinstance(group, list) for it in group]
        pairs = [(it.get("module_alias"), it.get("driver_module") or it.get("driver")) for it in devices]
        arch = {"x86_64-linux": "x86_64", "aarch64-linux": "arm64"}.get(report["system"])
    else:
        records = [dict(re.findall(r"^E: (\w+)=(.*)$", record, re.MULTILINE)) for record in text.split("\n\n")]
        pairs = [(it.get("MODALIAS"), it.get("DRIVER")) for it in records]
        arch = "x86_64" if "MODALIAS=dmi:" in text and "MODALIAS=acpi:" in text else None
        arch = "arm64" if "MODALIAS=cpu:type:aarch64" in text else arch
    pairs.sort(key=lambda pair: bool(pair[1]))
    return Dump(arch, {alias: (driver or "").replace("-", "_") for alias, driver in pairs if alias}) if arch else None


def objects_by_driver(source: Path) -> dict[str, set[str]]:
    """For the name of a module or of a PCI or USB driver: that module, or the source files that hold the name."""
    found: dict[str, set[str]] = defaultdict(set)
    command = ["grep", "-rlE", "--include=*.c", r"struct (pci|usb)(_serial)?_driver \w+ =", "drivers", "sound", "arch/x86"]
    for name in subprocess.run(command, cwd=source, check=True, capture_output=True, text=True).stdout.split():
        text = (source / name).read_text(errors="replace")
        for driver in re.findall(r'(?:\.name\s*=|#define\s+\w*NAME|_name\[\]\s*=)[^"\n]*"([^"\n]+)"', text):
            found[driver.replace("-", "_")].add(name)
    for makefile in (it for folder in ("drivers", "sound") for it in (source / folder).rglob("Makefile")):
        text = makefile.read_text(errors="replace").replace("\\\n", " ")
        for module in re.findall(r"([\w-]+)\.o\b", " ".join(re.findall(r"^obj-.*", text, re.MULTILINE))):
            found[module.replace("-", "_")].add(module.replace("-", "_"))
    return found


def label(alias: str) -> str:
    """As in tconf's JSON."""
    ids = re.match(r"(pci):v0000(\w{4})d0000(\w{4})|(usb):v(\w{4})p(\w{4})", alias)
    bus, vendor, device = filter(None, ids.groups()) if ids else ("", "", "")
    return f"{bus.upper()} {vendor.lower()}:{device.lower()}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tree", type=Path)
    parser.add_argument("dumps", type=Path, nargs="+")
    parser.add_argument("--base", nargs="+", default=["defconfig", "tinyconfig"])
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_args()
    tconf = tconf_binary(args.tconf)
    objects = objects_by_driver(args.tree)
    dumps = {path.stem: dump for path in args.dumps if (dump := read_dump(path))}
    passed = True
    with tempfile.TemporaryDirectory() as scratch:
        env = dict(os.environ) | Kernel(args.tree, Path(scratch)).private_folders()
        config = Path(scratch) / ".config"
        for base in args.base:
            misses: Counter[str] = Counter()
            total = 0
            for name, dump in dumps.items():
                words: list[str | Path] = [tconf, "-C", args.tree, f"O={scratch}", f"ARCH={dump.arch}"]
                subprocess.run([*words, "-s", base], env=env, check=True, capture_output=True)
                before = values(config)
                command = [*words, "hardware", "--boot", "--json", "-"]
                result = subprocess.run(command, env=env, input="\n".join(dump.drivers), capture_output=True, text=True, check=False)
                report = json.loads(result.stdout)
                after = values(config)
                harm = [it for it, value in before.items() if value == "y" and after.get(it) == "m"]
                harm += [it for it in ("MODULES", "EXPERT") if it in after and it not in before]
                for line in harm + [it["cause"] for it in report["not_enabled"]]:
                    print(f"  {name}: {line}")
                passed &= not harm
                for alias, driver in dump.drivers.items():
                    wanted = objects.get(MODULE_OF.get(driver, driver))
                    if not alias.startswith(("pci:", "usb:")) or driver in NOT_MATCHED or not wanted:
                        continue
                    devices = [it for it in report["devices"] if it["id"] == label(alias)]
                    claimants = [it for device in devices for it in device["drivers"] + device["other_drivers"]]
                    built = [it for it in claimants if it["symbol"] is None or it["symbol"] in after]
                    total += 1
                    if not any(wanted & {it["module"], it["file"], Path(it["file"]).stem} for it in built):
                        misses[f"{driver}, {label(alias)}: took {' '.join(sorted({str(it['symbol']) for it in devices}))}"] += 1
            for miss, count in sorted(misses.items()):
                print(f"  {count:3} {miss}")
            right = total - misses.total()
            print(f"{base}: {right} of {total} bound devices of {len(dumps)} machines, {right / total:.2%}", flush=True)
            passed &= right >= 0.99 * total
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
