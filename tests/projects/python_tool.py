"""What the projects whose tool is Kconfiglib, or a fork of it, have in common."""

import json
import os
import shlex
import subprocess
from functools import cached_property
from pathlib import Path

from project import FILLS, Case, Command, Environment, Project

# What Kconfiglib's own menu and scripts do with a config file.
LIBRARY_CALLS = """
import sys, kconfiglib
mode, config, other = sys.argv[1:]
tree = kconfiglib.Kconfig()
tree.load_config(other if mode == "defconfig" else config)
if mode == "merge":
    tree.load_config(other, replace=False)
tree.write_min_config(other) if mode == "savedefconfig" else tree.write_config(config)
"""


def target_words(build: Path, target: str) -> list[str]:
    """The command of a CMake target, as Ninja itself reports it."""
    commands = subprocess.run(["ninja", "-C", build, "-t", "commands", target], capture_output=True, text=True, check=True)
    return shlex.split(commands.stdout.splitlines()[-1])


def assignments(words: list[str]) -> Environment:
    pairs = (word.partition("=") for word in words)
    return {name: value for name, equals, value in pairs if equals and name.isidentifier()}


class PythonProject(Project):
    """TOOL is the Python that the project's build uses."""

    fills = FILLS[:0]  # None: these tools have no all* modes.
    has_randconfig = False
    merges_by_appending = False
    library = "kconfiglib"

    def build_environment(self) -> Environment:
        """The variables with which the tree is parsed."""
        raise NotImplementedError

    def arguments(self, case: Case, folder: Path) -> Command:
        """For Python."""
        other = folder / ("minimal" if case.mode == "savedefconfig" else "input")
        return ["-c", LIBRARY_CALLS, case.mode, folder / self.config_name, other]

    @cached_property
    def server(self) -> subprocess.Popen[str]:
        command: Command = [self.tool, Path(__file__).with_name("python_tool_server.py"), self.library, self.top_file]
        env = {"PATH": os.environ["PATH"], "PYTHONDONTWRITEBYTECODE": "1"} | self.build_environment()
        pipe = subprocess.PIPE
        return subprocess.Popen(command, cwd=self.tree, env=env, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True)

    def run_reference(self, case: Case, folder: Path) -> subprocess.CompletedProcess[bytes]:
        argv = [str(word) for word in self.arguments(case, folder)]
        assert self.server.stdin and self.server.stdout
        print(json.dumps({"argv": argv, "env": {"KCONFIG_CONFIG": str(folder / self.config_name)}}), file=self.server.stdin, flush=True)
        if not (status := self.server.stdout.readline()):
            raise RuntimeError(f"{self.library} could not parse {self.top_file} under {self.tool}")
        return subprocess.CompletedProcess(argv, int(status))
