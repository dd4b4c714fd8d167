"""A proposal and a scenario in words: what changes, for whose sake, and what it means for the others."""

from collections.abc import Iterator

from sspp.model import Conflict, NoFlyEntry, Plan, PlannedAircraft
from sspp_tui import text
from sspp_tui.state.moving import findings, involved
from sspp_tui.state.proposal import Proposal
from sspp_tui.state.session import Session
from sspp_tui.state.voice import Message

_NOTICEABLE_NMI = 0.05


def finding_in_words(finding: Conflict | NoFlyEntry) -> str:
    if isinstance(finding, NoFlyEntry):
        return f"{finding.callsign} enters {finding.zone} at {text.clock(finding.t)}"
    return f"{' and '.join(finding.callsigns)}: {closest(finding)}"


def closest(conflict: Conflict) -> str:
    return f"{nmi(conflict.separation_nmi)} nmi at {text.clock(conflict.t)}"


def nmi(distance_nmi: float | None) -> str:
    """Cut, not rounded: 4.97 must never read as 5.0. The margin keeps exactly 5 from reading as 4.9."""
    if distance_nmi is None:
        return "–"
    return f"{distance_nmi:.0f}" if distance_nmi >= 100 else f"{int(distance_nmi * 10 + 1e-6) / 10:.1f}"


def seconds(delay_s: float) -> str:
    if abs(delay_s) < 0.05:
        return "–"
    return f"{delay_s:+.{0 if abs(delay_s) >= 9.95 else 1}f} s"


def party_to(finding: Conflict | NoFlyEntry, callsign: str) -> str:
    """The other aircraft, or the zone."""
    return finding.zone if isinstance(finding, NoFlyEntry) else min(finding.callsigns, key=lambda one: one == callsign)


def why(one: PlannedAircraft) -> str:
    """`new route and FL370 for KLM1023; planned ahead of BAW84T`."""
    layers = {
        "heading": "route",
        "level": text.level(one.levels[-1].level),
        "speed": f"{one.route[-1].speed_kt:.0f} kt",
    }
    change = " and ".join(layers[layer] for layer in one.changes).replace("route", "new route") or "no change"
    return "; ".join([f"{change} for {', '.join(one.avoids)}" if one.avoids else change, *one.remedies])


def effects(proposal: Proposal) -> Iterator[Message]:
    """The conflicts that end, the warnings that begin, and each other aircraft whose least separation moves."""
    callsign, before, after = proposal.request.callsign, proposal.before, proposal.after
    remaining = {_parties(finding) for finding in findings(after)}
    solved = [finding for finding in findings(before) if _parties(finding) not in remaining]
    if solved and callsign:
        yield Message(f"✓ clear of {', '.join(party_to(finding, callsign) for finding in solved)}", "good")
    for warning in (proposal.plan or after).turn_warnings:
        if not callsign or callsign in warning.callsigns:
            who = party_to(warning, callsign) if callsign else " and ".join(warning.callsigns)
            yield Message(f"! with real turns, {who}: {closest(warning)}", "warning")
    if callsign:
        yield from _separations(before, after, callsign)


def _parties(finding: Conflict | NoFlyEntry) -> frozenset[str]:
    return frozenset((*involved(finding), party_to(finding, "")))


def _separations(before: Plan, after: Plan, callsign: str) -> Iterator[Message]:
    was = {one.callsign: one.min_separation_nmi for one in before.aircraft}
    for one in sorted(after.aircraft, key=lambda one: one.min_separation_nmi or 0):
        old, new = was[one.callsign], one.min_separation_nmi
        if one.callsign != callsign and abs((old or 0) - (new or 0)) > _NOTICEABLE_NMI:
            yield Message(f"{one.callsign}: sep {nmi(old)} → {nmi(new)}")


def details(session: Session) -> Iterator[tuple[str, list[Message]]]:
    """Everything in full, by section, for when the side panel has no room."""
    from sspp.formats import clearances

    check, proposal, scenario = session.check, session.proposal, session.scenario
    if shown := proposal or session.history.document.accepted:
        planned = [one for one in shown.plan.aircraft if one.changes] if shown.plan else []
        changes = [Message(f"{one.callsign}: {why(one)}; delay {text.delay(one.delay_s)}") for one in planned]
        broken = [Message(breach, "error") for breach in shown.breaches]
        yield "The proposal" if proposal else "Last accepted", [*broken, *changes, *effects(shown)]
        spoken = clearances(shown.plan) if shown.plan else {}
        yield "Its clearances", [Message(f"{callsign}: {words}") for callsign, words in spoken.items()]
    notices = sorted(scenario.notices, key=lambda notice: -notice.aircraft_left_out)
    yield (
        "Notices from the file",
        [Message(one.text, "warning" if one.aircraft_left_out else "plain") for one in notices],
    )
    if check is None:
        yield "Conflicts", [Message(session.checking.error or "They are still being checked.", "warning")]
    else:
        found = [Message(finding_in_words(finding), "error") for finding in findings(check)]
        yield "Conflicts and no-fly entries", found or [Message("There are none.", "good")]
        yield "Too close with real turns", [Message(finding_in_words(one), "warning") for one in check.turn_warnings]
        cleared = [one for one in check.aircraft if session.traffic.aircraft[one.callsign].cleared]
        yield "Off their filed route", [Message(f"{one.callsign}: delay {text.delay(one.delay_s)}") for one in cleared]
    yield "No-fly zones", [Message(zone.name + _levels(zone.min_level, zone.max_level)) for zone in scenario.zones]
    about = (
        f"{session.source.name}: {len(scenario.aircraft):,} aircraft in {scenario.sector.name}",
        scenario.sector.credit,
    )
    yield "Scenario", [Message(words) for words in about if words]


def _levels(low: float | None, high: float | None) -> str:
    return ("" if low is None else f" from {text.level(low)}") + ("" if high is None else f" up to {text.level(high)}")
