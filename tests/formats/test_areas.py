"""Sectors and zones from GeoJSON and OpenAir."""

import json

import pytest
import shapely

import sspp
from sspp import InputError, Settings, load
from sspp.geometry.grid import shape_of
from sspp.geometry.projection import from_lat_lon, travel
from tests.formats.support import SAMPLES, SECTOR, box, feature, holds, places, said, sample

AREAS = SAMPLES / "areas.openair"


def test_one_of_several_sectors_is_picked_by_any_of_its_names(refusal):
    text = sample("sectors.geojson")
    assert "2 areas (Liège, North); pick the sector with --sector-name" in refusal(text)
    assert "did you mean North?" in refusal(text, sector_name="nort")
    sector = load(SAMPLES / "sectors.geojson", sector_name="eblg").sector
    assert (sector.name, sector.min_level, sector.max_level, sector.fixes[0].name) == ("Liège", 245, 660, "WESTY")


def test_neighbours_are_joined():
    sector = load(SAMPLES / "sectors.geojson", sector_name="EBLG,North").sector
    assert shapely.Polygon(places(sector.boundary)).equals(shapely.box(50, 4, 51.5, 6))
    assert (sector.islands, sector.min_level, sector.max_level) == ((), 245, None)


def test_a_bare_geometry_in_either_winding(opened):
    a, b = (
        opened(json.dumps({"type": "Polygon", "coordinates": [box(4, 50, 6, 51)[::way]]})).sector for way in (1, -1)
    )
    assert a.centre == b.centre == pytest.approx((50.5, 5), abs=0.01)
    assert shape_of(a).equals(shape_of(b))


def test_holes_and_islands(opened):
    sector = opened(feature([box(7, 50, 8, 51)], [box(4, 50, 6, 51), box(4.5, 50.2, 5, 50.8)])).sector
    assert [holds(sector, sector, 50.5, lon) for lon in (4.2, 4.7, 5.5, 6.5, 7.5)] == [True, False, True, False, True]


@pytest.mark.parametrize(
    "polygons",
    [[[box(178, -1, -178, 1)]], [[box(178, -1, 182, 1)]], [[box(178, -1, 180, 1)], [box(-180, -1, -178, 1)]]],
    ids=["unsplit", "past 180", "split"],
)
def test_a_sector_across_the_antimeridian_is_one_piece(polygons, opened):
    sector = opened(feature(*polygons)).sector
    assert not sector.islands
    assert shape_of(sector).area == pytest.approx(240 * 120, rel=0.01)


@pytest.mark.parametrize(("lat", "west", "east"), [(70, 5, 15), (-17, 178, -178)])
def test_traffic_far_north_and_across_180_is_planned(lat, west, east, write):
    sector = write(feature([box(west, lat - 1, east, lat + 1)]), "sector.geojson")
    rows = (
        f"callsign,entry,exit,level,speed\nA,{lat} {west},{lat} {east},350,450\nB,{lat} {east},{lat} {west},350,450\n"
    )
    scenario = load(write(rows), sector=sector)
    plan = sspp.plan(scenario, Settings(order="arrival"))
    assert len(sspp.check(scenario).conflicts) == 1
    assert plan.is_clear
    assert 0 < plan.aircraft[1].delay_s < 30


def test_a_projected_coordinate_system_is_converted_if_it_is_named(opened, refusal):
    geometry = {"type": "Polygon", "coordinates": [box(445278, 6446276, 667917, 6621294)]}
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    corners = places(opened(json.dumps(geometry | {"crs": crs})).sector.boundary, 3)
    assert shapely.Polygon(corners).equals(shapely.box(50, 4, 51, 6))
    assert "not degrees" in refusal(json.dumps(geometry))


def test_a_tiny_loop_is_mended_and_a_large_one_refused(opened, refusal):
    assert "mended" in said(opened(feature([[[4, 50], [6, 50], [6, 51], [4, 51], [4.002, 51.002], [4.002, 50.99]]])))
    assert "crosses itself" in refusal(feature([[[4, 50], [6, 51], [6, 50], [4, 51]]]))


def test_swapped_coordinates_are_told_where_they_can_be(write, refusal):
    assert "look swapped" in refusal(feature([box(33, -119, 34, -118)]))
    with pytest.raises(InputError, match="look swapped"):
        load("delta-rush", no_fly=write(feature([box(52, 4, 52.5, 5)])))


@pytest.mark.parametrize(
    ("properties", "levels", "remark"),
    [
        ({}, (None, None), ""),
        ({"lower": "FL55", "upper": "24500 ft"}, (55, 245), ""),
        ({"LOWER_VAL": 0, "LOWER_UOM": "FT", "UPPER_VAL": 180, "UPPER_UOM": "FL"}, (None, 180), ""),
        ({"upperLimit": {"value": 3000, "unit": 1, "referenceDatum": 1}}, (None, 30), ""),
        ({"lower": 100, "upper": 350}, (100, 350), "read as flight levels"),
    ],
)
def test_the_levels_of_a_geojson_zone(properties, levels, remark, write):
    scenario = load("delta", no_fly=write(feature([box(4, 52, 5, 52.5)], **properties)))
    assert (scenario.zones[0].min_level, scenario.zones[0].max_level) == levels
    assert remark in said(scenario) if remark else not scenario.notices


