"""The one error that bad input raises, and the checks that the model's values share."""

import reprlib
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from msgspec import Struct
from msgspec.structs import force_setattr


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the cause, as far as they are known."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """`; did you mean X?` if a choice is near the word in any letter case, else nothing."""
    by_folded = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word.casefold(), by_folded, n=1)
    return f"; did you mean {by_folded[near[0]]}?" if near else ""


def hold_plain_numbers(value: Struct) -> None:
    """Take Python's own in place of numpy's numbers. Its arrays can be changed, so they are not kept either."""
    for field in value.__struct_fields__:
        if getattr(number := getattr(value, field), "shape", None) == ():
            force_setattr(value, field, number.item())


def require_range(name: str, value: object, low: float, high: float, *, whole: bool = False) -> None:
    """Refuse anything but a number from `low` to `high`, both included."""
    try:
        # The comparisons take numpy's numbers too, and are false for NaN.
        good = not isinstance(value, bool) and not getattr(value, "shape", ()) and low <= value <= high  # type: ignore[operator]
        good = good and (not whole or hasattr(value, "__index__"))
    except TypeError:
        good = False
    if not good:
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{name} must be {kind} from {low:,.10g} to {high:,.10g}, not {reprlib.repr(value)}")


def require_type(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be a {kind.__name__}, not {reprlib.repr(value)}")


def tuple_of(name: str, items: object, kind: type) -> tuple[Any, ...]:
    """Let callers give a list, or any iterable."""
    if not isinstance(items, Iterable):
        raise InputError(f"{name} must be a sequence, not {reprlib.repr(items)}")
    held = tuple(items)
    for item in held:
        if not isinstance(item, kind):
            require_type(f"each of {name}", item, kind)
    return held


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        near = suggestion(str(value), choices)
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {reprlib.repr(value)}{near}")
