"""The main map: the session, layer on layer."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from sspp.geometry import current, split
from sspp.model import VERTICAL_SEPARATION_LEVELS, Conflict, NoFlyEntry, Trajectory
from sspp.space import Reason
from sspp_tui.drawing import layers
from sspp_tui.drawing.chart import DASHED, DOTTED, SOLID, Chart
from sspp_tui.drawing.labels import Label, draw_labels
from sspp_tui.drawing.palette import SHADES, Ink, Paper
from sspp_tui.state import moving
from sspp_tui.state.proposal import Proposal
from sspp_tui.state.session import Session
from sspp_tui.state.survey import Reading, Survey
from sspp_tui.state.traffic import Blip, blip_of, comes_near, path_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MOST_MARKED = 60
"""Of conflicts, and of proposed routes. More would only hide each other."""
_CROWD = 20
_DELAY_SHARES, _SEPARATION_TIMES = (0.5, 0.2, 0.05), (1.2, 1.6, 2.4)


def shade_limits(session: Session) -> list[float]:
    """Where one shade gives way to the next better one: in seconds of delay, or in nmi."""
    rules = session.scenario.rules
    if session.display.shading == "delay":
        return [rules.max_delay_s * share for share in _DELAY_SHARES]
    return [rules.separation_nmi * times for times in _SEPARATION_TIMES]


def draw_scene(chart: Chart, session: Session) -> None:
    display, survey, reading = session.display, session.survey, session.reading
    selected = session.traffic.blip(session.selected, session.clock.t) if session.selected else None
    layers.draw_airspace(chart, session.scenario, selected.level if selected else display.level)
    blips = _blips(session, reading)
    relevant = [blip for blip in blips if _is_relevant(session, blip)]
    layers.draw_routes(chart, relevant if display.routes else [])
    cursor_paper = _draw_space(chart, session, survey) if survey else None
    fix_labels = layers.draw_fixes(chart, session.scenario.sector) if display.fixes else []
    notes = list(_draw_conflict_zones(chart, survey, reading)) if survey else []
    _draw_rings(chart, session, blips)
    if selected:
        chart.line(selected.ahead, Ink.OWN_ROUTE, DASHED)
    if survey and reading:
        _draw_probe(chart, session, survey, reading)
    if session.proposal:
        _draw_proposal(chart, session, session.proposal)
    _draw_findings(chart, session)
    _draw_new_zone(chart, session)
    if selected:
        chart.symbol(*selected.ahead[-1], "◎", Ink.PROPOSAL)
    layers.draw_scale(chart)
    several_levels = len({round(blip.level) for blip in blips}) > 1
    inks = _inks(session, blips, relevant, reading)
    labels = layers.draw_aircraft(chart, blips, inks, session.selected, levels=several_levels)
    if survey and len(blips) > _CROWD:  # then those on other levels keep off the solution space
        labels = [label._replace(is_shy=label.ink is Ink.DIM) for label in labels]
    draw_labels(chart, [*labels, *notes, *_zone_labels(session), *fix_labels])
    if session.cursor:
        layers.draw_cursor(chart, session.cursor, cursor_paper)


def _draw_space(chart: Chart, session: Session, survey: Survey) -> Paper:
    """Returns the paper of the cursor's cell."""
    grid, papers = survey.probe.grid, _cell_papers(session, survey)
    layers.draw_cells(chart, grid, papers)
    cell = grid.cell_at(session.cursor.x, session.cursor.y) if session.cursor else None
    return Paper.NONE if cell is None else Paper(papers[cell] or Paper.NONE)


def _cell_papers(session: Session, survey: Survey) -> "NDArray[Any]":
    import numpy as np

    space = survey.space
    papers = layers.reason_papers(space.legs["reason"])
    if survey.layers is not None:
        papers[survey.layers.layer == 1], papers[survey.layers.layer == 2] = Paper.LEVEL, Paper.SPEED
    reaches_exit = (space.legs["reason"] == Reason.SAFE) & (space.onward["reason"] == Reason.SAFE)
    if session.display.shading == "space":
        papers[reaches_exit] = Paper.EXIT
        return papers
    is_safe = space.legs["reason"] == Reason.SAFE
    least_nmi = np.where(
        reaches_exit,
        np.minimum(space.legs["separation_nmi"], space.onward["separation_nmi"]),
        space.legs["separation_nmi"],
    )
    values = space.delay_s if session.display.shading == "delay" else least_nmi
    limits = shade_limits(session)
    better = np.less if session.display.shading == "delay" else np.greater_equal
    papers[is_safe] = np.array(SHADES)[better(values[is_safe, None], limits).sum(axis=1)]
    return papers


