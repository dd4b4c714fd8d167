"""Routes as columns, and as CSV: a row for each point."""

import csv
import io
import re
from datetime import UTC, datetime
from typing import Any

from sspp.formats.export import flown, knots, outcomes
from sspp.formats.times import EARLIEST_UNIX_S
from sspp.geometry.trajectory import current
from sspp.model import InputError, Plan, Scenario

FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_NAMES = ("callsign", "t_s", "lat", "lon", "x_nmi", "y_nmi", "level", "speed_kt", "locked", "status", "delay_s", "utc")


def to_columns(what: Scenario | Plan) -> dict[str, list[Any]]:
    """The routes, for `pandas.DataFrame` and its like. An aircraft's place and level are linear between its rows.

    `lat` and `lon` are there in a geographic sector, `status` and `delay_s` for a plan, and `utc` for a recording.
    """
    if not isinstance(what, Scenario | Plan):
        raise InputError(f"a Scenario or a Plan has routes, and a {type(what).__name__} has none")
    scenario, planned = flown(what), outcomes(what)
    zero_s = scenario.recorded_at_s or 0.0
    unused = {
        *(() if scenario.sector.is_geographic else ("lat", "lon")),
        *(() if planned else ("status", "delay_s")),
        *(() if zero_s >= EARLIEST_UNIX_S else ("utc",)),
    }
    columns: dict[str, list[Any]] = {name: [] for name in _NAMES if name not in unused}
    for aircraft in scenario.aircraft:
        trajectory = current(scenario.air, aircraft)
        for point in knots(scenario.sector.centre, trajectory):
            numbers = point.t, point.lat, point.lon, point.x, point.y, trajectory.level_at(point.t), point.speed_kt
            row: dict[str, Any] = dict(zip(_NAMES, (aircraft.callsign, *numbers, aircraft.locked), strict=False))
            row |= planned.get(aircraft.callsign, {}) | {"utc": datetime.fromtimestamp(zero_s + point.t, UTC)}
            for name, column in columns.items():
                column.append(row.get(name))
    return columns


def to_csv(what: Scenario | Plan) -> str:
    columns = to_columns(what)
    columns["callsign"] = [*map(_inert, columns["callsign"])]
    columns["locked"] = [str(locked).lower() for locked in columns["locked"]]
    if "utc" in columns:
        columns["utc"] = [moment.isoformat(timespec="milliseconds").replace("+00:00", "Z") for moment in columns["utc"]]
    sheet = io.StringIO()
    csv.writer(sheet).writerows([columns, *zip(*columns.values(), strict=True)])
    return sheet.getvalue()


def _inert(text: str) -> str:
    """Text on one line that a terminal will not obey, and in which a spreadsheet finds no formula.

    A spreadsheet that splits at semicolons would begin a cell after one, so that too is guarded.
    """
    text = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
    return re.sub(rf"(^|;)(?=[\"']*{FORMULA.pattern})", r"\1'", text)
