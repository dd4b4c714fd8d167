"""Turn the points, arcs, circles and airways of an OpenAir record into polygons."""

import re

from sspp.formats import arcs
from sspp.formats.contents import Polygon, on_earth
from sspp.formats.coordinates import parse_lat_lon, split_pair
from sspp.formats.limits import require_at_most
from sspp.formats.openair.records import Line
from sspp.formats.outlines import LatLon
from sspp.formats.values import parse_number, tidy
from sspp.geometry.projection import course
from sspp.model import InputError
from sspp.model.errors import require_range
from sspp.model.limits import MAX_VERTICES

_AIRWAY_WIDTH_NMI = 10.0
_DIGITS = r"\d[\d:.,°'\" ]*+"
_POSITIONS = (
    re.compile(rf"(?<![\d:.])({_DIGITS})([ns])[,;/ ]*({_DIGITS})([ew])"),
    re.compile(rf"([ns]) ?({_DIGITS})[;/ ]*([ew]) ?({_DIGITS})"),
)
_LENGTH = re.compile(r"([\d.,]+) ?(nmi?|km|m|)(?: [a-z].*)?")
_NMI_PER_UNIT = {"km": 1 / 1.852, "m": 1 / 1852}


class Drawing:
    """The shapes of one record. `centre` is the last one set, since files rely on it lasting to the next area."""

    def __init__(self, lines: list[Line], centre: LatLon | None) -> None:
        self.centre = centre
        self.unread: list[int] = []
        self.remarks: list[str] = []
        self._is_centre_inherited, self._is_clockwise = True, True
        self._width_nmi: float | None = None
        self._outline: list[LatLon | arcs.Arc] = []
        self._circles: list[arcs.Arc] = []
        self._airway: list[LatLon] = []
        for line in lines:
            try:
                self._follow(line.kind, line.value)
            except InputError:
                self.unread.append(line.number)

    def polygons(self) -> list[Polygon]:
        pieces = (*self._outline, *self._circles, *self._airway)
        require_at_most(sum(one.steps if isinstance(one, arcs.Arc) else 1 for one in pieces), MAX_VERTICES, "vertices")
        polygons = [[circle.corners(is_convex=True)] for circle in self._circles]
        if self._outline:
            polygons.append([arcs.flatten(self._outline)])
        if self._airway:
            if self._width_nmi is None:
                self.remarks.append(f"drawn as an airway of no stated width, taken as {_AIRWAY_WIDTH_NMI:g} nmi wide")
            polygons.append(arcs.corridor(self._airway, self._width_nmi or _AIRWAY_WIDTH_NMI))
        return polygons

    def _follow(self, kind: str, value: str) -> None:
        value = value.partition(" ;")[0] if kind in ("DA", "DC") else value
        if kind == "V":
            name, _, setting = value.partition("=")
            self._set(name.strip().upper(), setting.strip())
        elif kind == "DP":
            self._outline += _positions(value, 1)
        elif kind == "DY":
            self._airway += _positions(value, 1)
        elif kind == "DC":
            self._circles.append(self._arc((0, _length_nmi(value)), (0, _length_nmi(value))))
        elif kind == "DA" and len(parts := re.split(r" *[,;] *| +(?=[\d-])", value)) == 3:
            start_deg, end_deg = (parse_number(part.rstrip("°")) for part in parts[1:])
            self._outline.append(self._arc((start_deg, _length_nmi(parts[0])), (end_deg, _length_nmi(parts[0]))))
        elif kind == "DB":
            ends = _positions(value, 2)
            try:
                self._outline.append(self._arc(*(course(on_earth(*self._middle()), on_earth(*end)) for end in ends)))
            except InputError:
                self._outline += ends
                raise
        else:
            raise InputError("it is not a shape")

    def _set(self, name: str, value: str) -> None:
        if name == "D" and tidy(value)[:1] in ("+", "-"):
            self._is_clockwise = tidy(value)[0] == "+"
        elif name == "W":
            self._width_nmi = _length_nmi(value)
        elif name not in ("Z", "T"):  # the zoom and the label, for a map
            self.centre = self.centre if name == "D" else None
            self.centre, self._is_centre_inherited = _positions(value if name == "X" else "", 1)[0], False

    def _middle(self) -> LatLon:
        if self.centre is None:
            raise InputError("the arc has no centre")
        return self.centre

    def _arc(self, start: tuple[float, float], end: tuple[float, float]) -> arcs.Arc:
        """Each end is a bearing and a radius."""
        arc = arcs.Arc.between(self._middle(), start[0], end[0], (start[1], end[1]), self._is_clockwise)
        if self._is_centre_inherited:
            self.remarks.append("with no centre of its own, drawn around that of the area before")
        return arc


def _positions(text: str, count: int) -> list[LatLon]:
    """Words may follow them, as a comment."""
    typed = tidy(text)
    found = _POSITIONS[typed[:1].isalpha()].findall(typed)
    halves = [(_angle(*parts[:2]), _angle(*parts[2:])) for parts in found]
    if not halves and (pair := split_pair(typed)):
        halves = [pair]
    if len(halves) != count:
        raise InputError("it is not a position")
    return [parse_lat_lon(*pair) for pair in halves]


def _angle(*parts: str) -> str:
    return "".join(part.strip(":., ") for part in parts)


def _length_nmi(text: str) -> float:
    found = _LENGTH.fullmatch(tidy(text))
    if not found:
        raise InputError("it is not a length")
    length_nmi = parse_number(found[1], grouped=found[2] == "m") * _NMI_PER_UNIT.get(found[2], 1)
    require_range("a length in nmi", length_nmi, 0.001, 2_000)
    return length_nmi
