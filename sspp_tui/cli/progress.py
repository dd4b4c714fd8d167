"""A meter on standard error. Rich's would hide the cursor, and leave it hidden if Ctrl-C ends the process."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sspp_tui import text
from sspp_tui.cli import output

_QUIET_S = 1.0
_REDRAW_S, _LOG_S = 0.1, 30.0
_BAR = 24


@contextmanager
def meter(label: str, *, logged: bool = False) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the share done. Quick work shows nothing.

    Off a terminal nothing shows either, unless `logged` asks for a line now and then.
    """
    on_terminal = sys.stderr.isatty()
    first: tuple[float, float] | None = None
    due_s = time.monotonic() + (_QUIET_S if on_terminal else _LOG_S)

    def update(share: float) -> None:
        nonlocal first, due_s
        now_s = time.monotonic()
        first = first or (now_s, share)
        if now_s < due_s:
            return
        gained = share - first[1]
        left = f", about {text.clock((now_s - first[0]) * (1 - share) / gained)} left" if gained > 0 else ""
        if on_terminal:
            output.status(f"{label} [{'#' * round(share * _BAR):-<{_BAR}}] {share:.0%}{left}")
        elif logged:
            output.note(f"{label}: {share:.0%}{left}")
        due_s = now_s + (_REDRAW_S if on_terminal else _LOG_S)

    try:
        yield update
    finally:
        output.status("")
