"""What a key costs in the app: the real command on a true-colour terminal, with 20 and 500 aircraft on Delta."""

import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median, quantiles

from msgspec.structs import replace

import sspp
from sspp.study import generate
from sspp_tui.bench.figure import Figure
from sspp_tui.bench.terminal import Answer, running
from sspp_tui.bench.traffic import delta, stream

_UP, _DOWN, _RIGHT, _LEFT, _TAB = b"\x1b[A", b"\x1b[B", b"\x1b[C", b"\x1b[D", b"\t"
_ROUND_TRIP = (*[_RIGHT] * 3, *[_UP] * 3, *[_LEFT] * 3, *[_DOWN] * 3)
_SELECTIONS = 20


def measure(quick: bool = False) -> Iterator[Figure]:
    if os.name != "posix":
        return
    sspp.compile(sspp.Settings(refine=True))  # or the app would be compiling in the background
    crowd = stream(delta(), 3)
    crowd = replace(crowd, aircraft=tuple(replace(one, start_s=0.0) for one in crowd.aircraft[:500]))
    for scenario in (generate(delta(), 20, obstacle=True), crowd):
        selections, moves, idle_bytes = _probe(scenario, quick)
        name = f"{len(scenario.aircraft)} aircraft"
        yield Figure(f"{name}: a cursor move, median", median(move.ms for move in moves), "ms")
        yield Figure(f"{name}: a cursor move, 95th percentile", _slow_ms(moves), "ms", 30)
        yield Figure(f"{name}: a cursor move sends, at most", max(move.size_bytes for move in moves) / 1000, "kB", 4)
        yield Figure(f"{name}: a change of aircraft, median", median(one.first_ms for one in selections), "ms", 50)
        yield Figure(f"{name}: the same, until every pane is filled", median(one.ms for one in selections), "ms")
        sent_kb = median(one.size_bytes for one in selections) / 1000
        yield Figure(f"{name}: a change of aircraft sends, median", sent_kb, "kB")
        yield Figure(f"{name}: sent while idle", idle_bytes, "B", 0)


def _probe(scenario: sspp.Scenario, quick: bool) -> tuple[list[Answer], list[Answer], int]:
    """(the answers to a change of aircraft, those to a cursor move, the bytes sent while idle)."""
    with tempfile.TemporaryDirectory() as folder:
        sspp.save(scenario, path := Path(folder, "traffic.toml"))
        with running((sys.executable, "-m", "sspp_tui", "open", str(path), "--colours", "true")) as app:
            app.wait_for("heading")  # the strip comes with the solution space
            app.press(b"", 1.0)
            selections, moves = [], []
            for number in range(_SELECTIONS):
                selections.append(app.press(_TAB))
                app.press(b"", 0.3)  # its ways out may follow
                if number % (7 if quick else 2) == 0:
                    moves += [app.press(key) for key in _ROUND_TRIP]
            idle_bytes = app.press(b"", 1.0 if quick else 3.0).size_bytes
    return selections, [move for move in moves if move.size_bytes], idle_bytes  # at the grid's edge the cursor stays


def _slow_ms(answers: Sequence[Answer]) -> float:
    return quantiles((answer.ms for answer in answers), n=20, method="inclusive")[-1]
