#!/usr/bin/env python3
"""Compares tconf with a reference tool on seeded random trees, in every mode that the tool has.

    compare.py TCONF DIALECT [CONF] [--trees N] [--seed N]

CONF is the `conf` program of that dialect. For the kconfiglib dialect, the module must be importable instead.
A tree that differs is cut down to what it takes to differ, and printed.
"""

import argparse
import contextlib
import importlib
import io
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from generate import Generator, Language

SHARED_MODES = ["olddefconfig", "defconfig", "savedefconfig", "alldefconfig", "allnoconfig", "allyesconfig", "allmodconfig"]
# The generator makes no tree that gets these warnings, and shrinking must not either.
MALFORMED = [b"defined without a type", b"must have a prompt", b"recursive dependency", b"redefin"]
# Stands for the output of a tool that died of a signal or never ended. The reference tools do both.
CRASHED = b"(crashed)\n"
# The Linux release whose language each of these accepts.
FORKS = {"buildroot": (4, 17), "u-boot": (4, 20), "kconfiglib": (5, 0)}
# The other modes, each with the first Linux release that it is compared in.
LATER_MODES = {"listnewconfig": (3, 0), "oldconfig": (3, 0), "yes2modconfig": (5, 6), "mod2yesconfig": (5, 6), "mod2noconfig": (5, 17)}


@dataclass(frozen=True)
class Case:
    kconfig: str
    config: str
    mode: str


@dataclass(frozen=True)
class Setup:
    tconf: Path
    dialect: str
    conf: Path | None

    def version(self) -> tuple[int, ...]:
        return FORKS.get(self.dialect) or tuple(map(int, self.dialect.removeprefix("linux-").split(".")))

    def language(self) -> Language:
        version = self.version()
        return Language(
            modules_line="modules" if version >= (5, 13) else "option modules",
            loose_choices=version < (6, 11),
            classic_spellings=version < (4, 16),
            imply=version >= (4, 10),
            transitional=version >= (6, 18),
            conditional_depends=version >= (7, 0),
            shared_members=self.dialect == "kconfiglib",
        )

    def modes(self) -> list[str]:
        return SHARED_MODES + [mode for mode, since in LATER_MODES.items() if self.conf and self.version() >= since]


def run_program(command: list[str], folder: Path, mode: str) -> bytes | None:
    flag = {"defconfig": "--defconfig=input", "savedefconfig": "--savedefconfig=minimal"}.get(mode, f"--{mode}")
    # With this file in place, conf does not spend time on generating the others.
    env = {"KCONFIG_AUTOCONFIG": "input", "CONFIG_": "CONFIG_"}
    try:
        done = subprocess.run([*command, flag, "Kconfig"], cwd=folder, env=env, stdin=subprocess.DEVNULL, capture_output=True, timeout=3, check=False)
    except subprocess.TimeoutExpired:
        return CRASHED
    if done.returncode < 0:
        return CRASHED
    return done.stdout if done.returncode == 0 and not any(sign in done.stderr for sign in MALFORMED) else None


def run_kconfiglib(folder: Path, mode: str) -> bytes | None:
    """The library's own front ends, in this process."""
    arguments = {"defconfig": ["input"], "savedefconfig": ["--out", "minimal"]}.get(mode, [])
    sys.argv = [mode, *arguments]
    try:
        with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            importlib.import_module(mode).main()
    except SystemExit:
        return None
    except (AttributeError, RecursionError):
        # Cutting a tree down can leave it malformed in ways that the library does not expect.
        return CRASHED
    return b""


def outcome(run: Callable[[Path, str], bytes | None], case: Case) -> bytes | None:
    """What the mode produces, or None if the tool fails."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in [("Kconfig", case.kconfig), ("input", case.config), (".config", case.config)]:
            (folder / file).write_text(text)
        printed = run(folder, case.mode)
        if printed in (None, CRASHED) or case.mode == "listnewconfig":
            return printed
        return (folder / ("minimal" if case.mode == "savedefconfig" else ".config")).read_bytes()


def outcomes(setup: Setup, case: Case) -> tuple[bytes | None, bytes | None]:
    reference = partial(run_program, [str(setup.conf)]) if setup.conf else run_kconfiglib
    return outcome(reference, case), outcome(partial(run_program, [str(setup.tconf), "--dialect", setup.dialect]), case)


def shrink(setup: Setup, case: Case) -> Case:
    """Drops runs of lines for as long as both tools succeed and still differ."""

    def still_differs(smaller: Case) -> bool:
        theirs, ours = outcomes(setup, smaller)
        return theirs not in (None, CRASHED) and ours is not None and theirs != ours

    for part in ("kconfig", "config", "kconfig"):
        for length in (16, 8, 5, 4, 3, 2, 1):
            lines = getattr(case, part).splitlines(keepends=True)
            for start in reversed(range(len(lines))):
                smaller = replace(case, **{part: "".join(lines[:start] + lines[start + length :])})
                if start < len(lines) and still_differs(smaller):
                    case, lines = smaller, lines[:start] + lines[start + length :]
    return case


def check_tree(setup: Setup, seed: int) -> tuple[int, Case | None]:
    """How many modes the reference succeeded in, and the first case that differs."""
    generator = Generator(random.Random(seed), setup.language())
    kconfig, compared = generator.tree(), 0
    for mode in setup.modes():
        case = Case(kconfig, generator.dot_config(), mode)
        theirs, ours = outcomes(setup, case)
        if theirs != ours and theirs != CRASHED:
            return compared, case
        compared += theirs not in (None, CRASHED)
    return compared, None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tconf", type=Path)
    parser.add_argument("dialect")
    parser.add_argument("conf", type=Path, nargs="?")
    parser.add_argument("--trees", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=0, help="of the first tree")
    parser.add_argument("--show", type=int, default=3, help="how many differences to print")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()
    setup = Setup(args.tconf.resolve(), args.dialect, args.conf and args.conf.resolve())
    seeds = range(args.seed, args.seed + args.trees)
    with ProcessPoolExecutor(args.jobs) as pool:
        results = list(pool.map(partial(check_tree, setup), seeds, chunksize=10))
    failures = [(seed, case) for seed, (_, case) in zip(seeds, results) if case]
    for seed, case in failures[: args.show]:
        case = shrink(setup, case)
        theirs, ours = ("(failed)\n" if text is None else text.decode() for text in outcomes(setup, case))
        print(f"=== seed {seed}, {case.mode}\n{case.kconfig}--- input\n{case.config}--- reference\n{theirs}--- tconf\n{ours}")
    compared = sum(count for count, _ in results)
    print(f"{args.dialect}: {compared} runs compared; differing: {[f'{seed} {case.mode}' for seed, case in failures[:20]]}")
    print(f"{args.trees - len(failures)} passed, {len(failures)} failed")
    return 1 if failures or not compared else 0


if __name__ == "__main__":
    sys.exit(main())
