"""What the side panel says about whatever the user is looking at."""

from collections.abc import Iterator
from itertools import islice

from sspp.geometry import split
from sspp.model import Conflict, NoFlyEntry, PlannedAircraft
from sspp.space import Reason
from sspp_tui import text
from sspp_tui.drawing.canvas import Line, Span, fitted, wrapped
from sspp_tui.drawing.palette import TONES, Ink
from sspp_tui.state import account, moving
from sspp_tui.state.account import nmi, seconds
from sspp_tui.state.proposal import Proposal
from sspp_tui.state.session import Session
from sspp_tui.state.survey import Reading

_LONGEST_LIST = 60
"""No panel is taller."""


def about_the_selection(session: Session, width: int) -> list[Line]:
    if session.corners is not None:
        return list(_new_zone(session, width))
    if proposal := session.proposal:
        return list((_fleet if proposal.request.kind == "fleet" else _proposal)(session, proposal, width))
    if session.request:
        return [[Span(fitted(f"Planning for {session.request.callsign or 'all'}…", width), Ink.PROPOSAL)]]
    if session.visit:
        return list(_visit(session, session.visit, width))
    return list(_aircraft(session, session.selected, width) if session.selected else _overview(session, width))


def about_the_cursor(session: Session, width: int) -> list[Line]:
    cursor, reading = session.cursor, session.reading
    if cursor is None or session.corners is not None:
        return []
    title = [Span(f"Cell {cursor.column},{cursor.row}", Ink.STRONG)]
    if session.survey is None:
        return [title, *wrapped("" if session.selected else "Select an aircraft to probe it.", width, Ink.DIM)]
    return [title, *(_reading(session, reading, width) if reading else [[Span("outside the sector", Ink.DIM)]])]


def details(session: Session, width: int) -> list[Line]:
    lines: list[Line] = []
    for title, messages in account.details(session):
        lines += [[], [Span(title, Ink.STRONG)]] * bool(messages)
        lines += [line for words, tone in messages for line in wrapped(f"  {words}", width, TONES[tone], "    ")]
    return lines


def _row(name: str, value: str) -> Line:
    return [Span(f"{name:<12}", Ink.DIM), Span(value)]


def _reading(session: Session, reading: Reading, width: int) -> Iterator[Line]:
    if reading.onward is None:
        yield from wrapped(f"× {_refusal(session, reading)}", width, Ink.BAD, "  ")
        if reading.level or reading.speed_kt:
            opens = text.level(reading.level) if reading.level else f"{reading.speed_kt:.0f} kt"
            yield [Span(f"✓ opens at {opens}", Ink.GOOD)]
        return
    if reading.onward is Reason.SAFE:
        yield [Span("✓ safe all the way to exit", Ink.GOOD)]
    else:
        yield [Span("✓ safe as next waypoint", Ink.GOOD)]
        yield from wrapped(f"then direct: {reading.why}", width, Ink.WARNING, "  ")
    yield _row("delay", f"{seconds(reading.delay_s)} of {session.scenario.rules.max_delay_s:g}".replace("–", "0 s"))
    yield _row("turns", " then ".join(text.angle(turn_deg) for turn_deg in reading.turns_deg))
    yield _row("separation", "nobody near" if reading.separation_nmi is None else f"{nmi(reading.separation_nmi)} nmi")


def _refusal(session: Session, reading: Reading) -> str:
    rules = session.scenario.rules
    return {
        Reason.TOO_NEAR: f"too near: a leg needs {rules.min_leg_nmi:g} nmi",
        Reason.TOO_SHARP: f"too sharp a turn: {reading.turns_deg[0]:.1f}°, and {rules.max_turn_deg:g}° is the most",
        Reason.TOO_LATE: f"too late: {reading.delay_s:+.0f} s, and {rules.max_delay_s:g} s is the most",
    }.get(reading.reason, reading.why)


def _overview(session: Session, width: int) -> Iterator[Line]:
    key = session.keymap.name
    if not session.traffic.aircraft:
        yield from wrapped(
            f"There are no aircraft. {key('command')}add puts one in, and {key('command')}open reads a file.", width
        )
    elif session.check and (found := moving.findings(session.check)):
        yield [Span("Trouble ahead", Ink.STRONG)]
        for finding in found[:_LONGEST_LIST]:
            yield from wrapped(f"! {account.finding_in_words(finding)}", width, Ink.BAD, "  ")
    elif session.check:
        yield [Span("✓ Every route is clear.", Ink.GOOD)]


def _aircraft(session: Session, callsign: str, width: int) -> Iterator[Line]:
    aircraft, trajectory, t = (
        session.traffic.aircraft[callsign],
        session.traffic.trajectories[callsign],
        session.clock.t,
    )
    here = split(session.traffic.centre, trajectory, t)[1][0]
    level, last = (text.level(one) for one in (trajectory.level_at(t), trajectory.levels[-1].level))
    facts = f"  {level}{'' if last == level else f'→{last[2:]}'} {here.speed_kt:.0f} kt"
    yield [Span(fitted(callsign, width - len(facts)).rstrip(), Ink.PROPOSAL), Span(facts)]
    start, end = aircraft.route[0].name, aircraft.route[-1].name
    when = f"enters at {text.clock(trajectory.start_s)}" if t < trajectory.start_s else ""
    when = f"left at {text.clock(trajectory.end_s)}" if t >= trajectory.end_s else when
    notes = [end and f"{start or ''} → {end}".strip(), when, "locked" * aircraft.locked]
    yield from wrapped(", ".join(filter(None, notes)), width, Ink.DIM)
    accepted = session.history.document.accepted
    if accepted and accepted.plan and callsign in accepted.changed:
        yield from wrapped(f"↷ {account.why(accepted.plan.find(callsign))}", width, Ink.TEXT, "  ")
    if session.check:
        own = [finding for finding in moving.findings(session.check) if callsign in moving.involved(finding)]
        for finding in own[:_LONGEST_LIST]:
            detail = (
                account.closest(finding) if isinstance(finding, Conflict) else f"entered at {text.clock(finding.t)}"
            )
            past = " (past)" * (finding.t < t)
            yield from wrapped(f"! {account.party_to(finding, callsign)} {detail}{past}", width, Ink.BAD, "  ")
        yield from [[Span("✓ its route is clear", Ink.GOOD)]] * (not own)
        for warning in session.check.turn_warnings:
            if callsign in warning.callsigns:
                words = f"! with real turns, {account.party_to(warning, callsign)}: {account.closest(warning)}"
                yield from wrapped(words, width, Ink.WARNING, "  ")


