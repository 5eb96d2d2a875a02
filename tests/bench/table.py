"""Markdown tables that compare tconf with a baseline."""

import os
import statistics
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


def print_extra_seconds(times: dict[str, list[float]]) -> float:
    """Compares commands with both tools' `--olddefconfig`. Returns how much longer tconf's slowest one takes."""
    medians = {name: statistics.median(values) for name, values in times.items()}
    conf = medians["conf --olddefconfig"]
    plain = medians["tconf --olddefconfig"]
    print("| Command | Median | To conf | More than tconf --olddefconfig |\n|---|---|---|---|")
    for name, median in medians.items():
        print(f"| `{name}` | {median:.2f} s | {median / conf:.2f} | {median - plain:+.2f} s |")
    return max(median for name, median in medians.items() if name.startswith("tconf")) - plain
