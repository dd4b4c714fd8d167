"""Buffers start small and are reused. Neither that nor threads may change a plan."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from msgspec.structs import replace

import sspp
from sspp import LevelPoint, RoutePoint, Settings, Trajectory
from sspp.planning import workspace
from sspp.planning.planner import Planner
from sspp.planning.probe import Probe
from tests.builders import box, east, flight, polar, scenario, sector, west, zone
from tests.planning.judged import planned
from tests.random_scenarios import random_case, random_scenario
from tests.reference.judge import faults


def in_a_new_thread(function, *arguments):
    """There the buffers are new."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


@pytest.mark.parametrize(
    "settings",
    [{"refine": True}, {"detector": "interval", "cell_nmi": 1}, {"detector": "zone"}, {"flyable": True}],
    ids=str,
)
def test_traffic_of_a_thousand_legs_is_avoided_like_traffic_of_one(settings):
    def among(legs):
        straights = [[(50 - 100 * k / legs, y) for k in range(legs + 1)] for y in (-24, 22, 1)]
        return scenario(*(flight(f"W{k}", *route, locked=True) for k, route in enumerate(straights)), east())

    plain, long = (in_a_new_thread(sspp.plan, among(legs), Settings(**settings)).find("EAST") for legs in (1, 400))
    assert (long.status, long.avoids) == ("rerouted", ("W2",))
    assert long.delay_s == pytest.approx(plain.delay_s, abs=0.1)
    spaces = [in_a_new_thread(sspp.solution_space, among(legs), "EAST") for legs in (1, 400)]
    assert [cell.reason for cell in spaces[0].cells] == [cell.reason for cell in spaces[1].cells]


@pytest.mark.parametrize("at_s", [0, 100])
def test_a_cleared_route_of_5000_points_is_flown(at_s):
    scene = scenario(east(), west())
    zigzag = [RoutePoint(k * 0.16, k / 50 - 50, k % 2 * 1e-3, 450.6) for k in range(5001)]
    long = scene.with_clearances({"EAST": Trajectory(tuple(zigzag), (LevelPoint(0, 350),))})
    assert in_a_new_thread(lambda: sspp.plan(long, Settings(flyable=True), at_s=at_s)).is_clear


@pytest.mark.parametrize("seed", range(40))
def test_a_plan_is_the_same_if_every_buffer_starts_full(seed, monkeypatch):
    scene, settings, at_s = random_case(seed)
    settings = replace(settings, refine=seed % 2 == 0)
    roomy, with_room = sspp.plan(scene, settings, at_s=at_s), Planner._with_room

    def with_no_room(planner, work, call):
        whole = planner.fleet.points
        used = int(planner.fleet.counts[0]["points"])
        planner.fleet, beyond = planner.fleet._replace(points=whole[:used]), whole[used:].tobytes()
        result = with_room(planner, work, call)
        assert whole[used:].tobytes() == beyond
        return result

    monkeypatch.setattr(Planner, "_with_room", with_no_room)
    monkeypatch.setattr(workspace, "_FIRST_SIZES", dict.fromkeys(workspace._FIRST_SIZES, 1))
    assert in_a_new_thread(lambda: sspp.plan(scene, settings, at_s=at_s)) == roomy


def test_a_route_that_refining_cannot_better_is_kept_in_a_full_buffer():
    planner = Planner(scenario(east(), west()), Settings(), 0.0)
    planner.run()
    while planner.refine(1):
        pass
    refined, whole, used = planner.trajectory(1), planner.fleet.points, int(planner.fleet.counts[0]["points"])
    planner.fleet, beyond = planner.fleet._replace(points=whole[:used]), whole[used:].tobytes()
    planner.refine(1)
    assert (planner.trajectory(1), whole[used:].tobytes()) == (refined, beyond)


def test_a_search_may_outgrow_its_tree():
    scene = scenario(east(), zones=[zone(box(30, -30, 31, 30))])
    probe = in_a_new_thread(Probe, scene, "EAST", Settings(search="edge", cell_nmi=2.5))
    first, second = probe.solve(), probe.solve()
    assert first == second
    assert (first.status, first.out_of_effort, first.generated > 60_000) == ("failed", False, True)


def test_zones_may_open_and_close_many_times():
    scene = scenario(east(), zones=[zone(box(x, -5, x + 4, 5), f"Z{x}", min_level=355) for x in range(-30, 30, 6)])
    (own,) = sspp.check(scene).aircraft
    levels = tuple(replace(own.levels[0], t=20.0 * k, level=350 + k % 2 * 6) for k in range(40))
    plan = planned(scene.with_clearances({"EAST": replace(own.trajectory, levels=levels)}))
    assert (plan.find("EAST").status, plan.is_clear) == ("rerouted", True)


def test_a_boundary_of_many_vertices():
    within = sector([polar(k / 20, 50 + k % 2 * 0.1) for k in range(7200)])
    assert planned(scenario(east(), west(), within=within)).is_clear


def test_a_large_fleet_on_many_levels():
    crossings = [(polar(k * 47, 48), polar(k * 47 + 170, 48)) for k in range(120)]
    fleet = [flight(f"A{k}", *ends, level=330 + k % 3 * 10, start_s=k * 17) for k, ends in enumerate(crossings)]
    plan = sspp.plan(scenario(*fleet, within=sector(box(-50, -50, 50, 50))), Settings(layers="heading,level"))
    assert faults(plan) == []
    assert sum(one.status == "rerouted" for one in plan.aircraft) > 20


def test_threads_and_the_order_of_calls_change_nothing():
    def work(seed):
        scene = replace(random_scenario(seed), sector=sector(box(-60, -60, 60, 60)), no_fly=(), rules=sspp.Rules())
        settings = Settings(detector=["distance", "interval", "zone"][seed % 3], order="best", order_moves=5)
        return sspp.plan(scene, settings).to_json(), sspp.solution_space(scene, "A0", settings).to_json()

    alone = [work(seed) for seed in reversed(range(24))]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(24))) == alone[::-1]


def test_a_probe_and_a_trace_outlive_later_work_in_the_same_sector():
    probe = Probe(scenario(east(), west()), "EAST")
    trace, legs = probe.trace(), probe.space().legs
    sspp.plan(scenario(east(y=9), west(y=9), flight("NORTH", (0, -50), (0, 50))))
    assert trace.steps == in_a_new_thread(probe.trace).steps
    assert in_a_new_thread(probe.space).legs.tobytes() == legs.tobytes()
