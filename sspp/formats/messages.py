"""Say where a fault is, and sum up what was skipped."""

from collections.abc import Iterable
from types import TracebackType

from sspp.model import InputError, Notice


class Place:
    """`with Place("line 4"):` puts the place before the message of any InputError."""

    def __init__(self, name: object) -> None:
        self._name = name

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        if isinstance(error, InputError) and not str(error).startswith(f"{self._name}: "):
            message = f"{self._name}: {error}"
            raise InputError(message if len(message) < 900 else f"{message[:500]}...{message[-300:]}") from None


def brief(value: object, width: int = 40) -> str:
    text = str(value)
    return text if len(text) <= width else text[: width - 3] + "..."


def listing(items: Iterable[object], most: int = 8) -> str:
    """`A, B, C and 4 more`, without repeats."""
    words = list(dict.fromkeys(items))
    shown = ", ".join(brief(word) for word in words[:most])
    return shown if len(words) <= most else f"{shown} and {len(words) - most:,} more"


def counted(number: int, noun: str) -> str:
    plural = noun if noun.endswith("aircraft") else noun + ("es" if noun.endswith("x") else "s")
    return f"{number:,} {noun if number == 1 else plural}"


def _places(places: Iterable[str], most: int = 12) -> str:
    """`lines 3-6, 9; sub.scn line 2` for `line 3`, `line 4` and so on."""
    runs: dict[str, list[list[int]]] = {}
    for noun, _, number in (place.rpartition(" ") for place in dict.fromkeys(places)):
        spans = runs.setdefault(noun, [])
        if spans and spans[-1][1] + 1 == int(number):
            spans[-1][1] += 1
        else:
            spans.append([int(number)] * 2)
    groups = []
    for noun, spans in list(runs.items())[:most]:
        words = [str(first) if first == last else f"{first}-{last}" for first, last in spans[:most]]
        groups.append(f"{noun}{'s' * (spans[0][0] != spans[-1][1])} {', '.join(words)}{', ...' * (len(spans) > most)}")
    return "; ".join(groups) + "; ..." * (len(runs) > most)


class Notes:
    """Gathers a scenario's notices. Those of one kind become one, with their count, names and places."""

    def __init__(self) -> None:
        self._said: list[Notice] = []
        self._tallies: dict[tuple[str, str, str], list[tuple[str, str]]] = {}

    def say(self, text: str, aircraft_left_out: int = 0) -> None:
        self._said.append(Notice(text, aircraft_left_out))

    def tally(self, noun: str, fate: str, name: str = "", where: str = "") -> None:
        """Count one more toward `3 <noun>s <fate>: names (places)`."""
        self._tallies.setdefault((noun, fate, ""), []).append((name, where))

    def leave_out(self, why: str, callsign: str = "", where: str = "") -> None:
        self._tallies.setdefault(("aircraft", f"left out, {why}", "aircraft"), []).append((callsign, where))

    def lose_area(self, fate: str, name: str = "", where: str = "") -> None:
        self._tallies.setdefault(("no-fly zone", fate, "areas"), []).append((name, where))

    def notices(self) -> tuple[Notice, ...]:
        """Aircraft left out come first, and then areas."""
        notices = list(self._said)
        for (noun, fate, cost), items in self._tallies.items():
            names, places = listing(name for name, _ in items if name), _places(where for _, where in items if where)
            text = f"{counted(len(items), noun)} {fate}{names and f': {names}'}{places and f' ({places})'}"
            notices.append(Notice(text, len(items) * (cost == "aircraft"), len(items) * (cost == "areas")))
        return tuple(sorted(dict.fromkeys(notices), key=lambda one: (not one.aircraft_left_out, not one.is_warning)))
