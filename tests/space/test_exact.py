"""The distance detector's solution space is the reference's, cell for cell."""

import math
from collections import Counter

import pytest
from msgspec.structs import replace

import sspp
from sspp import Point, Settings
from sspp.planning.probe import Probe
from sspp.space.reasons import IN_ZONE, Reason
from tests.builders import box, east, flight, polar, scenario, sector, west, zone
from tests.random_scenarios import Chance, aligned_scenario, random_scenario
from tests.reference.planner import Problem

NOTCHED = [(-50, -25), (50, -25), (50, 25), (10, 25), (10, -5), (-10, -5), (-10, 25), (-50, 25)]


def compare(scene, callsign="OWN", settings=None, at_s=0.0):
    """Returns the cells by place, once each agrees with the reference."""
    settings = replace(settings or Settings(), rejoin=False)
    cells = {(cell.x, cell.y): cell for cell in sspp.solution_space(scene, callsign, settings, at_s=at_s).cells}
    problem = Problem(scene, scene.find(callsign), settings, at_s)
    assert list(cells) == problem.cells
    for place, cell in cells.items():
        verdict, there = problem.judge(problem.start, place), problem.after(problem.start, place)
        assert (cell.safe, cell.reason) == (verdict.reason is None, verdict.reason), cell
        assert cell.culprit in (verdict.culprits or {None}), cell
        assert cell.delay_s == pytest.approx(problem.delay_s(there), abs=1e-6), cell
        assert cell.safe_to_exit == (cell.safe and problem.judge(there, problem.exit).reason is None), cell
        gaps = [gap for name, gap in (verdict.gaps or {}).items() if cell.culprit in (name, None)]
        nmi, _ = min(gaps, default=(math.inf, None), key=lambda gap: gap[0])
        assert cell.separation_nmi == (pytest.approx(nmi, abs=1e-5) if nmi < math.inf else None), cell
    return cells


def own(**more):
    """It flies along a row of cell centres."""
    return flight("OWN", (-47.5, 2.5), (50, 2.5), **more)


def reasons(cells):
    return {cell.reason for cell in cells.values()}


def test_random_scenarios():
    seen = Counter()
    for seed in range(40):
        scene, chance = random_scenario(seed), Chance(seed)
        settings = Settings(**chance.some(0.3, cell_nmi=[4, 7.3], buffer_nmi=[1.5]))
        at_s = chance.rarely(chance.uniform(0, 150), share=0.5, otherwise=0.0)
        seen.update(cell.reason for cell in compare(scene, "A0", settings, at_s).values())
    assert len(seen) == 8
    assert min(seen.values()) > 50


def test_scenarios_full_of_ties_and_grazes():
    spaces = [compare(aligned_scenario(seed), "A0", at_s=seed % 3 * 40) for seed in range(40)]
    assert sum(cell.separation_nmi == pytest.approx(5) for cells in spaces for cell in cells.values()) > 5


@pytest.mark.parametrize("seed", range(10))
def test_from_a_later_waypoint(seed):
    scene = random_scenario(seed)
    probe, problem = Probe(scene, "A1"), Problem(scene, scene.find("A1"), Settings())
    safe = [place for place in problem.cells if problem.judge(problem.start, place).reason is None]
    waypoint = Chance(seed).choice(safe or [None])
    node = problem.after(problem.start, waypoint) if safe else problem.start
    space = probe.space([Point(*waypoint)] if safe else [])
    found = [Reason(reason).key for reason in (*space.legs["reason"], space.exit["reason"]) if reason != IN_ZONE]
    assert found == [problem.judge(node, place).reason or "safe" for place in (*problem.cells, problem.exit)]


def test_a_conflict_says_with_whom_when_and_how_close():
    cell = compare(scenario(own(), flight("OTHER", (32.5, 5.5), (-50, 5.5))))[22.5, 2.5]
    assert (cell.culprit, cell.t, cell.separation_nmi) == ("OTHER", pytest.approx(320), pytest.approx(3))


@pytest.mark.parametrize("other", [east, west], ids=["zero relative speed", "head on"])
@pytest.mark.parametrize(("abeam_nmi", "reason"), [(5, None), (4.9999, "conflict")])
def test_exactly_five_miles_is_legal(other, abeam_nmi, reason):
    scene = scenario(east("OWN", y=2.5), other(y=2.5 + abeam_nmi))
    assert compare(scene)[32.5, 2.5].reason == reason


@pytest.mark.parametrize(("level", "reason"), [(360, None), (340, None), (359.999, "conflict"), (340.001, "conflict")])
def test_exactly_a_thousand_feet_is_legal(level, reason):
    assert compare(scenario(own(), west(level=level)))[32.5, 2.5].reason == reason


