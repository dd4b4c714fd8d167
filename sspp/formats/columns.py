"""What the title of a column means, and its unit. It serves every table: of flights, of fixes or of reports."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from sspp.formats.values import tidy, unit_named

_ENDS = {"entry": "entry from start origin", "exit": "exit to end destination"}
_AXES = {"lat": "lat latitude", "lon": "lon long lng longitude", "x": "x", "y": "y"}
SPELLINGS = {
    "callsign": "callsign acid arcid flight flightid flightnumber flightno aircraftid aircraft cs",
    "icao24": "icao24 hex icao modes",
    "name": "name ident identifier fix waypoint designator id",
    "kind": "kind",
    **_AXES,
    "position": "position",
    **{
        end: " ".join(f"{word} {word}fix {word}point {word}waypoint" for word in words.split())
        for end, words in _ENDS.items()
    },
    **{
        f"{end} {axis}": " ".join(f"{a}{b} {b}{a}" for a in ends.split() for b in axes.split())
        for end, ends in _ENDS.items()
        for axis, axes in _AXES.items()
    },
    "via": "via route waypoints icaoroute filedroute routestring field15 item15",
    "level": "level fl flightlevel entrylevel entryfl cfl rfl baroaltitude altbaro altitude alt entryaltitude entryalt"
    " cruiselevel cruisinglevel cruisefl cruisealtitude",
    "to_level": "tolevel exitlevel exitfl xfl exitaltitude exitalt navaltitudemcp selectedaltitude selectedmcp",
    "fms_level": "navaltitudefms selectedfms",
    "speed": "speed groundspeed gs gspeed velocity tas spd ias cas airspeed trueairspeed cruisespeed",
    "mach": "mach",
    "heading": "track truetrack heading hdg course direction",
    "computed_track": "calctrack",
    "rate": "rate verticalrate vertrate barorate rocd verticalspeed vspeed",
    "geometric_rate": "geomrate",
    "time": "start starttime entrytime time timestamp now t datetime eto utc",
    "position_time": "lastposupdate timeposition lastposition",
    "contact_time": "lastcontact",
    "age": "seenpos",
    "on_ground": "onground",
    "wind_from": "wd winddirection winddir",
    "wind_speed": "ws windspeed windspd",
    "wind_east": "windu",
    "wind_north": "windv",
    "locked": "locked",
    "outcome": "status delay",
}
"""By meaning, with no spaces or signs, and the usual name first."""
MEANINGS = {spelling: meaning for meaning, spellings in SPELLINGS.items() for spelling in spellings.split()}
_IMPLIED_UNITS = {
    **dict.fromkeys(("fl", "flightlevel", "entryfl", "exitfl", "cruisefl"), "fl"),
    **dict.fromkeys(("ias", "cas"), "cas"),
    "mach": "mach",
}


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    spelling: str
    unit: str | None


def columns_of(titles: Iterable[str]) -> tuple[dict[str, Column], list[str]]:
    """The columns by meaning, and the titles that mean nothing. Of two for one meaning, the usual name wins."""
    found: dict[str, list[Column]] = {}
    unknown = []
    for index, title in enumerate(titles):
        words = re.findall(r"[a-z0-9°]+(?:[/:][a-z]+)*", tidy(title))
        spelling, unit = "".join(words), None
        for size in (2, 1):  # a unit may be two words, as in speed_km_h
            if spelling not in MEANINGS and len(words) > size and (unit := unit_named("/".join(words[-size:]))):
                spelling = "".join(words[:-size]).removesuffix("in" if words[-size - 1] == "in" else "")
        if spelling in MEANINGS:
            column = Column(index, title.strip(), spelling, unit or _IMPLIED_UNITS.get(spelling))
            found.setdefault(MEANINGS[spelling], []).append(column)
        elif title.strip():
            unknown.append(title.strip())
    columns = {}
    for meaning, rivals in found.items():
        rivals.sort(key=lambda column: SPELLINGS[meaning].split().index(column.spelling))
        columns[meaning] = rivals[0]
        unknown += [rival.title for rival in rivals[1:]]
    return columns, unknown


def are_reports(columns: Mapping[str, Column]) -> bool:
    """Whether each row says where an aircraft was seen, and not what it means to fly."""
    has = columns.keys()
    if not has >= {"lat", "lon"} and ("position" not in has or has & {"entry", "exit", "via"}):
        return False
    if "time" not in has:
        is_surveilled = "icao24" in has or ("level" in has and columns["level"].spelling in ("baroaltitude", "altbaro"))
        return is_surveilled and "heading" in has and not any(name.startswith(("exit", "via")) for name in has)
    is_tracked = "heading" in has and not columns["time"].spelling.startswith(("start", "entry"))
    return is_tracked or ("level" in has and ("icao24" in has or "callsign" not in has))
