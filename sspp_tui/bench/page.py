"""Put fresh figures into a Markdown page, between `<!-- bench: PART -->` and `<!-- end -->`."""

import re
from collections.abc import Sequence
from pathlib import Path

from sspp.formats import write_atomically
from sspp.model import InputError
from sspp_tui import text
from sspp_tui.bench.figure import Figure


def require_place(page: Path, part: str) -> None:
    _around(page, part)


def update(page: Path, part: str, figures: Sequence[Figure], caption: str) -> None:
    before, after = _around(page, part)
    rows = ["| figure | measured | target |", "|---|---:|---|", *map(_row, figures)]
    write_atomically(page, before + "\n".join([*rows, "", caption, ""]) + after)


def _row(figure: Figure) -> str:
    target = "" if figure.target is None else f"at {'least' if figure.at_least else 'most'} {figure.target:,g}"
    return f"| {figure.name} | {text.figure(figure.value)} {figure.unit} | {target}{': missed' * (not figure.is_met)} |"


def _around(page: Path, part: str) -> tuple[str, str]:
    try:
        words = page.read_text(encoding="utf-8")
    except UnicodeError:
        raise InputError(f"{page}: this is not UTF-8 text") from None
    place = re.search(rf"<!-- bench: {part} -->\n((?:(?!<!--).)*)<!-- end -->", words, re.DOTALL)
    if place is None:
        raise InputError(f"{page}: the figures need a place, from `<!-- bench: {part} -->` to `<!-- end -->`")
    return words[: place.start(1)], words[place.end(1) :]
