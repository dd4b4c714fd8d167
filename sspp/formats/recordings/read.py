"""Find the reports in JSON or CSV."""

import re
from collections.abc import Iterator
from typing import Any

import msgspec
from msgspec.structs import astuple

from sspp.formats.columns import columns_of
from sspp.formats.messages import Notes
from sspp.formats.recordings.reports import Record, Reports, gather
from sspp.formats.source import UNKNOWN, decode_json
from sspp.formats.tables.sheet import Sheet
from sspp.model import InputError

_STATE = (
    *("icao24", "callsign", "", "time_position", "", "longitude", "latitude"),
    *("baro_altitude", "on_ground", "velocity", "true_track", "vertical_rate"),
)
"""The start of a row of OpenSky's `states`."""
_RECEIVER = (
    "hex",
    "flight",
    "lat",
    "lon",
    "alt_baro",
    "gs",
    "track",
    "baro_rate",
    "geom_rate",
    "nav_altitude_mcp",
    "seen_pos",
)
_OLDER_KEYS = {"alt_baro": "altitude", "gs": "speed", "baro_rate": "vert_rate"}
_USUAL_KEYS = ("callsign", "vertical_rate", "onground")
"""Looked for even if the first records lack them."""
_SAMPLED_CHARACTERS = 200_000


def from_sheet(sheet: Sheet, notes: Notes) -> Reports:
    return gather(sheet.columns, sheet.rows(), "line", notes)


def from_json(text: str, notes: Notes) -> Reports:
    """One list of records or snapshots, one snapshot, or one of either on each line."""
    text = re.sub(r"(?<=[:,\[])\s*(?:NaN|-?Infinity)(?=\s*[,}\]])", "null", text) if "NaN" in text else text
    if text.lstrip().startswith("{"):
        text = "[" + re.sub(r"\}\s*\n\s*(?=\{)", "},\n", text) + "]"
    keys = dict.fromkeys(re.findall(r'"([^"\\]{1,40})"\s*:', text[:_SAMPLED_CHARACTERS]))
    if "states" in keys or (keys.keys() & {"aircraft", "ac"} and keys.keys() & {"now", "hex"}):
        snapshots = decode_json(text, list[dict[str, Any]])
        own, rows = (_STATE, _states) if "states" in keys else (_RECEIVER, _receiver)
        records = list(enumerate((row for snapshot in snapshots for row in rows(snapshot)), 1))
        return gather(columns_of(("time", *own))[0], records, "report", notes)
    columns = columns_of(keys)[0]
    if not {"lat", "lon"} <= columns.keys():
        decode_json(text, msgspec.Raw)  # a fault in the JSON says more
        raise InputError(UNKNOWN)
    titles = tuple(column.title for column in columns_of([*keys, *_USUAL_KEYS])[0].values())
    return gather(columns_of(titles)[0], _records(text, titles), "report", notes)


def _records(text: str, titles: tuple[str, ...]) -> Iterator[Record]:
    """Decoded straight into the keys that are used, which takes a fraction of the memory."""
    names = {f"key{index}": title for index, title in enumerate(titles)}
    shape = msgspec.defstruct("Report", [(name, Any, None) for name in names], rename=names, gc=False)
    return enumerate(map(astuple, decode_json(text, list[shape])), 1)  # type: ignore[valid-type]


def _members(snapshot: dict[str, Any], key: str, kind: type) -> list[Any]:
    members = snapshot.get(key) or []
    if not isinstance(members, list) or not all(isinstance(member, kind) for member in members):
        raise InputError(f"{key} must be a list of {'lists' if kind is list else 'objects'}")
    return members


def _states(snapshot: dict[str, Any]) -> Iterator[list[Any]]:
    for state in _members(snapshot, "states", list):
        if len(state) < len(_STATE):
            raise InputError(f"a row of states needs at least {len(_STATE)} values, not {len(state)}")
        yield [snapshot.get("time") or state[4], *state]


def _receiver(snapshot: dict[str, Any]) -> Iterator[list[Any]]:
    for one in _members(snapshot, "ac" if "ac" in snapshot else "aircraft", dict):
        yield [snapshot.get("now") or 0, *(one.get(key, one.get(_OLDER_KEYS.get(key))) for key in _RECEIVER)]
