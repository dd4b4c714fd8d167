"""The independent check agrees with dense sampling, and catches planted faults."""

import math
from itertools import combinations

import numpy as np
import pytest
import shapely

import sspp
from sspp.geometry.trajectory import amend, filed
from sspp.model import Air
from sspp.planning.review import breaches
from sspp.verify.tracks import on_plane_at, tracks_of
from tests.builders import box, east, flight, points, polar, scenario, sector, west, zone
from tests.random_scenarios import CENTRES, Chance, random_scenario
from tests.reference import flights
from tests.reference.judge import faults

TIMES = np.arange(0, 4000, 0.1)


def sampled(aircraft):
    """x, y and level at each of the TIMES; NaN while it does not exist."""
    path = flights.as_filed(aircraft)
    x, y = (np.interp(TIMES, path.times, axis, np.nan, np.nan) for axis in zip(*path.places, strict=True))
    return x, y, np.interp(TIMES, *zip(*path.levels, strict=True))


def test_it_finds_what_dense_sampling_finds():
    conflicts = entries = 0
    for seed in range(30):
        scene = random_scenario(seed, radius_nmi=40)
        checked, tracks = sspp.check(scene), {one.callsign: sampled(one) for one in scene.aircraft}
        expected = {}
        for (a, (ax, ay, az)), (b, (bx, by, bz)) in combinations(tracks.items(), 2):
            gaps = np.hypot(ax - bx, ay - by)
            if (lost := (gaps < scene.rules.separation_nmi) & (abs(az - bz) < 10)).any():
                expected[a, b] = gaps[lost].min()
        assert {one.callsigns: one.separation_nmi for one in checked.conflicts} == pytest.approx(expected, abs=0.04)
        conflicts, expected = conflicts + len(expected), {}
        for area in scene.zones:
            low, high = flights.level_limits(area)
            for callsign, (x, y, z) in tracks.items():
                if (inside := shapely.contains_xy(flights.polygon(area), x, y) & (low <= z) & (z <= high)).any():
                    expected[callsign, area.name] = TIMES[inside][0]
        assert {(one.callsign, one.zone): one.t for one in checked.no_fly_entries} == pytest.approx(expected, abs=0.11)
        entries += len(expected)
    assert min(conflicts, entries) > 20


def test_the_pairs_that_it_passes_over_hold_no_least_separation():
    for seed in range(20):
        scene = random_scenario(seed, most_aircraft=16)
        paths = {one.callsign: flights.as_filed(one) for one in scene.aircraft}
        for one in sspp.check(scene).aircraft:
            gaps = [flights.closest(paths[one.callsign], path) for name, path in paths.items() if name != one.callsign]
            expected = min(gap[0] for gap in gaps)
            assert one.min_separation_nmi == (pytest.approx(expected, abs=1e-4) if expected < math.inf else None)


@pytest.mark.parametrize("centre", CENTRES)
def test_a_track_projects_back_onto_its_own_plane(centre):
    one = flight("LONG", (-700, 300), (20, -10), (900, 800), centre=centre)
    track, path = tracks_of([filed(Air(None), one)], centre), flights.as_filed(one, centre)
    for k in range(len(track.points) - 1):
        for t in np.linspace(*track.points[k : k + 2, 0], 7):
            assert on_plane_at(track, k, *centre, t) == pytest.approx(path.on_plane(t), abs=2e-3)


@pytest.mark.parametrize("centre", CENTRES)
def test_it_measures_on_the_ellipsoid(centre):
    for seed, radius_nmi in enumerate([60, 60, 400, 1500]):
        assert faults(sspp.check(random_scenario(seed, radius_nmi, 4, centre)), planned=()) == []


