#!/usr/bin/env python3
"""Runs the demo in tmux, presses keys, and writes the README's pictures to docs/pictures as SVG."""

import argparse
import html
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
# The keys for each picture, as tmux spells them, and its size.
TO_WHY = ["j", "j", "j", "Space", "/", "update", "Enter", "w"]
PICTURES = {
    "search": ([*TO_WHY, "f", "Enter", "/", "aids", "Enter", "y", "F", "c", "/", "network", "Down"], 120, 22),
    "why": (TO_WHY, 84, 22),
    "fix": ([*TO_WHY, "f"], 84, 22),
}
CELL_WIDTH, CELL_HEIGHT, MARGIN = 8.4, 16, 10
# The sixteen colours of a terminal, then its own foreground and background.
COLOURS = ["#1d1f21", "#e06c75", "#98c379", "#e5c07b", "#3465a4", "#a06cb5", "#56b6c2", "#c5c8c6"]
COLOURS += ["#44484e", "#ff7b86", "#b1e18b", "#efcb82", "#729fcf", "#c678dd", "#63d4e0", "#ffffff"]
COLOURS += ["#d8dadb", "#1d1f21"]
INK, PAPER = 16, 17


@dataclass(frozen=True)
class Style:
    foreground: int = INK
    background: int = PAPER
    flags: frozenset[int] = frozenset()

    def after(self, code: int) -> "Style":
        if code == 0:
            return Style()
        if code < 10:
            return replace(self, flags=self.flags | {code})
        if code < 30:
            return replace(self, flags=self.flags - ({1, 2} if code == 22 else {code - 20}))
        colour = code % 10 + (8 if code >= 90 else 0)
        if code // 10 in (3, 9):
            return replace(self, foreground=INK if code == 39 else colour)
        return replace(self, background=PAPER if code == 49 else colour)


def capture(command: list[str], keys: list[str], columns: int, rows: int) -> str:
    with tempfile.TemporaryDirectory() as home:
        env = os.environ | {"LC_ALL": "C.UTF-8", "XDG_CONFIG_HOME": home, "XDG_STATE_HOME": home}

        def tmux(*words: str) -> str:
            return subprocess.check_output(["tmux", "-u", "-f", "/dev/null", "-S", f"{home}/tmux", *words], env=env, text=True)

        tmux("new", "-d", "-c", home, "-x", str(columns), "-y", str(rows), *command)
        try:
            while "quit" not in tmux("capture-pane", "-p"):
                time.sleep(0.1)
            for key in keys:
                tmux("send-keys", key)
                time.sleep(0.3)
            return tmux("capture-pane", "-p", "-e", "-N")
        finally:
            tmux("kill-server")


def runs(screen: str) -> Iterator[tuple[int, int, str, Style]]:
    """Row, column, text and style of each stretch of one style."""
    style = Style()
    for row, line in enumerate(screen.splitlines()):
        column = 0
        for codes, text in re.findall(r"\x1b\[([\d;]*)m|([^\x1b]+)", line):
            for code in codes.split(";") if not text else []:
                style = style.after(int(code or 0))
            if text:
                yield row, column, text, style
                column += len(text)


def svg(screen: str, columns: int, rows: int) -> Iterator[str]:
    size = f'width="{columns * CELL_WIDTH + 2 * MARGIN:.0f}" height="{rows * CELL_HEIGHT + 2 * MARGIN}"'
    yield f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="DejaVu Sans Mono, Menlo, monospace" font-size="13.95">'
    yield f'<rect {size} rx="6" fill="{COLOURS[PAPER]}"/>'
    for row, column, text, style in runs(screen):
        ink, paper = (style.background, style.foreground) if 7 in style.flags else (style.foreground, style.background)
        left, top = MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT
        if paper != PAPER:
            yield f'<rect x="{left:.1f}" y="{top}" width="{len(text) * CELL_WIDTH:.1f}" height="{CELL_HEIGHT}" fill="{COLOURS[paper]}"/>'
        effects = {1: ' font-weight="bold"', 2: ' opacity="0.6"', 3: ' font-style="italic"', 4: ' text-decoration="underline"'}
        looks = "".join(effects.get(flag, "") for flag in sorted(style.flags))
        for words in re.finditer(r"\S+(?: \S+)*", text):
            # Each letter has its own place, so that columns line up in any font.
            lefts = " ".join(f"{left + at * CELL_WIDTH:.1f}" for at in range(words.start(), words.end()))
            place = f'x="{lefts}" y="{top + 12}"'
            yield f'<text {place} fill="{COLOURS[ink]}"{looks}>{html.escape(words[0])}</text>'
    yield "</svg>"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--tconf", type=Path, help="default: a release build of this checkout")
    args = parser.parse_args()
    if not args.tconf:
        subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=PROJECT, check=True)
    tconf = (args.tconf or PROJECT / "target/release/tconf").resolve()
    for name, (keys, columns, rows) in PICTURES.items():
        screen = capture([str(tconf), "--demo"], keys, columns, rows)
        (PROJECT / f"docs/pictures/{name}.svg").write_text("\n".join(svg(screen, columns, rows)) + "\n")


if __name__ == "__main__":
    main()
