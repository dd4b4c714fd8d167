"""Standard output carries the result and nothing else. Notices and errors go to standard error."""

import codecs
import contextlib
import io
import json
import os
import re
import shutil
import sys
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from sspp.model import InputError, Plan, Scenario
from sspp_tui import text
from sspp_tui.cli import signals
from sspp_tui.cli.piped import is_dash

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

CLEAR, NOT_CLEAR, BAD_INPUT = 0, 1, 2
CLOSED_PIPE = 141
"""What a shell reports for a program that SIGPIPE ended."""
_PIPED_WIDTH = 200
_LONGEST_MESSAGE = 2_000
_NOT_ASCII = re.compile(r"[^\x00-\x7e]")
_status_width = 0


class ReaderGoneError(Exception):
    """The pipe was closed. Not an OSError: Rich turns those into status 1, which means a conflict."""


def prepare() -> None:
    """Let a terminal that lacks a character get a stand-in, and a closed stream take what it is sent."""
    codecs.register_error("sspp", _stand_in)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="sspp")
    console.cache_clear()


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    from sspp_tui.drawing.glyphs import TO_ASCII

    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end].replace("°", " ").translate(TO_ASCII)
    return lacking.encode("ascii", "backslashreplace").decode(), error.end


@cache
def console() -> "Console":
    """Standard output's size and colours. It reads no markup, so a user's text stays text."""
    from rich.console import Console

    unbounded = not sys.stdout.isatty() and "COLUMNS" not in os.environ
    return Console(markup=False, emoji=False, highlight=False, width=_PIPED_WIDTH if unbounded else None)


def show(*renderables: "RenderableType") -> None:
    """Print tables and text, one below the other."""
    page = io.StringIO()
    console().file = page  # Rich's own capture still flushes standard output, and exits if that fails
    try:
        for renderable in renderables:
            console().print(renderable)
    finally:
        console().file = sys.stdout
    _write(re.sub(r" +$", "", page.getvalue(), flags=re.MULTILINE))


def line(words: str) -> None:
    _write(words + "\n")


def json_line(document: str) -> None:
    """Print JSON in ASCII, which no terminal obeys and every encoding holds."""
    if not document.isascii() or "\x7f" in document:
        document = _NOT_ASCII.sub(lambda match: json.dumps(match[0])[1:-1], document)
    line(document)


def toml(what: Scenario | Plan) -> None:
    """TOML is UTF-8. In any other encoding, what is not ASCII is escaped, and so reads back the same."""
    from sspp.formats import to_toml

    document = to_toml(what)
    if codecs.lookup(sys.stdout.encoding or "utf-8").name != "utf-8":
        document = _NOT_ASCII.sub(lambda match: f"\\U{ord(match[0]):08X}".replace("U0000", "u"), document)
    line(document.rstrip("\n"))


def flush() -> None:
    _write("")


def _write(words: str) -> None:
    try:
        sys.stdout.write(words)
        sys.stdout.flush()
    except OSError as error:
        _abandon(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise ReaderGoneError from None
        raise OSError(error.errno, error.strerror, "standard output") from None


def note(message: str) -> None:
    """One line on standard error."""
    status("")
    _write_aside(f"sspp: {text.safe(message, _LONGEST_MESSAGE)}\n")


def status(words: str) -> None:
    """Replace the passing line at the foot of a terminal. Empty words clear it."""
    global _status_width
    if words or _status_width:
        words = words[: shutil.get_terminal_size().columns - 1]
        _write_aside(f"\r{words:<{_status_width}}\r{words}")
        _status_width = len(words)


def _write_aside(words: str) -> None:
    """If standard error cannot be written, the result still should be."""
    try:
        sys.stderr.write(words)
        sys.stderr.flush()
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Python would try the rest of the buffer again on its way out, and print a traceback."""
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def notices(source: str, scenario: Scenario) -> None:
    """Say what the reader skipped or assumed."""
    for notice in scenario.notices:
        note(f"{'warning' if notice.is_warning else 'note'}: {source}: {notice.text}")


def save(what: Scenario | Plan, path: Path) -> None:
    """Save, and say what the format had to change."""
    from sspp import formats

    with signals.unwinding():
        changed = formats.save(what, path)
    for notice in changed:
        note(f"note: {path}: {notice.text}")


def require_destination(path: Path | None, *, has_other_output: bool) -> None:
    """Refuse now what `deliver` would refuse after the work."""
    from sspp import formats

    if is_dash(path) and has_other_output:
        raise InputError("-o - prints TOML, in place of --json and --clearances")
    if path is not None and not is_dash(path):
        formats.require_writable(path)


def deliver(what: Scenario | Plan, path: Path) -> None:
    """Save, or for `-`, print."""
    if is_dash(path):
        toml(what)
    else:
        save(what, path)
        note(f"saved {path}")


def error(message: str) -> int:
    note(f"error: {message}")
    return BAD_INPUT


@cache
def announce_compiling() -> None:
    """From now on, say so once if the compiler really starts, and once if it cannot be used."""
    from sspp.planning import on_compile, on_fallback

    on_compile(
        cache(lambda: note("waiting for the compiler, for up to a minute or so; its work is kept for next time"))
    )
    on_fallback(lambda words: note(f"note: {words}"))
