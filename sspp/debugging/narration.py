"""A search in words. Users' names come as they are, not yet made safe for a terminal."""

import math

from sspp.debugging.refusals import Cause
from sspp.debugging.replay import Moment, Node, Replay
from sspp.model import clock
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
    """`start`, `exit`, `rejoin`, or a cell's column and row."""
    grid = replay.probe.grid
    if 0 <= point < len(grid):
        return f"{grid.column[point]},{grid.row[point]}"
    if point == len(grid):
        return "rejoin" if replay.probe.rejoins else "exit"
    return "route" if point == OFF_GRID else "start"


def goal(probe: Probe) -> str:
    """`the exit`, or where the detour rejoins the route."""
    return (probe.exit.name or "the rejoin point") if probe.rejoins else "the exit"


def is_whole(probe: Probe) -> bool:
    """Whether the search runs from where the aircraft is to its exit."""
    return not probe.rejoins and probe.stance().g_s <= 0


def span(probe: Probe) -> str:
    """`leaves the route at SONSA and rejoins it at LAMSO`."""
    leave, end = (probe.trajectory.route[k] for k in probe.span)
    names = {(point.x, point.y): point.name for point in probe.aircraft.route}
    start = "at once" if probe.stance().g_s <= 0 else f"at {names.get((leave.x, leave.y)) or clock(leave.t)}"
    back = f"at {probe.exit.name}" if probe.exit.name else f"where it was due at {clock(end.t)}"
    return f"leaves the route {start} and {f'rejoins it {back}' if probe.rejoins else 'ends at the exit'}"


def place(replay: Replay, point: int) -> str:
    """`the start`, `cell 4,2`."""
    if point == OFF_GRID:
        return "a point off the grid"
    if point == replay.exit_point:
        return goal(replay.probe)
    return f"{'cell' if point < replay.exit_point else 'the'} {label(replay, point)}"


def origin(replay: Replay, node: Node) -> str:
    return place(replay, int(replay.point[node.parent]))


def price(replay: Replay, node: Node) -> str:
    """What the search orders its nodes by: the delay, or the weighted cost."""
    return f"cost {node.cost:.4f}" if replay.probe.settings.separation_weight else delay(node.delay_s)


def bound(replay: Replay, cost: float) -> str:
    """A bound of the exact search, as a price."""
    if math.isinf(cost):
        return "none"
    return f"cost {cost:.4f}" if replay.probe.settings.separation_weight else delay(cost + replay.direct_delay_s)


def no_gain(replay: Replay) -> str:
    return "too late to beat the bound" if replay.is_exact else "no gain"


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
        f"{probe.side} only": probe.side,
        "in wind": probe.scenario.wind,
    }
    return [settings.search, settings.detector, f"{settings.cell_nmi:g} nmi", *filter(unusual.get, unusual)]


def result(replay: Replay) -> str:
    """In a few words: `2 waypoints, +12.4 s`."""
    outcome = replay.trace.outcome
    if outcome.trajectory is None:
        return "out of effort" if outcome.out_of_effort else "no route"
    if outcome.status == "kept":
        return "route kept"
    probe = replay.probe
    ahead = [(point.x, point.y) for point in outcome.trajectory.route[:-1] if point.t > probe.state.t + 1e-3]
    added = (
        len(set(ahead) - {(point.x, point.y) for point in probe.trajectory.route})
        if probe.settings.rejoin
        else len(ahead)
    )
    return f"{counted(added, 'waypoint') if added else 'a short cut' if ahead else 'direct'}, {delay(outcome.delay_s)}"


def detour(replay: Replay) -> str:
    """What the trace itself ends in: `a route with 2 waypoints, +12.4 s`."""
    if replay.goal is None or not replay.is_searched:
        return "nothing to change"
    node = replay.node(replay.goal)
    return f"a route with {counted(node.depth - 1, 'waypoint')}, {price(replay, node)}"


def remarks(replay: Replay, in_turn: bool = False) -> list[str]:
    """What to know before reading the steps."""
    probe, said = replay.probe, []
    if in_turn and not probe.avoid and len(probe.scenario.aircraft) > 1:
        said.append(f"{probe.aircraft.callsign} was planned first, so it had no traffic to avoid.")
    if replay.trace.is_pruned:
        said.append(
            f"A whole trace would pass {counted(probe.settings.max_nodes, 'node')}, so this one fell back to pruning:"
            " it lacks the nodes that could not lead to the best route."
        )
    if replay.is_searched and not is_whole(probe):
        said.append(f"This detour {span(probe)}.")
    if probe.is_bare:
        said.append("No route kept a margin for the errors of the recording, so this search keeps none.")
    if replay.has_later_trouble:
        said.append("A later one " + ("follows." if replay.trace.outcome.trajectory else "finds no route."))
    return said


