#!/usr/bin/env python3
"""Measures `--olddefconfig` side by side with a Linux tree's own conf, on the x86 defconfig.

    speed.py LINUX_TREE [--runs 5]

The tree must be clean, and GNU time and what `make defconfig` needs must be installed. Prints a Markdown table of medians.
"""

import argparse
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from kernel import (
    Environment,
    Kernel,
    defconfig_flag,
    run,
    seconds,
    tconf_binary,
)
from table import print_heading, row

Command = list[str | Path]


def medians_ms(runs: int, *measures: Callable[[], float]) -> list[float]:
    """The measures take turns, so that a drift in the machine's speed touches all alike."""
    rounds = [[measure() for measure in measures] for _ in range(runs)]
    return [1000 * statistics.median(times) for times in zip(*rounds)]


def multiply_tree(kernel: Kernel, bare: Path, folder: Path, copies: int) -> None:
    """Fills `folder` with copies of the tree's Kconfig files, each with symbols of its own."""
    listed = re.findall(r"^\t(\S+) \\$", (bare / "include/config/auto.conf.cmd").read_text(), re.MULTILINE)
    texts = {name: next(root / name for root in (bare, kernel.source) if (root / name).exists()).read_text() for name in listed}
    symbols = {name for text in texts.values() for name in re.findall(r"^\s*(?:menu)?config ([A-Z0-9]\w*)\s*$", text, re.MULTILINE)}

    def renamed(copy: int, word: re.Match[str]) -> str:
        return f"{word[0]}_{copy}" if word[0] in symbols else word[0]

    for copy in range(copies):
        for name, text in texts.items():
            text = re.sub(r"(?<![\w(])\w+|(?<!\$\()(?<=\()\w+", partial(renamed, copy), text)
            text = re.sub(r'^(\s*source\s+")', rf"\g<1>{copy}/", text, flags=re.MULTILINE)
            text = re.sub(r"^mainmenu .*" + (r"|^\tmodules$" if copy else ""), "", text, flags=re.MULTILINE)
            (folder / str(copy) / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / str(copy) / name).write_text(text)
    (folder / "Kconfig").write_text("".join(f'source "{copy}/Kconfig"\n' for copy in range(copies)))


def time_and_memory(command: Command, folder: Path, env: Environment) -> tuple[float, float]:
    started = time.perf_counter()
    done = subprocess.run(["time", "-f", "%M", *command], cwd=folder, env=env, capture_output=True, text=True, check=True)
    return 1000 * (time.perf_counter() - started), int(done.stderr.split()[-1]) / 1024


def scaling(kernel: Kernel, tconf: Path, bare: Path, env: Environment, runs: int) -> None:
    figures = []
    for copies in (10, 1):
        folder = kernel.scratch / f"times{copies}"
        multiply_tree(kernel, bare, folder, copies)
        samples = [time_and_memory([tconf, "--olddefconfig", "--no-cache"], folder, env | {"srctree": "."}) for _ in range(runs + 1)]
        figures.append([statistics.median(column) for column in zip(*samples[1:])])
    row("Ten copies of the tree against one: time", figures[0][0], figures[1][0], "ms")
    row("Ten copies of the tree against one: memory", figures[0][1], figures[1][1], "MB")


def measure(kernel: Kernel, tconf: Path, runs: int) -> None:
    conf = kernel.tool("conf")
    env = kernel.environment("x86")
    real, bare = kernel.folder("real", probes=True), kernel.folder("bare", probes=False)
    for folder in (real, bare):
        run([conf, defconfig_flag(env), "Kconfig"], folder, env).check_returncode()
    print_heading(env["KERNELVERSION"], "Baseline")
    for what, folder, flags, repeats in [("with probes", real, [], runs), ("the engine alone", bare, ["--no-cache"], 3 * runs)]:
        ours, theirs = medians_ms(
            repeats,
            partial(seconds, [tconf, "--olddefconfig", *flags], folder, env),
            partial(seconds, [conf, "--olddefconfig", "Kconfig"], folder, env),
        )
        row(f"`--olddefconfig`, {what}", ours, theirs, "ms")
    scaling(kernel, tconf, bare, env, runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tree", type=Path)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(Kernel(args.tree.resolve(), Path(scratch)), tconf_binary(args.tconf), args.runs)


if __name__ == "__main__":
    main()
