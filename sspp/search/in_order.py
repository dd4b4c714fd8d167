"""Plan a fleet in one compiled call: each aircraft in its turn, avoiding those before it."""

from sspp._compiler import inlined, kernel
from sspp.model.arrays import Ints, Records
from sspp.search.detours import plan_one
from sspp.search.method import Method
from sspp.search.tree import Tree
from sspp.space.airspace import Airspace
from sspp.space.fleet import NO_ROUTE, REROUTED, Fleet, as_planned, may_meet
from sspp.space.problem import Detector, Limits, NoRoomError, Room

FAILURE_COST = 1e9
"""More than any delay, so that a plan with fewer failures always costs less."""
_WORK_BETWEEN_PAUSES = 20_000_000


@kernel
def plan_in_order(
    fleet: Fleet,
    queue: Ints,
    budget: float,
    airspace: Airspace,
    limits: Limits,
    method: Method,
    detector: Detector,
    room: Room,
    tree: Tree,
) -> tuple[int, float]:
    """Plan those whose results are not current. Returns how many of the queue it got through, and what they cost.

    It halts once they cost more than `budget`, and now and then, so that Python can show progress and hear Ctrl-C.
    """
    counts, spent = fleet.counts[0], 0.0
    pause_at = counts["work"] + _WORK_BETWEEN_PAUSES
    for done in range(len(queue)):
        i, flight = queue[done], fleet.flights[queue[done]]
        if not flight["is_current"]:
            if counts["work"] > pause_at:
                return done, spent
            tree.tally[0]["work"], first_free = 0, counts["points"]
            flight["status"], route = plan_one(fleet, i, airspace, limits, method, detector, room, tree)
            if _is_same(route, as_planned(fleet, i).route):
                counts["points"] = first_free
            else:
                adopt(fleet, i, route, first_free)
                outdate_later(fleet, i, limits)
            flight["is_current"] = True
            counts["work"] += tree.tally[0]["work"] + 200
        spent += FAILURE_COST if flight["status"] == NO_ROUTE else flight["cost"]
        if spent > budget:
            return done, spent
    return len(queue), spent


@inlined
def adopt(fleet: Fleet, i: int, route: Records, first_free: int) -> None:
    """A new route moves down over the drafts that led to it."""
    flight, given = fleet.flights[i], fleet.given[i]
    if flight["status"] == REROUTED and first_free + len(route) > len(fleet.points):
        raise NoRoomError("points")
    flight["first_point"], flight["last_point"] = given["first_point"], given["last_point"]
    fleet.counts[0]["points"] = first_free
    if flight["status"] == REROUTED:
        for k in range(len(route)):
            fleet.points[first_free + k] = route[k]
        flight["first_point"], flight["last_point"] = first_free, first_free + len(route)
        fleet.counts[0]["points"] += len(route)


@inlined
def outdate_later(fleet: Fleet, i: int, limits: Limits) -> None:
    """Those who avoid aircraft `i` must be planned again."""
    own = fleet.flights[i]
    for j in fleet.by_start[own["first_near"] :]:
        if fleet.given[j]["now_s"] >= own["until_s"]:
            break
        if fleet.flights[j]["turn"] > own["turn"] and may_meet(fleet, i, j, limits):
            fleet.flights[j]["is_current"] = False


outdate_after = kernel(outdate_later)


@inlined
def _is_same(route: Records, other: Records) -> bool:
    is_same = len(route) == len(other)
    for k in range(len(route) if is_same else 0):
        is_same &= route[k]["t"] == other[k]["t"] and route[k]["x"] == other[k]["x"] and route[k]["y"] == other[k]["y"]
    return is_same
