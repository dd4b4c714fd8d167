"""Choose words that hold: fly them through the independent check, and try their neighbours until it finds nothing."""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from sspp.formats.phraseology.compass import Compass
from sspp.formats.phraseology.rounding import Nudges
from sspp.formats.phraseology.script import Script, Wording
from sspp.geometry.trajectory import current
from sspp.model import Aircraft, Conflict, NoFlyEntry, Plan, PlannedAircraft, Scenario, Settings, Trajectory
from sspp.model.errors import require_type
from sspp.planning import check

Finding = Conflict | NoFlyEntry
_LONGEST_NMI = (math.inf, math.inf, 40.0, 20.0, 20.0, 10.0)
"""The longest leg on one heading, in each round. New words for one aircraft can make room for another's, and where a
degree is too coarse a step, two headings make the track between them."""
_MOST_WORDINGS = 100
"""For one aircraft in one round."""
_REACH_NMI, _REACH_FT, _REACH_S = 5.0, 200.0, 120.0
"""Other words are taken to move an aircraft no farther. The last check, of all the traffic, does not rely on it."""


class Clearance(NamedTuple):
    """What to tell one aircraft, and what goes wrong if it does just that. With neither, the words hold."""

    words: str
    warnings: tuple[Conflict, ...] = ()
    no_fly_entries: tuple[NoFlyEntry, ...] = ()


class Clearances(dict[str, str]):
    """The words by callsign, and what goes wrong if all are flown as worded, beyond what the plan itself reports."""

    warnings: tuple[Conflict, ...] = ()
    no_fly_entries: tuple[NoFlyEntry, ...] = ()


def clearances(plan: Plan, *, magnetic: bool = False) -> Clearances:
    """What to tell each rerouted aircraft. Headings are true unless `magnetic`."""
    require_type("plan", plan, Plan)
    rerouted = [one for one in plan.aircraft if one.status == "rerouted"]
    return _Frequency(plan.scenario, rerouted, plan.settings, plan.at_s, magnetic).settle()


def clearance(
    scenario: Scenario,
    aircraft: PlannedAircraft,
    settings: Settings | None = None,
    *,
    at_s: float = 0.0,
    magnetic: bool = False,
) -> Clearance:
    """The words for one change to a scenario, such as an option's `aircraft`. All the others fly as they are."""
    callsign = scenario.find(aircraft.callsign).callsign
    own = aircraft.trajectory
    company = [one for one in scenario.aircraft if one.callsign == callsign or _may_meet(scenario, one, own, at_s)]
    said = _Frequency(replace(scenario, aircraft=tuple(company)), [aircraft], settings, at_s, magnetic).settle()
    return Clearance(said[callsign], said.warnings, said.no_fly_entries)


def _may_meet(scenario: Scenario, aircraft: Aircraft, trajectory: Trajectory, at_s: float) -> bool:
    """By time and level alone, which is quick, and leaves little of a whole day."""
    if aircraft.start_s > trajectory.end_s + _REACH_S:
        return False
    other = current(scenario.air, aircraft)
    ours, theirs = ([knot.level for knot in one.levels] for one in (trajectory, other))
    apart_ft = 100 * max(min(ours) - max(theirs), min(theirs) - max(ours))
    return other.end_s > max(trajectory.start_s, at_s) and apart_ft < 2 * scenario.rules.vertical_ft


