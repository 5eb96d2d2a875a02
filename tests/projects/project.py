"""What `compare.py` must know of a project. Each project is one module here, with a subclass called `Tool`."""

import os
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Environment = dict[str, str]
Command = list[str | Path]

# Seconds. Some tools ask the same question for ever once their input has ended.
PATIENCE = 120
# Modes that start from the config file. `merge` also reads `input`, as does `defconfig`.
UPDATES = ("olddefconfig", "savedefconfig", "syncconfig", "merge")
FILLS: tuple[str, ...] = ("alldefconfig", "allnoconfig", "allyesconfig", "allmodconfig")


@dataclass(frozen=True)
class Case:
    """One run, in a fresh folder that holds the config file and a file called `input`, where they are given."""

    name: str
    mode: str
    config: bytes | None = None
    input: bytes | None = None


def run(command: Command, folder: Path, env: Environment) -> subprocess.CompletedProcess[bytes]:
    base = {name: value for name, value in os.environ.items() if name in ("PATH", "HOME") or name.startswith("XDG_")}
    try:
        return subprocess.run(command, cwd=folder, env=base | env, stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE, check=False)
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 2, b"", b"it did not end")


def flag(case: Case, folder: Path) -> str:
    """The option of the kernel's `conf` for the case."""
    files = {"defconfig": "input", "savedefconfig": "minimal"}
    return f"--{case.mode}={folder / files[case.mode]}" if case.mode in files else f"--{case.mode}"


class Project:
    """The defaults suit a fork of the kernel's `conf`. Override `run_reference` for any other tool."""

    top_file = "Kconfig"
    config_name = ".config"
    fills: Sequence[str] = FILLS
    updates: Sequence[str] = ("olddefconfig", "savedefconfig", "merge")
    has_randconfig = True
    merges_by_appending = True

    def __init__(self, tree: Path, tool: Path) -> None:
        self.tree, self.tool = tree, tool

    def defconfigs(self) -> dict[str, bytes]:
        """The project's own starting points, by name."""
        raise NotImplementedError

    def environment(self, case: Case, folder: Path) -> Environment:
        """What the project's build gives to its tool. tconf must find that out for itself."""
        return {}

    def is_editable(self, line: bytes) -> bool:
        """Whether random edits may change or drop this line of a config."""
        return True

    def results(self, case: Case) -> list[str]:
        """The files to compare, in the case's folder."""
        return ["minimal" if case.mode == "savedefconfig" else self.config_name]

    def run_reference(self, case: Case, folder: Path) -> subprocess.CompletedProcess[bytes]:
        env = {"KCONFIG_CONFIG": str(folder / self.config_name)} | self.environment(case, folder)
        if case.mode == "randconfig":
            env["KCONFIG_SEED"] = case.name
        return run([self.tool, flag(case, folder), self.top_file], self.tree, env)

    def run_tconf(self, tconf: Path, case: Case, folder: Path) -> subprocess.CompletedProcess[bytes]:
        return run([tconf, "--config", folder / self.config_name, *self.tconf_words(case, folder)], self.tree, {})

    def tconf_words(self, case: Case, folder: Path) -> Command:
        return ["merge", folder / "input"] if case.mode == "merge" else [flag(case, folder)]
