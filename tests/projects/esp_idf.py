"""ESP-IDF. TREE is a project with a `build` folder made with Ninja, and TOOL is its Python."""

import json
import subprocess
from itertools import pairwise
from pathlib import Path

from python_tool import PythonProject, assignments, target_words

from project import Case, Command, Environment


class Tool(PythonProject):
    config_name = "sdkconfig"

    def __init__(self, tree: Path, tool: Path) -> None:
        super().__init__(tree, tool)
        words = target_words(tree / "build", "menuconfig")
        self.options = list(dict.fromkeys(pairwise(words)))
        self.variables: Environment = assignments(words) | json.loads(Path(self.values("--env-file")[0]).read_text())
        self.top_file = self.values("--kconfig")[0]
        # Before ESP-IDF 5.1 the tool is a script in the tree.
        self.program = next(([word] for word in words if word.endswith("confgen.py")), ["-m", "kconfgen"])
        self.variables["PYTHONPATH"] = str(Path(self.top_file).parent / "tools/kconfig_new")
        self.library = next(name for name in ("esp_kconfiglib.core", "kconfiglib.core", "kconfiglib") if self.has_module(name))

    def has_module(self, name: str) -> bool:
        command: Command = [self.tool, "-c", f"import {name}"]
        return subprocess.run(command, env=self.variables, capture_output=True, check=False).returncode == 0

    def values(self, option: str) -> list[str]:
        return [value for name, value in self.options if name == option]

    def build_environment(self) -> Environment:
        return self.variables

    def defconfigs(self) -> dict[str, bytes]:
        root = Path(self.top_file).parent
        paths = [path for pattern in ("sdkconfig.defaults*", "sdkconfig.ci*") for path in root.rglob(pattern)]
        return {str(path.relative_to(root)): path.read_bytes() for path in paths}

    def is_editable(self, line: bytes) -> bool:
        """The build refuses a config for another chip."""
        return not line.startswith(b"CONFIG_IDF_TARGET=")

    def arguments(self, case: Case, folder: Path) -> Command:
        config = folder / self.config_name
        defaults: Command = [*self.values("--defaults")]
        # A merge loads the fragment once the config has been loaded, as the menu's Load does.
        defaults += {"defconfig": [folder / "input"], "merge": [config, folder / "input"]}.get(case.mode, [])
        words: Command = [*self.program, "--kconfig", self.top_file, "--sdkconfig-rename", self.values("--sdkconfig-rename")[0]]
        words += ["--list-separator=semicolon"] if any("--list-separator=semicolon" in pair for pair in self.options) else []
        words += [word for path in defaults for word in ("--defaults", path)]
        words += [] if case.mode == "merge" else ["--config", config]
        return words + (["--output", "savedefconfig", folder / "minimal"] if case.mode == "savedefconfig" else ["--output", "config", config])
