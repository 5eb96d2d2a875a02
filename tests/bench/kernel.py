"""A Linux tree's own Kconfig tools, and folders to run them in."""

import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
Environment = dict[str, str]


def tconf_binary(named: Path | None) -> Path:
    """The one that was named, or else a release build of this checkout."""
    if named:
        return named.resolve()
    subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=PROJECT, check=True)
    return PROJECT / "target/release/tconf"


def run(command: list[str | Path], folder: Path, env: Environment) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, cwd=folder, env=env, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)


def seconds(command: list[str | Path], folder: Path, env: Environment, statuses: tuple[int, ...] = (0,)) -> float:
    started = time.perf_counter()
    result = run(command, folder, env)
    if result.returncode not in statuses:
        result.check_returncode()
    return time.perf_counter() - started


def values(config: Path) -> dict[str, str]:
    """The options that are y or m."""
    return dict(re.findall(r"^CONFIG_(\w+)=([ym])$", config.read_text(), re.MULTILINE))


def percentile(values: list[float], percent: int) -> float:
    return sorted(values)[min(len(values) - 1, len(values) * percent // 100)]


@dataclass(frozen=True)
class Kernel:
    source: Path
    scratch: Path

    def make(self, *words: str) -> str:
        command = ["make", "-s", "-j2", "-C", str(self.source), f"O={self.scratch / 'tools'}", *words]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

    def tool(self, name: str) -> Path:
        self.make({"conf": "build_config", "mconf": "build_menuconfig"}[name])
        return self.scratch / "tools/scripts/kconfig" / name

    def environment(self, arch: str) -> Environment:
        """What kbuild gives to its tools, with the cache and state folders in the scratch folder."""
        listing = self.make(f"ARCH={arch}", "--eval", "print-%config: ; @env -0", "print-the-config")
        pairs = (pair.partition("=") for pair in listing.split("\0"))
        env = {name: value for name, _, value in pairs if name and not name.startswith(("MAKE", "MFLAGS"))}
        return env | {"srctree": str(self.source)} | self.private_folders()

    def private_folders(self) -> Environment:
        return {f"XDG_{kind}_HOME": str(self.scratch / kind.lower()) for kind in ("CACHE", "STATE", "CONFIG")}

    def folder(self, name: str, probes: bool) -> Path:
        """A build folder. Without probes, a macro that hides `$(shell)` stands in front of the tree's own."""
        folder = self.scratch / name
        (folder / "scripts").mkdir(parents=True)
        if not probes:
            text = (self.source / "scripts/Kconfig.include").read_text()
            text = "".join(line for line in text.splitlines(keepends=True) if not line.startswith("if-success"))
            (folder / "scripts/Kconfig.include").write_text(f"shell = 130000\nerror-if =\nif-success = $(2)\n{text}")
        return folder


def defconfig_flag(env: Environment) -> str:
    return f"--defconfig=arch/{env['SRCARCH']}/configs/{env.get('KBUILD_DEFCONFIG') or 'defconfig'}"
