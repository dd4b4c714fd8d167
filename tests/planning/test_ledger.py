"""A plain fleet is timed, written out and checked in compiled code. The long way must give the same plan."""

import re

import pytest
from msgspec.structs import replace

import sspp
from sspp import Settings
from sspp.geometry.trajectory import filed
from sspp.model import Air
from sspp.planning import findings
from tests.builders import box, east, flight, polar, scenario, sector, zone
from tests.random_scenarios import aligned_scenario, random_scenario, random_settings
from tests.reference.judge import faults

NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def plain(seed):
    scene = aligned_scenario(seed) if seed % 3 == 0 else random_scenario(seed, most_aircraft=12)
    return replace(scene, aircraft=tuple(replace(one, to_level=None, heading_deg=None) for one in scene.aircraft))


@pytest.fixture
def both_ways(monkeypatch):
    """Asserts that the two agree, and returns the ledger's plan."""

    def run(make, *arguments):
        with monkeypatch.context() as patch:
            patch.setattr(findings, "_from_trajectories", lambda planner: pytest.fail("the fleet is not plain"))
            plan = make(*arguments)
        with monkeypatch.context() as patch:
            patch.setattr(findings, "_from_ledger", lambda planner, _: findings._from_trajectories(planner))
            quick, long = plan.to_json(), make(*arguments).to_json()
        assert NUMBER.sub("#", quick) == NUMBER.sub("#", long)
        numbers, expected = (list(map(float, NUMBER.findall(text))) for text in (quick, long))
        assert numbers == pytest.approx(expected, abs=1e-6)
        return plan

    return run


def test_both_ways_give_one_plan(both_ways):
    plans = []
    for seed in range(120):
        scene, settings = plain(seed), random_settings(seed, layers="heading", detector="distance", refine=False)
        if not sspp.plan(scene, replace(settings, order="arrival")).is_clear:  # its remedies would go the long way
            settings = replace(settings, order="arrival")
        plans.append(both_ways(sspp.plan, scene, settings))
        if not scene.aircraft[0].locked:
            both_ways(sspp.reroute, scene, "A0", settings)
    for kind in ("conflicts", "no_fly_entries", "turn_warnings"):
        assert sum(bool(getattr(plan, kind)) for plan in plans) >= 5, kind


def test_the_kernels_time_a_filed_route_to_the_last_bit():
    for seed in range(60):
        scene = plain(seed)
        plan = sspp.plan(replace(scene, aircraft=tuple(replace(one, locked=True) for one in scene.aircraft)))
        assert {one.callsign: one.trajectory for one in plan.aircraft} == {
            one.callsign: filed(Air(None), one) for one in scene.aircraft
        }


def test_the_order_is_locked_first_then_by_start_then_as_listed():
    fleet = [east(f"A{k}", level=100 + k % 40 * 10, start_s=k * 37 % 11 * 900, locked=k % 7 == 3) for k in range(150)]
    plan = sspp.plan(scenario(*fleet), Settings(order="arrival"))
    expected = sorted(fleet, key=lambda one: (not one.locked, one.start_s))
    assert [one.callsign for one in plan.aircraft] == [one.callsign for one in expected]


def test_more_findings_than_the_ledger_holds(both_ways):
    ring = [flight(f"R{k}", polar(k * 4, 50), polar(k * 4, -50), start_s=k / 100, locked=True) for k in range(80)]
    plan = both_ways(sspp.plan, scenario(*ring, zones=[zone(box(-1, -1, 1, 1))]))
    assert (len(plan.conflicts), len(plan.no_fly_entries)) == (80 * 79 / 2, 80)


def test_more_aircraft_and_points_than_the_ledger_holds(both_ways):
    fleet = [flight(f"A{k}", polar(k * 47, 48), polar(k * 47 + 170, 48), start_s=k * 90) for k in range(300)]
    plan = both_ways(sspp.plan, scenario(*fleet, within=sector(box(-50, -50, 50, 50))), Settings(order="arrival"))
    assert (len(plan.aircraft), faults(plan)) == (300, [])
    zigzag = [(k / 5 - 50, k % 2 / 100) for k in range(500)]
    plan = both_ways(sspp.plan, scenario(*(flight(f"Z{k}", *zigzag, start_s=k * 60, locked=True) for k in range(20))))
    assert [len(one.route) for one in plan.aircraft] == [500] * 20
