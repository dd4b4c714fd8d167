"""A proposal and a scenario in words: what changes, for whose sake, and what it means for the others."""

from collections.abc import Iterator

from sspp.model import Conflict, NoFlyEntry, NoFlyZone, PlannedAircraft
from sspp_tui import text
from sspp_tui.state.clock import Clock
from sspp_tui.state.editing import winds
from sspp_tui.state.findings import Finding, Findings, involved, parties, party_to
from sspp_tui.state.proposal import Proposal, farthest_level
from sspp_tui.state.session import Session
from sspp_tui.state.voice import Message

_NOTICEABLE_NMI = 0.05


def finding_in_words(clock: Clock, finding: Finding) -> str:
    if isinstance(finding, NoFlyEntry):
        return f"{finding.callsign} enters {finding.zone} at {clock.told(finding.t)}"
    return f"{' and '.join(finding.callsigns)}: {closest(clock, finding)}"


def closest(clock: Clock, conflict: Conflict) -> str:
    return f"{nmi(conflict.separation_nmi)} nmi at {clock.told(conflict.t)}"


def nmi(distance_nmi: float | None) -> str:
    """Cut, not rounded: 4.97 must never read as 5.0. The margin keeps exactly 5 from reading as 4.9."""
    if distance_nmi is None:
        return "–"
    return f"{distance_nmi:.0f}" if distance_nmi >= 100 else f"{int(distance_nmi * 10 + 1e-6) / 10:.1f}"


def seconds(delay_s: float) -> str:
    if abs(delay_s) < 0.05:
        return "–"
    return f"{delay_s:+,.{0 if abs(delay_s) >= 9.95 else 1}f} s"


def proof(one: PlannedAircraft) -> str:
    """What the exact search can say of a route."""
    return {True: "proved the best on this grid", False: "not proved the best", None: ""}[one.proved]


def why(proposal: Proposal, one: PlannedAircraft) -> str:
    """`new route and FL370 for KLM1023; planned ahead of BAW84T`."""
    passing = farthest_level(proposal.before.aircraft[one.callsign].trajectory, one.trajectory)
    layers = {
        "heading": "route",
        "level": text.level(passing.level),
        "speed": f"{one.route[-1].speed_kt:.0f} kt",
    }
    change = " and ".join(layers[layer] for layer in one.changes).replace("route", "new route") or "no change"
    return "; ".join(
        [f"{change} for {', '.join(one.avoids)}" if one.avoids else change, *one.remedies, *filter(None, [proof(one)])]
    )


def effects(clock: Clock, proposal: Proposal) -> Iterator[Message]:
    """The conflicts that end, the warnings that begin, and each other aircraft whose least separation moves."""
    callsign, before, after, plan = proposal.request.callsign, proposal.before, proposal.after, proposal.plan
    remaining = {parties(finding) for finding in after.all}
    solved = [finding for finding in before.of(callsign) if parties(finding) not in remaining]
    if solved:
        yield Message(f"✓ clear of {', '.join(party_to(finding, callsign) for finding in solved)}", "good")
    warnings = {
        "with real turns": (plan if plan and not proposal.request.way else after.check).turn_warnings,
        "as really flown": (plan.flown_warnings or ()) if plan else (),
    }
    for how, pairs in warnings.items():
        for pair in pairs:
            if not callsign or callsign in pair.callsigns:
                who = party_to(pair, callsign) if callsign else " and ".join(pair.callsigns)
                yield Message(f"! {how}, {who}: {closest(clock, pair)}", "warning")
    if callsign:
        yield from _separations(before, after, callsign)


def _separations(before: Findings, after: Findings, callsign: str) -> Iterator[Message]:
    for one in sorted(after.aircraft.values(), key=lambda one: one.min_separation_nmi or 0):
        old, new = before.aircraft[one.callsign].min_separation_nmi, one.min_separation_nmi
        if one.callsign != callsign and abs((old or 0) - (new or 0)) > _NOTICEABLE_NMI:
            yield Message(f"{one.callsign}: sep {nmi(old)} → {nmi(new)}")


