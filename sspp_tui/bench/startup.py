"""What a fresh process costs: the wait for an answer, for the first frame and for the compiler, and its memory."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from statistics import median

import sspp
from sspp_tui.bench.figure import Figure
from sspp_tui.bench.terminal import running

_SSPP = (sys.executable, "-m", "sspp_tui")
_PLAN = (*_SSPP, "plan", "delta-rush")
_IMPORT_NUMBA = (sys.executable, "-c", "import numba")
_BARE_APP = """
from textual.app import App
from textual.widgets import Static
class Bare(App):
    def compose(self):
        yield Static("DELTA")
Bare().run()
"""
_PEAK_MEMORY = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], capture_output=True, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""
"""A child inherits its parent's peak, so a small process stands between the benchmark and the one measured."""


def measure(quick: bool = False) -> Iterator[Figure]:
    rounds = 3 if quick else 11
    sspp.compile(sspp.Settings(refine=True))
    _run_s(_PLAN)
    plan_s, numba_s, help_s = _in_turns(
        rounds, lambda: _run_s(_PLAN), lambda: _run_s(_IMPORT_NUMBA), lambda: _run_s((*_SSPP, "--help"))
    )
    yield Figure("sspp --help", help_s, "s")
    yield Figure("sspp plan delta-rush", plan_s, "s")
    yield Figure("the same, against importing numba", plan_s / numba_s, "x", 3)
    if os.name == "posix":
        bare_s, warm_s, cold_s, solved_s = _in_turns(
            rounds,
            lambda: _first_frame_s((sys.executable, "-c", _BARE_APP)),
            lambda: _first_frame_s(_SSPP),
            lambda: _first_frame_s(_SSPP, cold=True),
            _first_plan_s,
        )
        yield Figure("the app's first frame", warm_s, "s")
        yield Figure("the same, against a bare Textual app", warm_s / bare_s, "x", 2)
        yield Figure("the same, with nothing compiled", cold_s / bare_s, "x", 2)
        yield Figure("the same, until all is resolved, in first frames", solved_s / cold_s, "x", 10)
        yield Figure("peak memory of sspp plan delta-rush", _peak_mb(_PLAN), "MB", 300)
        fine = (*_PLAN, "--search", "edge", "--cell", "2.5")
        yield Figure("the same, edge search at 2.5 nmi", _peak_mb(fine), "MB", 300)
    with tempfile.TemporaryDirectory() as empty:
        cold_s, warm_s = _in_turns(rounds, lambda: _run_s(_PLAN, SSPP_CACHE_DIR=empty), lambda: _run_s(_PLAN))
        yield Figure("a plan with nothing compiled, against warm", cold_s / warm_s, "x", 3)
        if not quick:
            yield Figure("sspp compile", _run_s((*_SSPP, "compile"), SSPP_CACHE_DIR=empty), "s", 60)


def _in_turns(rounds: int, *timings: Callable[[], float]) -> list[float]:
    """The median of each. They take turns, so that a busy moment falls on all alike."""
    return [median(column) for column in zip(*([timing() for timing in timings] for _ in range(rounds)), strict=True)]


def _run_s(command: Sequence[str], **environment: str) -> float:
    started_s = time.perf_counter()
    _output_of(command, **environment)
    return time.perf_counter() - started_s


def _output_of(command: Sequence[str], **environment: str) -> str:
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", env=os.environ | environment)
    if done.returncode:
        raise ChildProcessError(f"a measured command ended with status {done.returncode}: {done.stderr[-300:]}")
    return done.stdout


def _peak_mb(command: Sequence[str]) -> float:
    _run_s(command)  # the compiler's memory is not the planner's
    return int(_output_of((sys.executable, "-c", _PEAK_MEMORY, *command))) / 1e6


def _first_frame_s(command: Sequence[str], *, cold: bool = False) -> float:
    """From the start of the process until it writes the sector's name."""
    with running(command, cold=cold) as app:
        return app.wait_for("DELTA")


def _first_plan_s() -> float:
    """From the start of the app, with nothing compiled, until `R` and `enter` have resolved every conflict."""
    with running(_SSPP, cold=True) as app:
        app.wait_for("DELTA")
        return app.wait_for("no conflicts", after_keys=b"R\r")
