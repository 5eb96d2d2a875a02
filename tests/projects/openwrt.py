"""OpenWrt. TREE has had `make defconfig` run in it, and TOOL is its `scripts/config/conf`."""

import random
import re
from pathlib import Path

from project import FILLS, Case, Command, Environment, Project

# The switches that open the large menus.
OPTIONS = ["DEVEL", "TOOLCHAINOPTS", "BUSYBOX_CUSTOM", "ALL_KMODS", "ALL", "IMAGEOPT", "TARGET_PER_DEVICE_ROOTFS"]


class Tool(Project):
    top_file = "Config.in"
    # The tool's own does not end on a tree with feeds.
    has_randconfig = False
    # Here the all* modes start from the config too, and `make defconfig` completes it.
    updates = (*Project.updates, "olddefconfig", "defconfig", "merge", *FILLS)

    def defconfigs(self) -> dict[str, bytes]:
        """OpenWrt has none. Its users start from a few lines: a target, a device or all of them, and some packages."""
        dice = random.Random(0)
        targets = (self.tree / "tmp/.config-target.in").read_text(errors="replace")
        packages = re.findall(r"config (PACKAGE_\S+)", (self.tree / "tmp/.config-package.in").read_text(errors="replace"))
        devices = re.findall(r"^config (TARGET_([a-z0-9]+)(?:_(\w+?))?_DEVICE_\S+)", targets, re.MULTILINE)
        seeds = {}
        for device, target, subtarget in {(device[1], device[2]): device for device in devices}.values():
            names = [f"TARGET_{target}"] + ([f"TARGET_{target}_{subtarget}"] if subtarget else [])
            names += [device] if dice.random() < 0.8 else ["TARGET_MULTI_PROFILE", "TARGET_ALL_PROFILES"]
            lines = [f"CONFIG_{name}=y\n" for name in names + [name for name in OPTIONS if dice.random() < 0.2]]
            lines += [f"CONFIG_{name}={dice.choice('ym')}\n" for name in dice.sample(packages, dice.choice([0, 10, 100]))]
            seeds[device] = "".join(lines).encode()
        return seeds

    def environment(self, case: Case, folder: Path) -> Environment:
        return {"TOPDIR": str(self.tree), "LC_ALL": "C"}

    def tconf_words(self, case: Case, folder: Path) -> Command:
        """Only the first case waits for make to scan every package."""
        return ["--cached-probes", *super().tconf_words(case, folder)]
