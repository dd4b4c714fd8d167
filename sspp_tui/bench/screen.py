"""What a key costs in the app: the real command on a 120x38 true-colour terminal, with 20 aircraft on Delta."""

import os
import select
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median, quantiles
from typing import NamedTuple

from sspp.formats import save
from sspp.study import generate
from sspp_tui.bench.figure import Figure
from sspp_tui.bench.traffic import delta

_UP, _DOWN, _RIGHT, _LEFT, _TAB = b"\x1b[A", b"\x1b[B", b"\x1b[C", b"\x1b[D", b"\t"
_ROUND_TRIP = (*[_RIGHT] * 3, *[_UP] * 3, *[_LEFT] * 3, *[_DOWN] * 3)
_AIRCRAFT = 20
_QUIET_S = 0.12
"""An answer is complete once nothing has followed it for this long."""
_START_TIMEOUT_S = 120.0


class _Answer(NamedTuple):
    """From the key to the answer's last byte."""

    ms: float
    size_bytes: int


def measure(quick: bool = False) -> Iterator[Figure]:
    if os.name != "posix":
        return
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (38, 120))
    with tempfile.TemporaryDirectory() as folder:
        save(generate(delta(), _AIRCRAFT, obstacle=True), path := Path(folder, "traffic.toml"))
        # The user's own settings and unsaved work have no part in it.
        environment = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        environment |= {"XDG_CONFIG_HOME": folder, "XDG_STATE_HOME": folder}
        command = sys.executable, "-m", "sspp_tui", "open", path, "--colours", "true"
        app = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment)
        try:
            _wait_for_the_solution_space(ours, app)
            selections, moves = [], []
            for number in range(_AIRCRAFT):
                selections.append(_press(ours, _TAB))
                if number % (7 if quick else 2) == 0:
                    moves += [_press(ours, key) for key in _ROUND_TRIP]
            idle_bytes = _press(ours, b"", 1.0 if quick else 3.0).size_bytes
        finally:
            app.kill()
            app.wait()
            os.close(ours)
            os.close(theirs)
    moves = [move for move in moves if move.size_bytes]  # at the edge of the grid the cursor stays
    yield Figure("a cursor move, median", median(move.ms for move in moves), "ms")
    yield Figure("a cursor move, 95th percentile", _slow_ms(moves), "ms", 30)
    yield Figure("a cursor move sends, median", median(move.size_bytes for move in moves) / 1000, "kB")
    yield Figure("a cursor move sends, at most", max(move.size_bytes for move in moves) / 1000, "kB", 4)
    yield Figure("a change of aircraft, median", median(one.ms for one in selections), "ms")
    yield Figure("a change of aircraft, 95th percentile", _slow_ms(selections), "ms", 50)
    yield Figure("a change of aircraft sends, median", median(one.size_bytes for one in selections) / 1000, "kB")
    yield Figure("sent while idle", idle_bytes, "B", 0)


def _slow_ms(answers: Sequence[_Answer]) -> float:
    return quantiles((answer.ms for answer in answers), n=20, method="inclusive")[-1]


def _wait_for_the_solution_space(terminal: int, app: "subprocess.Popen[bytes]") -> None:
    """The strip of headings comes with it."""
    deadline_s, shown = time.monotonic() + _START_TIMEOUT_S, b""
    while b"heading" not in shown:
        if app.poll() is not None or time.monotonic() > deadline_s:
            raise ChildProcessError("the app showed no solution space")
        if select.select([terminal], [], [], 0.1)[0]:
            shown = shown[-100:] + os.read(terminal, 1 << 16)
    _press(terminal, b"", 0.5)


def _press(terminal: int, key: bytes, patience_s: float = 0.5) -> _Answer:
    pressed_s = last_s = time.perf_counter()
    size_bytes = 0
    os.write(terminal, key)
    while select.select([terminal], [], [], _QUIET_S if size_bytes else patience_s)[0]:
        size_bytes += len(os.read(terminal, 1 << 16))
        last_s = time.perf_counter()
        if last_s - pressed_s > 10 * patience_s:  # it never falls quiet
            break
    return _Answer((last_s - pressed_s) * 1000, size_bytes)
