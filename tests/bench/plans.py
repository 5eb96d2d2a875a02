#!/usr/bin/env python3
"""Prints the best plan for seeded targets, for a person to judge whether an expert would choose it.

    plans.py FOLDER CONFIG [--targets 17] [--seed 1] [--tconf BINARY] [NAME=value ...]

FOLDER is a source tree, and CONFIG a full config of it. Each target needs a plan: four in five are hidden in CONFIG and
on in allyesconfig, and the others are on in CONFIG, left out of its defconfig, and off in allnoconfig.
"""

import argparse
import json
import os
import random
import re
import tempfile
from pathlib import Path
from typing import TypedDict

from kernel import run, tconf_binary

MOST_NAMED = 12


class Change(TypedDict):
    symbol: str | None
    old: str | None
    new: str | None


def enabled(config: Path) -> list[str]:
    return re.findall(r"^(?:CONFIG_)?(\w+)=[ym]$", config.read_text(), re.MULTILINE)


def named(changes: list[Change]) -> str:
    words = [f"{change['symbol']}={change['new']}" for change in changes]
    return " ".join(words[:MOST_NAMED]) + (f" and {len(words) - MOST_NAMED} more" if len(words) > MOST_NAMED else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("config", type=Path)
    parser.add_argument("variables", nargs="*")
    parser.add_argument("--targets", type=int, default=17)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_intermixed_args()
    binary, config = tconf_binary(args.tconf), args.config.resolve()

    def tconf(path: Path, *words: str) -> str:
        command: list[str | Path] = [binary, *args.variables, "--cached-probes", "--config", path, *words]
        return run(command, args.folder, dict(os.environ)).stdout

    with tempfile.TemporaryDirectory() as scratch:
        everything, nothing, minimal = (Path(scratch, name) for name in ("yes", "no", "minimal"))
        tconf(everything, "--allyesconfig")
        tconf(nothing, "--allnoconfig")
        tconf(config, f"--savedefconfig={minimal}")
        mentioned = set(re.findall(r"^(?:# )?(?:CONFIG_)?(\w+)", config.read_text(), re.MULTILINE))
        chosen_or_fixed = {*enabled(minimal), *enabled(nothing)}
        to_turn_on = [f"{name}=on" for name in enabled(everything) if name not in mentioned]
        to_turn_off = [f"{name}=n" for name in enabled(config) if name not in chosen_or_fixed]
    dice = random.Random(args.seed)
    targets = dice.sample(to_turn_off, args.targets // 5)
    for target in dice.sample(to_turn_on, args.targets - len(targets)) + targets:
        answer = json.loads(tconf(config, "set", "--resolve", "--dry-run", "--json", target))
        turned_off = [change for change in answer["side_effects"] if change["new"] == "n"]
        print(f"{target}: {answer['status']}, {len(answer['side_effects'])} side effects\n  {named(answer['edits'])}")
        for line in ([f"off: {named(turned_off)}"] if turned_off else []) + answer.get("cautions", []):
            print(f"  {line}")


if __name__ == "__main__":
    main()
