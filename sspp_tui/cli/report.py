"""A plan or a check, written for people."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from sspp.model import Conflict, NoFlyEntry, Plan, PlannedAircraft, Scenario
from sspp_tui import text
from sspp_tui.cli import output
from sspp_tui.cli.tables import name, table

if TYPE_CHECKING:
    from sspp.formats import Clearances

_STYLES = {"kept": "dim", "locked": "dim", "rerouted": "green", "failed": "bold red"}
_ROOM_FOR_WHY = 68


def title(scenario: Scenario, at_s: float) -> Text:
    facts = [f"{text.count(len(scenario.aircraft), 'aircraft', 'aircraft')} in {text.safe(scenario.sector.name, 60)}"]
    if scenario.recorded_at_s is not None:
        facts.append(f"recorded at {datetime.fromtimestamp(scenario.recorded_at_s, UTC):%Y-%m-%d %H:%M:%S} UTC")
    if at_s:
        facts.append(f"from {text.clock(at_s)}")
    return Text.assemble((text.safe(scenario.name, 60) or "scenario", "bold"), ": ", ", ".join(facts))


def checked(plan: Plan) -> Iterator[RenderableType]:
    yield title(plan.scenario, plan.at_s)
    yield from _findings(plan)
    yield from ("", _styled(plan, verdict(plan)))


def planned(plan: Plan, clearances: "Clearances | None") -> Iterator[RenderableType]:
    yield title(plan.scenario, plan.at_s)
    if plan.aircraft:
        yield from _fleet(plan)
    if clearances:
        spoken = table("aircraft", "clearance*")
        for callsign, words in clearances.items():
            spoken.add_row(name(callsign), text.safe(words))
        yield from ("", spoken)
    yield from _findings(plan)
    words = f"{changes(plan)}; {verdict(plan)}"
    if clearances and (count := len(clearances.warnings) + len(clearances.no_fly_entries)):
        if clearances.warnings:
            yield from ("", _pairs(plan, clearances.warnings, "as worded"))
        if clearances.no_fly_entries:
            yield from ("", _entries(clearances.no_fly_entries, "as worded"))
        yield Text("No wording was found that keeps these clear; --buffer 0.5 leaves room for rounding.", "yellow")
        words += f", {text.count(count, 'clearance warning')}"
    yield from ("", _styled(plan, words))


def changes(plan: Plan) -> str:
    """`3 rerouted, 1 failed, total delay +41.2 s`."""
    counts = Counter(one.status for one in plan.aircraft)
    parts = [f"{counts['rerouted']:,} rerouted" if counts["rerouted"] else "nobody rerouted"]
    if counts["failed"]:
        parts.append(f"{counts['failed']:,} failed")
    if counts["rerouted"]:
        parts.append(f"total delay {text.delay(sum(one.delay_s for one in plan.aircraft))}")
    return ", ".join(parts)


def verdict(plan: Plan) -> str:
    """`2 conflicts, 1 no-fly entry`, and any aircraft that the reader left out, for it was not checked."""
    parts = [text.count(len(plan.conflicts), "conflict")]
    if plan.no_fly_entries:
        parts.append(text.count(len(plan.no_fly_entries), "no-fly entry", "no-fly entries"))
    if plan.turn_warnings:
        parts.append(text.count(len(plan.turn_warnings), "turn warning"))
    if left_out := sum(notice.aircraft_left_out for notice in plan.scenario.notices):
        parts.append(f"{left_out:,} aircraft left out")
    return ", ".join(parts)


def _styled(plan: Plan, words: str) -> Text:
    return Text(words, "bold green" if plan.is_clear else "bold red")


def _fleet(plan: Plan) -> Iterator[RenderableType]:
    """What changed stands beside each aircraft if there is room. Reasons for failing are long, and stand below."""
    explained = {one.callsign: text.safe(words) for one in plan.aircraft if (words := _explanation(one))}
    longest = max(name(one.callsign).cell_len for one in plan.aircraft)
    beside = output.console().width >= _ROOM_FOR_WHY + longest and any(one.changes for one in plan.aircraft)
    fleet = table("aircraft", "status", "level", ">delay", ">turn", ">closest", *["what and why*"] * beside)
    below = table("aircraft", "what and why*")
    for one in plan.aircraft:
        first, last = (text.level(level) for level in (one.trajectory.level_at(plan.at_s), one.levels[-1].level))
        why = [explained[one.callsign]] if one.callsign in explained else []
        if why and (one.reason or not beside):
            below.add_row(name(one.callsign), why.pop())
        fleet.add_row(
            name(one.callsign),
            Text(one.status, _STYLES[one.status]),
            first if first == last else f"{first}>{last[2:]}",
            text.delay(one.delay_s),
            text.angle(one.max_turn_deg),
            text.distance(one.min_separation_nmi, plan.rules.separation_nmi),
            *why,
        )
    yield from ("", fleet)
    if below.row_count:
        yield from ("", below)


def _explanation(one: PlannedAircraft) -> str:
    if one.reason:
        return f"failed: {one.reason}"
    if not one.changes:
        return "; ".join(one.remedies)
    layers = {"heading": "route", "level": "level", "speed": f"speed {one.route[-1].speed_kt:.0f} kt"}
    change = f"new {' and '.join(layers[layer] for layer in one.changes)}"
    return "; ".join([f"{change} to avoid {', '.join(one.avoids)}" if one.avoids else change, *one.remedies])


def _findings(plan: Plan) -> Iterator[RenderableType]:
    if plan.conflicts:
        yield from ("", _pairs(plan, plan.conflicts, "in conflict"))
    if plan.no_fly_entries:
        yield from ("", _entries(plan.no_fly_entries, "aircraft"))
    if plan.turn_warnings:
        yield from ("", _pairs(plan, plan.turn_warnings, "if flown"))
        advice = "" if plan.settings.flyable else "; --flyable plans for them"
        yield Text(f"Real turns would bring these pairs too close{advice}.", "yellow")


def _entries(entries: Sequence[NoFlyEntry], header: str) -> Table:
    listed = table(header, "enters the no-fly zone*", ">at")
    for entry in entries:
        listed.add_row(name(entry.callsign), text.safe(entry.zone, 60), text.clock(entry.t))
    return listed


def _pairs(plan: Plan, conflicts: Sequence[Conflict], header: str) -> Table:
    trajectories = {one.callsign: one.trajectory for one in plan.aircraft}
    pairs = table(header, "with", "level", ">closest", ">at")
    for conflict in conflicts:
        levels = (text.level(trajectories[callsign].level_at(conflict.t)) for callsign in conflict.callsigns)
        pairs.add_row(
            *map(name, conflict.callsigns),
            "/".join(dict.fromkeys(levels)),
            text.distance(conflict.separation_nmi, plan.rules.separation_nmi),
            text.clock(conflict.t),
        )
    return pairs
