from pathlib import Path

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
