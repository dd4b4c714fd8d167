"""A search in words. Users' names come as they are, not yet made safe for a terminal."""

from sspp.debugging.refusals import Cause
from sspp.debugging.replay import Moment, Node, Replay
from sspp.model.arrays import Records
from sspp.planning.probe import Probe
from sspp.planning.reasons import culprit_of
from sspp.space.problem import OFF_GRID
from sspp.space.reasons import CONFLICT, NO_FLY, SAFE, Reason


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def capitalised(words: str) -> str:
    """The rest keeps its case: it may hold a callsign."""
    return words[:1].upper() + words[1:]


def delay(seconds: float) -> str:
    return f"{round(seconds, 1) + 0.0:+.1f} s"


def label(replay: Replay, point: int) -> str:
    """`start`, `exit`, or a cell's column and row."""
    grid = replay.probe.grid
    if 0 <= point < len(grid):
        return f"{grid.column[point]},{grid.row[point]}"
    return "route" if point == OFF_GRID else "exit" if point == len(grid) else "start"


def place(replay: Replay, point: int) -> str:
    """`the start`, `cell 4,2`."""
    if point == OFF_GRID:
        return "a point off the grid"
    return f"{'cell' if point < replay.exit_point else 'the'} {label(replay, point)}"


def origin(replay: Replay, node: Node) -> str:
    return place(replay, int(replay.point[node.parent]))


def price(replay: Replay, node: Node) -> str:
    """What the search orders its nodes by: the delay, or the weighted cost."""
    return f"cost {node.cost:.4f}" if replay.probe.settings.separation_weight else delay(node.delay_s)


def cause(probe: Probe, why: Cause) -> str:
    name = culprit_of(probe.scenario, *why)
    if why.reason == CONFLICT:
        return f"conflict with {name}"
    return f"behind {name}" if why.reason == NO_FLY else Reason(why.reason).label


def layer(probe: Probe) -> str:
    """`heading`, `level FL370` or `speed 440 kt`."""
    if probe.level is not None:
        return f"level FL{probe.level:03.0f}"
    return "heading" if probe.speed_kt is None else f"speed {probe.speed_kt:.0f} kt"


def method(probe: Probe) -> list[str]:
    settings = probe.settings
    unusual = {
        f"weight {settings.separation_weight:g}": settings.separation_weight,
        f"buffer {settings.buffer_nmi:g}": settings.buffer_nmi,
        "refine": settings.refine,
        "flyable": settings.flyable,
    }
    return [settings.search, settings.detector, f"{settings.cell_nmi:g} nmi", *filter(unusual.get, unusual)]


def result(replay: Replay) -> str:
    """In a few words: `2 waypoints, +12.4 s`."""
    outcome = replay.trace.outcome
    if outcome.trajectory is None:
        return "out of effort" if outcome.out_of_effort else "no route"
    if outcome.status == "kept":
        return "route kept"
    waypoints = sum(point.t > replay.probe.state.t + 1e-3 for point in outcome.trajectory.route[:-1])
    return f"{counted(waypoints, 'waypoint') if waypoints else 'direct'}, {delay(outcome.delay_s)}"


def sentence(replay: Replay, moment: Moment, legs: Records | None = None) -> str:
    """What the step did. With its `legs`, it says too why the exit was not reached."""
    node, outcome = moment.node, replay.trace.outcome
    if not replay.is_searched:
        return _without_a_search(replay, moment)
    if node.point == replay.exit_point:
        return _at_the_exit(replay, node)
    closed = f"Closed {place(replay, node.point)}"
    if node.parent >= 0:
        closed += f" from {origin(replay, node)} ({price(replay, node)})"
    if moment.step == replay.last and outcome.trajectory:
        return f"{closed}: the search ends with no route of its own, so the clear one that the aircraft has stays."
    if moment.step >= replay.expansions:
        better, nodes = "better " * bool(outcome.trajectory), counted(outcome.generated, "node")
        return f"{closed} and ran out of effort at {nodes}, so a {better}route may still exist."
    deeds = _deeds(replay, moment, legs)
    if moment.step == replay.last:
        deeds[1:] = ["nothing is left open, so the search fails"]
    return f"{closed}: {'; '.join(deeds)}."


def _deeds(replay: Replay, moment: Moment, legs: Records | None) -> list[str]:
    noun = "edge" if replay.probe.settings.search == "edge" else "cell"
    reached, rewired = (int((replay.point[new] != replay.exit_point).sum()) for new in (moment.reached, moment.rewired))
    gains = [f"opened {counted(reached, noun)}"] * bool(reached) + [f"rewired {counted(rewired, noun)}"] * bool(rewired)
    deeds = [" and ".join(gains) or f"no new {noun}"]
    if legs is not None and not gains:
        safe = int((legs["reason"][:-1] == SAFE).sum())
        deeds = [f"{counted(safe, 'safe cell')}, none of them a gain" if safe else "no cell is safe from here"]
    if reached + rewired < len(moment.reached) + len(moment.rewired):
        deeds.append("found a cheaper way to the exit" if rewired < len(moment.rewired) else "reached the exit")
    elif legs is not None and legs[-1]["reason"] == SAFE:
        deeds.append("the leg to the exit is clear, but no gain")
    elif legs is not None:
        is_blamed = legs[-1]["reason"] in (CONFLICT, NO_FLY)
        why = replay.probe.describe(legs[-1]) if is_blamed else Reason(legs[-1]["reason"]).label
        deeds.append(f"the exit is refused ({why})")
    return deeds


def _at_the_exit(replay: Replay, node: Node) -> str:
    outcome = replay.trace.outcome
    if outcome.out_of_effort:
        return f"Closed the exit: the effort ran out, so this is only the best route so far ({price(replay, node)})."
    if node.depth == 1:
        kept = ", and is kept" * (outcome.status == "kept")
        return f"Closed the exit: the direct route is clear and nothing open is cheaper{kept} ({price(replay, node)})."
    route = f"{counted(node.depth - 1, 'waypoint')}, {price(replay, node)}"
    refined = f", which refining turns into {result(replay)}" if replay.probe.settings.refine else ""
    closed = f"Closed the exit from {origin(replay, node)}"
    return f"{closed}: nothing open is cheaper, so this is the route ({route}){refined}."


def _without_a_search(replay: Replay, moment: Moment) -> str:
    outcome = replay.trace.outcome
    if outcome.trajectory is None:
        return f"No search was run: {outcome.reason}."
    where = "the start" if moment.step == 0 else "the exit" if moment.step == replay.last else f"waypoint {moment.step}"
    why = "the search found none better" if outcome.generated else "it needs no search"
    change = "" if replay.probe.layer == "heading" else f" at {layer(replay.probe)}"
    return f"At {where} of the route that it has: that is clear{change}, and {why}."