def _blips(session: Session, reading: Reading | None) -> list[Blip]:
    """Those on the level shown, and any that the user is being told about, wherever it is."""
    traffic, t, proposal = session.traffic, session.clock.t, session.proposal
    blips = {blip.callsign: blip for blip in traffic.shown(t, session.display.level)}
    named = [session.selected, *(moving.involved(session.visit) if session.visit else ())]
    for callsign in (*named, reading.blame.callsign if reading and reading.blame else None):
        if callsign and callsign not in blips and t <= traffic.trajectories[callsign].end_s:
            blips[callsign] = traffic.blip(callsign, t)
    if proposal and t > proposal.request.at_s:  # playing the clock previews the proposal
        for callsign, trajectory in _proposed(proposal).items():
            if callsign in blips:
                blips[callsign] = blip_of(traffic.centre, callsign, trajectory, t)
    return list(blips.values())


def _is_relevant(session: Session, blip: Blip) -> bool:
    """Whether it comes within 1,000 ft of the selected aircraft's levels."""
    if session.selected is None:
        return True
    own, other = (session.traffic.trajectories[callsign] for callsign in (session.selected, blip.callsign))
    wanted = [session.request.level] if session.request and session.request.level else []
    levels = (own.level_at(session.clock.t), own.levels[-1].level, *wanted)
    return comes_near(own, blip.level, session.clock.t) or any(
        comes_near(other, one, session.clock.t) for one in levels
    )


def _inks(session: Session, blips: list[Blip], relevant: list[Blip], reading: Reading | None) -> dict[str, Ink]:
    """In the order in which labels get their room. An aircraft takes the first ink that is its."""
    shown = {blip.callsign for blip in blips}
    groups = {
        Ink.CULPRIT: [reading.blame.callsign] if reading and reading.blame else [],
        Ink.BAD: [callsign for finding in _findings_ahead(session) for callsign in moving.involved(finding)],
        Ink.PROPOSAL: session.proposal.changed if session.proposal else [],
        Ink.TEXT: [blip.callsign for blip in relevant if not blip.waiting],
        Ink.DIM: [blip.callsign for blip in blips],
    }
    inks: dict[str, Ink] = {}
    for ink, callsigns in groups.items():
        inks |= {callsign: ink for callsign in callsigns if callsign in shown and callsign not in inks}
    return inks


def _findings_ahead(session: Session) -> list[Conflict | NoFlyEntry]:
    """With a proposal, those that would be left."""
    check = session.proposal.after if session.proposal else session.check
    return [one for one in moving.findings(check) if one.t >= session.clock.t] if check else []


def _proposed(proposal: Proposal) -> dict[str, Trajectory]:
    changed = set(proposal.changed)
    return {
        one.callsign: current(proposal.after.scenario.air, one)
        for one in proposal.after.scenario.aircraft
        if one.callsign in changed
    }


def _draw_conflict_zones(chart: Chart, survey: Survey, reading: Reading | None) -> Iterator[Label]:
    for zone in survey.conflict_zones:
        is_blamed = bool(reading and reading.blame and reading.blame.callsign == zone.callsign)
        outline = [(float(x), float(y)) for x, y in zone.outline]
        chart.outline(outline, Ink.CULPRIT if is_blamed else Ink.BAD)
        if outline:
            xs, ys = zip(*outline, strict=True)
            yield Label(sum(xs) / len(xs), sum(ys) / len(ys), f"×{zone.callsign}", Ink.BAD)


