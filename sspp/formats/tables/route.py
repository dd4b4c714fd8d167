"""A route in one cell: a list of waypoints, or item 15 of an ICAO flight plan."""

import re
from typing import NamedTuple

from sspp.formats.contents import ANYWHERE, Fixes, on_earth
from sspp.formats.coordinates import parse_place, split_pair
from sspp.formats.limits import require_at_most
from sspp.formats.messages import Notes
from sspp.formats.phraseology.compass import Compass
from sspp.formats.values import parse_level
from sspp.geometry.projection import travel
from sspp.model import Point
from sspp.model.limits import MAX_ROUTE_POINTS

_CRUISE = re.compile(r"([NK]\d{4}|M\d{3})(?:VFR|([FA]\d{3}|[SM]\d{4})(?:PLUS|[FA]\d{3}|[SM]\d{4})?)", re.IGNORECASE)
_FILLER = re.compile(r"DCT|DIRECT|[IV]FR|[OG]AT|IFPST(?:OP|ART)|STAY\d/\d{4}|SID|STAR|-+", re.IGNORECASE)
_AIRWAY = re.compile(r"[KUS]?[ABGHJLMNPQRTVWYZ]\d{1,3}[A-Z]?|NAT[A-Z]", re.IGNORECASE)
_AERODROME = re.compile(r"[A-Z]{4}(?:/\w{2,4})?")
_PROCEDURE = re.compile(r"[A-Z]{3,6}\d[A-Z]?")
_RADIAL = re.compile(r"([A-Z]{2,5})([0-3]\d\d)(\d{3})")
_RADIAL_YEAR = 2025
_LIKE_A_FIX = re.compile(r"[A-Z]{2,3}|[A-Z]{5}")


class Cruise(NamedTuple):
    """A group such as `N0450F350`. Its speed is a true airspeed."""

    speed: str
    level: float | None


class Filed(NamedTuple):
    points: list[Point]
    cruises: dict[int, Cruise]
    """By the point at which each begins."""
    unknown_ends: tuple[str, str] = ("", "")
    """The fixes just before the first point and after the last, if the route was cut for want of them."""


class _Word(NamedTuple):
    text: str
    cruise: Cruise | None = None


