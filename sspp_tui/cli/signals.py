"""What Ctrl-C does.

Python's own handler waits until a kernel returns, and the compiler can swallow its exception. So Ctrl-C simply ends
the process, but for the stretches that have something to tidy up.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

INTERRUPTED = 128 + signal.SIGINT
_ENDINGS = tuple(getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name))


def end_at_once() -> None:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # else it is ignored, as in a background job
        signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def unwinding(*numbers: signal.Signals) -> Iterator[None]:
    """Here, these signals raise KeyboardInterrupt: by default Ctrl-C, a hang-up and a polite kill."""
    is_main = threading.current_thread() is threading.main_thread()
    fatal = [number for number in numbers or _ENDINGS if is_main and signal.getsignal(number) is signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
