"""After a change of order, only those that it can touch are planned again. Planning all again must change nothing."""

import math

import numpy as np
import pytest

from sspp import Settings
from sspp.planning import orders
from sspp.planning.planner import Planner
from tests.builders import east, flight, scenario, west
from tests.random_scenarios import CENTRES, Chance, random_scenario
from tests.reference import flights


def outcomes(planner):
    return [(planner.trajectory(i), status) for i, status in enumerate(planner.fleet.results["status"])]


@pytest.mark.parametrize(
    "method",
    [{}, {"search": "edge"}, {"detector": "interval"}, {"flyable": True}, {"separation_weight": 0.3}],
    ids=str,
)
def test_planning_all_again_changes_nothing(method):
    for seed in range(40):
        chance = Chance(seed)
        centre = chance.rarely(*CENTRES, share=0.5)
        radius_nmi = chance.choice([80, 150, 600] if centre else [80, 150])
        scene = random_scenario(seed, radius_nmi, 30, centre)
        planner = Planner(scene, Settings(cell_nmi=radius_nmi / 8, **method), chance.rarely(60.0, otherwise=0.0))
        first, last = planner.first_turn, planner.turns
        planner.run(first, last)
        for _ in range(12 if first < last else 0):
            orders._move(planner, int(planner.order[chance.randrange(first, last)]), chance.randrange(first, last))
            before = outcomes(planner)
            planner.fleet.results["is_current"] = False
            planner.run(first, last)
            assert outcomes(planner) == before, seed


@pytest.mark.parametrize("centre", [None, *CENTRES])
def test_a_route_stays_in_its_corridor(centre):
    for seed, radius_nmi in enumerate([60, 60, 200, 600, 1400] if centre else [60] * 10):
        planner = Planner(random_scenario(seed, radius_nmi, 12, centre), Settings(cell_nmi=radius_nmi / 10), 0.0)
        planner.run(planner.first_turn, planner.turns)
        for i in planner.order[planner.first_turn :].tolist():
            result, path = planner.fleet.results[i], flights.as_flown(planner.trajectory(i), centre)
            for t in np.linspace(path.times[0], path.times[-1], 30):
                direct = result["x"] + result["vx"] * t, result["y"] + result["vy"] * t
                assert math.dist(path.on_plane(t), direct) <= result["stray_nmi"], seed


def test_an_aircraft_far_from_a_change_is_left_alone():
    far = [flight(f"FAR{k}", (-50, 24), (50, 24), start_s=50 * k + 1) for k in range(2)]
    planner = Planner(scenario(east(y=-20), west(y=-20), *far), Settings(), 0.0)
    planner.run(0, 4)
    planner.fleet.results["expanded"] = -1
    orders._move(planner, 0, 3)
    assert np.flatnonzero(planner.fleet.results["expanded"] >= 0).tolist() == [0, 1]
    assert (planner.is_changed(0), planner.is_changed(1)) == (True, False)
