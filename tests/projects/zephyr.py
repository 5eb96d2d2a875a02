"""Zephyr. TREE is a build folder made with Ninja, and TOOL is its Python."""

from pathlib import Path

from python_tool import PythonProject, assignments, target_words

from project import Case, Command, Environment


class Tool(PythonProject):
    def __init__(self, tree: Path, tool: Path) -> None:
        super().__init__(tree, tool)
        words = target_words(tree, "guiconfig")
        self.variables, self.top_file = assignments(words), words[-1]
        self.base = Path(self.variables["ZEPHYR_BASE"])

    def build_environment(self) -> Environment:
        return self.variables | {"PYTHONPATH": str(self.base / "scripts/kconfig")}

    def defconfigs(self) -> dict[str, bytes]:
        """Each sample's and test's `prj.conf`, after what the build folder's board needs."""
        folder = self.tree / "board-settings"
        folder.mkdir(exist_ok=True)
        (folder / ".config").write_bytes((self.tree / "zephyr/.config").read_bytes())
        self.run_reference(Case("board", "savedefconfig"), folder)
        board = (folder / "minimal").read_bytes()
        paths = [path for top in ("samples", "tests") for path in (self.base / top).rglob("prj.conf")]
        return {str(path.parent.relative_to(self.base)): board + path.read_bytes() for path in paths}

    def arguments(self, case: Case, folder: Path) -> Command:
        """The build's own script refuses a config that draws any warning, so edits go the way of the menu."""
        if case.mode != "defconfig":
            return super().arguments(case, folder)
        outputs = [folder / name for name in (".config", "autoconf.h", "sources.txt")]
        return [self.base / "scripts/kconfig/kconfig.py", self.top_file, *outputs, folder / "input"]
