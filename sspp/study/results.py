"""A study's rows, in a CSV file that grows a line at a time and outlives an interruption."""

import re
import sys
import zlib
from codecs import BOM_UTF8
from collections.abc import Iterable
from pathlib import Path
from types import TracebackType
from typing import Annotated, Any, Self

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import asdict

import sspp
from sspp.formats.saving import write_atomically
from sspp.model import InputError, Sector
from sspp.study.sweep import AXES, Case

_Size = Annotated[float, Meta(ge=0, le=1e9)]
_Signed = Annotated[float, Meta(ge=-1e9, le=1e9)]


class Origin(Struct, frozen=True, gc=False):
    """What else a row depends on. Rows of another origin stay in the file, and are not used."""

    sspp_version: str
    sector: str
    seed: int

    @classmethod
    def of(cls, sector: Sector, seed: int) -> Self:
        # No more of the name is kept than is plain text to a spreadsheet. The checksum tells namesakes apart.
        name = "-".join(re.findall(r"[a-z0-9]+", sector.name.lower()))[:40] or "sector"
        return cls(sspp.__version__, f"{name}-{zlib.crc32(msgspec.json.encode(sector)):08x}", seed)


class Measures(Struct, frozen=True, gc=False):
    """One planned scenario. Delay, turn, separation and time per route are means over its aircraft."""

    success_pct: _Size
    conflicts: int
    delay_s: _Signed
    max_turn_deg: _Size
    separation_nmi: _Size | None
    intersections_before: int
    intersections_after: int
    route_ms: _Size
    space_ms: _Size
    pair_separation_nmi: _Size | None = None
    searches: int | None = None
    """This and the rest are the fields of `Optimality`."""
    proved_pct: _Size | None = None
    beaten_pct: _Size | None = None
    lost_pct: _Size | None = None
    excess_s: _Signed | None = None
    worst_excess_s: _Signed | None = None


class Row(Struct, frozen=True, gc=False):
    origin: Origin
    case: Case
    scenario: int
    measures: Measures

    def flat(self) -> dict[str, Any]:
        return {**asdict(self.origin), **asdict(self.case), "scenario": self.scenario, **asdict(self.measures)}


MEASURES = Measures.__struct_fields__
COLUMNS = (*Origin.__struct_fields__, *AXES, "scenario", *MEASURES)
_HEADER = (",".join(COLUMNS) + "\n").encode()
_FIRST_COLUMNS = COLUMNS[: COLUMNS.index("space_ms") + 1]
"""All that a file of release 1.0 has. It gets the rest when a row is added to it."""


class Results:
    """The file, open for one study at a time. `rows` holds what was in it and what has been added."""

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: a study's results need a plain file")
        self.path, self._columns = path, COLUMNS
        self._file = path.open("a+b", buffering=0)
        try:
            self._lock()
            self.rows = self._read()
        except BaseException:
            self._file.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self._file.close()

    def add(self, rows: Iterable[Row]) -> None:
        if self._columns != COLUMNS:
            self._widen()
        for row in rows:
            self._write(_line(row))
            self.rows.append(row)

    def _widen(self) -> None:
        write_atomically(self.path, b"".join([_HEADER, *map(_line, self.rows)]))
        self._file.close()
        self._file, self._columns = self.path.open("a+b", buffering=0), COLUMNS
        self._lock()

    def _write(self, data: bytes) -> None:
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self.path)) from None

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{self.path}: another study is writing to it") from None

    def _read(self) -> list[Row]:
        self._file.seek(0)
        start = self._file.read(len(_HEADER) + 8)  # with room for what a spreadsheet adds
        if len(start) < len(_HEADER) and _HEADER.startswith(start):
            self._write(_HEADER[len(start) :])
            return []
        header, has_ended, _ = start.removeprefix(BOM_UTF8).replace(b"\r", b"").partition(b"\n")
        self._columns = tuple(header.decode(errors="replace").split(","))
        if not has_ended or self._columns not in (COLUMNS, _FIRST_COLUMNS):
            raise InputError(f"{self.path}: this is not a study's results, so it is left alone; name another file")
        content = start + self._file.readall()
        whole = content[: content.rfind(b"\n") + 1]
        lines = whole.decode(errors="replace").splitlines()
        rows = [self._parse(number, line) for number, line in enumerate(lines, 1) if number > 1 and line.strip()]
        self._file.truncate(len(whole))  # an interruption may have cut the last line short
        return rows

    def _parse(self, number: int, line: str) -> Row:
        try:
            cells = {name: cell or None for name, cell in zip(self._columns, line.split(","), strict=True)}
            nested = {"origin": cells, "case": cells, "scenario": cells["scenario"], "measures": cells}
            return msgspec.convert(nested, Row, strict=False)
        except ValueError:
            raise InputError(f"{self.path}, line {number}: the row is damaged; delete it, and it is rerun") from None


def _line(row: Row) -> bytes:
    return (",".join(map(_cell, row.flat().values())) + "\n").encode()


def _cell(value: object) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
