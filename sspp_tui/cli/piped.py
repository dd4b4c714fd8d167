"""`-` in place of a file: standard input, or standard output."""

import io
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from sspp.model import InputError

DASH = "-"
_SCENARIO_A_LINE = re.compile(rb'\{"version": ?\d.*\}\r?\n\s*\{"version"')


def is_dash(path: Path | None) -> bool:
    return path == Path(DASH)


class Item(NamedTuple):
    """One scenario to open."""

    source: str
    label: str
    piped: bytes | None = None


def items_of(sources: Sequence[str]) -> list[Item]:
    """`sspp generate --json` prints a scenario a line, and each of those is an item."""
    from sspp.formats import MAX_FILE_BYTES

    if sources.count(DASH) > 1:
        raise InputError("standard input can be read once, and - was given twice")
    items = [Item(source, source) for source in sources]
    if DASH in sources and _is_scenario_piped():
        data, place = sys.stdin.buffer.read(MAX_FILE_BYTES + 1), sources.index(DASH)
        piped = [Item(DASH, DASH, data)]
        if len(data) <= MAX_FILE_BYTES and _SCENARIO_A_LINE.match(data):
            piped = [Item(DASH, f"line {n}", line) for n, line in enumerate(data.splitlines(), 1) if line.strip()]
        items[place : place + 1] = piped
    return items


def _is_scenario_piped() -> bool:
    """Anything else is left for its reader, which may take more."""
    stream = getattr(sys.stdin, "buffer", None)
    return isinstance(stream, io.BufferedReader) and stream.peek().startswith(b'{"version"')


@contextmanager
def feeding(item: Item) -> Iterator[None]:
    """Here, standard input holds the item's part of what was piped."""
    real = sys.stdin
    if item.piped is not None:
        sys.stdin = io.TextIOWrapper(io.BytesIO(item.piped))
    try:
        yield
    except InputError as error:
        raise InputError(re.sub(f"^{DASH}(?=: )", item.label, str(error)) if item.piped else str(error)) from None
    finally:
        sys.stdin = real


def return_to_terminal() -> None:
    """Once a pipe has been read, let the keyboard be standard input, as a pager does."""
    try:
        keyboard = os.open("/dev/tty", os.O_RDWR)
    except OSError:
        return
    os.dup2(keyboard, 0)
    os.close(keyboard)
