#!/usr/bin/env python3
"""What the driver index costs: the time and memory to build it, its size on disk, and what it adds to a search.

    drivers.py LINUX_TREE [--runs 30]

A search for an option's exact name does not use the index, and is the baseline. The peer for the build is one
`grep -r` for the tables, which is how people look without an index. The tree is in the page cache.
It fails if the build takes over 5 s, or if a search that is answered takes over 30 ms more than the baseline.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from kernel import Environment, Kernel, defconfig_flag, run, tconf_binary

BASELINE = "USB_STORAGE"
ANSWERED = [
    "8086:1533",
    "ti,omap4-i2c",
    "iwlmvm",
    "i801_smbus",
    "drivers/nvme/host/pci.c",
    "kernel/sched/core.c:9000",
    "undefined symbol: devm_mfd_add_devices",
    "wireless",
]
# With no answer, every source file is checked for a change that could hold one.
UNANSWERED = "fffe:1234"


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def cost(command: list[str | Path], folder: Path, env: Environment) -> Cost:
    """GNU time measures the memory: a child of Python would start with Python's own peak."""
    started = time.perf_counter()
    done = run(["time", "--quiet", "--format=%M", *command], folder, env)
    if done.returncode > 1:
        raise subprocess.CalledProcessError(done.returncode, command, done.stdout, done.stderr)
    return Cost(time.perf_counter() - started, int(done.stderr.split()[-1]) / 1024)


def median(costs: list[Cost]) -> Cost:
    return Cost(statistics.median(it.seconds for it in costs), statistics.median(it.megabytes for it in costs))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tree", type=Path)
    parser.add_argument("--runs", type=int, default=30, help="of each search; a tenth as many builds")
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_args()
    tconf = tconf_binary(args.tconf)
    with tempfile.TemporaryDirectory() as scratch:
        kernel = Kernel(args.tree.resolve(), Path(scratch))
        env, folder = kernel.environment("x86"), kernel.folder("x86", probes=True)
        cache = Path(env["XDG_CACHE_HOME"]) / "tconf/drivers"
        run([tconf, defconfig_flag(env), "Kconfig"], folder, env).check_returncode()

        def search(query: str) -> Cost:
            return cost([tconf, "search", query], folder, env)

        def build() -> Cost:
            shutil.rmtree(cache, ignore_errors=True)
            return search(ANSWERED[0])

        grep: list[str | Path] = ["grep", "-rl", "--include=*.[ch]", "MODULE_DEVICE_TABLE", kernel.source]
        cost(grep, folder, env)
        search(BASELINE)
        pairs = [(cost(grep, folder, env), build()) for _ in range(max(1, args.runs // 10))]
        grepped, built = (median(list(costs)) for costs in zip(*pairs))
        size = sum(file.stat().st_size for file in cache.iterdir()) / 2**20
        # In turns, so that a drift in the machine's speed reaches every query alike.
        queries = [BASELINE, *ANSWERED, UNANSWERED]
        rounds = [[search(query) for query in queries] for _ in range(args.runs)]
        costs = {query: median(list(column)) for query, column in zip(queries, zip(*rounds))}

    base = costs.pop(BASELINE)
    print(f"Build: {built.seconds:.2f} s, {built.seconds / grepped.seconds:.1f} times grep's {grepped.seconds:.2f} s")
    print(f"Peak memory while building: {built.megabytes:.0f} MB. On disk: {size:.1f} MB")
    print(f"Baseline, `search {BASELINE}`: {1000 * base.seconds:.0f} ms, {base.megabytes:.0f} MB\n")
    print("| Query | Added time | To the baseline | Added memory |\n|---|---|---|---|")
    for query, it in costs.items():
        added = f"{1000 * (it.seconds - base.seconds):.0f} ms"
        print(f"| `{query}` | {added} | {it.seconds / base.seconds:.2f} | {it.megabytes - base.megabytes:.1f} MB |")
    is_quick = built.seconds <= 5 and all(costs[query].seconds - base.seconds <= 0.030 for query in ANSWERED)
    return 0 if is_quick else 1


if __name__ == "__main__":
    sys.exit(main())
