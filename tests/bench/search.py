#!/usr/bin/env python3
"""How often `tconf search` finds the right option for a query in people's own words.

    search.py [--linux SOURCE] [--buildroot TREE] [--misses]
    search.py --vocabulary [--linux SOURCE] [--buildroot TREE] [--u-boot TREE] [--busybox TREE]

A line of search/*.tsv is a tree, a query and its answers, separated by tabs. `|` separates the answers, and each is a
symbol or the prompt of a menu or choice. The answers are model-labelled: for Linux 6.12 with x86_64_defconfig, and for
Buildroot with its defaults. Buildroot's variables are taken from the caller's environment.

Tune the ranking and the vocabulary on tuning.tsv alone. held-out.tsv is not to be used for tuning: it estimates how
search does on queries that nobody has looked at, so its misses are never listed.

--vocabulary runs no search. It lists the entries of assets/vocabulary that have no target in the tree.
"""

import argparse
import json
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from kernel import PROJECT, Environment, Kernel, run, tconf_binary

QUERIES = PROJECT / "tests/bench/search"
VOCABULARY = PROJECT / "assets/vocabulary"
TUNING, HELD_OUT = "tuning.tsv", "held-out.tsv"
VOCABULARY_FILES = {"linux": "linux*.txt", "buildroot": "buildroot*.txt", "u-boot": "u-boot.txt", "busybox": "busybox.txt"}

DEFINITION = re.compile(r"\s*(?:menu)?config\s+(\w+)\s*(?:#.*)?$")
PROMPT = re.compile(r"""\s*(menu|prompt|bool|tristate)\s+(["'])(.*?)(?<!\\)\2""")
# A term may hold a colon, as in an ID, but not one that a space follows.
ENTRY = re.compile(r'([^"]+?):\s+(.*)')
TARGET = re.compile(r'"[^"]*"|#.*|\S+')


@dataclass(frozen=True)
class Query:
    words: str
    answers: list[str]


@dataclass(frozen=True)
class ConfiguredTree:
    command: list[str | Path]
    folder: Path
    env: Environment

    def top_five(self, words: str) -> list[str]:
        done = run([*self.command, "search", "--json", "--limit", "5", words], self.folder, self.env)
        # 1 means that nothing was found.
        if done.returncode not in (0, 1) or not done.stdout:
            sys.exit(f"a search failed with status {done.returncode}: {done.stderr}")
        return [hit["symbol"] or hit["prompt"] for hit in json.loads(done.stdout).get("hits", [])]


def configure(tconf: Path, project: str, source: Path, scratch: Path) -> ConfiguredTree:
    env = os.environ | Kernel(source, scratch).private_folders()
    # Whatever the caller has set, a .config in the tree is neither read nor replaced.
    env |= dict.fromkeys(("KCONFIG_CONFIG", "BR2_CONFIG"), str(scratch / ".config"))
    command: list[str | Path] = [tconf, "-s", "-C", source]
    if project == "linux":
        command.append(f"O={scratch}")
    target = "x86_64_defconfig" if project == "linux" else "--alldefconfig"
    done = run([*command, target], scratch, env)
    if done.returncode:
        sys.exit(f"{source}: {target} failed: {done.stderr}")
    return ConfiguredTree(command, scratch, env)


def read_queries(file: str, project: str) -> list[Query]:
    rows = (line.split("\t") for line in (QUERIES / file).read_text().splitlines())
    return [Query(words, answers.split("|")) for tree, words, answers in rows if tree == project]


def print_rates(tconf: Path, trees: dict[str, Path], list_misses: bool) -> None:
    misses = []
    print("| Tree | File | Queries | First | Top five |\n|---|---|---|---|---|", flush=True)
    for project, source in trees.items():
        with tempfile.TemporaryDirectory() as scratch:
            tree = configure(tconf, project, source, Path(scratch))
            for file in (TUNING, HELD_OUT):
                ranks = []
                for query in read_queries(file, project):
                    hits = tree.top_five(query.words)
                    rank = next((place for place, hit in enumerate(hits, 1) if hit in query.answers), None)
                    ranks.append(rank)
                    if rank != 1 and file == TUNING:
                        wanted = "|".join(query.answers)
                        misses.append(f"{project}: {query.words}: rank {rank or '-'}; wanted {wanted}; got {'|'.join(hits)}")
                first = ranks.count(1) / len(ranks)
                top_five = 1 - ranks.count(None) / len(ranks)
                print(f"| {project} | {file} | {len(ranks)} | {first:.1%} | {top_five:.1%} |", flush=True)
    if list_misses:
        print("", *misses, sep="\n")


