"""SIGMETs, as the Aviation Weather Center gives them: those of the US, and international ones."""

import re
from datetime import UTC, datetime, timedelta

from sspp.formats.ceilings import Limit, read_limits
from sspp.formats.contents import Area
from sspp.formats.geojson.properties import Properties, first_of, limit_text, names_in, number_in, validity
from sspp.formats.periods import UNREAD, Period, Timing
from sspp.formats.times import LATEST_UNIX_S
from sspp.formats.values import KT_PER_UNIT
from sspp.model import InputError

_COMPASS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
_FASTEST_KT = 300.0
_OWN_KEYS = {"rawsigmet", "rawairsigmet", "airsigmettype", "altitudehi1", "altitudehi2", "movementdir"}
_BESIDE_HAZARD = {"validtimefrom", "validtimeto", "firid", "spd", "dir", "top", "base"}


def is_sigmet(properties: Properties) -> bool:
    keys = properties.keys()
    return bool(keys & _OWN_KEYS or keys >= {"dir", "spd"} or ("hazard" in keys and keys & _BESIDE_HAZARD))


def sigmet_area(properties: Properties, fallback_name: str) -> Area:
    """All but its shape."""
    text = _text(properties)
    floors = [properties[key] for key in ("altitudelow1", "altitudelow2", "base") if key in properties]
    tops = [properties[key] for key in ("altitudehi1", "altitudehi2", "top") if key in properties]
    limits = read_limits(*(Limit("/".join(map(limit_text, side))) for side in (floors, tops)), usually_feet=True)
    ceiling, remarks = limits.ceiling, list(limits.remarks)
    if ceiling and (above := re.search(r"TOPS? ABV FL ?(\d{3})", text)) and ceiling <= int(above[1]):
        ceiling = None
        remarks.append("whose top is given only as above a level, and was taken as unlimited")
    try:
        period = _period(properties, text)
    except InputError:
        period = None, None
        remarks.append(UNREAD)
    try:
        motion = _motion(properties, text)
    except InputError:
        motion = 0.0, 0.0
        remarks.append("whose movement could not be read, taken as standing still")
    if motion[1] and period[0] is None and period[1] is not None:
        remarks.append("with no start time, taken to be at its outline at 0 s")
    names = [*names_in({"name": properties.get("name")}), *_names(properties, text), *names_in(properties)]
    return Area(
        name=names[0] if names else fallback_name,
        polygons=[],
        min_level=limits.floor,
        max_level=ceiling,
        role="no_fly",
        aliases=tuple(names[1:]),
        remarks=tuple(remarks),
        timing=Timing((period,), *motion),
    )


def line_width_nmi(properties: Properties) -> float | None:
    """Of a line of storms: `LINE TS 35 NM WIDE`, or `APRX 50KM WID LINE`."""
    found = re.search(r"\b([1-9]\d{0,2}) ?(NM|KM) WIDE?\b", _text(properties))
    return int(found[1]) / (1.852 if found[2] == "KM" else 1) if found else None


def _text(properties: Properties) -> str:
    """Without the outlook, which is about other areas."""
    text = str(first_of(properties, "rawairsigmet", "rawsigmet") or "")[:5000]
    return " ".join(text.upper().split()).partition("OUTLOOK")[0]


def _names(properties: Properties, text: str) -> list[str]:
    """`CONVECTIVE 92E` or `LFMM TURB 3`, and the series alone."""
    in_text = re.search(r"SIGMET ((?:[A-Z]+ )?\w*\d\w*) VALID", text)
    series = properties.get("seriesid") or (in_text[1] if in_text else properties.get("airsigmetid"))
    words = [str(word).strip() for word in (properties.get("firid"), properties.get("hazard"), series) if word]
    return [" ".join(words), *words] if words else []


def _period(properties: Properties, text: str) -> Period:
    """With no start of its own, it holds from when it was issued: the day and time in its heading."""
    start, end = validity(properties)
    issued = re.match(r"W\w{5} [A-Z]{4} (\d\d)([01]\d|2[0-3])([0-5]\d)\b", text)
    if start is None and end is not None and end < LATEST_UNIX_S and issued:
        last = datetime.fromtimestamp(end, UTC)
        for day in (last, last - timedelta(days=1)):
            moment = day.replace(hour=int(issued[2]), minute=int(issued[3]), second=0).timestamp()
            if day.day == int(issued[1]) and moment < end:
                return moment, end
    return start, end


def _motion(properties: Properties, text: str) -> tuple[float, float]:
    """(where it goes to, its speed). The US give where it comes from; the others give where it goes, as a word."""
    if "movementspd" in properties or "movementdir" in properties:
        speed_kt = number_in(properties, "movementspd", 0, _FASTEST_KT)
        from_deg = number_in(properties, "movementdir", 0, 360)
        track_deg = None if from_deg is None else (from_deg + 180) % 360
    else:
        word, speed = (str(properties.get(key, "")).strip().upper() for key in ("dir", "spd"))
        if word in ("", "-", "STNR") and speed in ("", "-", "0", "STNR", "UNK"):
            return 0.0, 0.0
        speed_kt = number_in({"spd": speed.removesuffix("KT")}, "spd", 0, _FASTEST_KT)
        track_deg = _COMPASS.index(word) * 22.5 if word in _COMPASS else None
        if speed_kt and re.search(rf"MOV \w+ 0*{speed_kt:g} ?KMH", text):
            speed_kt *= KT_PER_UNIT["km/h"]
    if speed_kt == 0:
        return 0.0, 0.0
    if speed_kt is None or track_deg is None:
        raise InputError("a movement needs a direction and a speed")
    return track_deg, speed_kt
