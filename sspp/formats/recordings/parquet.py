"""Read Parquet a part at a time, so that only the reports near the sector, and in the window, are ever held."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sspp.formats.columns import columns_of
from sspp.formats.limits import MAX_FILE_BYTES, MAX_PARQUET_ROWS, MAX_RECORDING_BYTES, require_at_most, require_size
from sspp.formats.messages import Notes, brief
from sspp.formats.recordings.cells import numbers_of, times_of, unix_s
from sspp.formats.recordings.earth import in_space
from sspp.formats.recordings.gather import USED, Chunk, Table
from sspp.formats.recordings.moments import Window
from sspp.formats.recordings.reports import Flags, Floats
from sspp.geometry.projection import sector_radius_nmi
from sspp.model import InputError, Sector

REACH_NMI = 100.0
"""Beyond the circle around the sector. It holds those about to enter, and what cleaning needs of their past."""
_BATCH_ROWS = 200_000


class Parquet:
    def __init__(self, path: Path) -> None:
        self._path = path
        with self._opened() as file:
            metadata, titles = file.metadata, file.schema_arrow.names
            self._titles = [titles[one.index] for meaning, one in columns_of(titles)[0].items() if meaning in USED]
            self._columns = columns_of(self._titles)[0]
            self.rows: int = metadata.num_rows
            require_at_most(self.rows, MAX_PARQUET_ROWS, "rows")
            if nested := [title for title in self._titles if title not in file.schema.names or titles.count(title) > 1]:
                raise InputError(f"the column {brief(nested[0])} must be there once, with one plain value in each row")
            for group in map(metadata.row_group, range(metadata.num_row_groups)):
                parts = (
                    part for part in map(group.column, range(group.num_columns)) if part.path_in_schema in self._titles
                )
                size_bytes = sum(part.total_uncompressed_size for part in parts)
                limit_bytes = MAX_RECORDING_BYTES if size_bytes < 1_000 * group.num_rows else MAX_FILE_BYTES
                require_size(size_bytes, limit_bytes, "unpacked, a row group")

    @contextmanager
    def _opened(self, dictionaries: list[str] | None = None) -> Iterator[Any]:
        try:
            from pyarrow import ArrowException, parquet
        except ImportError:
            raise InputError('reading Parquet needs pyarrow: pip install "sspp[parquet]"') from None
        try:
            with self._path.open("rb") as file:
                yield parquet.ParquetFile(file, read_dictionary=dictionaries, buffer_size=1 << 20, pre_buffer=False)
        except (ArrowException, OSError, UnicodeError):
            raise InputError("the Parquet file is cut off or damaged") from None

    def _batches(self, titles: list[str]) -> Iterator[Any]:
        """Text comes as a dictionary, in which a value that many rows share is held once."""
        with self._opened(titles) as file:
            yield from file.iter_batches(_BATCH_ROWS, columns=titles, use_threads=False)

    def _cells(self, batch: Any, meaning: str) -> NDArray[Any]:
        return _array(batch.column(self._titles[self._columns[meaning].index]))

    def _times_s(self, batch: Any) -> Floats:
        return unix_s(times_of(self._cells(batch, "time")), Notes())

    def span(self) -> tuple[float, float]:
        """Its first and last times."""
        first_s, last_s = math.inf, -math.inf
        for batch in self._batches([self._titles[self._columns["time"].index]]) if "time" in self._columns else ():
            t = self._times_s(batch)
            first_s, last_s = np.fmin.reduce(t, initial=first_s), np.fmax.reduce(t, initial=last_s)
        return float(first_s), float(last_s)

    def table(self, sector: Sector | None, window: Window) -> Table:
        is_sifted = sector is not None or window != Window()
        return Table(self._columns, self._chunks(sector, window), "row", self.rows, is_sifted)

    def _chunks(self, sector: Sector | None, window: Window) -> Iterator[Chunk]:
        done = 0
        for batch in self._batches(self._titles):
            rows = np.flatnonzero(self._is_wanted(batch, sector, window))
            yield Chunk(done + rows + 1, [_array(batch.column(title))[rows] for title in self._titles], len(batch))
            done += len(batch)

    def _is_wanted(self, batch: Any, sector: Sector | None, window: Window) -> Flags:
        """A row with no place or time stays: it may be a message with the speed, or a fault to count."""
        is_unwanted = np.zeros(len(batch), dtype=bool)
        if window != Window() and "time" in self._columns:
            t = self._times_s(batch)
            is_unwanted |= (t < window.since_s) | (t > window.until_s)
        if sector and sector.centre and self._columns.keys() >= {"lat", "lon"}:
            places = in_space(*(numbers_of(self._cells(batch, axis), axis, 1.0)[0] for axis in ("lat", "lon")))
            away_nmi = np.linalg.norm(places - in_space(*map(np.array, sector.centre)), axis=1)
            is_unwanted |= away_nmi > sector_radius_nmi(sector) + REACH_NMI
        return ~is_unwanted


def _array(column: Any) -> NDArray[Any]:
    if hasattr(column, "dictionary"):
        values = np.array([*column.dictionary.to_pylist(), None], dtype=object)
        return values[column.indices.cast("int64").fill_null(-1).to_numpy()]  # type: ignore[no-any-return]
    return column.to_numpy(zero_copy_only=False)  # type: ignore[no-any-return]
