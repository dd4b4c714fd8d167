"""The debugger's map: one step of the search, layer on layer."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sspp.debugging import Moment, OnCell, disagreement
from sspp.geometry import Place, from_xy, split
from sspp.planning import culprit_of
from sspp.space import CONFLICT, SAFE
from sspp_tui.debugger import pages, tree
from sspp_tui.debugger.search import Search, Sight
from sspp_tui.debugger.session import DebugSession
from sspp_tui.drawing import layers
from sspp_tui.drawing.chart import DASHED, DOTTED, SOLID, SPARSE, Chart, Dash
from sspp_tui.drawing.labels import Label, draw_labels
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.state.traffic import Blip, path_of

_MOST_FRONTS = 2_000
_FEW_AIRCRAFT, _SMALL_COLUMNS = 4, 56
"""With more aircraft, their routes would hide the tree, and on a small map so would their names."""


def draw_scene(chart: Chart, session: DebugSession) -> None:
    search, moment, sight = session.search, session.moment, session.sight
    if search is None or moment is None:
        layers.draw_airspace(chart, session.case.scenario)
        return
    probe, t = search.probe, search.probe.state.t + moment.node.g_s
    layers.draw_airspace(chart, probe.scenario, search.own.level_at(t))
    blips, labels = _blips(search, moment, t), []
    if sight and session.layers != "tree":
        labels += _draw_space(chart, search, sight)
    culprit = _culprit(session, search, sight) if sight else None
    layers.draw_routes(chart, [blip for blip in blips[1:] if len(blips) <= _FEW_AIRCRAFT or blip.callsign == culprit])
    if session.layers != "space" and search.replay.is_searched:
        tree.draw_branches(chart, search, moment, is_whole=session.layers == "tree")
        tree.draw_nodes(chart, search, moment)
    if sight and culprit:
        _draw_cursor_leg(chart, session, search, sight, culprit)
    _draw_routes(chart, session, search, moment)
    chart.symbol(probe.state.point.x, probe.state.point.y, "○", Ink.PROPOSAL)
    chart.symbol(probe.exit.x, probe.exit.y, "◎", Ink.PROPOSAL)
    for one in session.breakpoints:
        if isinstance(one, OnCell):
            chart.symbol(one.x, one.y, "■", Ink.BAD, Paper.ALARM)
    layers.draw_scale(chart)
    inks, several_levels = {culprit: Ink.CULPRIT} if culprit else {}, len({round(blip.level) for blip in blips}) > 1
    names = layers.draw_aircraft(chart, blips, inks, probe.aircraft.callsign, levels=several_levels)
    is_crowded = chart.columns < _SMALL_COLUMNS and len(blips) > _FEW_AIRCRAFT
    draw_labels(chart, [name for name in names if name.ink is Ink.CULPRIT] if is_crowded else [*names[1:], *labels])
    if session.cursor:
        layers.draw_cursor(chart, session.cursor, _paper_under_the_cursor(session))


def _paper_under_the_cursor(session: DebugSession) -> Paper:
    if session.sight is None or session.cell is None:
        return Paper.SECTOR
    return Paper(int(layers.reason_papers(session.sight.legs["reason"][session.cell])) or Paper.SECTOR)


def _blips(search: Search, moment: Moment, t: float) -> list[Blip]:
    """The aircraft at the node, and then the traffic where it is at the node's time."""
    node, trajectories = search.replay.trace.nodes[moment.node.number], search.traffic.trajectories
    direction_deg = math.degrees(math.atan2(node["ux"], node["uy"]))
    here = (moment.node.x, moment.node.y)
    own = Blip(search.probe.aircraft.callsign, *here, direction_deg, search.own.level_at(t), 0, (), False)
    latest_s = search.own.end_s + search.probe.scenario.rules.max_delay_s
    flying = [
        one for one in search.neighbours if trajectories[one].start_s <= latest_s and t <= trajectories[one].end_s
    ]
    return [own, *(search.traffic.blip(callsign, t) for callsign in flying)]


