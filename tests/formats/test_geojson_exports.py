"""What we export looks right on a map, and reads back the same."""

import json
from itertools import pairwise

import pytest
import shapely
from msgspec.structs import replace

from sspp import load, save
from sspp.geometry.projection import course, from_lat_lon
from sspp.geometry.trajectory import current, state_at
from tests.formats.support import SAMPLES, holds, places


def corners(*pairs):
    return [{"lat": lat, "lon": (lon + 180) % 360 - 180} for lat, lon in pairs]


@pytest.fixture(params=[-20, 179, 180], ids=["Atlantic", "across 180", "a corner on 180"])
def wide(request, opened):
    lon = request.param
    zone = corners((56, lon - 4), (56, lon + 4), (58, lon))
    document = {
        "sector": {"name": "Wide", "boundary": corners((52, lon - 9), (52, lon + 9), (62, lon + 9), (62, lon - 9))},
        "no_fly": [{"name": "Storm", "boundary": zone, "from_s": -60, "until_s": 900, "track_deg": 70, "speed_kt": 30}],
        "aircraft": [
            {
                "callsign": "E",
                "route": corners((59, lon - 9), (60, lon + 9)),
                "level": 350,
                "to_level": 370,
                "speed_kt": 480,
            },
            {"callsign": "W", "route": corners((54, lon + 9), (53, lon), (55, lon - 9)), "level": 360, "speed_kt": 480},
        ],
        "recorded_at_s": 1.7e9,
    }
    return opened(json.dumps(document))


def test_an_export_reads_back_the_same(wide, tmp_path):
    save(wide, path := tmp_path / "a.geojson")
    again = load(path)
    assert (again.sector, again.zones, again.recorded_at_s) == (wide.sector, wide.zones, wide.recorded_at_s)
    for before, after in zip(wide.aircraft, again.aircraft, strict=True):
        assert [course(a, b)[1] for a, b in zip(before.route, after.route, strict=True)] == pytest.approx(
            [0] * len(before.route), abs=1e-6
        )
        assert (after.speed_kt, after.to_level, after.cleared) == (pytest.approx(480), before.to_level, None)


def test_a_map_draws_an_export_where_it_is(wide, tmp_path):
    save(wide, path := tmp_path / "a.geojson")
    features = json.loads(path.read_text())["features"]
    sector, zone, *routes = shapes = [shapely.geometry.shape(one["geometry"]) for one in features]
    assert all(
        shape.is_valid and shapely.box(-180, 45, 180, 70).covers(shape) and shape.length < 80 for shape in shapes
    )
    for area, drawn in ((wide.sector, sector), (wide.zones[0], zone)):
        outline = shapely.LinearRing([(point.x, point.y) for point in area.boundary])
        for lon, lat in shapely.get_coordinates(drawn.segmentize(0.3)):
            point = from_lat_lon(wide.sector.centre, lat, lon)
            assert abs(lon) == 180 or outline.distance(shapely.Point(point.x, point.y)) < 0.011
    for aircraft, drawn, one in zip(wide.aircraft, routes, features[2:], strict=True):
        timed = zip(one["properties"]["times_s"], shapely.get_coordinates(drawn), strict=True)
        for (start_s, a), (end_s, b) in pairwise(timed):
            middle = from_lat_lon(wide.sector.centre, *((a + b) / 2)[::-1])
            flown = state_at(wide.air, aircraft, (start_s + end_s) / 2).point
            assert start_s == end_s or course(middle, flown)[1] < 0.03


def test_a_sector_around_a_pole_is_drawn_as_a_cap(opened, tmp_path):
    polar = opened(json.dumps({"sector": {"boundary": corners(*((85, lon) for lon in range(10, 370, 60)))}}))
    save(polar, path := tmp_path / "a.geojson")
    drawn = shapely.geometry.shape(json.loads(path.read_text())["features"][0]["geometry"])
    assert drawn.covers(shapely.box(-180, 86, 180, 90))
    assert load(path).sector == polar.sector


def test_an_export_keeps_the_wind_and_the_airspeeds(tmp_path):
    save(before := load("jet-stream"), path := tmp_path / "a.geojson")
    after = load(path)
    assert (after.wind, after.zones) == (before.wind, before.zones)
    for a, b in zip(before.aircraft, after.aircraft, strict=True):
        assert (b.airspeed_kt, b.cleared) == (pytest.approx(before.airspeed_kt(a)), None)


def test_an_edit_to_an_export_rules(tmp_path):
    save(load("delta-rush"), path := tmp_path / "a.geojson")
    document = json.loads(path.read_text())
    for position in document["features"][1]["geometry"]["coordinates"][0]:
        position[1] += 0.5
    path.write_text(json.dumps(document))
    moved = load(path)
    assert [holds(moved.zones[0], moved.sector, lat, 4.7) for lat in (52.3, 52.8)] == [False, True]


def test_zones_exported_with_one_utc_are_held_against_another(wide, tmp_path):
    save(wide, zones := tmp_path / "a.geojson")
    save(replace(wide, no_fly=(), recorded_at_s=wide.recorded_at_s + 100), later := tmp_path / "later.toml")
    assert [(zone.from_s, zone.until_s) for zone in load(later, no_fly=zones).zones] == [(-160, 800)]


def test_an_export_of_release_1_keeps_its_corners_and_flights():
    saved, exported = (load(SAMPLES / "release_exports" / name) for name in ("plan.toml", "plan.geojson"))
    for before, after in zip((saved.sector, *saved.zones), (exported.sector, *exported.zones), strict=True):
        assert (after.name, sorted(places(after.boundary))) == (before.name, sorted(places(before.boundary)))
    assert places(exported.sector.fixes) == places(saved.sector.fixes)
    for before, after in zip(saved.aircraft, exported.aircraft, strict=True):
        assert current(exported.air, after).end_s == pytest.approx(current(saved.air, before).end_s)
        assert places(current(exported.air, after).route) == places(current(saved.air, before).route)
