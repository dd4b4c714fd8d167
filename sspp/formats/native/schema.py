"""The keys of each table. Nested tables are checked one at a time, so that a message can name the aircraft."""

import re
from typing import Any, TypeVar

import msgspec
from msgspec import Struct

from sspp.formats.messages import brief
from sspp.model import InputError
from sspp.model.errors import suggestion

Table = TypeVar("Table", bound=Struct)


class ScenarioTable(Struct, forbid_unknown_fields=True):
    version: float = 1
    name: str | None = None
    sector: str | dict[str, Any] | None = None
    rules: dict[str, Any] = {}
    no_fly: list[Any] = []
    aircraft: list[Any] = []
    recorded_at_s: float | None = None
    notices: list[Any] = []
    wind: list[Any] | dict[str, Any] | str = []
    flights: str | None = None


class AreaTable(Struct, forbid_unknown_fields=True):
    name: str
    boundary: list[Any]
    min_level: float | None = None
    max_level: float | None = None
    holes: list[list[Any]] = []


class ZoneTable(AreaTable):
    from_s: float = 0.0
    until_s: float | None = None
    track_deg: float | None = None
    speed_kt: float | None = None


class SectorTable(AreaTable):
    fixes: list[Any] | dict[str, Any] = []
    no_fly: list[Any] = []
    islands: list[list[Any]] = []
    centre: dict[str, Any] | None = None
    credit: str = ""


class AircraftTable(Struct, forbid_unknown_fields=True):
    callsign: str
    route: list[Any]
    level: float
    speed_kt: float | None = None
    mach: float | None = None
    start_s: float = 0.0
    heading_deg: float | None = None
    locked: bool = False
    to_level: float | None = None
    rate_fpm: float = 1000.0
    cleared: dict[str, Any] | None = None
    airspeed_kt: float | None = None
    recorded: dict[str, Any] | None = None


class TrajectoryTable(Struct, forbid_unknown_fields=True):
    route: list[Any]
    levels: list[Any]


class RecordedTable(Struct, forbid_unknown_fields=True):
    times_s: list[float]
    levels: list[tuple[float, float]]
    speeds_kt: list[float] | None = None


class PointTable(Struct, forbid_unknown_fields=True):
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    x: float | None = None
    y: float | None = None


class RoutePointTable(PointTable, kw_only=True):
    t: float
    speed_kt: float
    sudden: bool = False


_WORDS = {
    "float": "a number",
    "int": "a whole number",
    "str": "text",
    "bool": "true or false",
    "array": "a list",
    "object": "a table",
}


def checked(value: object, shape: type[Table]) -> Table:
    """The table as a `shape`, or a message about its first wrong key."""
    if not isinstance(value, dict):
        raise InputError("expected a table of keys and values")
    for key in value:
        if key not in shape.__struct_fields__:
            longer = [name for name in shape.__struct_fields__ if name.startswith(f"{key}_")]
            near = suggestion(longer[0] if longer else key[:40], shape.__struct_fields__)
            raise InputError(
                f"unknown key {brief(key)!r}{near or '; the keys are ' + ', '.join(shape.__struct_fields__)}"
            )
    try:
        return msgspec.convert(value, shape)
    except msgspec.ValidationError as error:
        raise InputError(_reworded(str(error), value)) from None


def _reworded(message: str, table: dict[str, Any]) -> str:
    if found := re.fullmatch(r"Object missing required field `(\w+)`", message):
        return f"the key {found[1]} is missing"
    if found := re.fullmatch(r"Expected `(.*)`, got `(.*)` - at `\$\.(\w+)(.*)`", message):
        wanted = " or ".join(_WORDS[word] for word in found[1].split(" | ") if word in _WORDS)
        given = table[found[3]]
        got = brief(repr(given)) if isinstance(given, str | float) else _WORDS.get(found[2], found[2])
        return f"{found[3]}{found[4]} must be {wanted}, not {got}"
    return message.replace("`", "").replace("$.", "")
