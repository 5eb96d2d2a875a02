"""coreboot. TOOL is `build/util/kconfig/conf`, which `make UPDATED_SUBMODULES=1 olddefconfig` builds."""

import re
import subprocess
from pathlib import Path

from project import UPDATES, Case, Environment, Project, run


class Tool(Project):
    top_file = "src/Kconfig"
    updates = UPDATES

    def defconfigs(self) -> dict[str, bytes]:
        """Those in `configs`, and the first board of each family, picked as `util/abuild` does."""
        seeds = {path.name: path.read_bytes() for path in self.tree.glob("configs/config.*")}
        for path in self.tree.glob("src/mainboard/*/*/Kconfig.name"):
            vendor = re.search(rb"config (VENDOR_\w+)", (path.parent.parent / "Kconfig.name").read_bytes())
            board = re.search(rb"config (BOARD_\w+)\s+bool \"", path.read_bytes())
            if vendor and board:
                seeds[board[1].decode()] = b"CONFIG_%s=y\nCONFIG_%s=y\n" % (vendor[1], board[1])
        return seeds

    def environment(self, case: Case, folder: Path) -> Environment:
        build = self.build_folder(case, folder)
        files = {"AUTOHEADER": "config.h", "AUTOCONFIG": "auto.conf", "SPLITCONFIG": "config/", "RUSTCCFG": "cb-config.rustcfg"}
        files |= {"DEPENDENCIES": "auto.conf.cmd", "TRISTATE": "tristate.conf"}
        paths = {f"KCONFIG_{name}": f"{folder}/build/{file}" for name, file in files.items()}
        (folder / "build/config").mkdir(parents=True)
        return paths | {"top": str(self.tree), "src": "src", "obj": build, "KCONFIG_NEGATIVES": "1", "LC_ALL": "C"}

    def build_folder(self, case: Case, folder: Path) -> str:
        return str(folder / "build") if case.mode == "syncconfig" else "build"

    def results(self, case: Case) -> list[str]:
        generated = ["build/config.h", "build/auto.conf", "build/cb-config.rustcfg"]
        return super().results(case) + (generated if case.mode == "syncconfig" else [])

    def run_tconf(self, tconf: Path, case: Case, folder: Path) -> subprocess.CompletedProcess[bytes]:
        variables = [f"obj={self.build_folder(case, folder)}", f"DOTCONFIG={folder / self.config_name}"]
        return run([tconf, *variables, *self.tconf_words(case, folder)], self.tree, {})
