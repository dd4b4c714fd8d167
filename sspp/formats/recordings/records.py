"""Find the reports in JSON: records or messages, pandas' layouts, or a tool's own documents."""

import re
from collections.abc import Iterator
from operator import attrgetter
from typing import Any

import msgspec
from msgspec import Raw

from sspp.formats.columns import columns_of
from sspp.formats.limits import MAX_REPORTS, require_at_most
from sspp.formats.messages import Notes
from sspp.formats.recordings import documents
from sspp.formats.recordings.gather import CHUNK_ROWS, USED, Chunk, Table, chunks_of, table_of
from sspp.formats.source import UNKNOWN, decode_json, with_nulls
from sspp.model import InputError

_SAMPLED_RECORDS = 1_000
_RARE_KEYS = (
    *("callsign", "flight", "latitude", "longitude", "lat", "lon", "altitude", "alt_baro", "groundspeed", "gs"),
    *("track", "calc_track", "vertical_rate", "baro_rate", "geom_rate", "onground", "selected_mcp", "selected_fms"),
    *("nav_altitude_mcp", "nav_altitude_fms", "wind_speed", "wind_direction", "wd", "ws"),
)
"""A stream may have these in so few of its messages that a sample misses them."""
_WRAPPERS = ("data", "records", "reports", "rows", "flights", "positions")


def json_table(text: str, notes: Notes) -> Table:
    """One document, a list of them, or one on each line. Each is a report, or holds many."""
    text = with_nulls(text)
    items = decode_json(text, list[Raw]) if re.match(r"\s*\[", text) else _lines(text, notes)
    if not items:
        raise InputError("the recording holds no reports")
    if bytes(memoryview(items[0])[:1]) != b"{":
        raise InputError(UNKNOWN)
    members = decode_json(items[0], dict[str, Raw])
    if layout := documents.layout_of(members):
        rows = (row for item in items for row in layout.rows(decode_json(item), notes))
        return Table(columns_of(layout.titles)[0], chunks_of(enumerate(rows, 1)), "report")
    if len(items) == 1 and (table := _saved_frame(members, text)):
        return table
    return _records(items, text)


def _lines(text: str, notes: Notes) -> list[Raw]:
    lines = msgspec.json.Decoder(Raw)
    try:
        return lines.decode_lines(text)
    except (msgspec.DecodeError, RecursionError, UnicodeError):
        whole, _, last = text.rstrip().rpartition("\n")
    if last.startswith("{") and not last.endswith("}"):
        items: list[Raw] = decode_json(_as_list(whole), list[Raw])
        notes.say("its last line is cut off, and was skipped")
        return items
    return decode_json(_as_list(text), list[Raw])  # type: ignore[no-any-return]


def _as_list(lines: str) -> str:
    return "[" + re.sub(r"\}\s*?\n(?=\s*\{)", "},\n", lines) + "]"


def _saved_frame(members: dict[str, Raw], text: str) -> Table | None:
    """pandas writes by columns unless it is told otherwise: by index, split, or as a table."""
    opening = {key: bytes(memoryview(value)[:1]) for key, value in members.items()}
    if opening.get("columns") == opening.get("data") == b"[":
        titles, rows = decode_json(members["columns"], list[Any]), decode_json(members["data"], list[list[Any]])
        if any(len(row) != len(titles) for row in rows):
            raise InputError(f"each row of data needs a value for each of the {len(titles)} columns")
        return Table(columns_of(map(str, titles))[0], chunks_of(enumerate(rows, 1)), "report", len(rows))
    if wrapper := next((key for key in _WRAPPERS if opening.get(key) == b"["), None):
        return _records(decode_json(members[wrapper], list[Raw]), text)
    titles = [column.title for meaning, column in columns_of(members)[0].items() if meaning in USED]
    if len(titles) > 2 and all(opening.get(title) in (b"{", b"[") for title in titles):
        return table_of(_columns({title: members[title] for title in titles}), "report")
    if set(opening.values()) == {b"{"}:
        return _records(list(members.values()), text)
    return None


def _columns(members: dict[str, Raw]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    index: dict[str, Any] = {}
    for title, member in members.items():
        cells = decode_json(member)
        require_at_most(len(cells), MAX_REPORTS, "reports")
        if isinstance(cells, dict):
            index = index or cells
            cells = [cells.get(key) for key in index] + [None] * len(cells.keys() - index.keys())
        columns[title] = cells
    return columns


def _records(items: list[Raw], text: str) -> Table:
    require_at_most(len(items), MAX_REPORTS, "reports")
    sample = items[:_SAMPLED_RECORDS] + items[:: len(items) // _SAMPLED_RECORDS + 1]
    keys = dict.fromkeys(key for record in _decoded(sample, dict[str, Raw]) for key in record)
    if len(items) > _SAMPLED_RECORDS and len({len(record) for record in _decoded(sample, dict[str, Raw])}) > 1:
        keys |= dict.fromkeys(key for key in _RARE_KEYS if key not in keys and f'"{key}"' in text)
    columns = columns_of(key for key in keys if key.isprintable() and not re.search(r'["\\]|^\s|\s$', key))[0]
    if not (columns.keys() >= {"lat", "lon"} or "position" in columns):
        raise InputError(UNKNOWN)
    titles = [column.title for meaning, column in columns.items() if meaning in USED]
    return Table(columns_of(titles)[0], _chunks(items, titles), "report", len(items))


def _chunks(items: list[Raw], titles: list[str]) -> Iterator[Chunk]:
    """Decoded straight into the keys that are used, which takes a fraction of the time and memory."""
    names = {f"key{index}": title for index, title in enumerate(titles)}
    shape = msgspec.defstruct("Report", [(name, Any, None) for name in names], rename=names, gc=False)
    for first in range(0, len(items), CHUNK_ROWS):
        records = _decoded(items[first : first + CHUNK_ROWS], shape)
        yield Chunk(
            range(first + 1, first + 1 + len(records)), [list(map(attrgetter(name), records)) for name in names]
        )


def _decoded(items: list[Raw], shape: Any) -> list[Any]:
    try:
        return msgspec.json.decode(b"[" + b",".join(items) + b"]", type=list[shape])
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        raise InputError("each report must be a JSON object, with numbers of an ordinary size") from None
