"""Made-up reports, in the `traffic` library's names and units."""

import csv
import io
import math

import numpy as np

TEN = 1710496800
"""2024-03-15 10:00:00 UTC."""
EAST, WEST = [(50.5, 3.9), (50.5, 6.1)], [(50.5, 6.1), (50.5, 3.9)]
BENT = [(50.5, 3.9), (50.85, 5.0), (50.5, 6.1)]


def flight(callsign, route=EAST, feet=35000, *, start_s=0, every_s=10, speed_kt=450, address=None, **more):
    """`feet` is a number, or pairs of (seconds after the start, feet)."""
    lat, lon = np.array(route).T
    north, east = np.diff(lat) * 60.07, np.diff(lon) * 60.23 * math.cos(math.radians(lat.mean()))
    at_s = np.append(0, np.cumsum(np.hypot(north, east))) / speed_kt * 3600
    profile = np.array(feet if isinstance(feet, list) else [(0, feet)]).T
    return [
        {
            "timestamp": TEN + start_s + t,
            "icao24": address or callsign.encode().hex()[-6:],
            "callsign": callsign,
            "latitude": round(float(np.interp(t, at_s, lat)), 5),
            "longitude": round(float(np.interp(t, at_s, lon)), 5),
            "altitude": 25 * round(np.interp(t, *profile) / 25),
            "groundspeed": speed_kt,
            "track": round(math.degrees(math.atan2(east[leg], north[leg])) % 360, 1),
            "vertical_rate": round(60 * (np.interp(t + 1, *profile) - np.interp(t, *profile))),
        }
        | more
        for t in range(0, math.ceil(at_s[-1]), every_s)
        for leg in [np.searchsorted(at_s, t, "right") - 1]
    ]


def changed(reports, rows, **values):
    return [report | values if row in rows else report for row, report in enumerate(reports)]


def columns(reports):
    return {key: [report.get(key) for report in reports] for key in {key: 0 for one in reports for key in one}}


def as_csv(*flights):
    table, sheet = columns([report for reports in flights for report in reports]), io.StringIO()
    csv.writer(sheet).writerows([table, *zip(*table.values(), strict=True)])
    return sheet.getvalue()
