#!/usr/bin/env python3
"""Measures tconf's menu side by side with a Linux tree's own mconf, through a pseudo-terminal.

    menu.py LINUX_TREE [--runs 5] [--tconf PATH]

Both open the x86 defconfig. They take turns, so that a drift in the machine's speed affects both alike. The tree must
be clean, and what `make menuconfig` needs must be installed. Prints a Markdown table of medians.
"""

import argparse
import os
import shutil
import statistics
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from kernel import Environment, Kernel, defconfig_flag, percentile, run, tconf_binary
from pty_menu import Menu
from table import Unit, print_heading, row

FIRST_ENTRY = b"eneralsetup"
ENTER = b"\r"
DOWN = b"\x1bOB"
CLEAR_LINE = b"\x15"
FRAME_MS = 16
UP = b"\x1bOA"
QUERIES = ["usb mass storage", "e", "wireguard", "module signature", "CONFIG_BLK_DEV_NVME", "intel sound", "qzxjv", "support for the",
           "encrypt the disk of my laptop", "^USB.*HID$", "kernel/sched/core.c:250", "=n"]


@dataclass(frozen=True)
class Program:
    command: list[str | Path]
    folder: Path
    env: Environment
    clears_cache: bool = False

    def start(self) -> Menu:
        # Otherwise tconf would offer to recover the edits of the run before.
        shutil.rmtree(self.env["XDG_STATE_HOME"], ignore_errors=True)
        if self.clears_cache:
            shutil.rmtree(self.env["XDG_CACHE_HOME"], ignore_errors=True)
        return Menu(self.command, self.folder, self.env)


@dataclass(frozen=True)
class Sample:
    first_menu_ms: float
    toggle_ms: float
    toggle_bytes: float
    down_ms: float
    down_bytes: float
    held_bytes: float
    megabytes: float


def sample(program: Program) -> Sample:
    """Opens the first menu, toggles its first entry, which is COMPILE_TEST, and goes down that menu."""
    with program.start() as menu:
        first_menu = menu.seconds_until(FIRST_ENTRY)
        # The cache, which the next start needs, is written when the probes have ended.
        menu.wait_until_idle()
        menu.press(ENTER)
        toggles = [menu.press(b" ", settle=0.15) for _ in range(10)]
        # A key that follows sooner would count as held, and the pane would be left out.
        downs = [menu.press(DOWN, settle=0.1) for _ in range(60)]
        held = menu.hold(UP, 40)
        return Sample(
            first_menu_ms=1000 * first_menu,
            toggle_ms=1000 * statistics.median(response.seconds for response in toggles),
            toggle_bytes=statistics.mean(response.size for response in toggles),
            down_ms=1000 * statistics.median(response.seconds for response in downs),
            down_bytes=statistics.mean(response.size for response in downs),
            held_bytes=held,
            megabytes=menu.peak_megabytes(),
        )


def search(program: Program) -> tuple[list[float], float]:
    """The milliseconds that each typed letter takes while the driver index is built, and the peak memory."""
    with program.start() as menu:
        menu.seconds_until(FIRST_ENTRY)
        menu.wait_until_idle()
        menu.press(b"/")
        times = []
        for query in QUERIES * 3:
            # A frame is sent in one write. A later one only shows the progress of the index, and is no answer to the key.
            times += [1000 * menu.press(letter.encode(), settle=0.02).seconds_to_first_byte for letter in query]
            menu.press(CLEAR_LINE)
        return times, menu.peak_megabytes()


def measure(kernel: Kernel, tconf: Path, runs: int) -> None:
    conf = kernel.tool("conf")
    mconf = kernel.tool("mconf")
    env = kernel.environment("x86")
    build = kernel.folder("build", probes=True)
    run([conf, defconfig_flag(env), "Kconfig"], build, env).check_returncode()
    shell_env = dict(os.environ) | kernel.private_folders()
    # The order matters: each cold start fills the cache for the starts after it.
    programs = {
        "mconf": Program([mconf, "Kconfig"], build, env),
        "cold from a shell": Program([tconf, f"O={build}"], kernel.source, shell_env, clears_cache=True),
        "cached from a shell": Program([tconf, f"O={build}"], kernel.source, shell_env),
        "cold": Program([tconf], build, env, clears_cache=True),
        "cached": Program([tconf], build, env),
        "no details": Program([tconf, "--no-details"], build, env),
    }
    samples: dict[str, list[Sample]] = defaultdict(list)
    for _ in range(runs):
        for name, program in programs.items():
            samples[name].append(sample(program))

    def median(name: str, figure: str) -> float:
        return statistics.median(float(getattr(one, figure)) for one in samples[name])

    rows: list[tuple[str, str, str, Unit]] = [
        ("First menu, empty cache", "cold", "first_menu_ms", "ms"),
        ("First menu, cached", "cached", "first_menu_ms", "ms"),
        ("First menu from a shell, empty cache", "cold from a shell", "first_menu_ms", "ms"),
        ("First menu from a shell, cached", "cached from a shell", "first_menu_ms", "ms"),
        ("Toggling `COMPILE_TEST`, key to last byte", "cached", "toggle_ms", "ms"),
        ("Down, key to last byte", "cached", "down_ms", "ms"),
        ("Bytes drawn for the toggle", "cached", "toggle_bytes", "B"),
        ("Bytes drawn for Down", "cached", "down_bytes", "B"),
        ("Bytes drawn for Down, with `--no-details`", "no details", "down_bytes", "B"),
        ("Bytes drawn for each repeat of a held Up", "cached", "held_bytes", "B"),
        ("Peak memory, cached", "cached", "megabytes", "MB"),
        ("Peak memory, empty cache", "cold", "megabytes", "MB"),
    ]
    print_heading(env["KERNELVERSION"], "mconf")
    for what, name, figure, unit in rows:
        row(what, median(name, figure), median("mconf", figure), unit)
    times, megabytes = search(programs["cached"])
    row("Peak memory, after building the driver index", megabytes, median("mconf", "megabytes"), "MB")
    print(f"\nA key in the search field takes {percentile(times, 99):.0f} ms at the 99th percentile. A frame is {FRAME_MS} ms.")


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
