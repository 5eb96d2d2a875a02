#!/usr/bin/env python3
"""How much longer `tconf upgrade` takes than olddefconfig. Fails if that is more than a second.

    upgrade.py LINUX_TREE OLD_CONFIG [--from OLD_TREE] [--arch x86] [--runs 7]

Every run starts from OLD_CONFIG, runs all the compiler probes and writes the new config.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from kernel import Kernel, seconds, tconf_binary
from table import print_extra_seconds

MAX_EXTRA_SECONDS = 1.0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tree", type=Path)
    parser.add_argument("config", type=Path)
    parser.add_argument("--from", dest="old_tree", type=Path)
    parser.add_argument("--arch", default="x86")
    parser.add_argument("--runs", type=int, default=7)
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_args()
    tconf = tconf_binary(args.tconf)
    with tempfile.TemporaryDirectory() as scratch:
        kernel = Kernel(args.tree.resolve(), Path(scratch))
        env, folder = kernel.environment(args.arch), kernel.folder("build", probes=True)
        commands: dict[str, list[str | Path]] = {
            "conf --olddefconfig": [kernel.tool("conf"), "--olddefconfig", "Kconfig"],
            "tconf --olddefconfig": [tconf, "--olddefconfig"],
            "tconf upgrade": [tconf, "upgrade"],
        }
        if args.old_tree:
            commands["tconf upgrade --from"] = [tconf, "upgrade", "--from", args.old_tree.resolve()]
        times: dict[str, list[float]] = {name: [] for name in commands}
        # In turns, so that a change in the machine's load reaches all alike.
        for _ in range(args.runs):
            for name, command in commands.items():
                shutil.copyfile(args.config, folder / ".config")
                times[name].append(seconds(command, folder, env))
    return 0 if print_extra_seconds(times) <= MAX_EXTRA_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