def dead_ends(session: Session) -> list[tuple[str, str, str]]:
    """(callsign, kind, reason) for each kind of way out of the trouble that there is none of."""
    found, trouble = session.solving.answer, session.trouble
    if found is None or trouble is None:
        return []
    own = (one for one in found.dead_ends if one.callsign in involved(trouble))
    return [(one.callsign, one.kind, session.clock.retold(one.reason)) for one in own]


def details(session: Session) -> Iterator[tuple[str, list[Message]]]:
    """Everything in full, by section, for when the side panel has no room."""
    from sspp.formats import clearances

    findings, proposal, scenario, clock = session.findings, session.proposal, session.scenario, session.clock
    if shown := proposal or session.history.document.accepted:
        planned = [one for one in shown.plan.aircraft if one.changes] if shown.plan else []
        changes = [Message(f"{one.callsign}: {why(shown, one)}; delay {text.delay(one.delay_s)}") for one in planned]
        broken = [Message(clock.retold(breach), "error") for breach in shown.breaches]
        yield "The proposal" if proposal else "Last accepted", [*broken, *changes, *effects(clock, shown)]
        spoken = clearances(shown.plan) if shown.plan else {}
        yield "Its clearances", [Message(f"{callsign}: {words}") for callsign, words in spoken.items()]
        unheld = [*getattr(spoken, "warnings", ()), *getattr(spoken, "no_fly_entries", ())]
        yield "If they are flown as worded", [Message(finding_in_words(clock, one), "warning") for one in unheld]
    ways = [Message(f"{rank} {way.aircraft.callsign}: {way.words}") for rank, way in enumerate(session.ways, 1)]
    yield "Ways out", ways + [Message("{}, {}: none; {}".format(*one), "warning") for one in dead_ends(session)]
    notices = sorted(scenario.notices, key=lambda one: (-one.aircraft_left_out, not one.is_warning))
    yield (
        "Notices from the file",
        [Message(one.text, "warning" if one.is_warning else "plain") for one in notices],
    )
    if findings is None:
        yield "Conflicts", [Message(session.checking.error or "They are still being checked.", "warning")]
    else:
        ahead = [Message(finding_in_words(clock, one), "error") for one in findings.ahead(session.now_s)]
        yield "Conflicts and no-fly entries", ahead if findings.all else [Message("There are none.", "good")]
        yield "Already past", [Message(finding_in_words(clock, one)) for one in findings.past(session.now_s)]
        turning = findings.check.turn_warnings
        yield "Too close with real turns", [Message(finding_in_words(clock, one), "warning") for one in turning]
        cleared = [one for one in findings.check.aircraft if session.traffic.aircraft[one.callsign].cleared]
        yield "Off their filed route", [Message(f"{one.callsign}: delay {text.delay(one.delay_s)}") for one in cleared]
    yield "No-fly zones", [Message(_zone_in_words(clock, zone)) for zone in scenario.zones]
    yield "Wind", [Message(winds(scenario))] * bool(scenario.wind)
    about = (
        f"{session.source.name}: {len(scenario.aircraft):,} aircraft in {scenario.sector.name}",
        scenario.sector.credit,
    )
    yield "Scenario", [Message(words) for words in about if words]


def _zone_in_words(clock: Clock, zone: NoFlyZone) -> str:
    terms = [
        zone.min_level is not None and f"from {text.level(zone.min_level)}",
        zone.max_level is not None and f"up to {text.level(zone.max_level)}",
        zone.from_s > 0 and f"begins at {clock.told(zone.from_s)}",
        zone.until_s is not None and (f"ends at {clock.told(zone.until_s)}" if zone.until_s >= 0 else "has ended"),
        zone.speed_kt > 0 and f"moves toward {text.heading(zone.track_deg)} at {zone.speed_kt:.0f} kt",
    ]
    return f"{zone.name} {', '.join(term for term in terms if term)}".strip()
