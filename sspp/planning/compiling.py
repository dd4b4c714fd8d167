"""Compile the kernels ahead of need: here and now, or in a child process."""

import os
import subprocess
import sys
import threading
from pathlib import Path

from sspp import _compiler
from sspp._compiler import (
    cache_folder as cache_folder,
    fault as fault,
    on_compile as on_compile,
    on_fallback as on_fallback,
)
from sspp.geometry.projection import from_xy
from sspp.model import Aircraft, NoFlyZone, Scenario, Sector, Settings
from sspp.model.errors import require_type

_USUAL = ("take_up", "plan_in_order", "outdate_later", "survey", "fly_fleet")
_CHECK = ("lift_from_earth", "lift_from_plane", "find_conflicts", "find_entries", "find_turns")


def compile(settings: Settings | None = None) -> None:
    """Compile now what these settings need, or load it from the cache. Only `refine` needs more than the defaults."""
    from sspp.planning.api import plan, solution_space
    from sspp.planning.planner import Planner

    require_type("settings", settings := settings or Settings(), Settings)
    _compiler.insist()
    centre = (0.0, 0.0)
    corners = [from_xy(centre, x, y) for x, y in ((-30, -30), (30, -30), (30, 30), (-30, 30), (29, 29), (30, 29))]
    sector = Sector(
        "square", tuple(corners[:4]), no_fly=(NoFlyZone("corner", (corners[2], *corners[4:])),), centre=centre
    )
    west, east = from_xy(centre, -30, 0), from_xy(centre, 30, 0)
    head_on = Scenario(sector, (Aircraft("EAST", (west, east), 350, 450), Aircraft("WEST", (east, west), 350, 450)))
    plan(head_on, Settings(refine=settings.refine))
    solution_space(head_on, "EAST")
    Planner(head_on, Settings(), 0.0).outdate_later(0)


def is_compiled() -> bool:
    """Whether all that the default settings need is in the cache. It does not import numba."""
    return _compiler.fault() is None and all(map(_compiler.is_cached, _USUAL + _CHECK))


class BackgroundCompiler:
    """Fills the cache from a child process, which never outlives this one. Each kernel then changes over."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        """It does nothing if there is nothing to compile."""
        if self.is_running or _compiler.fault() or (is_compiled() and _compiler.is_cached("refine")):
            return
        code = f"import sys; sys.path.insert(0, sys.argv[1]); from {__name__} import compile_for_parent as run; run()"
        command = [sys.executable, "-P", "-c", code, str(Path(__file__).parents[2])]
        quiet = subprocess.DEVNULL
        self._child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, start_new_session=True
        )
        _compiler.wait_while(lambda: self.is_running)

    @property
    def is_running(self) -> bool:
        return (child := self._child) is not None and child.poll() is None

    def begin_job(self) -> None:
        """While the child runs, each job may interpret as much as a fresh process, so that no small one waits."""
        if self.is_running:
            _compiler.begin_job()

    def stop(self) -> None:
        if (child := self._child) is not None:
            self._child = None
            with child:
                child.kill()


def compile_for_parent() -> None:
    def end_with_parent() -> None:
        os.read(0, 1)  # the pipe closes however the parent ends
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)
    compile()
    compile(Settings(refine=True))
