"""Refine the routes that were found, each against all the other aircraft."""

import numpy as np

from sspp.model.arrays import Ints
from sspp.planning.planner import Planner
from sspp.search.refining import refine
from sspp.space.fleet import KEPT, REROUTED

_MOST_ROUNDS = 3
_WORTH_ANOTHER_ROUND_S = 0.05


def refine_all(planner: Planner) -> None:
    """One route's move can make room for another, so go round again while it pays. The costliest go first."""
    results = planner.fleet.results
    for _ in range(_MOST_ROUNDS):
        rerouted = np.flatnonzero(results["status"] == REROUTED)
        costliest = rerouted[np.argsort(-results["cost"][rerouted], kind="stable")].tolist()
        if sum(refine_one(planner, i, planner.order) for i in costliest) < _WORTH_ANOTHER_ROUND_S:
            return


def refine_one(planner: Planner, i: int, avoid: Ints, fixed_waypoints: int = 0) -> float:
    """Returns the cost saved."""
    (work, limits), fleet = planner.workspace(), planner.fleet
    trial = np.empty_like(fleet.found[i])
    task = (planner.store, i, 1 + fixed_waypoints, avoid, work.airspace, limits, work.method.objective)
    while (saving := refine(*task, work.flown, work.room, trial)) < 0:
        work.grow(traffic=True)
    ahead = planner.given(i).ahead
    is_direct = len({(point.x, point.y, point.speed_kt) for point in ahead}) == 2 == len({point.t for point in ahead})
    if is_direct and fleet.results[i]["points"] == 2 and fleet.flights[i]["may_keep"]:
        fleet.results[i]["status"] = KEPT  # back on the route that it had
    planner.on_move()
    return saving