def sentence(replay: Replay, moment: Moment, legs: Records | None = None) -> str:
    """What the step did. With its `legs`, it says too why the goal was not reached."""
    node, outcome = moment.node, replay.trace.outcome
    if not replay.is_searched:
        return _without_a_search(replay, moment)
    if node.point == replay.exit_point:
        return _at_the_goal(replay, moment)
    closed = f"Closed {place(replay, node.point)}"
    if node.parent >= 0:
        closed += f" from {origin(replay, node)} ({price(replay, node)})"
    if not replay.expands(moment.step):
        has_route = outcome.trajectory or replay.goal is not None
        better, nodes = "better " * bool(has_route), counted(len(replay.born), "node")
        return f"{closed} and ran out of effort at {nodes}, so a {better}route may still exist."
    deeds = _deeds(replay, moment, legs)
    if moment.step == replay.last:
        deeds[1:] = [_ending(replay)]
    return f"{closed}: {'; '.join(deeds)}."


def _ending(replay: Replay) -> str:
    """Of a search whose open list has run dry."""
    if replay.is_exact and replay.goal is not None:
        return f"nothing is left that could beat {bound(replay, replay.bounds[-1])}, so that route is the best"
    if replay.trace.outcome.status == "kept":
        return "it ends with no route of its own, so the clear one that the aircraft has stays"
    is_proof = replay.is_exact and replay.trace.outcome.proved
    return f"nothing is left open, so {'no route exists on this grid' if is_proof else 'the search fails'}"


def _deeds(replay: Replay, moment: Moment, legs: Records | None) -> list[str]:
    noun, end = {"edge": "edge", "exact": "node"}.get(replay.probe.settings.search, "cell"), goal(replay.probe)
    reached, rewired = (new[replay.point[new] != replay.exit_point] for new in (moment.reached, moment.rewired))
    opened = int((replay.leaves_at[reached] > moment.step).sum())
    gains = [f"opened {counted(opened, noun)}"] * bool(opened)
    gains += [f"rewired {counted(len(rewired), noun)}"] * bool(len(rewired))
    deeds = [" and ".join(gains) or f"no new {noun}"]
    if legs is not None and not gains:
        safe = int((legs["reason"][:-1] == SAFE).sum())
        none = "none of which can lead to a better route" if replay.is_exact else "none of them a gain"
        deeds = [f"{counted(safe, 'safe cell')}, {none}" if safe else "no cell is safe from here"]
    if len(reached) + len(rewired) < len(moment.reached) + len(moment.rewired):
        deeds.append(f"found a cheaper way to {end}" if len(rewired) < len(moment.rewired) else f"reached {end}")
    elif legs is not None and legs[-1]["reason"] == SAFE:
        deeds.append(f"the leg to {end} is clear, but no gain")
    elif legs is not None:
        is_blamed = legs[-1]["reason"] in (CONFLICT, NO_FLY)
        why = replay.probe.describe(legs[-1]) if is_blamed else Reason(legs[-1]["reason"]).label
        deeds.append(f"{end} is refused ({why})")
    return deeds


def _at_the_goal(replay: Replay, moment: Moment) -> str:
    node, probe = moment.node, replay.probe
    closed, route = f"Closed {goal(probe)}", f"{counted(node.depth - 1, 'waypoint')}, {price(replay, node)}"
    if replay.gave_up and not replay.is_exact:
        return f"{closed}: the effort ran out, so this is only the best route so far ({price(replay, node)})."
    if node.depth == 1 and moment.step == replay.last:
        kept = ", and is kept" * (replay.trace.outcome.status == "kept")
        return f"{closed}: the direct route is clear and nothing open is cheaper{kept} ({price(replay, node)})."
    closed += f" from {origin(replay, node)}"
    if replay.is_exact:
        before = replay.bounds[node.born - 1] if node.born else replay.first_bound
        was, now = bound(replay, before), price(replay, node)
        deed = (
            f"the bound falls from {was} to {now}"
            if math.isfinite(before)
            else f"the first route sets the bound at {now}"
        )
        deed = f"this route meets the bound, {now}" if was == now else deed
        last = "; nothing open could beat it, so this is the route" * (moment.step == replay.last)
        return f"{closed}: {deed}{last} ({counted(node.depth - 1, 'waypoint')})."
    refined = f", which refining turns into {result(replay)}" if probe.settings.refine and replay.trace.route else ""
    kind = "route" if is_whole(probe) else "detour"
    return f"{closed}: nothing open is cheaper, so this is the {kind} ({route}){refined}."


def _without_a_search(replay: Replay, moment: Moment) -> str:
    outcome = replay.trace.outcome
    if outcome.trajectory is None:
        return f"No search was run: {outcome.reason}."
    where = "the start" if moment.step == 0 else "the exit" if moment.step == replay.last else f"waypoint {moment.step}"
    why = "the search found none better" if outcome.generated else "it needs no search"
    change = "" if replay.probe.layer == "heading" else f" at {layer(replay.probe)}"
    return f"At {where} of the route that it has: that is clear{change}, and {why}."
