"""Take a table that is in memory: a data frame, or what holds one. No library of them is imported."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sspp.formats.columns import columns_of
from sspp.formats.recordings.cells import Cells
from sspp.formats.recordings.gather import USED, Table, table_of
from sspp.model import InputError


def frame_tables(source: Any) -> list[Table]:
    """From pandas, polars or Arrow, plain columns or records, the `traffic` library's objects, or a list of them."""
    if not isinstance(source, list | tuple) or not source:
        return [_table(source)]
    if all(isinstance(row, Mapping) for row in source):
        return [_table({key: [row.get(key) for row in source] for key in {key: None for row in source for key in row}})]
    return [_table(member) for member in source]


def _table(source: Any) -> Table:
    frame: Any = source if _titles(source) is not None else getattr(source, "data", None)
    if any(getattr(getattr(frame, "index", None), "names", ())):  # pandas users often index by time
        frame = frame.reset_index(allow_duplicates=True)
    if (keys := _titles(frame)) is None:
        raise InputError("it is neither a file's name nor a table of reports, such as a DataFrame")
    columns = [column for meaning, column in columns_of(map(str, keys))[0].items() if meaning in USED]
    if twice := [column.title for column in columns if keys.count(keys[column.index]) > 1]:
        raise InputError(f"the column {twice[0]} is there twice")
    return table_of({column.title: _cells(frame[keys[column.index]]) for column in columns}, "row")


def _titles(frame: Any) -> list[Any] | None:
    if isinstance(frame, Mapping):
        return list(frame)
    # By the type, as a Flight answers for any attribute of its data.
    name = next((name for name in ("column_names", "columns") if hasattr(type(frame), name)), None)
    return list(getattr(frame, name)) if name else None


def _cells(column: Any) -> Cells:
    """pandas' own types, with a time zone or with NA, would otherwise come as objects."""
    kind = getattr(getattr(column, "dtype", None), "kind", "O")
    if hasattr(column, "isna") and kind in "Mbiuf":
        dtype, nothing = ("datetime64[us]", np.datetime64("NaT", "us")) if kind == "M" else (float, np.nan)
        return np.asarray(column.to_numpy(dtype=dtype, na_value=nothing))
    if isinstance(column, list | tuple):
        return column
    if (cells := np.asarray(column)).ndim != 1:
        raise InputError("each column must hold a value for each report")
    return cells