def _visit(session: Session, finding: Conflict | NoFlyEntry, width: int) -> Iterator[Line]:
    found, key = moving.findings(session.check) if session.check else [], session.keymap.name
    place = f" {found.index(finding) + 1} of {len(found)}" if finding in found else ""
    yield [Span(("Conflict" if isinstance(finding, Conflict) else "No-fly entry") + place, Ink.STRONG)]
    yield from wrapped(account.finding_in_words(finding), width, Ink.BAD)
    back = text.clock(session.clock.came_from_s or 0)
    advice = f"To solve it from {back}, probe for {session.selected} with the arrows, or press {key('reroute')}."
    yield from wrapped(advice, width, Ink.DIM)


def _new_zone(session: Session, width: int) -> Iterator[Line]:
    key = session.keymap.name
    yield [Span(fitted(f"New no-fly zone {session.zone_name}", width), Ink.ZONE)]
    yield [Span(text.count(len(session.corners or ()), "corner"))]
    yield from wrapped(
        f"{key('corner')} adds one at the cursor. With three or more, {key('accept')} finishes.", width, Ink.DIM
    )


def _proposal(session: Session, proposal: Proposal, width: int) -> Iterator[Line]:
    request = proposal.request
    yield [Span(fitted(f"Proposal for {request.callsign}", width), Ink.PROPOSAL)]
    if request.kind in ("lock", "unlock"):
        yield from wrapped("Lock it: never reroute it." if request.kind == "lock" else "Unlock it.", width)
        return
    yield from _side_by_side(session, proposal, request.callsign, width)
    for breach in proposal.breaches[:_LONGEST_LIST]:
        yield from wrapped(f"× {breach}", width, Ink.BAD, "  ")
    if proposal.plan and (remedies := proposal.plan.find(request.callsign).remedies):
        yield from wrapped("; ".join(remedies), width, Ink.DIM)
    for effect in islice(account.effects(proposal), _LONGEST_LIST):
        yield from wrapped(effect.words, width, Ink.DIM if effect.tone == "plain" else TONES[effect.tone], "  ")


def _side_by_side(session: Session, proposal: Proposal, callsign: str, width: int) -> Iterator[Line]:
    def figures(one: PlannedAircraft) -> dict[str, str]:
        ahead = split(session.traffic.centre, one.trajectory, proposal.request.at_s)[1]
        return {
            "waypoints": str(max(len(ahead) - 2, 0)),
            "delay": seconds(one.delay_s),
            "turn": text.angle(one.max_turn_deg),
            "sep, nmi": nmi(one.min_separation_nmi),
            "level": text.level(one.levels[-1].level),
            "speed": f"{one.route[-1].speed_kt:.0f} kt",
        }

    old, new = figures(proposal.before.find(callsign)), figures(proposal.after.find(callsign))
    column = (width - 9) // 2
    yield [Span(f"{'':9}{'now':>{column}}{'new':>{column}}", Ink.DIM)]
    for name in old:
        if name not in ("level", "speed") or old[name] != new[name]:
            yield [
                Span(f"{name:9}", Ink.DIM),
                Span(f"{old[name]:>{column}}"),
                Span(f"{new[name]:>{column}}", Ink.STRONG),
            ]


def _fleet(session: Session, proposal: Proposal, width: int) -> Iterator[Line]:
    assert proposal.plan is not None
    before, after = (len(moving.findings(check)) for check in (proposal.before, proposal.after))
    added_s = sum(one.delay_s for one in proposal.after.aircraft) - sum(one.delay_s for one in proposal.before.aircraft)
    yield [Span("Proposal for all", Ink.PROPOSAL)]
    yield _row("rerouted", f"{len(proposal.changed):,}, {seconds(added_s)}")
    yield [
        Span(f"{'trouble':<12}", Ink.DIM),
        Span(f"{before:,} → "),
        Span(f"{after:,}", Ink.BAD if after else Ink.GOOD),
    ]
    for breach in proposal.breaches[:_LONGEST_LIST]:
        yield from wrapped(f"× {breach}", width, Ink.BAD, "  ")
    if warnings := proposal.plan.turn_warnings:
        advice = "" if session.settings.flyable else "; see flyable in settings"
        yield from wrapped(
            f"! {text.count(len(warnings), 'pair')} too close with real turns{advice}", width, Ink.WARNING, "  "
        )
    changed = sorted(
        (one for one in proposal.plan.aircraft if one.changes), key=lambda one: one.callsign != session.selected
    )
    for one in changed[:_LONGEST_LIST]:
        ink = Ink.TEXT if one.callsign == session.selected else Ink.DIM
        yield from wrapped(f"{one.callsign} {account.why(one).replace('new route for', 'for')}", width, ink, "  ")
