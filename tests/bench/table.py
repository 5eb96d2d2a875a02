"""Markdown tables that compare tconf with a baseline."""

import os
from typing import Literal

Unit = Literal["ms", "B", "MB"]


def print_heading(kernel_version: str, baseline: str) -> None:
    print(f"Linux {kernel_version}, {os.cpu_count()} cores\n\n| What | tconf | {baseline} | Ratio |\n|---|---|---|---|", flush=True)


def number(value: float, small_below: int) -> str:
    return f"{value:,.1f}" if value < small_below else f"{value:,.0f}"


def row(what: str, ours: float, theirs: float, unit: Unit) -> None:
    if min(ours, theirs) <= 0:
        raise ValueError(f"{what}: nothing was measured")
    better, worse = ("faster", "slower") if unit == "ms" else ("smaller", "larger")
    ratio = number(max(ours, theirs) / min(ours, theirs), 10)
    small_below = {"ms": 10, "B": 0, "MB": 100}[unit]
    cells = [what, f"{number(ours, small_below)} {unit}", f"{number(theirs, small_below)} {unit}"]
    print(f"| {' | '.join(cells)} | {ratio} times {better if ours <= theirs else worse} |", flush=True)