@pytest.mark.parametrize(
    ("heading_deg", "reason"), [(30, None), (150, None), (29.999, "too_sharp"), (150.001, "too_sharp")]
)
def test_a_first_turn_of_exactly_sixty_degrees_is_legal(heading_deg, reason):
    assert compare(scenario(own(heading_deg=heading_deg)))[32.5, 2.5].reason == reason


@pytest.mark.parametrize(("leg_nmi", "reason"), [(10, None), (9.9999, "too_near")])
def test_a_leg_of_exactly_ten_miles_is_legal(leg_nmi, reason):
    scene = scenario(flight("OWN", polar(250, leg_nmi, (-27.5, 2.5)), (50, 0)))
    assert compare(scene)[-27.5, 2.5].reason == reason


@pytest.mark.parametrize(("max_delay_s", "reason"), [(160, None), (159.999, "too_late")])
def test_exactly_the_largest_delay_is_legal(max_delay_s, reason):
    scene = scenario(flight("OWN", (-37.5, -12.5), (42.5, -12.5)), max_delay_s=max_delay_s)
    assert compare(scene)[2.5, 17.5].reason == reason  # two legs of 50 nmi for one of 80


@pytest.mark.parametrize(("to_level", "reason"), [(350, "conflict"), (340, None)])
def test_climbing_traffic_counts_once_it_is_within_a_thousand_feet(to_level, reason):
    assert compare(scenario(own(), west(level=300, to_level=to_level)))[32.5, 2.5].reason == reason


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        (flight("GONE", (50, 2.5), (10, 2.5)), None),
        (flight("LATER", (-10, 2.5), (-50, 2.5), start_s=345), None),
        (flight("SOONER", (-10, 2.5), (-50, 2.5), start_s=335), "conflict"),
        (flight("TURNS", (50, 2.5), (15, 2.5), (15, 40)), None),
    ],
    ids=lambda value: getattr(value, "callsign", ""),
)
def test_traffic_exists_only_along_its_route_from_start_to_exit(other, reason):
    assert compare(scenario(own(), other))[32.5, 2.5].reason == reason


@pytest.mark.parametrize("start_x", [-50.009, -50.011, -53, -50, -49])
def test_a_concave_sector_from_either_side_of_its_boundary(start_x):
    cells = compare(scenario(flight("OWN", (start_x, 10), (50, 10)), within=sector(NOTCHED)))
    assert (cells[-22.5, 12.5].reason, cells[22.5, 12.5].reason) == (None, "out_of_sector")


def test_holes_and_islands():
    within = sector(box(-50, -25, 20, 25), holes=[box(-20, -6, -10, 6)], islands=[box(30, -10, 50, 10)])
    cells = compare(scenario(own(), within=within))
    assert (-12.5, 2.5) not in cells
    assert cells[2.5, 2.5].reason == cells[42.5, -2.5].reason == "out_of_sector"


@pytest.mark.parametrize(("south", "reason"), [(2.5, None), (2.499, "no_fly")])
def test_a_zone_may_be_touched(south, reason):
    cells = compare(scenario(own(), zones=[zone(box(-20, south, -10, 20))]))
    assert cells[32.5, 2.5].reason == reason
    assert (-12.5, 7.5) not in cells


@pytest.mark.parametrize(
    ("limits", "climb", "reason"),
    [
        ({"max_level": 350}, {}, "no_fly"),
        ({"min_level": 350}, {}, "no_fly"),
        ({"max_level": 349}, {}, None),
        ({"min_level": 351}, {}, None),
        ({"max_level": 360}, {"to_level": 390}, None),
        ({"min_level": 380}, {"to_level": 390}, "no_fly"),
        ({"min_level": 380}, {"to_level": 390, "rate_fpm": 300}, None),
        ({"min_level": 392, "max_level": 392}, {"to_level": 410}, "no_fly"),
    ],
)
def test_a_zone_closes_only_its_own_levels(limits, climb, reason):
    assert compare(scenario(own(**climb), zones=[zone(box(-20, -5, -10, 10), **limits)]))[32.5, 2.5].reason == reason


def test_mid_flight_on_a_cleared_route():
    scene = sspp.plan(scenario(west(), own())).apply()
    assert scene.find("OWN").cleared
    for at_s in (100, scene.find("OWN").cleared.route[1].t, 600):
        assert {None, "too_near", "too_sharp"} <= reasons(compare(scene, at_s=at_s))


def test_a_start_time_moves_the_times_and_nothing_else():
    scene = scenario(own(), west())
    later = replace(scene, aircraft=tuple(replace(one, start_s=86_400.1) for one in scene.aircraft))
    for early, late in zip(compare(scene).values(), compare(later).values(), strict=True):
        assert (late.reason, late.t) == (early.reason, early.t and pytest.approx(early.t + 86_400.1, abs=1e-4))
