"""Why no route? What closed the search in, and which single changes open a route. Each is really searched."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from sspp.debugging import narration
from sspp.debugging.comparison import varied
from sspp.debugging.refusals import Cause, Progress, by_cause, quietly, surveys
from sspp.debugging.replay import Replay
from sspp.model import InputError, NoFlyZone
from sspp.model.settings import LAYERS
from sspp.planning import Outcome, Probe
from sspp.planning.remedies import later_attempts
from sspp.space.reasons import CONFLICT, NO_FLY, OUT_OF_SECTOR, SAFE

_MOST_STEPS_SURVEYED = 2_000
_MOST_REMOVED = 20
_LEAST_EFFORT, _MOST_EFFORT = 200_000, 4_000_000
_MOST_DELAY_S, _MOST_WAYPOINTS = 36_000, 50


class Opening(NamedTuple):
    """A change that was tried. If it opened no route, `change` is the farthest that was."""

    change: str
    probe: Probe
    outcome: Outcome

    @property
    def is_open(self) -> bool:
        return self.outcome.trajectory is not None

    @property
    def effect(self) -> str:
        if self.is_open:
            return f"a route with {narration.delay(self.outcome.delay_s)}"
        return "unknown: out of effort" if self.outcome.out_of_effort else "no route"


class Diagnosis(NamedTuple):
    reason: str
    steps_surveyed: int
    """Of a long search, an even sample."""
    walls: list[tuple[str, int]]
    """What refused the legs that kept the limits, and how many each, the most first."""
    exit_refusals: list[tuple[str, int]]
    openings: list[Opening]
    """The least of each kind. Those that open a route come first, and the smallest change first of all."""
    is_sampled: bool = False
    goal: str = "the exit"


class _Kind(NamedTuple):
    """Changes of one kind, from the least on. With `is_graded`, a change is taken to work if a lesser one does."""

    values: Sequence[Any]
    probe: Callable[[Any], Probe]
    words: Callable[[Any], str]
    is_graded: bool = False


def diagnose(replay: Replay, progress: Progress = quietly) -> Diagnosis:
    """For a search that found no route."""
    probe, outcome = replay.probe, replay.trace.outcome
    if outcome.reason is None:
        raise InputError(f"the search found a route for {probe.aircraft.callsign}")
    steps = replay.expanding[:: max(math.ceil(replay.expansions / _MOST_STEPS_SURVEYED), 1)]
    causes: Counter[Cause] = Counter()
    to_exit: Counter[Cause] = Counter()
    for _, legs in surveys(replay, steps, lambda share: progress(share / 10)):
        causes += by_cause(legs)
        to_exit += by_cause(legs[:, -1])
    walls = [(why, count) for why, count in causes.most_common() if why.reason in (CONFLICT, NO_FLY, OUT_OF_SECTOR)]
    exits = [(why, count) for why, count in to_exit.most_common() if why.reason != SAFE]
    worded = ([(narration.cause(probe, why), count) for why, count in counts] for counts in (walls, exits))
    openings, is_sampled = _openings(replay, walls, progress), len(steps) < replay.expansions
    return Diagnosis(
        outcome.reason, len(steps), next(worded), next(worded), openings, is_sampled, narration.goal(probe)
    )


def _openings(replay: Replay, walls: list[tuple[Cause, int]], progress: Progress) -> list[Opening]:
    """The method comes first, as it bends no rule. Then the rules, by their relative change. Then the traffic."""
    probe, outcome = replay.probe, replay.trace.outcome
    if outcome.out_of_effort:
        groups = [list(_of_effort(probe))]
    else:
        # A trial may be a far larger search, and there are dozens.
        probe = varied(probe, max_nodes=min(probe.settings.max_nodes, max(4 * outcome.generated, _LEAST_EFFORT)))
        causes = [why for why, _ in walls] + _on_its_own_route(replay)
        groups = [list(kinds) for kinds in (_of_method(probe), _of_rules(probe), _of_traffic(probe, causes))]
    openings, done, total = [], 0, sum(map(len, groups))
    for kinds in groups:
        found = []
        for kind in kinds:
            found += _least(kind, partial(progress, 0.1 + 0.9 * done / total))
            done += 1
        openings += sorted(found, key=lambda one: _bend(probe, one.probe))
    return sorted(openings, key=lambda one: not one.is_open)


def _least(kind: _Kind, on_trial: Callable[[], object]) -> list[Opening]:
    """Graded values are tried in growing strides, and then the last stride is halved."""

    def attempt(index: int) -> Opening:
        on_trial()
        probe = kind.probe(kind.values[index])
        return Opening(kind.words(kind.values[index]), probe, probe.solve())

    failed, index, best = -1, 0, None
    while failed < len(kind.values) - 1:
        try:
            best = attempt(index)
        except InputError:  # past a limit, such as that on cells
            break
        if best.is_open or best.outcome.out_of_effort * kind.is_graded:
            break
        failed, index = index, min(4 * index + 3 if kind.is_graded else index + 1, len(kind.values) - 1)
    while best and best.is_open and index - failed > 1:
        if (tried := attempt(middle := (failed + index) // 2)).is_open:
            best, index = tried, middle
        else:
            failed = middle
    return [best] if best else []


def _bend(probe: Probe, other: Probe) -> float:
    """How far the rules are bent, as a share of what they were."""
    old, new = probe.scenario.rules, other.scenario.rules
    return float(sum(abs(getattr(new, f) - getattr(old, f)) / max(getattr(old, f), 1) for f in old.__struct_fields__))


def _kind(probe: Probe, field: str, values: Sequence[Any], words: Callable[[Any], str], graded: bool = False) -> _Kind:
    return _Kind(values, lambda value: varied(probe, **{field: value}), words, graded)


def _of_effort(probe: Probe) -> Iterator[_Kind]:
    settings = probe.settings
    efforts = [nodes for power in range(1, 12) if (nodes := settings.max_nodes * 4**power) < _MOST_EFFORT]
    efforts += [_MOST_EFFORT] * (settings.max_nodes < _MOST_EFFORT)
    yield _kind(probe, "max_nodes", efforts, "an effort of {:,} nodes".format)
    if settings.search != "vertex":
        yield _kind(probe, "search", ["vertex"], "the {} search".format)
    yield _kind(probe, "cell_nmi", [settings.cell_nmi * 2, settings.cell_nmi * 4], "a coarser grid, of {:g} nmi".format)


def _of_method(probe: Probe) -> Iterator[_Kind]:
    settings = probe.settings
    if "heading" not in settings.layers:
        yield _kind(probe, "layers", [("heading", *settings.layers)], lambda _: "the heading layer")
        return
    if probe.side:
        yield _kind(probe, "side", [None], lambda _: "a turn to either side")
    if settings.search != "exact":
        yield _kind(probe, "search", ["edge", "exact"][settings.search == "edge" :], "the {} search".format)
    if settings.detector != "distance":
        yield _kind(probe, "detector", ["distance"], "the {} detector".format)
    if settings.separation_weight:
        yield _kind(probe, "separation_weight", [0.0], "a separation weight of {:g}".format)
    yield _kind(probe, "cell_nmi", [settings.cell_nmi / 2, settings.cell_nmi / 4], "a finer grid, of {:g} nmi".format)


def _of_rules(probe: Probe) -> Iterator[_Kind]:
    """The separation is never among them."""
    if "heading" not in probe.settings.layers:
        return
    rules = probe.scenario.rules
    delay_s, turn_deg, waypoints = rules.max_delay_s, rules.max_turn_deg, rules.max_waypoints
    delays_s = range(math.floor(delay_s) + 1, min(math.floor(max(4 * delay_s, 1200)), _MOST_DELAY_S) + 1)
    yield _kind(probe, "max_delay_s", delays_s, lambda s: f"{s - delay_s:g} s more delay, up to {s:,} s", True)
    counts = range(waypoints + 1, min(waypoints + 5, _MOST_WAYPOINTS) + 1)
    yield _kind(probe, "max_waypoints", counts, lambda n: narration.counted(n - waypoints, "more waypoint"))
    turns_deg = range(math.floor(turn_deg) + 1, 181)
    yield _kind(probe, "max_turn_deg", turns_deg, "turns of up to {} degrees".format, True)
    legs_nmi = [halves / 2 for halves in range(math.ceil(2 * rules.min_leg_nmi) - 1, -1, -1)]
    yield _kind(probe, "min_leg_nmi", legs_nmi, "legs as short as {:g} nmi".format, True)


def _of_traffic(probe: Probe, causes: list[Cause]) -> Iterator[_Kind]:
    if probe.layer == "heading":
        layered = varied(probe, layers=LAYERS)
        later = list(later_attempts(layered.new_planner(), probe.index, stronger=False))
        yield _kind(probe, "level", [one.level for one in later if one.level], "a change to FL{:03.0f}".format)
        yield _kind(probe, "speed_kt", [one.speed_kt for one in later if one.speed_kt], "a speed of {:.0f} kt".format)
    scenario = probe.scenario
    for why in list(dict.fromkeys(why for why in causes if why.reason in (CONFLICT, NO_FLY)))[:_MOST_REMOVED]:
        if why.reason == CONFLICT:
            callsigns = [scenario.aircraft[why.culprit].callsign]
            yield _Kind(callsigns, partial(_without_aircraft, probe), "{} out of the way".format)
        else:
            yield _Kind([scenario.zones[why.culprit]], partial(_without_zone, probe), "{0.name} lifted".format)
    if probe.settings.buffer_nmi:
        yield _kind(probe, "buffer_nmi", [0.0], lambda _: "no buffer")
    if probe.settings.flyable:
        yield _kind(probe, "flyable", [False], lambda _: "instant turns")


def _on_its_own_route(replay: Replay) -> list[Cause]:
    """A route that is clear is kept whatever its shape, so whatever blocks it is worth a trial too."""
    probe = replay.probe
    unlimited = varied(probe, max_turn_deg=180, min_leg_nmi=0, max_waypoints=_MOST_WAYPOINTS, max_delay_s=_MOST_DELAY_S)
    return list(by_cause(unlimited.judge(probe.trajectory.route[probe.span[0] + 1 : probe.span[1]])))


def _without_aircraft(probe: Probe, callsign: str) -> Probe:
    return varied(probe, avoid=[other for other in probe.avoid if other != callsign])


def _without_zone(probe: Probe, zone: NoFlyZone) -> Probe:
    scenario = probe.scenario
    sector = replace(scenario.sector, no_fly=tuple(one for one in scenario.sector.no_fly if one != zone))
    return varied(probe, replace(scenario, sector=sector, no_fly=tuple(one for one in scenario.no_fly if one != zone)))
