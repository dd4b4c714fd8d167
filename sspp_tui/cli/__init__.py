"""The `sspp` command. Each subcommand is the function `run` in the module of its name, and returns its exit status."""

import os
import sys
from collections.abc import Sequence

from sspp_tui.cli import signals


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line. With no `arguments` it is this process's own, and the process is set up for it."""
    if arguments is None:
        arguments = sys.argv[1:]
        signals.end_at_once()
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy would start a thread a core, and none is used
    from sspp_tui.cli.root import run  # only now, so that Ctrl-C during the imports is quiet too

    return run(arguments)
