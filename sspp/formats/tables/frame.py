"""A data frame of flights or of planned routes, as the CSV that it would be saved as."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sspp.formats.columns import are_reports, columns_of
from sspp.formats.limits import require_at_most
from sspp.formats.source import Source
from sspp.formats.tables.workbook import cell_text
from sspp.model import InputError
from sspp.model.limits import MAX_AIRCRAFT


def flights_in(frame: Any) -> Source | None:
    """From pandas, polars or a dict of columns. None for any other table, which is taken for recorded reports."""
    keys = list(frame if isinstance(frame, Mapping) else frame.columns if hasattr(type(frame), "columns") else ())
    titles = [key if isinstance(key, str) else "" for key in keys]
    columns = columns_of(titles)[0]
    has_route = any(meaning.startswith(("entry", "exit", "via")) for meaning in columns) and "lat" not in columns
    if are_reports(columns) or not (has_route or "t_s" in titles) or len(set(keys)) < len(keys):
        return None
    try:
        require_at_most(max(len(frame[key]) for key in keys), 10 * MAX_AIRCRAFT, "rows")
        rows = [[*map(cell_text, row)] for row in zip(*(frame[key] for key in keys), strict=True)]
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError("each column must hold a value for each row") from None
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows([titles, *rows])
    return Source(Path("flights"), "table", text.getvalue())