class _Frequency:
    """The aircraft that are spoken to, among all the traffic."""

    def __init__(
        self,
        scenario: Scenario,
        changed: Sequence[PlannedAircraft],
        settings: Settings | None,
        at_s: float,
        magnetic: bool,
    ) -> None:
        self._scenario, self._settings, self._at_s = scenario, settings or Settings(), at_s
        self._aircraft = {one.callsign: one for one in scenario.aircraft}
        self._planned = {one.callsign: one.trajectory for one in changed}
        compass = Compass.of(scenario, magnetic)
        self._scripts = {
            one.callsign: Script(scenario, self._aircraft[one.callsign], one, at_s, compass) for one in changed
        }
        self._said = {callsign: script.say() for callsign, script in self._scripts.items()}

    def settle(self) -> Clearances:
        found = self._faults(self._scenario, self._said)
        for longest_nmi in _LONGEST_NMI:
            involved = {callsign for finding in found for callsign in _callsigns(finding)}
            # Those planned later gave way, and so they are asked first.
            asked = [callsign for callsign in reversed(self._said) if callsign in involved]
            if sum(self._reword(callsign, longest_nmi) for callsign in asked):
                found = self._faults(self._scenario, self._said)
        said = Clearances({callsign: wording.words for callsign, wording in self._said.items()})
        found.sort(key=lambda finding: finding.t)
        said.warnings = tuple(one for one in found if isinstance(one, Conflict))
        said.no_fly_entries = tuple(one for one in found if isinstance(one, NoFlyEntry))
        return said

    def _reword(self, callsign: str, longest_nmi: float) -> bool:
        """Best first from the nearest roundings: the least harm, then the least nudged. Says if it found better."""
        script, nearby = self._scripts[callsign], self._nearby(callsign)

        def rank(wording: Wording) -> tuple[float, int, Nudges]:
            found = self._faults(nearby, self._said | {callsign: wording})
            harm = sum(self._harm(finding) for finding in found if callsign in _callsigns(finding))
            return harm, sum(map(abs, wording.nudges)), wording.nudges

        if not (present_harm := rank(self._said[callsign])[0]):
            return False
        best = rank(nearest := script.say((), longest_nmi))
        waiting, tried = [best], {nearest.nudges}
        while waiting and best[0] and len(tried) < _MOST_WORDINGS:
            for nudges in _neighbours(heapq.heappop(waiting)[2], nearest.strides):
                if best[0] and nudges not in tried:
                    tried.add(nudges)
                    heapq.heappush(waiting, ranked := rank(script.say(nudges, longest_nmi)))
                    best = min(best, ranked)
        if best[0] < present_harm:
            self._said[callsign] = script.say(best[2], longest_nmi)
        return best[0] < present_harm

    def _harm(self, finding: Finding) -> float:
        """The miles that are missing, and a little for being at fault at all."""
        if isinstance(finding, NoFlyEntry):
            return 0.5
        return 0.1 + round(self._scenario.rules.separation_nmi - finding.separation_nmi, 6)

    def _nearby(self, callsign: str) -> Scenario:
        """The scenario with only the traffic that other words for this aircraft could reach."""
        scenario, rules, own = self._scenario, self._scenario.rules, self._planned[callsign]
        traffic = [
            one
            for one in self._as_planned.aircraft
            if one.callsign == callsign or _may_meet(scenario, one, own, self._at_s)
        ]
        wide = replace(
            rules,
            separation_nmi=min(rules.separation_nmi + _REACH_NMI, 200),
            vertical_ft=min(rules.vertical_ft + _REACH_FT, 100_000),
        )
        pairs = check(replace(scenario, aircraft=tuple(traffic), rules=wide), at_s=self._at_s).conflicts
        near = {callsign, *(name for pair in pairs if callsign in pair.callsigns for name in pair.callsigns)}
        return replace(
            scenario, aircraft=tuple(self._aircraft[one.callsign] for one in traffic if one.callsign in near)
        )

    def _faults(self, scenario: Scenario, said: Mapping[str, Wording]) -> list[Finding]:
        """What the words add to the plan's own findings, at its worst over the ways of flying them."""
        worst: dict[tuple[str, ...], Finding] = {}
        for flown in zip(*(wording.flown for wording in said.values()), strict=True):
            for kind, finding in self._findings(scenario.with_clearances(dict(zip(said, flown, strict=True)))):
                key = _key(finding)
                if any(callsign in said for callsign in _callsigns(finding)) and (kind, key) not in self._known:
                    worst[key] = max(worst.get(key, finding), finding, key=self._harm)
        return list(worst.values())

    def _findings(self, scenario: Scenario) -> Iterator[tuple[str, Finding]]:
        checked = check(scenario, self._settings, at_s=self._at_s)
        yield from (("instant turns", finding) for finding in checked.conflicts + checked.no_fly_entries)
        if self._settings.flyable:
            yield from (("real turns", finding) for finding in checked.conflicts + checked.turn_warnings)

    @cached_property
    def _as_planned(self) -> Scenario:
        return self._scenario.with_clearances(self._planned)

    @cached_property
    def _known(self) -> set[tuple[str, tuple[str, ...]]]:
        return {(kind, _key(finding)) for kind, finding in self._findings(self._as_planned)}


def _neighbours(nudges: Nudges, strides: Sequence[tuple[int, ...]]) -> Iterator[Nudges]:
    """One number changed, the small changes first."""
    moves = sorted((size, k, stride) for k, own in enumerate(strides) for size, stride in enumerate(own))
    for _, k, stride in moves:
        for change in (stride, -stride):
            yield (*nudges[:k], nudges[k] + change, *nudges[k + 1 :])


def _callsigns(finding: Finding) -> tuple[str, ...]:
    return finding.callsigns if isinstance(finding, Conflict) else (finding.callsign,)


def _key(finding: Finding) -> tuple[str, ...]:
    if isinstance(finding, Conflict):
        return tuple(sorted(finding.callsigns))
    return finding.callsign, "enters", finding.zone
