#!/usr/bin/env python3
"""What the architecture's defconfig builds for a board's devices, and `tinyconfig` with `hardware --boot` does not.

    boards.py LINUX_TREE [ARCH:VENDOR/BOARD ...]

The judge does not use tconf's index. For each enabled node of the compiled device tree, it takes the first compatible
that source files of the defconfig's kernel have in a device table or declare. Each of those files that tconf's config
does not build is a gap, unless it is named after another bus than the node's. So is the lack of a serial console.
Needs cpp and dtc. It fails if tconf does.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path

from kernel import Kernel, tconf_binary, values

BOARDS = """
    arm64:broadcom/bcm2711-rpi-4-b arm64:rockchip/rk3399-rockpro64 arm64:rockchip/rk3588-rock-5b
    arm64:allwinner/sun50i-a64-pine64-plus arm64:amlogic/meson-g12b-odroid-n2 arm64:freescale/imx8mp-evk
    arm64:ti/k3-am625-beagleplay arm64:qcom/sdm845-db845c arm64:nvidia/tegra210-p3450-0000
    arm64:marvell/armada-8040-mcbin arm64:renesas/r8a77951-salvator-xs arm64:xilinx/zynqmp-zcu102-rev1.0
    arm64:mediatek/mt8183-kukui-krane-sku176 arm:ti/omap/am335x-boneblack arm:nxp/imx/imx6q-sabresd
    arm:samsung/exynos5422-odroidxu4 arm:st/stm32mp157c-dk2 arm:allwinner/sun8i-h3-orangepi-pc
    riscv:starfive/jh7110-starfive-visionfive-2-v1.3b riscv:sifive/hifive-unmatched-a00
"""
BUSES = {"i2c", "spi", "rsb", "sdio", "acpi"}
# The kind of its parent, and its compatibles.
Node = tuple[str, tuple[str, ...]]
CLAIM = r'(?:\.compatible\s*=|(?:OF_DECLARE\w*|IRQCHIP_DECLARE)\(\w+,|IRQCHIP_MATCH\()\s*"([^"]+)"'


def files_by_compatible(source: Path) -> dict[str, set[Path]]:
    found: dict[str, set[Path]] = defaultdict(set)
    for path in (it for folder in ("drivers", "sound", "net") for it in (source / folder).rglob("*.c")):
        text = path.read_text(errors="replace")
        # Other files have tables of quirks.
        if re.search(r"of_match_table|_DRIVER\(|OF_DECLARE|IRQCHIP_", text):
            # Some drivers look for buses among their children.
            for compatible in set(re.findall(CLAIM, text)) - {"simple-bus"}:
                found[compatible].add(path)
    return found


@cache
def options_of(path: Path) -> frozenset[str]:
    """The options on the Makefile lines that name a source file, or else its module or its folder."""
    for folder in path.parents[:3]:
        text = (folder / "Makefile").read_text().replace("\\\n", " ") if (folder / "Makefile").exists() else ""
        name = re.escape(str(path.relative_to(folder).with_suffix(".o" if path.suffix else "")))
        lines = re.findall(rf"^\s*([\w-]+?)-(?:\$\(CONFIG_(\w+)\)|y|objs)\s*[:+]?=(?:.*\s)?{name}/?(?:\s|$)", text, re.MULTILINE)
        options: set[str] = set()
        for target, option in lines:
            outer = folder if target in ("obj", path.stem) else folder / f"{target}.c"
            options |= {option} if option else options_of(outer)
        if lines:
            return frozenset(options)
    return frozenset()


def compile_board(source: Path, board: Path, output: Path) -> set[Node]:
    """The enabled nodes."""
    includes = [f"-I{source}/scripts/dtc/include-prefixes", f"-I{source}/include"]
    text = subprocess.check_output(["cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp", *includes, board])
    subprocess.run(["dtc", "-q", "-i", board.parent, "-o", output], input=text, check=True)
    flat = subprocess.check_output(["dtc", "-q", "-I", "dtb", "-O", "dts", output], text=True)
    nodes = set()
    names: list[str] = []
    disabled_depth = None
    # Properties precede child nodes.
    for indent, name, body in re.findall(r"^(\t*)(\S+) \{\n((?:\t+[^\n{]*[^}];\n)*)", flat, re.MULTILINE):
        names[len(indent) :] = [re.split("[@-]", name)[0]]
        if disabled_depth is not None and len(indent) > disabled_depth:
            continue
        disabled_depth = len(indent) if re.search(r'\tstatus = "(?!ok)', body) else None
        compatible = re.search(r'\tcompatible = "(.*)";', body)
        if compatible and disabled_depth is None:
            nodes.add((names[max(len(names) - 2, 0)], tuple(re.split(r'\\0|", "', compatible[1]))))
    return nodes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tree", type=Path)
    parser.add_argument("boards", nargs="*", default=BOARDS.split(), help="ARCH:VENDOR/NAME, under arch/ARCH/boot/dts")
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_args()
    tconf = tconf_binary(args.tconf)
    source = args.tree.resolve()
    claims = files_by_compatible(source)
    served = 0
    gaps = 0
    passed = True
    with tempfile.TemporaryDirectory() as scratch:
        env = dict(os.environ) | Kernel(source, Path(scratch)).private_folders()
        config = Path(scratch) / ".config"
        dtb = Path(scratch) / "board.dtb"
        for board in args.boards:
            arch, name = board.split(":")
            nodes = compile_board(source, source / f"arch/{arch}/boot/dts/{name}.dts", dtb)
            words: list[str | Path] = [tconf, "-s", "-C", source, f"O={scratch}", f"ARCH={arch}"]
            subprocess.run([*words, "defconfig"], env=env, check=True, capture_output=True)
            theirs = values(config)
            subprocess.run([*words, "tinyconfig"], env=env, check=True, capture_output=True)
            status = subprocess.run([*words, "hardware", "--boot", dtb], env=env, check=False, capture_output=True).returncode
            ours = values(config)
            missing = set()
            for parent, compatibles in nodes:
                other_buses = BUSES - {parent} if parent in BUSES else set()
                built = ([it for it in claims[compatible] if options_of(it) & theirs.keys()] for compatible in compatibles)
                for path in next(filter(None, built), []):
                    if not other_buses & set(re.split("[-_]", path.stem)):
                        served += 1
                        if not options_of(path) & ours.keys():
                            gaps += 1
                            missing.add(f"{'|'.join(sorted(options_of(path)))} ({compatibles[0]})")
            if not any(re.fullmatch(r"SERIAL_(?!CORE)\w+_CONSOLE", it) for it in ours):
                gaps += 1
                missing.add("a serial console")
            print(f"{name}: exit {status}; {', '.join(sorted(missing)) or 'no gap'}", flush=True)
            passed &= status == 0
    print(f"{gaps} gaps in {served} pairs of a node and a driver that the defconfigs build")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
