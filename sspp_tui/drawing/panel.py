"""Words about whatever the user is looking at: an aircraft, a conflict, a proposal or a cell."""

from collections.abc import Iterable, Iterator
from itertools import islice

from sspp.geometry import split
from sspp.model import Conflict, PlannedAircraft
from sspp.space import Reason
from sspp_tui import text
from sspp_tui.drawing.canvas import Line, Span, wrapped
from sspp_tui.drawing.palette import TONES, Ink
from sspp_tui.state import account
from sspp_tui.state.account import nmi, seconds
from sspp_tui.state.findings import Finding, counted, involved, party_to
from sspp_tui.state.proposal import Proposal, farthest_level
from sspp_tui.state.session import Session
from sspp_tui.state.survey import Reading

_LONGEST_LIST = 60
"""The page of details has the rest."""
_SAME_PLACE_NMI = 0.01


def title(session: Session) -> str:
    request, finding = session.request, session.visit
    if session.is_drawing:
        return f"New no-fly zone {session.zone_name}"
    if request:
        return f"{'Proposal' if session.proposal else 'Planning'} for {request.callsign or 'all'}"
    if finding and session.findings:
        alike = [one for one in session.findings.all if type(one) is type(finding)]
        place = f" {alike.index(finding) + 1} of {len(alike):,}" if finding in alike else ""
        return ("Conflict" if isinstance(finding, Conflict) else "No-fly entry") + place
    return session.selected or "Scenario"


def note(session: Session) -> Line:
    """The selected aircraft's level and speed."""
    if session.selected is None or session.is_drawing or session.request or session.visit:
        return []
    trajectory, t = session.traffic.trajectories[session.selected], session.clock.t
    speed_kt = split(session.traffic.centre, trajectory, t)[1][0].speed_kt
    level, last = (text.level(one) for one in (trajectory.level_at(t), trajectory.levels[-1].level))
    return [Span(f"{level}{'' if last == level else f'→{last[2:]}'} {speed_kt:.0f} kt")]


def lines(session: Session, width: int) -> list[Line]:
    """Where the panes share one side, the cursor's cell comes first."""
    cell = about_the_cursor(session, width) if session.display.is_compact else []
    return [*cell, *[[]] * bool(cell), *_about_the_selection(session, width)]


def _about_the_selection(session: Session, width: int) -> Iterable[Line]:
    if session.is_drawing:
        return _new_zone(session, width)
    if proposal := session.proposal:
        return (_fleet if session.is_for_all else _proposal)(session, proposal, width)
    if session.request:
        return ()
    if session.visit:
        return _visit(session, session.visit, width)
    return _aircraft(session, session.selected, width) if session.selected else _overview(session, width)


def about_the_cursor(session: Session, width: int) -> list[Line]:
    cursor, reading = session.cursor, session.reading
    if cursor is None or session.is_drawing:
        return []
    name = [Span(f"Cell {cursor.column},{cursor.row}", Ink.STRONG)]
    if session.is_on_the_last_waypoint:
        return [name, *wrapped("◆ the last waypoint: move on for another", width, Ink.PROPOSAL, "  ")]
    if session.survey is None:
        return [name, *wrapped("" if session.selected else "Select an aircraft to probe it.", width, Ink.DIM)]
    return [name, *(_reading(session, reading, width) if reading else [[Span("outside the sector", Ink.DIM)]])]


def details(session: Session, width: int) -> list[Line]:
    lines: list[Line] = []
    for title, messages in account.details(session):
        lines += [[], [Span(title, Ink.STRONG)]] * bool(messages)
        lines += [line for words, tone in messages for line in wrapped(f"  {words}", width, TONES[tone], "    ")]
    return lines


def _row(name: str, value: str) -> Line:
    return [Span(f"{name} ", Ink.DIM), Span(value)]


def _reading(session: Session, reading: Reading, width: int) -> Iterator[Line]:
    retold = session.clock.retold
    if reading.onward is None:
        yield from wrapped(f"× {retold(_refusal(session, reading))}", width, Ink.BAD, "  ")
        if reading.level or reading.speed_kt:
            opens = text.level(reading.level) if reading.level else f"{reading.speed_kt:.0f} kt"
            yield [Span(f"✓ opens at {opens}", Ink.GOOD)]
        return
    if reading.onward is Reason.SAFE:
        yield from wrapped(f"✓ safe all the way to {_goal(session)}", width, Ink.GOOD, "  ")
    else:
        yield [Span("✓ safe as next waypoint", Ink.GOOD)]
        yield from wrapped(f"then direct: {retold(reading.why)}", width, Ink.WARNING, "  ")
    yield _row("delay", f"{seconds(reading.delay_s)} of {session.scenario.rules.max_delay_s:g}".replace("–", "0 s"))
    yield _row("turns", " then ".join(text.angle(turn_deg) for turn_deg in reading.turns_deg))
    yield _row("separation", "nobody near" if reading.separation_nmi is None else f"{nmi(reading.separation_nmi)} nmi")


