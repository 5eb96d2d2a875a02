#!/usr/bin/env python3
"""How much longer `tconf require` and `tconf check` take than olddefconfig. Fails if that is more than a second.

    requirements.py LINUX_TREE [--arch x86] [--runs 5]

Every run starts from the architecture's defconfig and runs all the compiler probes.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from kernel import Kernel, defconfig_flag, seconds, tconf_binary
from table import print_extra_seconds

MAX_EXTRA_SECONDS = 1.0
LISTS = ["docker", "kubernetes", "systemd", "ebpf", "waydroid"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tree", type=Path)
    parser.add_argument("--arch", default="x86")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_args()
    tconf = tconf_binary(args.tconf)
    with tempfile.TemporaryDirectory() as scratch:
        kernel = Kernel(args.tree.resolve(), Path(scratch))
        env = kernel.environment(args.arch)
        folder = kernel.folder("build", probes=True)
        subprocess.run([tconf, "-s", defconfig_flag(env)], cwd=folder, env=env, check=True)
        shutil.copyfile(folder / ".config", folder / "start")
        commands: dict[str, list[str | Path]] = {
            "conf --olddefconfig": [kernel.tool("conf"), "--olddefconfig", "Kconfig"],
            "tconf --olddefconfig": [tconf, "--olddefconfig"],
            "tconf check docker": [tconf, "--no-cache", "check", "docker"],
            "tconf require docker": [tconf, "require", "docker"],
            "tconf require (all five lists)": [tconf, "require", *LISTS],
        }
        times: dict[str, list[float]] = {name: [] for name in commands}
        # In turns, so that a change in the machine's load reaches all alike.
        for _ in range(args.runs):
            for name, command in commands.items():
                shutil.copyfile(folder / "start", folder / ".config")
                (folder / ".config.tconf").unlink(missing_ok=True)
                times[name].append(seconds(command, folder, env, statuses=(1,) if "check" in name else (0,)))
    return 0 if print_extra_seconds(times) <= MAX_EXTRA_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
