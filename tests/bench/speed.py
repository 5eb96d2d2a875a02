#!/usr/bin/env python3
"""Measures tconf side by side with a Linux tree's own conf and mconf, on the x86 defconfig.

    speed.py LINUX_TREE [--runs 5]

The tree must be clean, and what `make menuconfig` needs must be installed. Prints a Markdown table of medians.
"""

import argparse
import os
import re
import shutil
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
    percentile,
    run,
    seconds,
    tconf_binary,
)
from pty_menu import Menu

FIRST_ENTRY = b"eneralsetup"
DOWN = b"\x1bOB"
QUERIES = ["usb mass storage", "e", "wireguard", "module signature", "CONFIG_BLK_DEV_NVME", "intel sound", "qzxjv", "support for the"]
Command = list[str | Path]


def row(what: str, ours: float, theirs: float, unit: str) -> None:
    digits = 1 if ours < 100 and unit != "B" else 0
    ratio = f"{theirs / ours:.1f} times less" if ours <= theirs else f"{ours / theirs:.2f} times as much"
    print(f"| {what} | {ours:,.{digits}f} {unit} | {theirs:,.0f} {unit} | {ratio} |", flush=True)


def medians_ms(runs: int, *measures: Callable[[], float]) -> list[float]:
    """The measures take turns, so that a drift in the machine's speed touches all alike."""
    rounds = [[measure() for measure in measures] for _ in range(runs)]
    return [1000 * statistics.median(times) for times in zip(*rounds)]


def first_menu(command: Command, folder: Path, env: Environment) -> float:
    with Menu(command, folder, env) as menu:
        return menu.seconds_until(FIRST_ENTRY)


def keys(command: Command, folder: Path, env: Environment) -> dict[str, float]:
    """Toggles the first entry of the first menu, which is COMPILE_TEST, and goes down that menu."""
    with Menu(command, folder, env) as menu:
        menu.seconds_until(FIRST_ENTRY)
        menu.wait_until_idle()
        menu.press(b"\r")
        toggles = [menu.press(b" ", settle=0.15) for _ in range(20)]
        downs = [menu.press(DOWN, settle=0.02) for _ in range(60)]
        return {
            "toggle_ms": 1000 * statistics.median(response.seconds for response in toggles),
            "toggle_bytes": statistics.mean(response.size for response in toggles),
            "down_bytes": statistics.mean(response.size for response in downs),
            "megabytes": menu.peak_megabytes(),
        }


def search_keys_ms(command: Command, folder: Path, env: Environment) -> tuple[list[float], float]:
    with Menu(command, folder, env) as menu:
        menu.seconds_until(FIRST_ENTRY)
        menu.wait_until_idle()
        menu.press(b"/")
        times = []
        for query in QUERIES * 3:
            times += [1000 * menu.press(letter.encode(), settle=0.02).seconds for letter in query]
            menu.press(b"\x15")
        return times, menu.peak_megabytes()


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
    conf, mconf, env = kernel.tool("conf"), kernel.tool("mconf"), kernel.environment("x86")
    real, bare = kernel.folder("real", probes=True), kernel.folder("bare", probes=False)
    for folder in (real, bare):
        run([conf, defconfig_flag(env), "Kconfig"], folder, env).check_returncode()
    plain_env = dict(os.environ) | kernel.private_folders()
    plain: Command = [tconf, f"O={real}"]
    print(f"Linux {env['KERNELVERSION']}, {os.cpu_count()} cores\n\n| What | tconf | Peer | Ratio |\n|---|---|---|---|")

    def cold(command: Command, folder: Path, env: Environment) -> float:
        shutil.rmtree(env["XDG_CACHE_HOME"], ignore_errors=True)
        with Menu(command, folder, env) as menu:
            drawn_after = menu.seconds_until(FIRST_ENTRY)
            # The cache, which the next start needs, is written when the probes have ended.
            menu.wait_until_idle()
            return drawn_after

    peer, cold_given, warm_given, cold_plain, warm_plain = medians_ms(
        runs,
        lambda: first_menu([mconf, "Kconfig"], real, env),
        lambda: cold([tconf], real, env),
        lambda: first_menu([tconf], real, env),
        lambda: cold(plain, kernel.source, plain_env),
        lambda: first_menu(plain, kernel.source, plain_env),
    )
    row("First menu, second start, in make's environment", warm_given, peer, "ms")
    row("First menu, second start, on its own", warm_plain, peer, "ms")
    row("First menu, empty cache, in make's environment", cold_given, peer, "ms")
    row("First menu, empty cache, on its own", cold_plain, peer, "ms")
    for what, folder, flags, repeats in [("with probes", real, [], runs), ("the engine alone", bare, ["--no-cache"], 3 * runs)]:
        ours, theirs = medians_ms(
            repeats,
            partial(seconds, [tconf, "--olddefconfig", *flags], folder, env),
            partial(seconds, [conf, "--olddefconfig", "Kconfig"], folder, env),
        )
        row(f"`--olddefconfig`, {what}", ours, theirs, "ms")

    def forget_edits_then(command: Command) -> dict[str, float]:
        figures = keys(command, real, env)
        shutil.rmtree(env["XDG_STATE_HOME"], ignore_errors=True)
        return figures

    menus: list[Command] = [[mconf, "Kconfig"], [tconf], [tconf, "--no-details"]]
    peers, full, lean = map(forget_edits_then, menus)
    search_times, search_megabytes = search_keys_ms([tconf], real, env)
    row("Toggling COMPILE_TEST, key to last byte", full["toggle_ms"], peers["toggle_ms"], "ms")
    row("Bytes for that toggle, `--no-details`", lean["toggle_bytes"], peers["toggle_bytes"], "B")
    row("Bytes for Down, `--no-details`", lean["down_bytes"], peers["down_bytes"], "B")
    row("Bytes for Down, with the pane", full["down_bytes"], peers["down_bytes"], "B")
    row("Peak memory, second start", full["megabytes"], peers["megabytes"], "MB")
    row("Peak memory, after a search that builds the driver index", search_megabytes, peers["megabytes"], "MB")
    shutil.rmtree(env["XDG_CACHE_HOME"], ignore_errors=True)
    row("Peak memory, empty cache", forget_edits_then([tconf])["megabytes"], peers["megabytes"], "MB")
    row("A search key at the 99th percentile, against one frame", percentile(search_times, 99), 16, "ms")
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
