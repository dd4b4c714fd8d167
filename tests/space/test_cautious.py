"""The interval and zone detectors may refuse a safe leg, but never admit an unsafe one."""

import math

import numpy as np
import pytest
import shapely

import sspp
from sspp import Settings
from sspp.geometry.wind import Flow
from sspp.planning.probe import Probe
from sspp.space.interval import occupied_times
from sspp.space.reasons import CONFLICT, SAFE
from sspp.space.zone import Intruder, conflict_duration, track_ranges
from tests.builders import box, east, flight, polar, scenario, sector, west
from tests.random_scenarios import CENTRES, Chance, aligned_scenario, random_scenario

SPEED = 450 / 3600
both = pytest.mark.parametrize("detector", ["interval", "zone"])


def reasons(scene, callsign, via=(), **settings):
    space = Probe(scene, callsign, Settings(rejoin=False, **settings)).space(via)
    return np.array([*space.legs["reason"], *space.onward["reason"], space.exit["reason"]])


@both
def test_its_space_lies_within_the_exact_one_and_is_smaller(detector):
    admitted = refused = 0
    for seed in range(150):
        chance = Chance(seed)
        scene = random_scenario(seed, centre=chance.rarely(*CENTRES)) if seed % 3 else aligned_scenario(seed)
        grain = {"cell_nmi": chance.choice([2.5, 5, 11]), "heading_step_deg": chance.choice([0.5, 0.5, 7, 30])}
        via = chance.rarely([sspp.Point(*chance.near(10))], otherwise=())
        exact, cautious = (reasons(scene, "A0", via, detector=name, **grain) for name in ("distance", detector))
        assert (cautious[cautious != exact] == CONFLICT).all(), seed
        admitted += (cautious == SAFE).sum()
        refused += ((exact == SAFE) & (cautious == CONFLICT)).sum()
    assert admitted > refused > 500


@both
def test_with_no_traffic_near_it_refuses_nothing(detector):
    scene = scenario(east(), west(level=360), west("FAR", y=200))
    assert (reasons(scene, "EAST", detector=detector) == reasons(scene, "EAST")).all()


@both
def test_a_conflict_outside_the_grid_is_seen(detector):
    scene = scenario(flight("OWN", (-150, 0), (50, 0)), flight("OTHER", (-110, 40), (-110, -40)))
    assert not any(
        cell.safe for cell in sspp.solution_space(scene, "OWN", Settings(detector=detector)).cells if abs(cell.y) < 5
    )


def test_a_finer_grid_makes_the_interval_detector_less_cautious():
    scene = scenario(east(y=1), west(y=7))
    statuses = [
        sspp.reroute(scene, "EAST", Settings(detector="interval", cell_nmi=nmi)).find("EAST").status for nmi in (5, 0.5)
    ]
    assert statuses == ["rerouted", "kept"]


def test_no_conflict_slips_between_sampled_headings():
    """From 100 nmi the other's disc spans 6 degrees, and the samples are at 90 and 120."""
    meeting = polar(105, 100)
    scene = scenario(
        flight("OWN", (0, 0), polar(105, 150)),
        flight("OTHER", polar(105, 10, meeting), meeting, start_s=720),
        within=sector(box(0, -60, 150, 20)),
    )
    assert sspp.check(scene).conflicts
    assert Probe(scene, "OWN", Settings(detector="zone", heading_step_deg=30)).judge([])[0]["reason"] == CONFLICT


def test_occupied_times_are_when_the_disc_touches_the_cell():
    chance, times, touches = Chance(1), np.linspace(-30, 30, 3001), 0
    for _ in range(300):
        (x, y), radius = chance.near(4), chance.uniform(0.1, 2)
        vx, vy = chance.rarely((0.5, 0), (0, -0.5), otherwise=polar(chance.uniform(0, 360), 0.5))
        px, py = x + vx * times, y + vy * times
        touching = times[np.hypot(px - px.clip(0, 1), py - py.clip(0, 1)) <= radius]
        first_s, last_s = occupied_times(x, y, vx, vy, radius)
        if len(touching):
            touches += 1
            assert (first_s, last_s) == pytest.approx((touching[0], touching[-1]), abs=0.021)
        else:
            assert last_s - first_s < 0.021
    assert touches > 100


