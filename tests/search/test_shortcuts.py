"""The search narrows its ellipse, screens its legs and lets refused edges sleep. A plain A* costs the same.

This one asks the solution space about every leg, so it serves each detector, and the Earth too.
"""

import heapq
import math
from itertools import count

import numpy as np
import pytest
from msgspec.structs import replace

from sspp import Point, Settings
from sspp.geometry.legs import curvature_at, length_nmi
from sspp.planning.probe import Probe
from sspp.space.reasons import SAFE
from tests.random_scenarios import CENTRES, Chance, random_scenario


def plain_search(probe):
    """The flight time to the exit, or infinity."""
    places = [*map(Point, probe.grid.x, probe.grid.y), probe.exit]
    known_by, age, best_s = 2 if probe.settings.search == "edge" else 1, count(), {}
    opened, curvature = [(0.0, next(age), ())], curvature_at(probe.scenario.sector.centre)
    while opened:
        f_s, _, path = heapq.heappop(opened)
        if path and path[-1] == len(probe.grid):
            return f_s
        if path and f_s > best_s[path[-known_by:]]:
            continue
        stance = probe.stance([places[cell] for cell in path])
        for cell in np.flatnonzero(probe.survey([stance])[0]["reason"] == SAFE).tolist():
            x, y = places[cell].x, places[cell].y
            leg_s = length_nmi(curvature, stance.x, stance.y, x, y) / probe.state.speed_kt * 3600
            through_s, key = stance.g_s + leg_s + probe.time_to_exit_s(x, y), (*path, cell)[-known_by:]
            if through_s < best_s.get(key, math.inf) - 1e-9:
                best_s[key] = through_s
                heapq.heappush(opened, (through_s, next(age), (*path, cell)))
    return math.inf


@pytest.mark.parametrize("search", ["vertex", "edge"])
@pytest.mark.parametrize("method", [{}, {"detector": "interval"}, {"detector": "zone"}, {"flyable": True}], ids=str)
def test_a_plain_search_finds_the_same_cost(search, method):
    solved = 0
    for seed in range(40):
        centre = Chance(seed).rarely(*CENTRES, share=0.5)
        radius_nmi = 500 if centre and seed % 2 else 50
        scene = random_scenario(seed, radius_nmi, 12, centre)
        probe = Probe(scene, "A0", Settings(search=search, cell_nmi=radius_nmi / 7, rejoin=False, **method))
        outcome = probe.solve(keep=False)
        assert outcome.cost == pytest.approx(plain_search(probe), abs=1e-5), seed
        solved += outcome.status == "rerouted" and len(outcome.trajectory.route) > 2
    assert solved >= 5


def ends_as_planned(trace, seed):
    """Its nodes are of a search with no pruning, and its outcome of one with it. Returns whether it rerouted."""
    node, places = trace.nodes[trace.closed[-1]], []
    assert (node["point"] == len(trace.probe.grid)) or trace.outcome.status != "rerouted", seed
    while trace.outcome.status == "rerouted" and node["parent"] >= 0:
        node, places = trace.nodes[node["parent"]], [(node["x"], node["y"]), *places]
    if places:
        planned = [(point.x, point.y) for point in trace.route]
        assert any(planned[k : k + len(places)] == places for k in range(len(planned))), seed
    return bool(places)


def test_pruning_changes_no_route_far_from_the_origin_late_or_on_the_earth():
    solved = 0
    for seed in range(150):
        chance = Chance(seed)
        centre = chance.rarely(*CENTRES, share=0.5)
        radius_nmi, late_s = chance.choice([50, 200, 900] if centre else [50, 200]), chance.choice([0, 80_000])
        scene = random_scenario(seed, radius_nmi, 14, centre)
        fleet = tuple(replace(one, start_s=one.start_s + late_s, locked=False) for one in scene.aircraft)
        weight = chance.rarely(0.3, otherwise=0)
        probe = Probe(
            replace(scene, aircraft=fleet), "A0", Settings(cell_nmi=radius_nmi / 14, separation_weight=weight)
        )
        solved += ends_as_planned(probe.trace(), seed)
    assert solved > 30


@pytest.mark.parametrize(("search", "cell_nmi"), [("vertex", 60), ("edge", 120)])
def test_pruning_changes_no_route_across_an_ocean(search, cell_nmi):
    """There legs bow by miles, and a detour can come out shorter than the direct leg."""
    for seed in range(180):
        scene = random_scenario(seed, 1500, 3, CENTRES[seed % len(CENTRES)])
        scene = replace(scene, rules=replace(scene.rules, max_delay_s=1500))
        probe = Probe(scene, "A0", Settings(search=search, cell_nmi=cell_nmi))
        ends_as_planned(probe.trace(), seed)
