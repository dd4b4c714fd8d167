"""The `sspp` command. Each subcommand is the function `run` in the module of its name, and returns its exit status."""

import signal
from collections.abc import Sequence

import typer

from sspp.model import InputError
from sspp_tui.cli import output
from sspp_tui.cli.root import dispatch


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line. Whatever the user or the machine got wrong ends in one message and an exit status."""
    output.prepare()
    try:
        status = dispatch(arguments)
        output.flush()
    except typer.TyperException as error:
        return output.usage_error(error)
    except InputError as error:
        return output.error(str(error))
    except (KeyboardInterrupt, typer.Abort):
        return 128 + signal.SIGINT
    except output.ReaderGoneError:
        return output.CLOSED_PIPE
    except MemoryError:
        return output.error("out of memory; try a larger --cell or a smaller --max-nodes")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return output.error(f"{place}{error.strerror or error}")
    return status
