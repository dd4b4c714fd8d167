"""`sspp open`: the app."""

import contextlib
import gc
import os
import signal
import sys
import threading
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


def run(settings: Settings, loading: Loading, flags: LookFlags, source: ScenarioArgument = "delta-rush") -> int:
    """Open the app, on a file or a bundled example."""
    session, problems = start_session(source, settings, replace(loading, prefers_flown=True), flags, quiet=True)
    if source == piped.DASH:
        piped.return_to_terminal()
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr)):
        raise InputError("the app needs a terminal (with ssh, give -t); `sspp show` prints the picture without one")
    # Textual reads these once, when it is imported. The look has the last word on colour, so it can change later.
    os.environ.pop("NO_COLOR", None)
    os.environ["TEXTUAL_COLOR_SYSTEM"] = "truecolor"
    os.environ.setdefault("TEXTUAL_FPS", "250")  # a key's answer waits for the next frame
    sys.setswitchinterval(0.001)  # the compiler is Python, and holds the GIL for this long at a time
    gc.disable()  # the imports make no garbage, and looking for it would hold up the first frame
    from sspp_tui.app import SsppApp
    from sspp_tui.state import files
    from sspp_tui.state.recovery import Journal

    gc.freeze()
    gc.enable()
    files.greet(session)
    if problems:
        session.say("; ".join(problems), "warning")
    files.offer_recovery(session, journal := Journal())
    app = SsppApp(session, journal)
    signals = _end_tidily_on_signals(app)
    with contextlib.suppress(OSError):  # after a hang-up, there is no terminal to put back
        app.run()
    if journal.path.exists():
        output.note("the unsaved work will be offered at the next start")
    status = 128 + signals[0] if signals else 0 if app.return_code == 0 else CRASHED
    # Python's own exit would write to a terminal that has gone, or pull the libraries from under the compiler.
    if signals or any(thread.name == "sspp-lane" for thread in threading.enumerate()):
        os._exit(status)
    return status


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