class RouteReader:
    """`is_planar` says that a pair of numbers is x and y."""

    def __init__(self, fixes: Fixes, is_planar: bool, notes: Notes) -> None:
        self._fixes, self._is_planar, self._notes = fixes, is_planar, notes

    def is_known(self, text: str) -> bool:
        radial = _RADIAL.fullmatch(text)
        return bool(self._fixes.find(text) or split_pair(text) or (radial and self._fixes.find(radial[1])))

    def may_be_route(self, text: str) -> bool:
        """A route's name, or a pair of airports, is not one."""
        words = _split(text)
        return any(self.is_known(word.partition("/")[0]) or _LIKE_A_FIX.fullmatch(word) for word in words)

    def place(self, text: str, near: Point | None) -> Point:
        radial = None if self._fixes.find(text) else _RADIAL.fullmatch(text)
        if not (radial and (fix := self._fixes.find(radial[1], near))):
            return parse_place(text, self._fixes, is_planar=self._is_planar, near=near)
        if fix.lat is None:
            return travel(None, fix, int(radial[2]), int(radial[3]))
        self._notes.tally("radial", f"taken as magnetic, by the variation of {_RADIAL_YEAR}", text)
        end = travel(ANYWHERE, fix, int(radial[2]) + Compass(_RADIAL_YEAR).variation_deg(fix), int(radial[3]))
        return on_earth(end.lat or 0.0, end.lon or 0.0)

    def read(self, text: str, entry: Point | None, exit_: Point | None, where: str) -> Filed:
        """The route from `entry` to `exit_`. A flight plan may begin before the one and go on past the other."""
        words, cruise = self._words(text)
        is_flight_plan = cruise is not None or any(self._is_airway(words, k) for k in range(len(words)))
        first, last = self._span(words, entry, exit_, is_flight_plan)
        cruise = next((word.cruise for word in reversed(words[:first]) if word.cruise), cruise)
        points, cruises = [entry] if entry else [], {0: cruise} if cruise else {}
        for k, word in enumerate(words[first:last], first):
            if self._is_airway(words, k):
                self._notes.tally("airway", "flown as a straight line", word.text, where)
                continue
            point = self.place(word.text, points[-1] if points else None)
            if not (points and _is_same(point, points[-1])):
                points.append(point)
            if word.cruise:
                cruises[len(points) - 1] = word.cruise
        if exit_:
            points[len(points) - (len(points) > 1 and _is_same(exit_, points[-1])) :] = [exit_]
        before, after = (
            [word.text for word in part if not _AIRWAY.fullmatch(word.text)] if end is None else []
            for part, end in ((words[:first][::-1], entry), (words[last:], exit_))
        )
        for name in before + after:
            self._notes.tally("point", "not known, and left off the end of a route", name, where)
        unknown = [names[0] if names and not _is_terminal(names[0]) else "" for names in (before, after)]
        return Filed(points, {k: one for k, one in cruises.items() if k < len(points) - 1}, (unknown[0], unknown[1]))

    def _words(self, text: str) -> tuple[list[_Word], Cruise | None]:
        """The points and airways, and the speed and level that come before any of them."""
        words: list[_Word] = []
        opening = None
        for word in _split(text):
            name, _, group = word.removeprefix("C/").rpartition("/")
            if self._fixes.find(word):
                words.append(_Word(word))
            elif cruise := _cruise(group):
                if name:
                    words.append(_Word(name, cruise))
                elif opening is None and all(_is_terminal(one.text) for one in words):
                    opening = cruise
                elif words:
                    words[-1] = _Word(words[-1].text, cruise)
            elif not _FILLER.fullmatch(word):
                words.append(_Word(word))
        return words, opening

    def _is_airway(self, words: list[_Word], k: int) -> bool:
        """It lies between two points, and so two in a row are fixes that are not known."""
        around = [j for j in range(max(k - 1, 0), min(k + 2, len(words))) if _AIRWAY.fullmatch(words[j].text)]
        return around == [k] and 0 < k < len(words) - 1 and not self._fixes.find(words[k].text)

    def _span(self, words: list[_Word], entry: Point | None, exit_: Point | None, is_plan: bool) -> tuple[int, int]:
        """The words that are flown: from the entry to the exit, or from the first that is known to the last."""
        names = [word.text.casefold() for word in words]
        known = [k for k, word in enumerate(words) if self.is_known(word.text)]
        first, last = 0, len(words)
        if len(known) + bool(entry) + bool(exit_) < 2:
            return first, last
        is_plan = is_plan or any(_PROCEDURE.fullmatch(word.text) for word in words[:2] + words[-2:])

        def is_off(k: int, end: Point | None) -> bool:
            is_aerodrome = _AERODROME.fullmatch(words[k].text) and k in (0, len(words) - 1) and (is_plan or not end)
            return k not in known and bool(is_aerodrome or (is_plan and (not end or _is_terminal(words[k].text))))

        if entry and (name := (entry.name or "").casefold()) in names:
            first = names.index(name)
        while first < last and is_off(first, entry) and not (entry and names[first] == name):
            first += 1
        if exit_ and (name := (exit_.name or "").casefold()) in names[first + 1 :]:
            return first, len(names) - names[::-1].index(name)
        while last > first and is_off(last - 1, exit_):
            last -= 1
        return first, last


def _is_terminal(text: str) -> bool:
    return bool(_AERODROME.fullmatch(text) or _PROCEDURE.fullmatch(text))


def _is_same(a: Point, b: Point) -> bool:
    return (a.lat, a.lon) == (b.lat, b.lon) if a.lat is not None else (a.x, a.y) == (b.x, b.y)


def _cruise(text: str) -> Cruise | None:
    """`F` and `A` count hundreds of feet, and `S` and `M` tens of metres. A cruise climb is held at its first level."""
    if not (found := _CRUISE.fullmatch(text)):
        return None
    digits = (found[2] or "")[1:]
    return Cruise(found[1], parse_level(f"FL{digits}" if len(digits) == 3 else f"{digits}0 m") if digits else None)


def _split(text: str) -> list[str]:
    """At `>`, `|` or `;` if there is one, so that a point may have a space in it."""
    if re.search(r"[>|;]", text):
        words = re.split(r"-?>|[|;]", text)
    else:
        words = re.split(r"\s[\s,]*+|,(?=\s)|\.\.++|^-(?=[NKM]\d)|(?<=[a-zA-Z]{2})[,-](?=[a-zA-Z])", text)
    require_at_most(len(words), 4 * MAX_ROUTE_POINTS, "words in a route")
    return [word for word in (word.strip() for word in words) if word]