def test_heading_ranges_are_the_headings_that_meet_the_intruder_and_there_can_be_two():
    chance, headings, range_counts = Chance(2), np.radians(np.arange(0.05, 360, 0.25)), set()
    for _ in range(300):
        velocity = polar(chance.uniform(0, 360), SPEED * chance.choice([0.5, 1, 1.3, 2]))
        other = Intruder(*chance.near(40), *velocity, 0.0, 1e6, 5.0)
        wx, wy = other.vx - SPEED * np.sin(headings), other.vy - SPEED * np.cos(headings)
        t = np.maximum(-(other.x * wx + other.y * wy) / (wx * wx + wy * wy), 0)
        meets = np.hypot(other.x + wx * t, other.y + wy * t) < 5
        ranges = np.reshape(track_ranges(other, SPEED, Flow(0, 0, 0), 0.0), (2, 2))
        within = [(headings - first) % math.tau <= last - first for first, last in ranges]
        assert ((within[0] | within[1]) == meets).all(), other
        range_counts.add(int((meets & ~np.roll(meets, 1)).sum()))
    assert range_counts == {0, 1, 2}


def test_a_conflict_lasts_while_the_intruder_is_within_its_growing_disc():
    chance, times, met = Chance(3), np.arange(0.0, 900), 0
    for _ in range(400):
        velocity, growth = polar(chance.uniform(0, 360), SPEED), chance.choice([0, 0.002, 0.03])
        own = chance.rarely(velocity, otherwise=polar(chance.uniform(0, 360), SPEED))
        other = Intruder(*chance.near(15), *velocity, chance.choice([0, 40]), chance.choice([60, 899]), 5.0)
        gaps = np.hypot(other.x + (other.vx - own[0]) * times, other.y + (other.vy - own[1]) * times)
        inside = (gaps < 5 + growth * times) & (other.from_s <= times) & (times <= other.until_s)
        first_s, last_s = conflict_duration(other, *own, growth)
        assert (((first_s <= times) & (times <= last_s)) == inside).all(), (other, own, growth)
        met += inside.any()
    assert met > 80


def test_each_conflict_zone_has_its_aircraft_and_holds_the_meeting():
    probe = Probe(scenario(east(), west(), flight("NORTH", (-20, -30), (-20, 30)), west("ABOVE", level=360)), "EAST")
    outlines = {zone.callsign: shapely.Polygon(zone.outline) for zone in probe.conflict_zones(probe.stance())}
    assert set(outlines) == {"WEST", "NORTH"}
    assert outlines["WEST"].contains(shapely.Point(0, 0))
    assert outlines["NORTH"].contains(shapely.Point(-20, 0))
    assert probe.shadows(probe.stance()) is None


def test_the_zone_detector_blocks_the_front_and_shades_what_is_behind_it():
    probe = Probe(scenario(east(y=2.5), west(y=2.5)), "EAST", Settings(detector="zone"))
    blocked, visible = probe.shadows(probe.stance())
    before, front, behind = (probe.grid.cell_at(x, 2.5) for x in (-22.5, -2.5, 22.5))
    assert blocked[[before, front, behind]].tolist() == [False, True, False]
    assert visible[[before, front, behind]].tolist() == [True, False, False]


def test_held_headings_meet_what_lies_along_them():
    probe = Probe(scenario(east(), west()), "EAST")
    headings_deg, legs = probe.headings(probe.stance(), step_deg=1)
    # Two aircraft 100 nmi apart pass 100 sin(turn / 2) apart, so a turn of 5.73 degrees is enough.
    assert headings_deg[legs["reason"] == CONFLICT].tolist() == list(range(85, 96))
