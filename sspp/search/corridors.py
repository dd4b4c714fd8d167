"""Whose results a change can touch, so that the others need not be planned again.

Each result has a corridor about its aircraft's direct flight. The route stays within `stray_nmi` of that flight,
and traffic that stays beyond `reach_nmi` of it has no part in the result.
"""

import math

import numpy as np

from sspp._jit import inlined, jitable, kernel
from sspp.model.arrays import Floats
from sspp.space.distance import Motion, gap_between
from sspp.space.fleet import KEPT, REROUTED, Fleet, fleet_in, may_meet
from sspp.space.narrowing import ellipse_of
from sspp.space.problem import Problem, Stance


@inlined
def note_corridor(fleet: Fleet, i: int, problem: Problem, start: Stance, arrival_s: float, caution_nmi: float) -> None:
    """For a result that is new. `caution_nmi` is the detector's, or infinite if any traffic may have had a part."""
    flight, result, ellipse = fleet.flights[i], fleet.results[i], ellipse_of(problem, start, arrival_s)
    vx, vy = ellipse.ux * problem.flight.speed, ellipse.uy * problem.flight.speed
    result["x"], result["y"] = start.x - vx * result["start_s"], start.y - vy * result["start_s"]
    result["vx"], result["vy"] = vx, vy
    # A direct leg strays only by the Earth's curve: to the side and along, each by less than the slack.
    stray_nmi = ellipse.stray_nmi if result["status"] == REROUTED else 2 * ellipse.slack_nmi
    is_direct = flight["last_point"] - flight["first_point"] == 2
    result["stray_nmi"] = stray_nmi + flight["error_nmi"] if is_direct else math.inf
    radius_nmi = problem.limits.separation_nmi * (1 + flight["stretch"]) + caution_nmi
    is_solved = (result["status"] == KEPT) | (result["status"] == REROUTED)
    result["reach_nmi"] = result["stray_nmi"] + radius_nmi if is_solved else math.inf


@jitable
def outdate(fleet: Fleet, i: int, stray_nmi: float, first_turn: int, last_turn: int) -> None:
    """Of those at these turns, whoever can be touched by a route of aircraft `i` that strays this far."""
    changed = fleet.results[i]
    for turn in range(first_turn, last_turn):
        other = fleet.results[fleet.order[turn]]
        if other["is_current"] and may_meet(changed, other):
            gap2 = gap_between(_direct_flight(changed), _direct_flight(other))[0]
            other["is_current"] = math.sqrt(gap2) > stray_nmi + other["reach_nmi"]


@kernel
def outdate_passed(store: Floats, i: int, first_turn: int, last_turn: int) -> None:
    """Aircraft `i` has moved in the order, past those at these turns."""
    fleet = fleet_in(store)
    outdate(fleet, i, fleet.results[i]["stray_nmi"], first_turn, last_turn)
    fleet.results[i]["is_current"] = False


@inlined
def _direct_flight(result: np.void) -> Motion:
    return Motion(result["x"], result["y"], result["vx"], result["vy"], result["start_s"], result["until_s"])
