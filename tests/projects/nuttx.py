"""NuttX. TREE is a configured checkout beside `apps`. TOOL is a Python with Kconfiglib, or `kconfig-conf`."""

import os
import subprocess
from pathlib import Path

from python_tool import PythonProject

from project import FILLS, Case, Command, Environment, Project, run


class Tool(PythonProject):
    fills = FILLS
    merges_by_appending = True

    def build_environment(self) -> Environment:
        return {"APPSDIR": "../apps", "APPSBINDIR": "../apps", "BINDIR": str(self.tree), "EXTERNALDIR": "dummy"}

    def environment(self, case: Case, folder: Path) -> Environment:
        return self.build_environment()

    def defconfigs(self) -> dict[str, bytes]:
        paths = (self.tree / "boards").glob("*/*/*/configs/*/defconfig")
        texts = {f"{path.parents[2].name}:{path.parent.name}": path.read_bytes() for path in paths}
        return {name: text for name, text in texts.items() if b"#include" not in text}

    def is_editable(self, line: bytes) -> bool:
        """That line tells make where the other half of the tree is."""
        return not line.startswith(b"CONFIG_APPS_DIR=")

    def arguments(self, case: Case, folder: Path) -> Command:
        return ["-m", case.mode] if case.mode in FILLS else super().arguments(case, folder)

    def run_reference(self, case: Case, folder: Path) -> subprocess.CompletedProcess[bytes]:
        if self.tool.name.startswith("python"):
            return super().run_reference(case, folder)
        return Project.run_reference(self, case, folder)

    def run_tconf(self, tconf: Path, case: Case, folder: Path) -> subprocess.CompletedProcess[bytes]:
        """As NuttX's Makefile does, tconf goes by the tool that is on PATH."""
        command: Command = [tconf, "--config", folder / self.config_name, *self.tconf_words(case, folder)]
        # With the build's variables, tconf writes what the tool does, and leaves the rest of `make savedefconfig` to make.
        env = self.build_environment() if case.mode == "savedefconfig" else {}
        return run(command, self.tree, env | {"PATH": f"{self.tool.parent}:{os.defpath}"})
