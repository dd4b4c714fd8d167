"""Write routes as CSV, a row for each point."""

import csv
import io
import re

from sspp.formats.export import flown, knots, outcomes
from sspp.geometry.trajectory import current
from sspp.model import Plan, Scenario

FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")


def to_csv(what: Scenario | Plan) -> str:
    scenario, planned = flown(what), outcomes(what)
    columns = ["callsign", "t_s", "lat", "lon", "x_nmi", "y_nmi", "level", "speed_kt", "locked", "status", "delay_s"]
    unused = {*(() if scenario.sector.is_geographic else ("lat", "lon")), *(() if planned else ("status", "delay_s"))}
    sheet = io.StringIO()
    writer = csv.DictWriter(sheet, [name for name in columns if name not in unused], extrasaction="ignore")
    writer.writeheader()
    for aircraft in scenario.aircraft:
        trajectory = current(scenario.air, aircraft)
        for point in knots(scenario.sector.centre, trajectory):
            numbers = point.t, point.lat, point.lon, point.x, point.y, trajectory.level_at(point.t), point.speed_kt
            cells = [_inert(aircraft.callsign), *numbers, str(aircraft.locked).lower()]
            writer.writerow(dict(zip(columns, cells, strict=False)) | planned.get(aircraft.callsign, {}))
    return sheet.getvalue()


def _inert(text: str) -> str:
    """Text on one line that a terminal will not obey, and in which a spreadsheet finds no formula.

    A spreadsheet that splits at semicolons would begin a cell after one, so that too is guarded.
    """
    text = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
    return re.sub(rf"(^|;)(?=[\"']*{FORMULA.pattern})", r"\1'", text)