def kconfig_texts(project: str, tree: Path) -> Iterator[str]:
    for folder, _, names in os.walk(tree):
        for name in names:
            path = Path(folder, name)
            if name.startswith(("Kconfig", "Config.")):
                yield path.read_text(errors="replace")
            elif project == "busybox" and path.suffix == ".c":
                # BusyBox generates most of its Config.in files from these comments.
                yield "\n".join(re.findall(r"^//config:(.*)", path.read_text(errors="replace"), re.MULTILINE))


def defined_targets(text: str) -> Iterator[str]:
    """The names of options, and the prompts of menus and choices in quotes, as the vocabulary writes them."""
    awaits_choice_prompt = False
    for line in text.splitlines():
        if definition := DEFINITION.match(line):
            awaits_choice_prompt = False
            yield definition[1]
        elif re.match(r"\s*choice(\s+\w+)?\s*$", line):
            awaits_choice_prompt = True
        elif (prompt := PROMPT.match(line)) and (prompt[1] == "menu" or awaits_choice_prompt):
            awaits_choice_prompt = False
            yield f'"{prompt[3]}"'


def entry_targets(line: str) -> list[str]:
    """Empty for a comment, a blank line or a line of synonyms."""
    entry = ENTRY.match(line)
    if not entry or line.lstrip().startswith("#") or " = " in entry[1]:
        return []
    return [target for target in TARGET.findall(entry[2]) if not target.startswith("#")]


def print_unmatched(project: str, tree: Path) -> None:
    defined = {target for text in kconfig_texts(project, tree) for target in defined_targets(text)}
    if not defined:
        sys.exit(f"{tree}: no Kconfig or Config.in file defines anything")
    entries = 0
    unmatched = 0
    named: set[str] = set()
    for file in sorted(VOCABULARY.glob(VOCABULARY_FILES[project])):
        for number, line in enumerate(file.read_text().splitlines(), 1):
            targets = entry_targets(line)
            if not targets:
                continue
            entries += 1
            named.update(targets)
            if defined.isdisjoint(targets):
                unmatched += 1
                print(f"{file.relative_to(PROJECT)}:{number}: {line}")
    print(f"{project}: {unmatched} of {entries} entries match nothing; the tree lacks {len(named - defined)} of {len(named)} names")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--linux", type=Path, metavar="SOURCE")
    parser.add_argument("--buildroot", type=Path, metavar="TREE")
    parser.add_argument("--u-boot", type=Path, metavar="TREE", help="only with --vocabulary")
    parser.add_argument("--busybox", type=Path, metavar="TREE", help="only with --vocabulary")
    parser.add_argument("--tconf", type=Path, metavar="BINARY", help="default: a release build of this checkout")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--misses", action="store_true", help="list the tuning queries whose first hit is wrong")
    mode.add_argument("--vocabulary", action="store_true", help="list the entries that match nothing in the tree")
    args = parser.parse_args()
    given = {"linux": args.linux, "buildroot": args.buildroot, "u-boot": args.u_boot, "busybox": args.busybox}
    trees = {project: tree.resolve() for project, tree in given.items() if tree}
    if not trees:
        parser.error("name at least one tree")
    if args.vocabulary:
        for project, tree in trees.items():
            print_unmatched(project, tree)
    elif args.u_boot or args.busybox:
        parser.error("--u-boot and --busybox have no queries: they need --vocabulary")
    else:
        print_rates(tconf_binary(args.tconf), trees, args.misses)
    return 0


if __name__ == "__main__":
    sys.exit(main())
