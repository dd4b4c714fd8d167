"""Generated traffic keeps the paper's five rules, judged here by sampling and by shapely."""

import json
import math
from itertools import combinations, pairwise

import pytest
import shapely

import sspp
from sspp.formats import load_sector
from sspp.geometry.projection import course
from sspp.geometry.trajectory import state_at
from sspp.model import Air, InputError, NoFlyZone, Point, Sector
from sspp.study.generator import generate


def ring(*corners):
    return tuple(Point(x, y) for x, y in corners)


HORSESHOE = Sector("U", ring((0, 0), (150, 0), (150, 120), (100, 120), (100, 40), (50, 40), (50, 120), (0, 120)))


def flat(points):
    return [(point.x, point.y) for point in points]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["delta", "horseshoe"])
def test_the_five_rules(name, seed):
    sector = HORSESHOE if name == "horseshoe" else load_sector(name)
    fleet = generate(sector, 20, seed=seed).aircraft
    assert len(fleet) == 20
    assert all(one.level == 350 and one.start_s == 0 and 0.71 <= one.mach <= 0.83 for one in fleet)
    tracks = [[state_at(Air(sector.centre), one, t).point for t in range(0, 121, 4)] for one in fleet]
    for one, other in combinations(tracks, 2):
        assert course(one[0], other[0])[1] >= 7.5
        assert min(course(a, b)[1] for a, b in zip(one, other, strict=True)) >= 5
    outline = shapely.Polygon(flat(sector.boundary))
    edges = [shapely.LineString(ends) for ends in pairwise(outline.exterior.coords)]
    for one in fleet:
        start, end = (min(edges, key=shapely.Point(place).distance) for place in flat(one.route))
        assert start != end
        assert course(*one.route)[1] > 30
        assert shapely.LineString(flat(one.route)).intersection(outline.buffer(0.05)).geom_type == "LineString"


def test_a_seed_and_a_number_name_one_scenario():
    assert generate(HORSESHOE, 5, seed=1, number=2) == generate(HORSESHOE, 5, seed=1, number=2)
    fleets = {generate(HORSESHOE, 5, seed=seed, number=number).aircraft for seed in (0, 1) for number in (0, 1)}
    assert len(fleets) == 4


def test_the_obstacle_is_central_and_leaves_the_traffic_alone():
    delta = load_sector("delta")
    scenario = generate(delta, 12, obstacle=True)
    box = shapely.Polygon(flat(scenario.zones[0].boundary))
    assert box.area == pytest.approx(30 * 20, abs=0.05)
    assert box.centroid.distance(shapely.Polygon(flat(delta.boundary)).centroid) < 1e-3
    assert scenario.aircraft == generate(delta, 12).aircraft


def test_fixes_are_used_if_there_are_any_and_else_the_boundary():
    delta = load_sector("delta")
    assert {point for one in generate(delta, 20).aircraft for point in one.route} <= set(delta.fixes)
    spread = generate(HORSESHOE, 20)
    outline = shapely.LinearRing(flat(HORSESHOE.boundary))
    assert all(outline.distance(shapely.Point(place)) < 1e-3 for one in spread.aircraft for place in flat(one.route))
    assert "spread along" in spread.notices[0].text


def test_nobody_starts_or_ends_in_a_no_fly_zone():
    sector = Sector(
        "U", HORSESHOE.boundary, no_fly=(NoFlyZone("WEST", ring((-5, -5), (20, -5), (20, 125), (-5, 125))),)
    )
    assert all(point.x > 20 for one in generate(sector, 15).aircraft for point in one.route)


@pytest.mark.parametrize(("side_nmi", "count"), [(15, 1), (40, 30)])
def test_rules_that_cannot_be_met(side_nmi, count):
    square = Sector("TINY", ring((0, 0), (side_nmi, 0), (side_nmi, side_nmi), (0, side_nmi)))
    with pytest.raises(InputError, match=f"cannot be met for {count} aircraft in sector TINY"):
        generate(square, count)


def test_the_command_prints_what_it_would_save(cli, tmp_path):
    flags = ("generate", "--aircraft", 6, "--seed", 3, "--obstacle")
    (tmp_path / "printed.toml").write_text(cli(*flags).out)
    (tmp_path / "printed.json").write_text(cli(*flags, "--json").out)
    assert cli(*flags, "-o", tmp_path / "saved.toml").status == 0
    expected = generate(load_sector("delta"), 6, seed=3, obstacle=True)
    for name in ("printed.toml", "printed.json", "saved.toml"):
        loaded = sspp.load(tmp_path / name)
        assert [one.route for one in loaded.aircraft] == [one.route for one in expected.aircraft]
        assert all(
            math.isclose(a.speed_kt, b.speed_kt) for a, b in zip(loaded.aircraft, expected.aircraft, strict=True)
        )
        assert [zone.name for zone in loaded.zones] == ["OBSTACLE"]


def test_the_command_fills_a_folder(cli, tmp_path):
    flags = ("generate", "--aircraft", "2-4:2", "--scenarios", 2)
    assert cli(*flags, "-o", tmp_path / "new").status == 0
    assert [len(sspp.load(path).aircraft) for path in sorted((tmp_path / "new").iterdir())] == [2, 2, 4, 4]
    assert [len(json.loads(line)["aircraft"]) for line in cli(*flags, "--json").out.splitlines()] == [2, 2, 4, 4]


def test_the_command_takes_one_area_of_several(cli, tmp_path):
    def area(name, west):
        corners = [[west, 60], [west + 4, 60], [west + 4, 62], [west, 62], [west, 60]]
        geometry = {"type": "Polygon", "coordinates": [corners]}
        return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}

    areas = tmp_path / "areas.geojson"
    areas.write_text(json.dumps({"type": "FeatureCollection", "features": [area("WEST", 0), area("EAST", 10)]}))
    status, out, err = cli("generate", "--sector", areas, "--sector-name", "EAST", "--json")
    assert status == 0
    assert "spread along" in err
    assert all(9.9 < point["lon"] < 14.1 for one in json.loads(out)["aircraft"] for point in one["route"])
