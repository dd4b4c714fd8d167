"""The `sspp` command. Each subcommand is the function `run` in the module of its name, and returns its exit status."""

import atexit
import gc
import os
import sys

from sspp_tui.cli import signals

CRASHED = 70
"""EX_SOFTWARE. Python's own status for a crash is 1, which here means that a conflict remains."""


def main() -> int:
    """Set this process up for the command, and run its command line."""
    signals.end_at_once()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy would start a thread a core, and none is used
    # Imports make many objects and no garbage. Collecting among them, and again at exit, slows a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        from sspp_tui.cli.root import run  # only now, so that Ctrl-C during the imports is quiet too

        return run(sys.argv[1:])
    except Exception as error:
        sys.__excepthook__(type(error), error, error.__traceback__)
        return CRASHED
