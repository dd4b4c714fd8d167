"""Read the reports of a file, of several files as one, or of a table in memory."""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from sspp.formats.joining import pass_over, short_name
from sspp.formats.limits import MAX_REPORTS, require_at_most
from sspp.formats.messages import Notes, Place
from sspp.formats.recordings.gather import NARROW, Table, chunks_of, gather
from sspp.formats.recordings.moments import Window
from sspp.formats.recordings.parquet import REACH_NMI, Parquet
from sspp.formats.recordings.recording import LONGEST_GAP_S
from sspp.formats.recordings.records import json_table
from sspp.formats.recordings.reports import Reports, joined
from sspp.formats.request import Request
from sspp.formats.source import UNKNOWN, Source, read_source
from sspp.formats.tables.sheet import Sheet
from sspp.model import InputError, Sector

Part = Source | Path | Table
_SIFTED_ROWS = 100_000
"""A smaller recording is read whole, so that its notices can account for every aircraft."""


def read_reports(
    parts: Sequence[Part], sector: Sector | None, request: Request, notes: Notes, progress: Callable[[float], object]
) -> tuple[Reports, Window]:
    """With the window that the request asks for. Parquet is read last, when that is known."""
    reading = _Reading(len(parts), notes, progress)
    parquets: list[tuple[str, Parquet]] = []
    for part in parts:
        name = short_name(part) if isinstance(part, Path) else ""
        with _naming(name):
            opened = _opened(part, request.encoding, notes)
            if isinstance(opened, Parquet):
                parquets.append((name, opened))
            elif opened:
                reading.add(name, opened)
    if not parquets and not reading.reports:
        raise InputError("none of its files is recorded traffic")
    window = Window()
    if request.since is not None or request.until is not None:
        spans = [(float(one.t.min()), float(one.t.max())) for one in reading.reports if len(one)]
        for name, parquet in parquets:
            with _naming(name):
                spans.append(parquet.span())
        first_s, last_s = min((a for a, _ in spans), default=math.inf), max((b for _, b in spans), default=-math.inf)
        window = Window.of(request.since, request.until, first_s, last_s) if first_s <= last_s else window
    is_large = sum(parquet.rows for _, parquet in parquets) > _SIFTED_ROWS
    around = Window(window.since_s - LONGEST_GAP_S, window.until_s + LONGEST_GAP_S)
    for name, parquet in parquets:
        with _naming(name):
            reading.add(name, parquet.table(sector, around) if is_large else parquet.table(None, Window()))
    return reading.finish(), window


class _Reading:
    def __init__(self, parts: int, notes: Notes, progress: Callable[[float], object]) -> None:
        self._parts, self._notes, self._progress = parts, notes, progress
        self.reports: list[Reports] = []
        self._kept = self._sifted_out = 0

    def add(self, name: str, table: Table) -> None:
        def progress(share: float) -> None:
            self._progress((len(self.reports) + share) / self._parts)

        reports = gather(table._replace(noun=f"{name} {table.noun}".lstrip()), self._notes, progress)
        self.reports.append(reports)
        self._kept += len(reports)
        self._sifted_out += (table.rows - len(reports)) * table.is_sifted
        require_at_most(self._kept, MAX_REPORTS, "reports", NARROW)

    def finish(self) -> Reports:
        sifted = f"over {REACH_NMI:.0f} nmi from the sector, or outside --since and --until"
        if not self._kept:
            skipped = "".join(f"; {notice.text}" for notice in self._notes.notices()[-1:])
            raise InputError(
                f"every report is {sifted}" if self._sifted_out else f"the recording holds no reports{skipped}"
            )
        if self._sifted_out:
            self._notes.say(f"passed over {self._sifted_out:,} rows that are {sifted}")
        return joined(self.reports)


def _naming(name: str) -> AbstractContextManager[None]:
    return Place(name) if name else nullcontext()


def _opened(part: Part, encoding: str | None, notes: Notes) -> Table | Parquet | None:
    """None for one of several files that is something else, as a sector or a receiver's statistics may be."""
    if not isinstance(part, Path):
        return part if isinstance(part, Table) else _table_in(part, notes)
    try:
        source = read_source(part, notes, encoding)
        if source.kind in ("recording", "parquet") or (source.kind == "table" and _has_positions(Sheet(source.text))):
            return _table_in(source, notes)
    except InputError as error:
        if not str(error).startswith(UNKNOWN):
            raise
    pass_over(part, notes)
    return None


def _has_positions(sheet: Sheet) -> bool:
    return sheet.is_recording or sheet.has("time", "lat", "lon")


def _table_in(source: Source, notes: Notes) -> Table | Parquet:
    if source.kind == "parquet":
        return Parquet(source.path)
    if source.kind == "recording":
        return json_table(source.text, notes)
    sheet = Sheet(source.text)
    return Table(sheet.columns, chunks_of(sheet.rows()), "line", source.text.count("\n"))
