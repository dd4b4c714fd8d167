"""The debugger on a very long trace: the real app at 120x38, with no terminal, in a process of its own."""

import asyncio
import json
import random
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from sspp.formats import load
from sspp.model import Settings
from sspp_tui.bench.figure import Figure

_EXAMPLE, _CALLSIGN = "wrong-way", "EAST2"
_SETTINGS = Settings(search="edge", cell_nmi=1.1, max_nodes=4_000_000)
"""They make a trace of over 100,000 steps."""


def measure(quick: bool = False) -> Iterator[Figure]:
    command = sys.executable, "-m", __name__, str(30 if quick else 300)
    found = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    yield Figure("steps in the trace", found["steps"], "", 100_000, at_least=True)
    yield Figure("tracing it", found["trace_s"], "s")
    yield Figure("showing a random step, median", median(found["shown_ms"]), "ms")
    yield Figure("showing a random step, at most", max(found["shown_ms"]), "ms", 50)
    yield Figure("the same in CPU time, all threads, at most", max(found["cpu_ms"]), "ms", 50)
    if found["peak_mb"]:
        yield Figure("peak memory of the whole app", found["peak_mb"], "MB", 500)


async def _jump_about(jumps: int) -> dict[str, object]:
    """Each time runs from the key until every line is ready to send. The refusals are counted meanwhile."""
    from sspp_tui.app import SsppApp
    from sspp_tui.debugger.screen import DebuggerScreen
    from sspp_tui.state.core import favour_keys
    from sspp_tui.state.debugged import Case
    from sspp_tui.state.keymap import Keymap
    from sspp_tui.state.look import Look
    from sspp_tui.state.session import Session
    from sspp_tui.state.source import Source
    from sspp_tui.widgets.picture import Drawn

    favour_keys()  # as `sspp open` does
    scenario, look, shown_ms, cpu_ms = load(_EXAMPLE), Look("true"), [], []
    app = SsppApp(Session(scenario, Settings(), Source(_EXAMPLE, None), look, Keymap()))
    async with app.run_test(size=(120, 38)) as pilot:
        started_s = time.perf_counter()
        await app.push_screen(screen := DebuggerScreen(Case(scenario, _CALLSIGN, _SETTINGS), look))
        session = screen.session
        while session.search is None:
            if session.loading.error:
                raise RuntimeError(session.loading.error)
            await asyncio.sleep(0.01)
        trace_s, last = time.perf_counter() - started_s, session.search.replay.last
        for step in [last, 0, *random.Random(0).sample(range(last), jumps)]:
            for key in f":{step}":
                screen.press(key)
            await pilot.pause(0.02)
            started_s, spent_s = time.perf_counter(), time.process_time()
            screen.press("enter")
            screen.draw()
            if session.looking.is_busy:  # a step counts as shown once its solution space is
                session.looking.wait()
                screen.draw()
            for picture in screen.query(Drawn):
                for line in range(picture.size.height):
                    picture.render_line(line).render(app.console)
            shown_ms.append(1e3 * (time.perf_counter() - started_s))
            cpu_ms.append(1e3 * (time.process_time() - spent_s))
            assert session.step == step
    return {"steps": last + 1, "trace_s": trace_s, "shown_ms": shown_ms, "cpu_ms": cpu_ms, "peak_mb": _peak_mb()}


def _peak_mb() -> float | None:
    """Where the system says. `ru_maxrss` would hold the parent's peak."""
    status = Path("/proc/self/status")
    match = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return int(match[1]) * 1024 / 1e6 if match else None


if __name__ == "__main__":
    print(json.dumps(asyncio.run(_jump_about(int(sys.argv[1])))))
