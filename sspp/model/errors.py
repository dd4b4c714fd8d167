"""The one error that bad input raises, and the checks that the model's values share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the cause, as far as they are known."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """`; did you mean X?` if a choice is near the word in any letter case, else nothing."""
    by_folded = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word.casefold(), by_folded, n=1)
    return f"; did you mean {by_folded[near[0]]}?" if near else ""


def require_range(name: str, value: object, low: float, high: float, *, whole: bool = False) -> None:
    """Refuse anything but a number from `low` to `high`, both included."""
    try:
        # The comparisons take numpy's numbers too, and are false for NaN.
        good = not isinstance(value, bool) and low <= value <= high  # type: ignore[operator]
        good = good and (not whole or hasattr(value, "__index__"))
    except TypeError:
        good = False
    if not good:
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{name} must be {kind} from {low:,.10g} to {high:,.10g}, not {value!r}")


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}{suggestion(str(value), choices)}")
