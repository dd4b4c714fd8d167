"""The main map: the session, layer on layer."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from sspp.geometry import split
from sspp.model import Wind
from sspp.space import Reason
from sspp_tui.drawing import layers
from sspp_tui.drawing.canvas import Span, width_of
from sspp_tui.drawing.chart import DASHED, DOTTED, SOLID, Chart
from sspp_tui.drawing.company import Company, company
from sspp_tui.drawing.glyphs import arrow
from sspp_tui.drawing.labels import Label, draw_labels
from sspp_tui.drawing.palette import SHADES, Ink, Paper
from sspp_tui.drawing.viewport import Viewport
from sspp_tui.state.editing import wind_in_words
from sspp_tui.state.findings import Finding, involved
from sspp_tui.state.proposal import Proposal
from sspp_tui.state.session import Session, once_a_state
from sspp_tui.state.survey import Reading, Survey
from sspp_tui.state.traffic import Band, blip_of, path_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MOST_ROUTES, _MOST_MARKS = 30, 12
"""Of proposed routes, and of conflicts. More would only hide each other."""
_DELAY_SHARES, _SEPARATION_TIMES = (0.5, 0.2, 0.05), (1.2, 1.6, 2.4)


def shade_limits(session: Session) -> list[float]:
    """Where one shade gives way to the next better one: in seconds of delay, or in nmi."""
    rules = session.scenario.rules
    if session.display.shading == "delay":
        return [rules.max_delay_s * share for share in _DELAY_SHARES]
    return [rules.separation_nmi * times for times in _SEPARATION_TIMES]


class _Backdrop(NamedTuple):
    """All that does not depend on the cursor."""

    chart: Chart
    cell_papers: "NDArray[Any] | None"
    labels: dict[str, tuple[int, int]]
    has_levels: bool


@once_a_state
def _backdrops(session: Session) -> dict[Viewport, _Backdrop]:
    return {}


def draw_scene(chart: Chart, session: Session) -> None:
    known, survey, cursor = _backdrops(session), session.survey, session.cursor
    if chart.view not in known:
        known.clear()
        known[chart.view] = _backdrop(Chart(chart.view), session)
    backdrop = known[chart.view]
    chart.paste_chart(backdrop.chart)
    if survey and (reading := session.reading) and not session.is_on_the_last_waypoint:
        _draw_probe(chart, session, survey, reading)
        _draw_culprit(chart, session, reading, backdrop)
    _draw_new_zone(chart, session)
    if cursor:
        cell = survey.probe.grid.cell_at(cursor.x, cursor.y) if survey else None
        paper = None if backdrop.cell_papers is None or cell is None else backdrop.cell_papers[cell]
        layers.draw_cursor(chart, cursor, Paper(paper or Paper.NONE) if survey else None)


def _backdrop(chart: Chart, session: Session) -> _Backdrop:
    display, survey, scenario, t = session.display, session.survey, session.scenario, session.clock.t
    selected = session.traffic.blip(session.selected, t) if session.selected and not session.has_left else None
    level = selected.level if selected else _only_level(display.band)
    layers.draw_airspace(chart, scenario, level, t)
    traffic = company(chart, session)
    if display.routes and not traffic.is_crowd:
        layers.draw_routes(chart, [blip for blip in traffic.named if traffic.inks[blip.callsign] is not Ink.DIM])
    cell_papers = _cell_papers(session, survey) if survey else None
    if survey and cell_papers is not None:
        layers.draw_cells(chart, survey.probe.grid, cell_papers)
    names = layers.draw_zone_motion(chart, scenario, t, session.clock.briefly)
    names += layers.draw_fixes(chart, scenario.sector, only_named=display.look.ascii) if display.fixes else []
    notes = list(_draw_conflict_zones(chart, survey)) if survey else []
    layers.draw_dots(chart, traffic.others)
    _draw_trouble(chart, session, traffic)
    if selected:
        chart.line(selected.ahead, Ink.OWN_ROUTE, DASHED)
    if not display.look.ascii:  # there a short line says nothing, and looks like an arrow
        layers.draw_vectors(chart, traffic.named, traffic.inks | {session.selected or "": Ink.OWN_ROUTE})
    if session.proposal:
        _draw_proposal(chart, session, session.proposal)
    _draw_findings(chart, session, is_crowd=traffic.is_crowd)
    if selected:
        goal = (survey.probe.exit.x, survey.probe.exit.y) if survey else selected.ahead[-1]
        chart.symbol(*goal, "◎", Ink.PROPOSAL)
    layers.draw_scale(chart)
    _draw_wind(chart, session, level)
    has_levels = len({round(blip.level) for blip in traffic.named}) > 1 or traffic.is_crowd
    taken = set(chart.taken)
    layers.draw_aircraft(
        chart, [one for one in traffic.unnamed if chart.view.locate(one.x, one.y) not in taken], traffic.inks
    )
    chart.taken = taken  # those that matter more need the room for their labels
    inks = {blip.callsign: traffic.inks[blip.callsign] for blip in traffic.named}
    places: dict[str, tuple[int, int]] = {}
    for group in (traffic.named[: traffic.foremost], traffic.named[traffic.foremost :]):
        free = [one for one in group if not places or chart.view.locate(one.x, one.y) not in chart.taken]
        places |= draw_labels(chart, layers.draw_aircraft(chart, free, inks, session.selected, levels=has_levels))
    draw_labels(chart, [*notes, *names])
    return _Backdrop(chart, cell_papers, places, has_levels)


def _only_level(band: Band | None) -> float | None:
    return band.low if band and band.low == band.high else None


def _draw_wind(chart: Chart, session: Session, level: float | None) -> None:
    """In the bottom right corner: at this level, or else at the busiest."""
    if not (winds := session.scenario.wind):
        return
    if level is None:
        level = next((one for one, _ in session.traffic.levels.most_common(1)), winds[0].level or 0.0)
    wind = Wind.of(*session.scenario.air.velocity_kt(level))
    where = f" FL{level:03.0f}" * (len(winds) > 1)
    line = [Span(f"wind{where} ", Ink.DIM), Span(f"{wind_in_words(wind)} {arrow(wind.from_deg + 180)}")]
    left, row = chart.columns - width_of(line) - 1, chart.rows - 1
    for column in range(left, chart.write_line(left, row, line)):
        chart.taken.add((column, row))
        chart.lift(column, row)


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


def _draw_conflict_zones(chart: Chart, survey: Survey) -> Iterator[Label]:
    for zone in survey.conflict_zones:
        chart.outline(outline := [(float(x), float(y)) for x, y in zone.outline], Ink.BAD)
        if outline:
            xs, ys = zip(*outline, strict=True)
            yield Label(sum(xs) / len(xs), sum(ys) / len(ys), f"×{zone.callsign}", Ink.BAD)


def _draw_trouble(chart: Chart, session: Session, traffic: Company) -> None:
    """Routes and rings. A ring's radius is the whole separation, so an aircraft inside another's is too close."""
    ringed = involved(session.near_visit) if session.near_visit else ()
    in_trouble = (*ringed, *(involved(session.trouble) if session.trouble else ()))
    is_moving = session.clock.is_playing or session.clock.t > 0
    for blip in (*traffic.named, *traffic.unnamed):
        if blip.callsign in in_trouble and blip.callsign != session.selected:
            chart.line(blip.ahead, Ink.BAD, DOTTED)
        if blip.callsign in ringed or session.display.rings or (is_moving and blip.callsign == session.selected):
            ink = Ink.BAD if blip.callsign in ringed else Ink.DIM
            chart.circle(blip.x, blip.y, session.scenario.rules.separation_nmi, ink)


def _draw_probe(chart: Chart, session: Session, survey: Survey, reading: Reading) -> None:
    """The route through the cursor, and where the aircraft to blame will be."""
    assert session.cursor is not None
    stance, cell, goal = survey.space.stance, (session.cursor.x, session.cursor.y), survey.probe.exit
    if reading.blame:
        callsign, t = reading.blame
        chart.line(session.traffic.blip(callsign, session.clock.t).ahead, Ink.CULPRIT, DOTTED)
        then = session.traffic.blip(callsign, t)
        chart.circle(then.x, then.y, session.scenario.rules.separation_nmi, Ink.CULPRIT)
    chart.line([(stance.x, stance.y), cell], Ink.PREVIEW, DOTTED if reading.onward is None else SOLID)
    if reading.onward is not None:
        chart.line([cell, (goal.x, goal.y)], Ink.PREVIEW, SOLID if reading.onward is Reason.SAFE else DOTTED)


def _draw_culprit(chart: Chart, session: Session, reading: Reading, backdrop: _Backdrop) -> None:
    """It is lit, and named if it was not."""
    if reading.blame is None:
        return
    blip = session.traffic.blip(reading.blame.callsign, session.clock.t)
    (label,) = layers.draw_aircraft(chart, [blip], {blip.callsign: Ink.CULPRIT}, levels=backdrop.has_levels)
    if place := backdrop.labels.get(label.words):
        chart.write(*place, label.words, Ink.CULPRIT)
    else:
        draw_labels(chart, [label])


def _draw_proposal(chart: Chart, session: Session, proposal: Proposal) -> None:
    """Of a plan for all, the routes of those in the air come first. Only their new waypoints are marked."""
    traffic, selected = session.traffic, session.selected
    present = {selected, *(blip.callsign for blip in traffic.shown(session.clock.t, session.display.band))}
    listed = (one for one in reversed(proposal.changed) if traffic.is_in(one, session.display.band))
    shown = sorted(listed, key=lambda one: (one == selected, one in present))
    for callsign in shown[-_MOST_ROUTES:]:
        ahead = split(traffic.centre, proposal.after.aircraft[callsign].trajectory, proposal.request.at_s)[1]
        is_aside = callsign not in present or (selected in proposal.changed and callsign != selected)
        chart.line(
            path_of(traffic.centre, ahead), Ink.TREE if is_aside else Ink.PROPOSAL, DOTTED if is_aside else SOLID
        )
        kept = {(point.x, point.y) for point in traffic.trajectories[callsign].route}
        for point in ahead[1:-1]:
            if callsign in present and (point.x, point.y) not in kept:
                chart.symbol(point.x, point.y, "◇" if is_aside else "◆", Ink.TREE if is_aside else Ink.PROPOSAL)


def _draw_findings(chart: Chart, session: Session, *, is_crowd: bool) -> None:
    """A mark where a conflict will be closest, or a zone entered: the selected aircraft's, and the next few."""
    findings, selected, traffic, t = session.foreseen, session.selected, session.traffic, session.clock.t
    if findings is None:
        return
    present = {blip.callsign for blip in traffic.shown(t, session.display.band)}
    ahead = (one for one in findings.all if one.t >= t and present.intersection(involved(one)))
    others: list[Finding] = [] if is_crowd and selected else list(islice(ahead, _MOST_MARKS))
    for finding in (*others, *(one for one in findings.of(selected) if one.t >= t)):
        if finding != session.visit:
            pair = [
                blip_of(traffic.centre, one, findings.aircraft[one].trajectory, finding.t) for one in involved(finding)
            ]
            x, y = (pair[0].x + pair[-1].x) / 2, (pair[0].y + pair[-1].y) / 2
            chart.symbol(x, y, "!", Ink.BAD, Paper.ALARM if selected in (None, *involved(finding)) else None)


def _draw_new_zone(chart: Chart, session: Session) -> None:
    if session.corners and session.cursor:
        corners = [(corner.x, corner.y) for corner in session.corners]
        chart.outline([*corners, (session.cursor.x, session.cursor.y)], Ink.ZONE)
        for corner in corners:
            chart.symbol(*corner, "◆", Ink.ZONE)