def test_it_follows_the_geodesic_and_not_the_planes_straight_line():
    centre = 70.0, 0.0
    bowed = flight("LONG", (-900, 900), (900, 900), centre=centre)
    path = flights.as_filed(bowed, centre)
    middle_s, (x, y) = path.times[1] / 2, path.on_plane(path.times[1] / 2)
    assert y > 915
    crossing = flight("SHORT", (x, y), (x, y + 1), start_s=middle_s, centre=centre)
    checked = sspp.check(
        scenario(bowed, crossing, within=sector(centre=centre), zones=[zone(box(-5, 899, 5, 901), centre=centre)])
    )
    assert [one.separation_nmi for one in checked.conflicts] == [pytest.approx(0, abs=0.02)]
    assert checked.no_fly_entries == ()


@pytest.mark.parametrize(
    ("other", "is_conflict"),
    [
        (west(y=5), False),
        (west(y=4.99999), True),
        (east("TRAIL", start_s=40), False),
        (east("TRAIL", start_s=39.999), True),
        (west(level=360), False),
        (west(level=359.999), True),
        (west(level=300, to_level=340), False),
        (west(level=280, to_level=420), True),
        (west(start_s=800), False),
        (west(start_s=799.9), True),
    ],
)
def test_the_edges_of_a_conflict(other, is_conflict):
    assert bool(sspp.check(scenario(east(), other)).conflicts) == is_conflict


def test_it_looks_from_the_given_moment_on():
    scene = scenario(east(), west(y=3), zones=[zone(box(-10, -1, 2, 1))])
    found = [sspp.check(scene, at_s=at_s) for at_s in (0, 408, 420)]
    assert [[(one.t, one.separation_nmi) for one in plan.conflicts] for plan in found] == [
        [(400, 3)],
        [(408, pytest.approx(math.hypot(2, 3)))],
        [],
    ]
    assert [[round(one.t) for one in plan.no_fly_entries] for plan in found] == [[320], [408], []]


def test_it_lists_more_than_its_first_buffers_hold_in_order_of_time():
    chance = Chance(1)
    ring = [flight(f"R{k}", polar(k * 9, 50), polar(k * 9, -50), start_s=chance.random()) for k in range(40)]
    checked = sspp.check(scenario(*ring, zones=[zone(box(-1, -1, 1, 1))]))
    assert (len(checked.conflicts), len(checked.no_fly_entries)) == (40 * 39 / 2, 40)
    for found in (checked.conflicts, checked.no_fly_entries):
        assert [one.t for one in found] == sorted(one.t for one in found)


@pytest.mark.parametrize("centre", [None, (70.0, 179.9)])
@pytest.mark.parametrize(
    ("via", "change", "fault"),
    [
        ([(0, -8)], {}, None),
        ([(0, -4)], {}, "conflict with WEST: 3."),
        ([(0, 12)], {}, "enters the no-fly zone ZONE"),
        ([(0, -8)], {"speed_kt": 320}, "a delay of 339 s"),
        ([(-45, -10), (0, -10)], {}, "a turn of 63 degrees"),
        ([(0, -8), (9.9, -8)], {}, "a leg of 9.9 nmi"),
        ([(x, -7) for x in range(-30, 31, 12)], {}, "6 waypoints"),
        ([(0, -25.02)], {}, "leaves the sector"),
        ([(-25, -21), (0, -21), (25, -21)], {}, "leaves the sector"),
        (None, {"level": 370}, "FL370 is outside"),
        (None, {"level": 360}, None),
    ],
)
def test_it_catches_a_planted_fault(centre, via, change, fault):
    within = sector(centre=centre, holes=[box(-15, -23, -12, -20.5)], max_level=360)
    zones = [zone(box(-2, 10, 2, 14), centre=centre)]
    scene = scenario(east(centre=centre), west(centre=centre), within=within, zones=zones)
    trajectory = amend(Air(centre), scene.find("EAST"), 0, via=via and points(via, centre), **change)
    assert [fault in found for found in breaches(scene, "EAST", trajectory)] == ([True] if fault else [])


def test_a_route_exactly_at_every_limit_is_legal():
    scene = scenario(east(), max_delay_s=80, max_waypoints=3)
    first = polar(30, 10, (-50, 0))
    via = points([first, (first[0] + 10, first[1]), (-30, 0)])
    assert breaches(scene, "EAST", amend(Air(None), scene.find("EAST"), 0, via=via)) == []
