"""Calls a tree's Kconfiglib preprocessor functions for tconf.

Each line of input is [name, arguments, place] in JSON. Each line of output is [answer, what the function printed].
"""

import sys

# With -c the working folder comes first, where the tree's files could stand in for the standard library.
if sys.path[0] == "":
    del sys.path[0]

import contextlib
import functools
import importlib
import io
import json
import os
from typing import Any


class NeedsPlace(BaseException):
    """The place is sent only on request, so that a cached answer outlives an edit that moves its line."""


class Parser:
    """Stands for Kconfiglib's parser, of which a function may only ask where it was called."""

    def __init__(self, place: Any) -> None:
        self.place = place

    def __getattr__(self, name: str) -> Any:
        if name not in ("filename", "linenr", "loc"):
            raise NotImplementedError(f"it uses `{name}` of Kconfiglib's parser, which tconf does not have")
        if self.place is None:
            raise NeedsPlace
        return {"filename": self.place[0], "linenr": self.place[1], "loc": tuple(self.place)}[name]


@functools.lru_cache(maxsize=1)
def functions() -> Any:
    roots = [os.path.abspath(root) for root in (".", os.environ.get("srctree", "."))]
    sys.path += roots + [os.path.join(root, "scripts", "kconfig") for root in roots]
    return importlib.import_module(os.environ.get("KCONFIG_FUNCTIONS", "kconfigfunctions")).functions


def answer(name: str, arguments: Any, place: Any) -> Any:
    try:
        if name not in functions():
            return "Unknown"
        function, fewest, most = functions()[name]
        if len(arguments) < fewest or (most is not None and len(arguments) > most):
            return {"Failed": f"it was given too {'few' if len(arguments) < fewest else 'many'} arguments"}
        value = function(Parser(place), name, *arguments)
        return {"Value": value} if isinstance(value, str) else {"Failed": f"it returned {value!r}, and not a string"}
    except NeedsPlace:
        return "NeedsPlace"
    except (Exception, SystemExit) as error:  # noqa: BLE001 - whatever the tree's code raises is the answer
        return {"Failed": f"{type(error).__name__}: {error}"}


def main() -> None:
    # A program that a function starts must neither take requests nor write among the answers.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    for line in requests:
        printed = io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            result = answer(*json.loads(line))
        print(json.dumps([result, "" if result == "NeedsPlace" else printed.getvalue()]), file=answers, flush=True)


main()