def test_a_long_geojson_edge_is_straight_in_degrees(write):
    scenario = load(write(feature([box(0, 68, 20, 73)]), "sector"), no_fly=write(feature([box(5, 70, 15, 71)])))
    sector, zone = scenario.sector, scenario.zones[0]
    for lon in (5.3, 7.7, 10, 11.1, 14.9):
        assert [holds(zone, sector, lat, lon) for lat in (69.9997, 70.0003, 70.9997, 71.0003)] == [0, 1, 1, 0]
        assert [holds(sector, sector, lat, lon) for lat in (67.9997, 68.0003, 72.9997, 73.0003)] == [0, 1, 1, 0]


def test_a_long_openair_edge_is_covered_as_a_parallel_and_as_a_geodesic(write):
    text = "AC R\nDP 70:00N 5:00E\nDP 70:00N 15:00E\nDP 71:00N 15:00E\nDP 71:00N 5:00E"
    scenario = load(write(feature([box(0, 68, 20, 73)]), "sector"), no_fly=write(text))
    assert all(holds(scenario.zones[0], scenario.sector, 70.001, lon) for lon in range(6, 15))
    assert holds(scenario.zones[0], scenario.sector, 71.06, 10)
    assert not holds(scenario.zones[0], scenario.sector, 69.99, 10)


def test_openair_levels_and_arcs_that_never_cut_into_the_area():
    scenario = load("delta", sector=SECTOR, no_fly=AREAS, active="Förest,Ring,Crescent")
    levels = [(zone.name, zone.min_level, zone.max_level) for zone in scenario.zones]
    assert levels == [("Förest", 195, 660), ("Ring", None, 360), ("Crescent", 50, None)]

    def share_inside(zone, middle, radius_nmi, bearings):
        centre = scenario.sector.centre
        points = [travel(centre, from_lat_lon(centre, *middle), bearing, radius_nmi) for bearing in bearings]
        return sum(holds(zone, scenario.sector, point.lat, point.lon) for point in points) / len(points)

    _, ring, crescent = scenario.zones
    assert [share_inside(ring, (50.75, 5), nmi, range(360)) for nmi in (6.5, 6.53)] == [1, 0]
    quarter = range(1, 90)
    assert [share_inside(crescent, (50 + 1 / 6, 5.5), nmi, quarter) for nmi in (4.97, 5.001, 10, 10.03)] == [0, 1, 1, 0]


def test_every_loop_of_an_outline_with_arcs_is_in_the_zone(opened):
    bow_tie = "AC R\nV X=50:30 N 5:00 E\nDA 10,45,135\nV D=-\nDA 10,315,225\n"
    scenario = opened(bow_tie, sector=SECTOR)
    assert "mended" in said(scenario)
    for place in ((50.5, 5.25), (50.5, 5.05), (50.5, 4.95), (50.5, 4.75)):
        assert any(holds(zone, scenario.sector, *place) for zone in scenario.zones)


def test_an_openair_arc_between_two_points_in_either_direction(opened):
    text = "ac R\nan Half\nv X=50:30 N, 5:00 E\nV D={}\ndb\t50:40 n 5:00 e, 50:20 N 5:00 E\n"
    for direction, lon in (("+", 5.2), ("-", 4.8)):
        scenario = opened(text.format(direction), sector=SECTOR)
        assert holds(scenario.zones[0], scenario.sector, 50.5, lon)
        assert not holds(scenario.zones[0], scenario.sector, 50.5, 10 - lon)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("DC 6.5", "DC six", "skipped, as line 15 could not be read: Ring (line 10)"),
        ("DP 50:20:00 N 004:10", "PD 50:20:00 N 004:10", "line 7 could not be read: Förest"),
        ("DA 5,90,0", "DA 5,90", "kept only in part, as line 24 could not be read: Crescent"),
        ("V X=50:10:00 N", "V X=50:70:00 N", "skipped, as lines 21, 22, 24 could not be read: Crescent"),
        ("DC 6.5", "", "skipped, as it has no outline: Ring"),
        ("DP 50:20:00 N 004:30", "DP 50:10:00 N 004:10", "skipped, as its outline encloses no area: Förest"),
    ],
)
def test_an_openair_slip_costs_its_own_area_alone_and_never_in_silence(old, new, warning, write, cli, tmp_path):
    path = write(sample("areas.openair").replace(old, new))
    scenario = load(path, sector=SECTOR)
    assert len(scenario.zones) == 2 + ("in part" in warning)
    assert scenario.notices[0].zones_left_out == 1
    assert warning in scenario.notices[0].text
    printed = cli("convert", path, "--sector", SECTOR, saved := tmp_path / "saved.toml").err
    assert f"warning: {path}: 1 no-fly zone" in printed
    assert load(saved) == scenario


@pytest.mark.parametrize(
    ("active", "names"),
    [
        (None, "WEATHER Förest Ring Crescent"),
        ("ring,weather", "WEATHER Ring"),
        (["*re*"], "Förest Crescent"),
        ("none", ""),
    ],
)
def test_the_active_zones(active, names):
    assert [zone.name for zone in load("delta-rush", no_fly=AREAS, active=active).zones] == names.split()


def test_an_unknown_active_zone_and_a_far_one_are_named(cli, write):
    assert "did you mean Ring?" in cli("check", "delta-rush", "--no-fly", AREAS, "--active", "Rign").err
    scenario = load("delta", no_fly=write(feature([box(-176, -53, -175, -52)], name="Antipode")))
    assert not scenario.zones
    assert "far from the sector and its traffic: Antipode" in said(scenario)


def test_a_sector_stays_the_sector_when_zones_from_another_file_are_chosen(write):
    scenario = load(write(feature([box(4, 50, 6, 51)], name="Home")), no_fly=AREAS, active="Ring")
    assert (scenario.sector.name, [zone.name for zone in scenario.zones]) == ("Home", ["Ring"])
