"""A command on a 120x38 terminal of its own, as a user would run it."""

import os
import select
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

_QUIET_S = 0.12
"""An answer is complete once nothing has followed it for this long."""
_TIMEOUT_S = 120.0


class Answer(NamedTuple):
    """Times run from the key: to the answer's first byte, and to its last."""

    first_ms: float
    ms: float
    size_bytes: int


class Terminal(NamedTuple):
    descriptor: int
    child: "subprocess.Popen[bytes]"
    started_s: float

    def wait_for(self, text: str, after_keys: bytes = b"") -> float:
        """Returns the time since the command was started."""
        os.write(self.descriptor, after_keys)
        shown = b""
        while text.encode() not in shown:
            if self.child.poll() is not None or time.perf_counter() - self.started_s > _TIMEOUT_S:
                raise ChildProcessError(f"the app never showed {text!r}")
            if select.select([self.descriptor], [], [], 0.1)[0]:
                shown = shown[-100:] + os.read(self.descriptor, 1 << 16)
        return time.perf_counter() - self.started_s

    def press(self, key: bytes, patience_s: float = 0.5) -> Answer:
        pressed_s = first_s = last_s = time.perf_counter()
        size_bytes = 0
        os.write(self.descriptor, key)
        while select.select([self.descriptor], [], [], _QUIET_S if size_bytes else patience_s)[0]:
            first_s = first_s if size_bytes else time.perf_counter()
            size_bytes += len(os.read(self.descriptor, 1 << 16))
            last_s = time.perf_counter()
            if last_s - pressed_s > 10 * patience_s:  # it never falls quiet
                break
        return Answer((first_s - pressed_s) * 1000, (last_s - pressed_s) * 1000, size_bytes)


@contextmanager
def running(command: Sequence[str], *, cold: bool = False) -> Iterator[Terminal]:
    """The user's own settings and unsaved work have no part in it. If `cold`, nor has their compiled code."""
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (38, 120))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        environment = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        environment |= {"TERM": "xterm-256color", "XDG_CONFIG_HOME": empty, "XDG_STATE_HOME": empty}
        environment |= {"SSPP_CACHE_DIR": empty} if cold else {}
        started_s = time.perf_counter()
        child = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment)
        try:
            yield Terminal(ours, child, started_s)
        finally:
            child.kill()
            child.wait()
            os.close(ours)
            os.close(theirs)
