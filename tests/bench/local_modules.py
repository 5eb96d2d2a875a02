#!/usr/bin/env python3
"""`tconf localmodconfig` against make's, from a distribution's config and random lists of its modules.

    local_modules.py LINUX_TREE CONFIG [--modules 120] [--seeds 1 2 3] [--target localyesconfig]

Which option builds a module is read here from the Makefile line that names it, without tconf's index.
It fails if tconf loses a listed module, keeps over 5% more modules than make, or writes what conf would change.
"""

import argparse
import os
import random
import re
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from kernel import Kernel, run, tconf_binary, values


def builders(source: Path, config: dict[str, str]) -> dict[str, set[str]]:
    """The modules of a config, each with the options that build it."""
    found: dict[str, set[str]] = defaultdict(set)
    for folder in ("block", "crypto", "drivers", "fs", "kernel", "lib", "net", "sound"):
        for makefile in sorted([*(source / folder).rglob("Makefile"), *(source / folder).rglob("Kbuild")]):
            text = makefile.read_text(errors="replace").replace("\\\n", " ")
            for symbol, objects in re.findall(r"^obj-\$\(CONFIG_(\w+)\)\s*[:+]?=([^#\n]*)", text, re.MULTILINE):
                for name in re.findall(r"([\w-]+)\.o\b", objects) if config.get(symbol) == "m" else []:
                    found[name.replace("-", "_")].add(symbol)
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tree", type=Path)
    parser.add_argument("config", type=Path)
    parser.add_argument("--modules", type=int, default=120)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--target", choices=["localmodconfig", "localyesconfig"], default="localmodconfig")
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_args()
    tconf, passed = tconf_binary(args.tconf), True
    print("| Seed | Lost by make | Lost by tconf | Modules: make | tconf | Built in: make | tconf | Kept by conf |")
    print("|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        kernel = Kernel(args.tree.resolve(), Path(scratch))
        conf, env, folder = kernel.tool("conf"), kernel.environment("x86"), Path(scratch) / "tools"
        config, listing = folder / ".config", folder / "lsmod"
        config.write_bytes(args.config.read_bytes())
        run([conf, "--olddefconfig", "Kconfig"], folder, env).check_returncode()
        start, modules = config.read_text(), builders(kernel.source, values(config))
        for seed in args.seeds:
            listed = random.Random(seed).sample(sorted(modules), args.modules)
            listing.write_text("Module Size Used by\n" + "".join(f"{name} 16384 0\n" for name in listed))
            results = []
            for program in ("make", tconf):
                config.write_text(start)
                words = ["-C", str(kernel.source), f"O={folder}", args.target, f"LSMOD={listing}"]
                run([program, *words], folder, dict(os.environ) | kernel.private_folders()).check_returncode()
                if config.read_text() == start:
                    sys.exit(f"{program} changed nothing")
                results.append(values(config))
            written = config.read_text()
            run([conf, "--olddefconfig", "Kconfig"], folder, env).check_returncode()
            is_kept = config.read_text() == written
            lost = [[name for name in listed if not modules[name] & result.keys()] for result in results]
            as_m, as_y = ([list(result.values()).count(value) for result in results] for value in "my")
            cells = [seed, *(" ".join(names) or "none" for names in lost), *as_m, *as_y, "yes" if is_kept else "no"]
            print("| " + " | ".join(map(str, cells)) + " |", flush=True)
            passed &= is_kept and not lost[1] and as_m[1] <= 1.05 * as_m[0]
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