def _draw_space(chart: Chart, search: Search, sight: Sight) -> list[Label]:
    """The cells, and the three limits that bound them. Returns the labels of the conflict zones."""
    probe, stance, grid = search.probe, sight.stance, search.probe.grid
    papers = layers.reason_papers(sight.legs["reason"][:-1])
    if sight.other_legs is not None:
        papers[disagreement(sight.legs, sight.other_legs)[:-1]] = Paper.DISPUTED
    layers.draw_cells(chart, grid, papers)
    rules, here, reach_nmi = probe.scenario.rules, complex(stance.x, stance.y), probe.reach_nmi(stance)
    chart.ellipse((stance.x, stance.y), (probe.exit.x, probe.exit.y), reach_nmi, Ink.GOOD, DOTTED)
    chart.circle(stance.x, stance.y, rules.min_leg_nmi, Ink.GOOD, DOTTED)
    to_exit = complex(probe.exit.x, probe.exit.y) - here
    for side in (-1, 1) if rules.max_turn_deg < 180 and reach_nmi > abs(to_exit) else ():
        ray = complex(stance.ux, stance.uy) * cmath.rect(1, side * math.radians(rules.max_turn_deg))
        range_nmi = (reach_nmi**2 - abs(to_exit) ** 2) / (2 * (reach_nmi - (to_exit * ray.conjugate()).real))
        end = here + ray * max(range_nmi, rules.min_leg_nmi)
        chart.line([(stance.x, stance.y), (end.real, end.imag)], Ink.GOOD, DOTTED)
    for zone in sight.zones:
        chart.outline(zone.outline, Ink.BAD)
    for cell in [] if sight.fronts is None else np.flatnonzero(sight.fronts)[:_MOST_FRONTS].tolist():
        chart.put(*chart.view.locate(grid.x[cell], grid.y[cell]), "▪", Ink.BAD)
    middles = ((zone.callsign, np.mean(zone.outline, axis=0).tolist()) for zone in sight.zones)
    return [Label(x, y, callsign, Ink.BAD) for callsign, (x, y) in middles]


def _culprit(session: DebugSession, search: Search, sight: Sight) -> str | None:
    """The aircraft that refuses the leg to the cursor; with no cell under the cursor, the leg to the exit."""
    leg = sight.legs[-1 if session.cell is None else session.cell]
    return culprit_of(search.probe.scenario, CONFLICT, leg["culprit"]) if leg["reason"] == CONFLICT else None


def _draw_cursor_leg(chart: Chart, session: DebugSession, search: Search, sight: Sight, culprit: str) -> None:
    """A ring shows where the culprit will be when it is closest."""
    if session.cursor is None or session.cell is None:
        return
    chart.line([(sight.stance.x, sight.stance.y), (session.cursor.x, session.cursor.y)], Ink.PREVIEW, DOTTED)
    if math.isfinite(t := float(sight.legs[session.cell]["t"])):
        then = search.traffic.blip(culprit, t)
        chart.circle(then.x, then.y, search.probe.scenario.rules.separation_nmi, Ink.CULPRIT)


def _draw_routes(chart: Chart, session: DebugSession, search: Search, moment: Moment) -> None:
    """The path to the node, and whatever route the page is about."""
    probe, verdict, other = search.probe, session.verdict, session.other
    if session.page == "route" and verdict:
        legs = pairwise([probe.state.point, *session.via, probe.exit])
        for ends, leg in zip(legs, verdict.legs, strict=True):
            _draw_route(chart, search, ends, Ink.OWN_ROUTE if leg["reason"] == SAFE else Ink.BAD, SOLID)
        for point in session.via:
            chart.symbol(point.x, point.y, "◆", Ink.STRONG)
    elif session.page == "compare" and other:
        for one, ink, dash in ((other, Ink.PREVIEW, DASHED), (search, Ink.PROPOSAL, SOLID)):
            if one.outcome.trajectory:
                _draw_route(chart, search, split(one.traffic.centre, one.outcome.trajectory, probe.at_s)[1], ink, dash)
    elif not search.replay.is_searched:
        _draw_route(chart, search, split(search.traffic.centre, search.own, probe.at_s)[1], Ink.OWN_ROUTE, SPARSE)
    is_compared = session.page == "compare"
    _draw_route(chart, search, _places(search, moment.path), Ink.PROPOSAL, SPARSE if is_compared else SOLID)
    if (row := pages.chosen_row(session)) and row.node is not None:
        places = _places(search, search.replay.path(row.node))
        _draw_route(chart, search, places, Ink.PREVIEW, SOLID)
        chart.symbol(places[-1].x, places[-1].y, "◆", Ink.PREVIEW, Paper.CURSOR)


def _places(search: Search, path: Sequence[int]) -> list[Place]:
    return [from_xy(search.traffic.centre, node.x, node.y) for node in map(search.replay.node, path)]


def _draw_route(chart: Chart, search: Search, places: Sequence[Place], ink: Ink, dash: Dash) -> None:
    chart.line(path_of(search.traffic.centre, places), ink, dash)
    for point in places[1:-1]:
        chart.symbol(point.x, point.y, "◆", ink)
