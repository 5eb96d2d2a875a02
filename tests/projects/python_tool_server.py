"""Runs a project's Python tool many times on a tree that is parsed once. Started with the project's own Python.

    python_tool_server.py LIBRARY KCONFIG

Each line of input is a JSON request, and runs in a forked copy of this process. The answer is its exit status.
"""

import importlib
import json
import os
import runpy
import sys
import traceback


def run(argv: list[str]) -> None:
    """As `python ARGV...`, for a script, `-m MODULE` or `-c CODE`."""
    sys.argv = argv[1:] if argv[0] in ("-m", "-c") else argv
    if argv[0] == "-m":
        runpy.run_module(argv[1], run_name="__main__")
    elif argv[0] == "-c":
        exec(argv[1], {})  # noqa: S102 - this is `python -c`
    else:
        runpy.run_path(argv[0], run_name="__main__")


def main() -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    library = importlib.import_module(sys.argv[1])
    parsed = library.Kconfig(sys.argv[2])
    library.Kconfig.__new__ = lambda *_args, **_options: parsed
    library.Kconfig.__init__ = lambda *_args, **_options: None
    for line in sys.stdin:
        request = json.loads(line)
        if (child := os.fork()) == 0:
            os.environ.update(request["env"])
            try:
                run(request["argv"])
            except SystemExit as end:
                os._exit(1 if end.code else 0)
            except BaseException:  # noqa: BLE001 - the child must never return into the loop
                traceback.print_exc()
                os._exit(1)
            os._exit(0)
        print(os.waitpid(child, 0)[1], file=answers, flush=True)


if __name__ == "__main__":
    main()
