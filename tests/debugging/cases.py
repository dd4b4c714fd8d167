"""Searches that the debugger's tests share."""

from functools import cache

from msgspec.structs import replace

import sspp
from sspp import Settings
from sspp.debugging.replay import Replay
from sspp.geometry.projection import from_xy
from sspp.planning.probe import Probe
from tests import builders

CALLSIGNS = {"wrong-way": "EAST2", "delta-rush": "KLM1023"}


@cache
def example(name="wrong-way", **settings):
    return replay_of(sspp.load(name), CALLSIGNS[name], **settings)


def replay_of(scenario, callsign, **settings):
    return Replay(Probe(scenario, callsign, Settings(**settings)).trace())


def via(*places):
    return [from_xy(None, x, y) for x, y in places]


def verdicts(replay, step):
    """The leg to each cell and the exit, asked for as the app asks: along the path, with no help from the replay."""
    space = replay.probe.space(replay.waypoints(replay.trace.closed[step]))
    return [*space.legs, space.exit]


def airway(*rivals, **more):
    """OWN flies east through three named points. A rival at x crosses its track there just as it passes."""
    own = builders.flight("OWN", (-120, 0), (-60, 0), (0, 0), (60, 0), (120, 0))
    named = tuple(
        replace(point, name=name) for point, name in zip(own.route, ("IN", "ABE", "BOB", "CAL", "OUT"), strict=True)
    )
    others = (builders.flight(f"AT{abs(x)}", (x, -25), (x, 25), start_s=8 * (x + 95), locked=True) for x in rivals)
    sector = builders.sector(builders.box(-120, -25, 120, 25))
    return builders.scenario(replace(own, route=named), *others, within=sector, **more)
