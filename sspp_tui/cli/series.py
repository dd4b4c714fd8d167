"""Flags that take several values: `vertex,edge`, `2.5,5`, `2-20` or `2-20:3`."""

import re
from typing import Any

from sspp.model import InputError, require_choice

_RANGE = re.compile(r"(\d{1,9})-(\d{1,9})(?::(\d{1,9}))?")
_LONGEST = 1_000


def words(flag: str, listed: str, choices: tuple[str, ...]) -> tuple[Any, ...]:
    given = [word.strip() for word in listed.split(",")]
    for word in given:
        require_choice(flag, word, choices)
    return tuple(choice for choice in choices if choice in given)


def numbers(flag: str, listed: str, kind: type[int] | type[float]) -> tuple[Any, ...]:
    """In order, each once. A range is of whole numbers, and includes both ends."""
    found: set[float] = set()
    for word in map(str.strip, listed.split(",")):
        if match := _RANGE.fullmatch(word):
            first, last, step = map(int, match.groups("1"))
            if not (first <= last and step and (last - first) // step < _LONGEST):
                raise InputError(f"{flag}: the range {word} must rise, and hold at most {_LONGEST:,} values")
            found.update(map(kind, range(first, last + 1, step)))
            continue
        try:
            found.add(kind(word))
        except ValueError:
            whole = "whole " * (kind is int)
            raise InputError(f"{flag} takes {whole}numbers, as in 2,5 or 2-20 or 2-20:3, not {word!r}") from None
    return tuple(sorted(found))