def _goal(session: Session) -> str:
    """The exit, or the waypoint at which the route is rejoined."""
    assert session.survey is not None
    goal, route = session.survey.probe.exit, session.traffic.aircraft[session.selected or ""].route
    at = next((point for point in route if abs(point.x - goal.x) + abs(point.y - goal.y) < _SAME_PLACE_NMI), None)
    return "exit" if at is route[-1] else at.name if at and at.name else "its route"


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
    elif (findings := session.findings) and findings.ahead(session.now_s):
        yield from wrapped(f"To solve: {counted(findings.ahead(session.now_s))}.", width, Ink.BAD)
    elif findings and findings.all:
        yield from wrapped(f"Nothing is left to solve. Already past: {counted(findings.all)}.", width, Ink.WARNING)
    elif findings:
        yield [Span("✓ Every route is clear.", Ink.GOOD)]


def _aircraft(session: Session, callsign: str, width: int) -> Iterator[Line]:
    aircraft, trajectory = session.traffic.aircraft[callsign], session.traffic.trajectories[callsign]
    clock, findings, accepted = session.clock, session.findings, session.history.document.accepted
    for finding in findings.of(callsign)[:_LONGEST_LIST] if findings else ():
        is_past = findings is not None and findings.is_past(finding, session.now_s)
        detail = account.closest(clock, finding) if isinstance(finding, Conflict) else f"at {clock.told(finding.t)}"
        words = f"! {party_to(finding, callsign)} {detail}{' (past)' * is_past}"
        yield from wrapped(words, width, Ink.DIM if is_past else Ink.BAD, "  ")
    if findings and not findings.of(callsign):
        yield [Span("✓ its route is clear", Ink.GOOD)]
    for warning in findings.check.turn_warnings if findings else ():
        if callsign in warning.callsigns:
            words = f"! with real turns, {party_to(warning, callsign)}: {account.closest(clock, warning)}"
            yield from wrapped(words, width, Ink.WARNING, "  ")
    if accepted and accepted.plan and callsign in accepted.changed:
        yield from wrapped(f"↷ {account.why(accepted, accepted.plan.find(callsign))}", width, Ink.TEXT, "  ")
    start, end = aircraft.route[0].name, aircraft.route[-1].name
    when = f"enters at {clock.told(trajectory.start_s)}" if session.now_s < trajectory.start_s else ""
    when = f"left at {clock.told(trajectory.end_s)}" if session.now_s >= trajectory.end_s else when
    notes = [end and f"{start or ''} → {end}".strip(), when, "locked" * aircraft.locked]
    yield from wrapped(", ".join(filter(None, notes)), width, Ink.DIM)


def _visit(session: Session, finding: Finding, width: int) -> Iterator[Line]:
    clock, findings, key = session.clock, session.findings, session.keymap.name
    yield from wrapped(account.finding_in_words(clock, finding), width, Ink.BAD)
    if findings is None:
        return
    first, last = map(clock.told, findings.span_s(finding))
    yield from wrapped(
        f"{'too close' if isinstance(finding, Conflict) else 'inside'} {first} to {last}", width, Ink.DIM
    )
    locked = [callsign for callsign in involved(finding) if session.traffic.aircraft[callsign].locked]
    if findings.is_past(finding, session.now_s):
        advice = f"It is past. {key('start')} goes back to the start."
    elif findings.span_s(finding)[0] <= session.now_s:
        advice = f"It has begun, so no way out avoids it. {key('next-conflict')} goes to the next."
    elif locked:
        advice = "Both are locked; :unlock frees one." if len(locked) > 1 else f"{locked[0]} is locked."
    else:
        advice = f"Ways out start from {clock.told(session.now_s)}."
    yield from wrapped(advice, width, Ink.DIM)