def _draw_rings(chart: Chart, session: Session, blips: list[Blip]) -> None:
    """A ring's radius is the whole separation, so an aircraft inside another's ring is too close."""
    in_trouble = moving.involved(session.near_visit) if session.near_visit else ()
    is_moving = session.clock.is_playing or session.clock.t > 0
    for blip in blips:
        if blip.callsign in in_trouble:
            chart.line(blip.ahead, Ink.BAD, DOTTED)
        if blip.callsign in in_trouble or session.display.rings or (is_moving and blip.callsign == session.selected):
            ink = Ink.BAD if blip.callsign in in_trouble else Ink.DIM
            chart.circle(blip.x, blip.y, session.scenario.rules.separation_nmi, ink)


def _draw_probe(chart: Chart, session: Session, survey: Survey, reading: Reading) -> None:
    """The route through the cursor, and where the aircraft to blame will be."""
    assert session.cursor is not None
    stance, cell, exit_point = survey.space.stance, (session.cursor.x, session.cursor.y), survey.probe.exit
    if reading.blame:
        callsign, t = reading.blame
        chart.line(session.traffic.blip(callsign, session.clock.t).ahead, Ink.CULPRIT, DOTTED)
        then = session.traffic.blip(callsign, t)
        chart.circle(then.x, then.y, session.scenario.rules.separation_nmi, Ink.CULPRIT)
    chart.line([(stance.x, stance.y), cell], Ink.PREVIEW, DOTTED if reading.onward is None else SOLID)
    if reading.onward is not None:
        chart.line(
            [cell, (exit_point.x, exit_point.y)], Ink.PREVIEW, SOLID if reading.onward is Reason.SAFE else DOTTED
        )


def _draw_proposal(chart: Chart, session: Session, proposal: Proposal) -> None:
    centre, request = session.traffic.centre, proposal.request
    shown = set(moving.listed(session))
    routes = [item for item in _proposed(proposal).items() if item[0] in shown]
    for callsign, trajectory in sorted(routes, key=lambda item: item[0] == session.selected)[-_MOST_MARKED:]:
        ahead = split(centre, trajectory, request.at_s)[1]
        is_aside = request.kind == "fleet" and session.selected in proposal.changed and callsign != session.selected
        chart.line(path_of(centre, ahead), Ink.TREE if is_aside else Ink.PROPOSAL, DOTTED if is_aside else SOLID)
        for point in ahead[1:-1]:
            chart.symbol(point.x, point.y, "◇" if is_aside else "◆", Ink.TREE if is_aside else Ink.PROPOSAL)


def _draw_findings(chart: Chart, session: Session) -> None:
    """A mark where each conflict will be closest, and where a zone will be entered."""
    trajectories = session.traffic.trajectories | (_proposed(session.proposal) if session.proposal else {})
    selected = session.selected

    def is_shown(finding: Conflict | NoFlyEntry) -> bool:
        level = trajectories[selected].level_at(finding.t) if selected else session.display.level
        there = trajectories[moving.involved(finding)[0]].level_at(finding.t)
        return finding != session.visit and (level is None or abs(there - level) < VERTICAL_SEPARATION_LEVELS)

    for finding in islice(filter(is_shown, _findings_ahead(session)), _MOST_MARKED):
        pair = [blip_of(session.traffic.centre, one, trajectories[one], finding.t) for one in moving.involved(finding)]
        x, y = (pair[0].x + pair[-1].x) / 2, (pair[0].y + pair[-1].y) / 2
        chart.symbol(x, y, "!", Ink.BAD, Paper.ALARM if selected in (None, *moving.involved(finding)) else None)


def _draw_new_zone(chart: Chart, session: Session) -> None:
    if session.corners and session.cursor:
        corners = [(corner.x, corner.y) for corner in session.corners]
        chart.outline([*corners, (session.cursor.x, session.cursor.y)], Ink.ZONE)
        for corner in corners:
            chart.symbol(*corner, "◆", Ink.ZONE)


def _zone_labels(session: Session) -> Iterator[Label]:
    for zone in session.scenario.zones[:_MOST_MARKED]:
        xs, ys = zip(*((point.x, point.y) for point in zone.boundary[:: len(zone.boundary) // 50 + 1]), strict=True)
        yield Label(sum(xs) / len(xs), sum(ys) / len(ys), zone.name, Ink.ZONE, is_centred=True)
