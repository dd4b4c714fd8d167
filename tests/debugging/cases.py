"""Searches that the debugger's tests share."""

from functools import cache

import sspp
from sspp import Settings
from sspp.debugging.replay import Replay
from sspp.geometry.projection import from_xy
from sspp.planning.probe import Probe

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