def _new_zone(session: Session, width: int) -> Iterator[Line]:
    key = session.keymap.name
    yield [Span(text.count(len(session.corners or ()), "corner"))]
    yield from wrapped(
        f"{key('corner')} adds one at the cursor. With three or more, {key('accept')} finishes.", width, Ink.DIM
    )


def _proposal(session: Session, proposal: Proposal, width: int) -> Iterator[Line]:
    request, retold = proposal.request, session.clock.retold
    if request.kind in ("lock", "unlock"):
        yield from wrapped("Lock it: never reroute it." if request.kind == "lock" else "Unlock it.", width)
        return
    if not request.way:
        yield from _side_by_side(session, proposal, request.callsign, width)
    if proposal.is_unfinished:
        how = f"{session.keymap.name('reroute')} completes it"
        yield from wrapped(f"Safe so far; {how}. Direct from here:", width, Ink.WARNING)
    for breach in proposal.breaches[:_LONGEST_LIST]:
        mark, ink = ("·", Ink.WARNING) if proposal.is_unfinished else ("×", Ink.BAD)
        yield from wrapped(f"{mark} {retold(breach)}", width, ink, "  ")
    effects = list(islice(account.effects(session.clock, proposal), _LONGEST_LIST))
    for effect in (one for one in effects if one.tone != "plain"):
        yield from wrapped(effect.words, width, TONES[effect.tone], "  ")
    yield from wrapped(proposal.spoken, width)
    if one := proposal.plan.find(request.callsign) if proposal.plan else None:
        yield from wrapped("; ".join(filter(None, (*one.remedies, account.proof(one)))), width, Ink.DIM)
    for effect in (one for one in effects if one.tone == "plain"):
        yield from wrapped(effect.words, width, Ink.DIM, "  ")


def _side_by_side(session: Session, proposal: Proposal, callsign: str, width: int) -> Iterator[Line]:
    flown = [findings.aircraft[callsign] for findings in (proposal.before, proposal.after)]
    passing_s = farthest_level(*(one.trajectory for one in flown)).t

    def figures(one: PlannedAircraft) -> dict[str, str]:
        ahead = split(session.traffic.centre, one.trajectory, proposal.request.at_s)[1]
        return {
            "waypoints": str(max(len(ahead) - 2, 0)),
            "delay": seconds(one.delay_s),
            "turn": text.angle(one.max_turn_deg),
            "sep, nmi": nmi(one.min_separation_nmi),
            "level": text.level(one.trajectory.level_at(passing_s)),
            "speed": f"{one.route[-1].speed_kt:.0f} kt",
        }

    old, new = map(figures, flown)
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
    at_s, plan, clock = proposal.request.at_s, proposal.plan, session.clock
    before, after = (len(findings.ahead(at_s)) for findings in (proposal.before, proposal.after))
    added_s = sum(
        proposal.after.aircraft[one].delay_s - proposal.before.aircraft[one].delay_s for one in proposal.changed
    )
    yield _row("rerouted", f"{len(proposal.changed):,}, {seconds(added_s)}")
    yield [*_row("to solve", f"{before:,} → "), Span(f"{after:,}", Ink.BAD if after else Ink.GOOD)]
    if past := proposal.after.past(at_s):
        words = f"Before {clock.told(at_s)}, and so left as it is: {counted(past)}"
        yield from wrapped(words, width, Ink.WARNING, "  ")
    for breach in proposal.breaches[:_LONGEST_LIST]:
        yield from wrapped(f"× {clock.retold(breach)}", width, Ink.BAD, "  ")
    if plan is None:
        return
    if warnings := plan.turn_warnings:
        advice = "" if session.settings.flyable else "; see flyable in settings"
        words = f"! {text.count(len(warnings), 'pair')} too close with real turns{advice}"
        yield from wrapped(words, width, Ink.WARNING, "  ")
    if warnings := plan.flown_warnings or ():
        yield from wrapped(f"! {text.count(len(warnings), 'pair')} too close as really flown", width, Ink.WARNING, "  ")
    if proofs := [one.proved for one in plan.aircraft if one.changes and one.proved is not None]:
        yield _row("proved the best", f"{sum(proofs):,} of {len(proofs):,}")
    changed = sorted((one for one in plan.aircraft if one.changes), key=lambda one: one.callsign != session.selected)
    for one in changed[:_LONGEST_LIST]:
        ink = Ink.TEXT if one.callsign == session.selected else Ink.DIM
        yield from wrapped(
            f"{one.callsign} {account.why(proposal, one).replace('new route for', 'for')}", width, ink, "  "
        )
