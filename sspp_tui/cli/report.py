"""A plan or a check, written for people."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, TypeVar

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from sspp.model import Conflict, NoFlyEntry, Plan, PlannedAircraft, Scenario
from sspp_tui import text
from sspp_tui.cli import output, overview
from sspp_tui.cli.clocks import Clock
from sspp_tui.cli.tables import name, table

if TYPE_CHECKING:
    from sspp.formats import Clearances

Item = TypeVar("Item")
_STYLES = {"kept": "dim", "locked": "dim", "rerouted": "green", "failed": "bold red"}
_FLIGHTS = {None: "recorded", "predicted": "predicted", "flown": "as flown", "direct": "flown direct"}
_SINCE = {None: "at", "predicted": "as recorded at", "flown": "since", "direct": "since"}
_SEARCHED = ("rerouted", "failed")
_ROOM_FOR_WHY = 68
_MOST_IN_FULL, _BRIEF_ROWS = 50, 8


def title(scenario: Scenario, at_s: float) -> Text:
    clock = Clock.of(scenario)
    facts = [f"{text.count(len(scenario.aircraft), 'aircraft', 'aircraft')} in {text.safe(scenario.sector.name, 60)}"]
    if scenario.recorded_at_s is not None:
        since = "" if clock.zero_s is None else f" {_SINCE[scenario.flights]} {clock.dated(0)} UTC"
        facts.append(_FLIGHTS[scenario.flights] + since)
    if len(scenario.wind) == 1:
        facts.append(f"wind {text.heading(scenario.wind[0].from_deg)}/{scenario.wind[0].speed_kt:.0f}")
    elif scenario.wind:
        facts.append(f"wind up to {max(one.speed_kt for one in scenario.wind):.0f} kt")
    if at_s:
        facts.append(f"from {clock(at_s)}")
    return Text.assemble((text.safe(scenario.name, 60) or "scenario", "bold"), ": ", ", ".join(facts))


def checked(plan: Plan, *, full: bool) -> Iterator[RenderableType]:
    page = Page(plan, full)
    yield title(plan.scenario, plan.at_s)
    if page.is_brief:
        yield from ("", overview.by_period(plan, page.clock, is_planned=False))
    yield from page.findings()
    yield from page.ending(verdict(plan))


def planned(plan: Plan, clearances: "Clearances | None", *, full: bool) -> Iterator[RenderableType]:
    page = Page(plan, full)
    yield title(plan.scenario, plan.at_s)
    if page.is_brief:
        yield from ("", overview.by_period(plan, page.clock, is_planned=True))
    yield from page.fleet()
    if clearances:
        spoken = table("aircraft", "clearance*")
        for callsign, words in clearances.items():
            spoken.add_row(name(callsign), text.safe(words))
        yield from ("", spoken)
    yield from page.findings()
    words = f"{changes(plan)}; {verdict(plan)}"
    if clearances and (count := len(clearances.warnings) + len(clearances.no_fly_entries)):
        yield from page.pairs(clearances.warnings, "as worded")
        yield from page.entries(clearances.no_fly_entries, "as worded")
        yield Text("No wording was found that keeps these clear; --buffer 0.5 leaves room for rounding.", "yellow")
        words += f", {text.count(count, 'clearance warning')}"
    yield from page.ending(words)


def changes(plan: Plan) -> str:
    """`3 rerouted, 1 failed, total delay +41.2 s`."""
    counts = Counter(one.status for one in plan.aircraft)
    parts = [f"{counts['rerouted']:,} rerouted" if counts["rerouted"] else "nobody rerouted"]
    if counts["failed"]:
        parts.append(f"{counts['failed']:,} failed")
    if counts["rerouted"]:
        parts.append(f"total delay {text.delay(sum(one.delay_s for one in plan.aircraft))}")
    if plan.settings.search == "exact" and (tried := [one.proved for one in plan.aircraft if one.status in _SEARCHED]):
        parts.append("all proved" if all(tried) else f"{sum(map(bool, tried)):,} of {len(tried):,} proved")
    return ", ".join(parts)


def verdict(plan: Plan) -> str:
    """`2 conflicts, 1 no-fly entry`, and whatever the reader left out, for that was not checked."""
    parts = [text.count(len(plan.conflicts), "conflict")]
    if plan.no_fly_entries:
        parts.append(text.count(len(plan.no_fly_entries), "no-fly entry", "no-fly entries"))
    if plan.turn_warnings:
        parts.append(text.count(len(plan.turn_warnings), "turn warning"))
    if plan.flown_warnings:
        parts.append(f"{text.count(len(plan.flown_warnings), 'warning')} against what was really flown")
    if left_out := sum(notice.aircraft_left_out for notice in plan.scenario.notices):
        parts.append(f"{left_out:,} aircraft left out")
    if left_out := sum(notice.zones_left_out for notice in plan.scenario.notices):
        parts.append(f"{text.count(left_out, 'zone')} left out")
    return ", ".join(parts)


class Page:
    """The parts of a report. With much traffic, each list is cut to its worst rows unless it is to be `full`."""

    def __init__(self, plan: Plan, full: bool) -> None:
        self._plan, self.clock = plan, Clock.of(plan.scenario)
        self.is_brief = not full and len(plan.aircraft) > _MOST_IN_FULL

    def _worst(self, items: Sequence[Item], key: Callable[[Item], float]) -> Sequence[Item]:
        return sorted(items, key=key)[:_BRIEF_ROWS] if self.is_brief and len(items) > _BRIEF_ROWS else items

    def _framed(self, listed: Table, total: int, rest: str) -> Iterator[RenderableType]:
        if listed.row_count:
            yield from ("", listed)
        if total > listed.row_count:
            yield Text(f"and {total - listed.row_count:,} {rest}", "dim")

    def fleet(self) -> Iterator[RenderableType]:
        """What changed stands beside each aircraft if there is room. Reasons for failing are long, and stand below."""
        plan = self._plan
        rerouted = [one for one in plan.aircraft if one.status == "rerouted"]
        failed = [one for one in plan.aircraft if one.reason]
        shown = self._worst(rerouted, lambda one: -one.delay_s) if self.is_brief else plan.aircraft
        longest = max((name(one.callsign).cell_len for one in shown), default=0)
        beside = output.console().width >= _ROOM_FOR_WHY + longest and any(one.changes for one in shown)
        fleet = table("aircraft", "status", "level", ">delay", ">turn", ">closest", *["what and why*"] * beside)
        below = table("aircraft", "what and why*")
        for one in shown:
            why = [text.safe(words)] if not one.reason and (words := _explanation(one)) else []
            if why and not beside:
                below.add_row(name(one.callsign), why.pop())
            fleet.add_row(
                name(one.callsign),
                Text(one.status, _STYLES[one.status]),
                levels(one, plan.at_s),
                text.delay(one.delay_s),
                text.angle(one.max_turn_deg),
                text.distance(one.min_separation_nmi, plan.rules.separation_nmi),
                *why,
            )
        explained = below.row_count + len(failed)
        for one in self._worst(failed, lambda _: 0):
            below.add_row(name(one.callsign), text.safe(f"failed: {one.reason}"))
        yield from self._framed(fleet, len(rerouted), "more rerouted, with less delay")
        yield from self._framed(below, explained, "more that failed")

    def findings(self) -> Iterator[RenderableType]:
        plan = self._plan
        yield from self.pairs(plan.conflicts, "in conflict")
        yield from self.entries(plan.no_fly_entries, "aircraft")
        if plan.turn_warnings:
            yield from self.pairs(plan.turn_warnings, "if flown")
            advice = "" if plan.settings.flyable else "; --flyable plans for them"
            yield Text(f"Real turns would bring these pairs too close{advice}.", "yellow")

    def entries(self, entries: Sequence[NoFlyEntry], header: str) -> Iterator[RenderableType]:
        listed = table(header, "enters the no-fly zone*", f">{self.clock.header()}")
        for entry in self._worst(entries, lambda entry: entry.t):
            listed.add_row(name(entry.callsign), text.safe(entry.zone, 60), self.clock(entry.t))
        return self._framed(listed, len(entries), "more, later")

    def pairs(self, conflicts: Sequence[Conflict], header: str) -> Iterator[RenderableType]:
        fleet = {one.callsign: one for one in self._plan.aircraft}
        pairs = table(header, "with", "level", ">closest", f">{self.clock.header()}")
        for conflict in self._worst(conflicts, lambda conflict: conflict.separation_nmi):
            heights = (text.level(fleet[callsign].trajectory.level_at(conflict.t)) for callsign in conflict.callsigns)
            pairs.add_row(
                *map(name, conflict.callsigns),
                "/".join(dict.fromkeys(heights)),
                text.distance(conflict.separation_nmi, self._plan.rules.separation_nmi),
                self.clock(conflict.t),
            )
        return self._framed(pairs, len(conflicts), "more, not as close")

    def ending(self, words: str) -> Iterator[RenderableType]:
        yield ""
        if self.is_brief or self._plan.scenario.flights in ("flown", "direct"):
            yield from overview.costs(self._plan)
        if self.is_brief:
            yield Text("This is a summary; --full lists all.", "dim")
        yield Text(words, "bold green" if self._plan.is_clear else "bold red")


def levels(one: PlannedAircraft, at_s: float) -> str:
    """`FL350`, `FL350>330`, or `FL350>340>350` for a planned change that returns."""
    ahead = [one.trajectory.level_at(at_s), *(knot.level for knot in one.levels if knot.t > at_s)]
    low, high = sorted((ahead[0], ahead[-1]))
    farthest = max(ahead, key=lambda level: max(level - high, low - level)) if "level" in one.changes else ahead[0]
    names = (word for word, _ in groupby(text.level(level)[2:] for level in (ahead[0], farthest, ahead[-1])))
    return f"FL{'>'.join(names)}"


def _explanation(one: PlannedAircraft) -> str:
    if not one.changes:
        return "; ".join(one.remedies)
    layers = {"heading": "route", "level": "level", "speed": f"speed {one.route[-1].speed_kt:.0f} kt"}
    change = f"new {' and '.join(layers[layer] for layer in one.changes)}"
    change += f" to avoid {', '.join(one.avoids)}" * bool(one.avoids)
    return "; ".join([change, *one.remedies, *["the best on this grid"] * bool(one.proved)])
