"""Split an OpenAir file into the records of its areas."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from sspp.formats.limits import require_at_most
from sspp.formats.messages import Notes
from sspp.model.limits import MAX_VERTICES

SHAPES = ("DP", "DA", "DB", "DC", "DY")
_ONCE = ("AC", "AN", "AL", "AH")
_TERRAIN = ("TC", "TO")
_TIMES = ("AA", "AP")
_UNUSED = ("AT", "AI", "AF", "AG", "AY", "AX", "AR", "AW", "SP", "SB")
"""Labels, radio, pens and days of the week."""
_LINE = re.compile(r"[\s\ufeff]*(v(?=[xdwz] ?=)|[a-z]{1,2}(?![a-z]))[\s:]*(.*)", re.IGNORECASE)
_POSITION = re.compile(r"\d[:°]\d[\d:.'\" ]*[NS]\b", re.IGNORECASE)


class Line(NamedTuple):
    number: int
    kind: str
    value: str


@dataclass
class Record:
    first_line: int
    header: dict[str, str] = field(default_factory=dict)
    times: list[str] = field(default_factory=list)
    drawing: list[Line] = field(default_factory=list)
    """Shapes, the variables that they use, and lines of no known kind that hold a position."""
    has_shape: bool = False

    @property
    def is_terrain(self) -> bool:
        return any(kind in self.header for kind in _TERRAIN)

    def ends_before(self, kind: str) -> bool:
        """An area should begin with AC. Where that is missing, a second name or limit shows where it begins."""
        if kind in _TERRAIN or self.is_terrain:
            return kind in (*_TERRAIN, "AC")
        if kind == "AC":
            return self.has_shape or "AC" in self.header
        return kind in self.header and (self.has_shape or kind == "AN")


def records(text: str, notes: Notes) -> Iterator[Record]:
    record = Record(0)
    for line in _lines(text, notes):
        if not record.first_line or record.ends_before(line.kind):
            yield record
            record = Record(line.number)
        if line.kind in (*_ONCE, *_TERRAIN):
            earlier = record.header.get(line.kind)
            record.header[line.kind] = f"{earlier[:100]} / {line.value}" if earlier else line.value
        elif line.kind in _TIMES:
            record.times.append(line.value)
        else:
            record.drawing.append(line)
            record.has_shape |= line.kind in SHAPES
        require_at_most(len(record.drawing) + len(record.times), MAX_VERTICES, "lines in one area")
    yield record


def _lines(text: str, notes: Notes) -> Iterator[Line]:
    for number, line in enumerate(text.split("\n"), 1):
        content = line[:1000].partition("*")[0].strip()
        if not content or content.startswith(("#", "//", ";")):
            continue
        found = _LINE.fullmatch(content)
        kind = found[1].upper() if found else ""
        if found and kind in (*SHAPES, "V", *_ONCE, *_TERRAIN, *_TIMES):
            yield Line(number, kind, found[2].strip())
        elif kind not in _UNUSED and _POSITION.search(content):
            yield Line(number, "", content)
        elif kind not in _UNUSED:
            notes.tally("line", "of an unknown kind skipped", where=f"line {number}")
