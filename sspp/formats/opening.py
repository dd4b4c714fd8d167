"""Open a scenario."""

import os

from sspp.formats import outlines
from sspp.formats.messages import Notes, Place
from sspp.formats.source import Name, locate, read_source
from sspp.geometry.projection import from_lat_lon
from sspp.model import Scenario, Sector


def load(source: Name, *, sector=None, no_fly=(), at=None) -> Scenario:
    from sspp.formats.native.airspace import read_sector
    from sspp.formats.native.read import read_scenario, read_table

    with Place(os.fspath(source)):
        file = read_source(locate(source), Notes())
        if file.kind == "geojson":
            return Scenario(load_sector(source), name=file.name)
        table = read_table(file.document)
        named = sector or table.sector
        return read_scenario(
            table,
            read_sector(named) if isinstance(named, dict) else load_sector(locate(named, file.path.parent)),
            file.name,
        )


def load_sector(source: Name) -> Sector:
    area, *fixes = read_source(locate(source), Notes()).document["features"]
    corners = [(lat, lon) for lon, lat in area["geometry"]["coordinates"][0][:-1]]
    centre = outlines.centre_of(corners)
    points = tuple(
        from_lat_lon(centre, *fix["geometry"]["coordinates"][::-1], fix["properties"]["name"]) for fix in fixes
    )
    return Sector(
        area["properties"]["name"],
        tuple(from_lat_lon(centre, *c) for c in corners),
        points,
        centre=centre,
        credit=area["properties"]["credit"],
    )
