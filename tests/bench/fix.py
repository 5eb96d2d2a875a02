#!/usr/bin/env python3
"""How often, how fast and how gently `tconf set --resolve` reaches values that are known to be reachable.

    fix.py LINUX_TREE [--arch x86 --arch arm64] [--targets 500] [--seed 1]

Half the targets are off in the defconfig and y in allyesconfig; half are on in it and off in allnoconfig.
The tree's own conf must leave each result unchanged, and warn of no new unmet dependency.
"""

import argparse
import json
import os
import random
import re
import shutil
import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from kernel import (
    Environment,
    Kernel,
    defconfig_flag,
    percentile,
    run,
    seconds,
    tconf_binary,
)


@dataclass(frozen=True)
class Result:
    target: str
    status: str
    solve_ms: float
    edits: int
    side_effects: int
    config: str


def values(config: str) -> dict[str, str]:
    return dict(re.findall(r"^CONFIG_(\w+)=([ym])$", config, re.MULTILINE))


def unmet(stderr: str) -> set[str]:
    return set(re.findall(r"unmet direct dependencies detected for (\w+)", stderr))


def resolve(tconf: Path, folder: Path, env: Environment, start: str, target: str) -> Result:
    (folder / ".config").write_text(start)
    answer = json.loads(run([tconf, "set", "--resolve", "--json", target], folder, env).stdout)
    counts = (len(answer["edits"]), len(answer["side_effects"]))
    return Result(target, answer["status"], answer["solve_ms"], *counts, (folder / ".config").read_text())


def holds(conf: Path, folder: Path, env: Environment, result: Result, known_unmet: set[str]) -> bool:
    name, wanted = result.target.split("=")
    path = folder / f"{name}.config"
    path.write_text(result.config)
    done = run([conf, "--olddefconfig", "Kconfig"], folder, env | {"KCONFIG_CONFIG": str(path)})
    is_unchanged = done.returncode == 0 and path.read_text() == result.config
    path.unlink()
    return is_unchanged and unmet(done.stderr) <= known_unmet and values(result.config).get(name, "n") == wanted


def measure(kernel: Kernel, tconf: Path, arch: str, count: int, seed: int) -> bool:
    conf, env, folder = kernel.tool("conf"), kernel.environment(arch), kernel.folder(arch, probes=False)

    def made_by(flag: str) -> tuple[str, set[str]]:
        done = run([conf, flag, "Kconfig"], folder, env)
        done.check_returncode()
        return (folder / ".config").read_text(), unmet(done.stderr)

    everything, nothing = values(made_by("--allyesconfig")[0]), values(made_by("--allnoconfig")[0])
    start, known_unmet = made_by(defconfig_flag(env))
    conf_ms = 1000 * statistics.median(seconds([conf, "--olddefconfig", "Kconfig"], folder, env) for _ in range(5))
    present, dice = values(start), random.Random(seed)
    to_turn_off = [f"{name}=n" for name in present if name not in nothing]
    to_turn_on = [f"{name}=y" for name, value in everything.items() if value == "y" and name not in present]
    targets = dice.sample(to_turn_off, min(count // 2, len(to_turn_off)))
    targets += dice.sample(to_turn_on, count - len(targets))

    # One at a time while times are taken, and on every core for the checks.
    results = [resolve(tconf, folder, env, start, target) for target in targets]
    resolved = [result for result in results if result.status == "done"]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = list(pool.map(lambda result: holds(conf, folder, env, result, known_unmet), resolved))
    times = [result.solve_ms for result in results]
    edits, effects = [result.edits for result in resolved], [result.side_effects for result in resolved]
    print(
        f"| {arch} | {len(resolved)} of {len(results)} | {sum(verdicts)} "
        f"| {statistics.median(times):.0f} / {percentile(times, 95):.0f} / {max(times):.0f} ms "
        f"| {percentile(times, 95) / conf_ms:.2f} of {conf_ms:.0f} ms "
        f"| {statistics.median(edits):.0f} / {max(edits)} | {statistics.median(effects):.0f} / {max(effects)} |"
    )
    for result in results:
        if result.status != "done":
            print(f"{arch}: {result.target}: {result.status}", file=sys.stderr)
    for result, verdict in zip(resolved, verdicts):
        if not verdict:
            print(f"{arch}: {result.target}: conf does not agree", file=sys.stderr)
    shutil.rmtree(folder)
    return all(verdicts) and len(resolved) >= 0.99 * len(results) and percentile(times, 95) < conf_ms / 4


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tree", type=Path)
    parser.add_argument("--arch", action="append")
    parser.add_argument("--targets", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_args()
    tconf = tconf_binary(args.tconf)
    print("| Arch | Resolved | Kept by conf | Time: median / p95 / worst | p95 to conf | Edits: median / worst | Side effects: median / worst |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        kernel = Kernel(args.tree.resolve(), Path(scratch))
        outcomes = [measure(kernel, tconf, arch, args.targets, args.seed) for arch in args.arch or ["x86", "arm64"]]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
