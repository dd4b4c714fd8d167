"""A trace is of one detour. Here is the route around it: what the aircraft flies by it, and the detour after it."""

from collections.abc import Sequence

from msgspec.structs import replace

from sspp.debugging.comparison import varied
from sspp.debugging.replay import Replay
from sspp.geometry.projection import Place
from sspp.geometry.trajectory import amend
from sspp.model import Trajectory
from sspp.planning.probe import Probe


def flown_through(probe: Probe, via: Sequence[Place]) -> Trajectory:
    """The aircraft's whole trajectory, with this detour through these waypoints. It is not checked."""
    leave, goal = (probe.trajectory.route[k] for k in probe.span)
    aircraft = replace(probe.aircraft, cleared=probe.trajectory)
    return amend(probe.scenario.air, aircraft, max(leave.t, probe.state.t), via=via, rejoin=goal)


def route_of(replay: Replay) -> Trajectory | None:
    """What the aircraft would fly by this search: planning's whole route, if that takes this detour."""
    planned, probe = replay.trace.outcome.trajectory, replay.probe
    if replay.goal is None:
        return planned
    via = replay.waypoints(replay.goal)
    is_taken = planned and (probe.settings.refine or {(p.x, p.y) for p in via} <= {(p.x, p.y) for p in planned.route})
    return planned if is_taken else flown_through(probe, via)


def next_detour(replay: Replay) -> Probe | None:
    """The problem that is left once this detour is flown, if there is trouble after it."""
    if replay.goal is None or not replay.has_later_trouble:
        return None
    probe = replay.probe
    flown = {probe.aircraft.callsign: flown_through(probe, replay.waypoints(replay.goal))}
    return varied(probe, probe.scenario.with_clearances(flown), level=None, speed_kt=None, side=None)
