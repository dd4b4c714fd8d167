"""`sspp open`: the app."""

import contextlib
import gc
import os
import signal
import sys
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from msgspec.structs import replace

from sspp.model import InputError, Settings
from sspp_tui.cli import CRASHED, output, piped
from sspp_tui.cli.flags import ScenarioArgument
from sspp_tui.cli.loading import Loading
from sspp_tui.cli.look import LookFlags, start_session

if TYPE_CHECKING:
    from sspp_tui.app import SsppApp

_TIME_TO_TIDY_UP_S = 1.5
_LARGE_BYTES = 50_000


def run(settings: Settings, loading: Loading, flags: LookFlags, source: ScenarioArgument = "delta-rush") -> int:
    """Open the app, on a file or a bundled example."""
    loading, is_large = replace(loading, prefers_flown=True), _is_large(source, loading)
    session, problems = start_session(source, settings, None if is_large else loading, flags, quiet=True)
    if source == piped.DASH:
        piped.return_to_terminal()
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr)):
        raise InputError("the app needs a terminal (with ssh, give -t); `sspp show` prints the picture without one")
    # Textual reads these once, when it is imported. The look has the last word on colour, so it can change later.
    os.environ.pop("NO_COLOR", None)
    os.environ["TEXTUAL_COLOR_SYSTEM"] = "truecolor"
    os.environ.setdefault("TEXTUAL_FPS", "250")  # a key's answer waits for the next frame
    gc.disable()  # the imports make no garbage, and looking for it would hold up the first frame
    from sspp_tui.app import SsppApp
    from sspp_tui.screens.loading import LoadingScreen
    from sspp_tui.state import files
    from sspp_tui.state.core import CORE, favour_keys
    from sspp_tui.state.recovery import Journal
    from sspp_tui.state.source import Source

    favour_keys()
    journal = Journal()

    def welcome() -> None:
        files.greet(session)
        if problems:
            session.say("; ".join(problems), "warning")
        files.offer_recovery(session, journal)

    def load(progress: Callable[[float], None]) -> Callable[[], object]:
        scenario, at_s, replay = loading.open(source, quiet=True, progress=progress)

        def start() -> None:
            session.start(scenario, settings, Source(source, replay), at_s)
            welcome()

        return start

    if not is_large:
        welcome()
    app = SsppApp(session, journal, waiting := LoadingScreen(session, load) if is_large else None)
    signals = _end_tidily_on_signals(app)
    CORE.may_compile = True
    try:
        with contextlib.suppress(OSError):  # after a hang-up, there is no terminal to put back
            app.run()
    finally:
        CORE.stop()
    if waiting and waiting.reading.error:
        raise InputError(waiting.reading.error)
    if journal.path.exists():
        output.note("the unsaved work will be offered at the next start")
    status = 128 + signals[0] if signals else 0 if app.return_code == 0 else CRASHED
    # Python's own exit would write to a terminal that has gone, or pull the libraries from under the compiler.
    if signals or any(thread.name == "sspp-lane" for thread in threading.enumerate()):
        os._exit(status)
    return status


def _is_large(source: str, loading: Loading) -> bool:
    """Whether reading it would keep the screen blank for long. A pipe is read first, whatever it holds."""
    from sspp.formats import locate

    names = [source, *loading.joined, loading.sector, loading.wind, *loading.no_fly, *loading.fixes]
    size_bytes = 0
    for name in filter(None, names):
        with contextlib.suppress(InputError, OSError):  # it is no file, or its reader will say what is wrong
            path = locate(name)
            size_bytes += _LARGE_BYTES if path.is_dir() else path.stat().st_size
    return size_bytes >= _LARGE_BYTES and piped.DASH not in names and sys.stdin is not None and sys.stdin.isatty()


def _end_tidily_on_signals(app: "SsppApp") -> list[int]:
    """Put the terminal back. If it has gone, writing to it never ends, so there is a time limit.

    Returns the list in which signals are noted as they come.
    """
    import asyncio

    received = []

    def end(number: int, _frame: object) -> None:
        received.append(number)
        limit = threading.Timer(_TIME_TO_TIDY_UP_S, os._exit, [128 + number])
        limit.daemon = True
        limit.start()
        with contextlib.suppress(RuntimeError):  # the loop has not started, or has ended
            asyncio.get_running_loop().call_soon_threadsafe(app.exit)

    for name in ("SIGHUP", "SIGTERM", "SIGINT"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), end)
    return received
