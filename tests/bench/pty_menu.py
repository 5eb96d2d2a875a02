"""A menu program in a pseudo-terminal, timed from outside."""

import fcntl
import os
import re
import select
import struct
import subprocess
import termios
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from kernel import Environment

NOT_LETTERS = re.compile(rb"\x1b\[[0-9;?]*[A-Za-z]|\x1b\(.|[^A-Za-z]")


@dataclass(frozen=True)
class Response:
    size: int
    seconds: float
    seconds_to_first_byte: float


class Menu:
    def __init__(self, command: list[str | Path], folder: Path, env: Environment) -> None:
        self.terminal, inside = os.openpty()
        fcntl.ioctl(inside, termios.TIOCSWINSZ, struct.pack("4H", 40, 120, 0, 0))
        env = env | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"}
        self.started = time.perf_counter()
        self.process = subprocess.Popen(command, cwd=folder, env=env, stdin=inside, stdout=inside, stderr=inside, start_new_session=True)
        os.close(inside)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        self.process.wait()
        os.close(self.terminal)

    def read(self, patience: float) -> bytes:
        return os.read(self.terminal, 65536) if select.select([self.terminal], [], [], patience)[0] else b""

    def seconds_until(self, letters: bytes) -> float:
        """From the start until these letters have been drawn, whatever stands between them."""
        drawn = b""
        while letters not in NOT_LETTERS.sub(b"", drawn):
            if not (more := self.read(60)):
                raise TimeoutError(f"{self.process.args!r} did not draw {letters!r}")
            drawn += more
        return time.perf_counter() - self.started

    def press(self, key: bytes, settle: float = 0.05) -> Response:
        """What is drawn in answer, up to the first pause of `settle` seconds."""
        pressed = finished = time.perf_counter()
        os.write(self.terminal, key)
        size, started = 0, pressed
        while drawn := self.read(settle if size else 0.3):
            finished = time.perf_counter()
            if not size:
                started = finished
            size += len(drawn)
        return Response(size, finished - pressed, started - pressed)

    def hold(self, key: bytes, repeats: int) -> float:
        """The bytes for each repeat, at thirty a second, with those that follow when the key is let go."""
        size = 0
        for _ in range(repeats):
            os.write(self.terminal, key)
            due = time.perf_counter() + 1 / 30
            while (left := due - time.perf_counter()) > 0:
                size += len(self.read(left))
        return (size + self.press(b"", settle=0.3).size) / repeats

    def wait_until_idle(self) -> None:
        """Until the process has no child left, and has used no processor time for a while."""
        last = None
        while (now := self.activity()) != last or now[1]:
            last = now
            self.read(0.5)

    def activity(self) -> tuple[list[str], str]:
        home = Path(f"/proc/{self.process.pid}")
        ticks = (home / "stat").read_text().rpartition(")")[2].split()[11:15]
        children = subprocess.run(["pgrep", "-P", str(self.process.pid)], capture_output=True, text=True, check=False).stdout
        return ticks, children

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) / 1024
