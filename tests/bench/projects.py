#!/usr/bin/env python3
"""Times the first menu and a toggle in a configured project, against that project's own menu. Nothing is saved.

    projects.py PROJECT FOLDER [--tconf PATH] [--runs N]

Both programs start as a user starts them, in FOLDER, with everything built and every cache warm.
Exits 1 if tconf misses a target.
"""

import argparse
import os
import signal
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from kernel import tconf_binary
from pty_menu import Menu

SOONER_BY = 10
TOGGLE_SECONDS = 0.010


@dataclass(frozen=True)
class Project:
    own_command: list[str]
    first_menu: bytes
    """Letters, without blanks, that the first menu draws."""
    symbol: bytes
    """A visible bool on which much depends."""
    own_search: tuple[bytes, ...] = (b"/", b"^%s$\r", b"1")
    """The keys that go to a symbol in the project's menu. `%s` is its name.
    Empty for a menu that never stops drawing, whose toggle cannot be timed."""


KCONFIGLIB_SEARCH = (b"/", b"^%s$", b"\r")

PROJECTS = {
    "openwrt": Project(["make", "menuconfig", "TCONF="], b"TargetSystem", b"ALL"),
    # Without UPDATED_SUBMODULES its Makefile downloads the git submodules.
    "coreboot": Project(["make", "menuconfig", "TCONF=", "UPDATED_SUBMODULES=1"], b"Generalsetup", b"VBOOT"),
    "crosstool-ng": Project(["./ct-ng", "menuconfig"], b"Targetoptions", b"EXPERIMENTAL"),
    # These need their usual environment, NuttX with Kconfiglib on PATH. `TCONF=` bypasses a hook.
    "esp-idf": Project(["env", "TCONF=", "idf.py", "menuconfig"], b"Compileroptions", b"BT_ENABLED", own_search=()),
    "zephyr": Project(["env", "TCONF=", "west", "build", "-t", "menuconfig"], b"GeneralKernel", b"NETWORKING", KCONFIGLIB_SEARCH),
    "nuttx": Project(["make", "-f", "Makefile", "menuconfig"], b"BuildSetup", b"NET", KCONFIGLIB_SEARCH),
}


def measure(project: Project, command: list[str | Path], search: tuple[bytes, ...], folder: Path, scratch: str) -> tuple[float, float]:
    """Seconds until the first menu, and the median of ten toggles."""
    private = {f"XDG_{kind}_HOME": f"{scratch}/{kind}" for kind in ("CACHE", "CONFIG")}
    with tempfile.TemporaryDirectory() as state, Menu(command, folder, dict(os.environ) | private | {"XDG_STATE_HOME": state}) as menu:
        try:
            first_menu = menu.seconds_until(project.first_menu)
            if not search:
                return first_menu, float("nan")
            while menu.read(3):
                pass
            # tconf checks its cache behind the first menu, and in OpenWrt that takes longer than the toggles.
            if isinstance(command[0], Path):
                menu.wait_until_idle()
            for keys in search:
                menu.press(keys.replace(b"%s", project.symbol), settle=1)
            toggles = []
            for _ in range(10):
                toggles.append(menu.press(b" ", settle=0.5))
                if toggles[-1].size == 0:
                    raise RuntimeError(f"{command} drew nothing for a toggle of {project.symbol!r}")
            return first_menu, statistics.median(toggle.seconds for toggle in toggles)
        finally:
            # make does not pass a signal on to the menu that it has started.
            os.killpg(menu.process.pid, signal.SIGKILL)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("project", choices=PROJECTS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tconf", type=Path, help="instead of a release build")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    project, tconf = PROJECTS[args.project], tconf_binary(args.tconf)
    programs: dict[str, tuple[list[str | Path], tuple[bytes, ...]]] = {
        "own": ([*project.own_command], project.own_search),
        "tconf": ([tconf], (b"/", b"%s", b"\r")),
    }
    medians = {}
    with tempfile.TemporaryDirectory() as scratch:
        for name, (command, search) in programs.items():
            _warming, *runs = [measure(project, command, search, args.folder, scratch) for _ in range(args.runs + 1)]
            medians[name] = [statistics.median(column) for column in zip(*runs)]
            print(f"{name:6} first menu {medians[name][0] * 1000:7.0f} ms   toggle {medians[name][1] * 1000:7.1f} ms", flush=True)
    ratio = medians["own"][0] / medians["tconf"][0]
    print(f"first menu {ratio:.1f} times sooner (target {SOONER_BY}); toggle target {TOGGLE_SECONDS * 1000:.0f} ms")
    return 0 if ratio >= SOONER_BY and medians["tconf"][1] < TOGGLE_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
