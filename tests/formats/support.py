import json
from pathlib import Path

import shapely

from sspp.geometry.grid import shape_of
from sspp.geometry.projection import from_lat_lon

SAMPLES = Path(__file__).parent / "samples"
SECTOR = f"{SAMPLES / 'sectors.geojson'}#EBLG"
"""From 50°N 4°E to 51°N 6°E."""


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


def said(scenario):
    return "\n".join(notice.text for notice in scenario.notices)


def left_out(scenario):
    return sum(notice.aircraft_left_out for notice in scenario.notices)


def places(points, digits=4):
    return [(round(point.lat, digits), round(point.lon, digits)) for point in points]


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def feature(*polygons, **properties):
    geometry = {"type": "MultiPolygon", "coordinates": polygons}
    return json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})


def holds(area, sector, lat, lon):
    point = from_lat_lon(sector.centre, lat, lon)
    return shapely.intersects_xy(shape_of(area), point.x, point.y)
