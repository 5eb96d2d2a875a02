#!/usr/bin/env python3
"""Compares tconf with a project's own tool on that project's tree, byte for byte.

    compare.py TCONF PROJECT TREE TOOL [--defconfigs N] [--edits N] [--keep FOLDER]

PROJECT names a module in this folder, and TOOL is the project's tool, already built. The cases are its defconfigs,
its all* modes, and seeded random edits of what those give. tconf gets no environment: it must recognise the tree.
"""

import argparse
import hashlib
import importlib
import random
import re
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from project import Case, Project

Results = dict[str, bytes]
UNSET = re.compile(rb"# (\S+) is not set")
SET = re.compile(rb"([^#=\s]+)=(.*)")


def overlaid(config: bytes, fragment: bytes) -> bytes:
    """The fragment's lines go last, and earlier lines for the same symbols go."""

    def name(line: bytes) -> bytes | None:
        found = UNSET.fullmatch(line) or SET.fullmatch(line)
        return found[1] if found else None

    named = {name(line) for line in fragment.splitlines()} - {None}
    return b"".join(line + b"\n" for line in config.splitlines() if name(line) not in named) + fragment


@dataclass(frozen=True)
class Runner:
    project: Project
    keep: Path

    def folder(self, case: Case) -> Path:
        """Both tools run at one path, since a config may name its own folder."""
        folder = self.keep / "work"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        for name, text in [(self.project.config_name, case.config), ("input", case.input)]:
            if text is not None:
                (folder / name).write_bytes(text)
        return folder

    def collect(self, case: Case, folder: Path) -> Results:
        return {name: (folder / name).read_bytes() for name in self.project.results(case) if (folder / name).exists()}

    def reference(self, case: Case) -> Results:
        """Empty if the tool fails. To the tool, a merge is what `merge_config.sh` makes, then `olddefconfig`."""
        if case.mode == "merge" and self.project.merges_by_appending:
            case = replace(case, mode="olddefconfig", config=overlaid(case.config or b"", case.input or b""), input=None)
        record = self.keep / "recorded" / hashlib.sha256(repr(case).encode()).hexdigest()[:20]
        if not record.exists():
            folder = self.folder(case)
            if self.project.run_reference(case, folder).returncode != 0:
                return {}
            record.parent.mkdir(exist_ok=True)
            folder.rename(record)
        return self.collect(case, record)

    def differs(self, tconf: Path, case: Case, theirs: Results) -> bool:
        """Keeps the files of a case that differs."""
        folder = self.folder(case)
        done = self.project.run_tconf(tconf, case, folder)
        # `merge` exits 1 if a line of the fragment does not hold, and still writes the rest.
        if done.returncode in ((0, 1) if case.mode == "merge" else (0,)) and self.collect(case, folder) == theirs:
            return False
        (folder / "output").write_bytes(done.stdout + done.stderr)
        (folder / "before").write_bytes(case.config or b"")
        for name, text in theirs.items():
            (folder / f"{name}.expected").parent.mkdir(parents=True, exist_ok=True)
            (folder / f"{name}.expected").write_bytes(text)
        kept = folder.rename(self.keep / "differing" / f"{case.mode}-{case.name.replace('/', '_')}")
        print(f"differs: {kept}", flush=True)
        return True


def edited(line: bytes, dice: random.Random, module: bytes = b"=m") -> bytes:
    if unset := UNSET.fullmatch(line):
        return unset[1] + dice.choice([b"=y", b"=y", module])
    if not (setting := SET.fullmatch(line)):
        return line
    name, value = setting.groups()
    if value in (b"y", b"m"):
        return b"# " + name + b" is not set"
    if value.startswith(b'"'):
        return name + dice.choice([b'=""', b'="text"', rb'="a \"b\" \\ $(c)"'])
    number = dice.choice([0, 1, 7, 64, 4096, 1 << 30])
    return name + (b"=0x%x" if value.startswith(b"0x") else b"=%d") % number


def cases(runner: Runner, defconfigs: int, edits: int) -> Iterator[Case]:
    project, dice = runner.project, random.Random(0)
    for mode in project.fills:
        yield Case("plain", mode)
    known = sorted(project.defconfigs().items())
    bases = [Case(name, "defconfig", input=text) for name, text in dice.sample(known, min(defconfigs, len(known)))]
    yield from bases
    for index in range(edits):
        dice = random.Random(index)
        is_random = project.has_randconfig and dice.random() < 0.25
        base = Case(str(index + 1), "randconfig") if is_random else dice.choice(bases)
        lines = runner.reference(base).get(project.config_name, b"").splitlines(keepends=False)
        settings = [line for line in lines if (UNSET.fullmatch(line) or SET.fullmatch(line)) and project.is_editable(line)]
        chosen = set(dice.sample(settings, min(len(settings), dice.choice([1, 5, 30, 200]))))
        mode = project.updates[index % len(project.updates)]
        if mode == "merge":
            # m is no value for a bool. `merge` then keeps the old value, where `merge_config.sh` loses it.
            fragment = b"".join(edited(line, dice, module=b"=y") + b"\n" for line in lines if line in chosen)
            yield Case(str(index), mode, b"\n".join([*lines, b""]), fragment)
            continue
        dropped = set(dice.sample(settings, int(len(settings) * dice.choice([0, 0.02, 0.3]))))
        lines = [edited(line, dice) if line in chosen else line for line in lines if line not in dropped]
        text = b"\n".join([*lines, b""])
        yield Case(str(index), mode, input=text) if mode == "defconfig" else Case(str(index), mode, text)


def compare(runner: Runner, args: argparse.Namespace) -> int:
    shutil.rmtree(runner.keep / "differing", ignore_errors=True)
    (runner.keep / "differing").mkdir(parents=True)
    compared: Counter[str] = Counter()
    failed = refused = 0
    for case in cases(runner, args.defconfigs, args.edits):
        if not (theirs := runner.reference(case)):
            refused += 1
        elif not args.record_only and args.only in f"{case.mode}-{case.name}":
            compared[case.mode] += 1
            failed += runner.differs(args.tconf.resolve(), case, theirs)
    print(f"{args.project}: {dict(compared)}; the project's tool failed on {refused} more")
    print(f"{compared.total() - failed} passed, {failed} failed")
    return 1 if failed or not (compared or args.record_only) else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tconf", type=Path)
    parser.add_argument("project")
    parser.add_argument("tree", type=Path)
    parser.add_argument("tool", type=Path)
    parser.add_argument("--defconfigs", type=int, default=60, help="at most this many")
    parser.add_argument("--edits", type=int, default=60, help="how many cases of random edits")
    parser.add_argument("--keep", type=Path, help="a folder for this tree's recorded results, and for cases that differ")
    parser.add_argument("--record-only", action="store_true", help="run only the project's tool, to fill --keep")
    parser.add_argument("--only", default="", help="compare only the cases whose MODE-NAME holds this text")
    args = parser.parse_args()
    project = importlib.import_module(args.project.replace("-", "_")).Tool(args.tree.resolve(), args.tool.absolute())
    with tempfile.TemporaryDirectory() as scratch:
        return compare(Runner(project, (args.keep or Path(scratch)).resolve()), args)


if __name__ == "__main__":
    sys.exit(main())
