"""crosstool-NG. TREE is a checkout built with `--enable-local`, and TOOL is its `kconfig/conf`."""

import os
import re
import subprocess
from pathlib import Path

from project import Case, Environment, Project, run


class Tool(Project):
    top_file = "config/config.in"

    def defconfigs(self) -> dict[str, bytes]:
        return {path.parent.name: path.read_bytes() for path in self.tree.glob("samples/*/crosstool.config")}

    def environment(self, case: Case, folder: Path) -> Environment:
        script = (self.tree / "ct-ng").read_text()
        versions = dict(re.findall(r"^export (CT_VERSION|CT_CONFIG_VERSION_CURRENT):?=(.*)", script, re.MULTILINE))
        return versions | {"CT_VCHECK": "save" if case.mode in ("defconfig", "savedefconfig") else ""}

    def run_tconf(self, tconf: Path, case: Case, folder: Path) -> subprocess.CompletedProcess[bytes]:
        """As with an installed ct-ng: in a folder that holds only the config."""
        if case.config is None:
            return super().run_tconf(tconf, case, folder)
        return run([tconf, *self.tconf_words(case, folder)], folder, {"PATH": f"{self.tree}:{os.environ['PATH']}"})
