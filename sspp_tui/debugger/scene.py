"""The debugger's map: one step of the search, layer on layer."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sspp.debugging import Moment, OnCell, Verdict, disagreement, route_of
from sspp.geometry import Place, from_xy, split
from sspp.model import Trajectory
from sspp.planning import culprit_of
from sspp.space import CONFLICT, SAFE
from sspp_tui.debugger import limits, pages, tree
from sspp_tui.debugger.search import Search, Sight
from sspp_tui.debugger.session import DebugSession
from sspp_tui.drawing import layers
from sspp_tui.drawing.chart import DASHED, DOTTED, SOLID, SPARSE, Chart, Dash
from sspp_tui.drawing.labels import Label, draw_labels
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.state.traffic import Blip, path_of

BREAKPOINT, FRONT = "B", "▪"
_MOST_FRONTS = 2_000
_MOST_NAMED, _SMALL_COLUMNS = 6, 56
"""More names would hide the tree. A small map has room for a third as many, and none for zones and limits."""


class Route(NamedTuple):
    """One with a name is in the legend."""

    name: str
    places: Sequence[Place]
    ink: Ink
    dash: Dash = SOLID

    @property
    def sample(self) -> str:
        return {SOLID: "⠒◆⠒", DASHED: "⠒◆⠂"}.get(self.dash, "⠂◆⠂")


def draw_scene(chart: Chart, session: DebugSession) -> None:
    search, moment, sight = session.search, session.moment, session.sight
    if search is None or moment is None:
        layers.draw_airspace(chart, session.case.scenario, t=session.case.at_s)
        return
    probe, t = search.probe, search.probe.state.t + moment.node.g_s
    layers.draw_airspace(chart, probe.scenario, search.own.level_at(t), t)
    chart.line(path_of(search.traffic.centre, _ahead(search, search.own)), Ink.DIM, SPARSE)
    culprit, labels = culprit_at(session, search, sight) if sight else None, []
    if sight and session.shows_space:
        labels += _draw_space(chart, search, sight, moment.bound, culprit)
    labels += layers.draw_zone_motion(chart, probe.scenario, t, session.clock.briefly)
    if culprit:
        chart.line(search.traffic.blip(culprit, t).ahead, Ink.CULPRIT, SPARSE)
    if session.layers != "space" and search.replay.is_searched:
        tree.draw_branches(chart, search, moment, is_whole=session.layers == "tree")
        tree.draw_nodes(chart, search, moment, is_whole=session.layers == "tree")
    if sight and culprit:
        _draw_cursor_leg(chart, session, search, sight, culprit)
    for route in routes_of(session, search):
        chart.line(path_of(search.traffic.centre, route.places), route.ink, route.dash)
        for point in route.places[1:-1]:
            chart.symbol(point.x, point.y, "◆", route.ink)
    if (row := pages.chosen_row(session)) and row.node is not None:
        node = search.replay.node(row.node)
        chart.symbol(node.x, node.y, "◆", Ink.PREVIEW, Paper.CURSOR)
    chart.symbol(search.start.x, search.start.y, "○", Ink.PROPOSAL)
    chart.symbol(probe.exit.x, probe.exit.y, "◎", Ink.PROPOSAL)
    if probe.rejoins:
        labels.append(Label(probe.exit.x, probe.exit.y, probe.exit.name or "rejoin", Ink.PROPOSAL))
    if session.better_via and (best := session.best) and (lost := best.optimum.verdict) and lost.rival is not None:
        labels.append(Label(*search.replay.node(lost.rival)[1:3], "lost here", Ink.PREVIEW, prefers_left=True))
    for one in session.breakpoints:
        if isinstance(one, OnCell):
            chart.symbol(one.x, one.y, BREAKPOINT, Ink.BAD, Paper.ALARM)
    layers.draw_scale(chart)
    labels = (
        labels if chart.columns >= _SMALL_COLUMNS else [one for one in labels if one.ink in (Ink.PROPOSAL, Ink.PREVIEW)]
    )
    draw_labels(chart, [*_draw_traffic(chart, search, moment, sight, culprit), *labels])
    if session.cursor:
        layers.draw_cursor(chart, session.cursor, _paper_under_the_cursor(session))


def _paper_under_the_cursor(session: DebugSession) -> Paper:
    if session.sight is None or session.cell is None:
        return Paper.SECTOR
    return Paper(int(layers.reason_papers(session.sight.legs["reason"][session.cell])) or Paper.SECTOR)


def _draw_traffic(
    chart: Chart, search: Search, moment: Moment, sight: Sight | None, culprit: str | None
) -> list[Label]:
    """The aircraft at the node, and the traffic at the node's time. Those that refuse the most legs get labels."""
    probe, trajectories, node = search.probe, search.traffic.trajectories, search.replay.trace.nodes[moment.node.number]
    t, direction_deg = probe.state.t + moment.node.g_s, math.degrees(math.atan2(node["ux"], node["uy"]))
    own = Blip(
        probe.aircraft.callsign, moment.node.x, moment.node.y, direction_deg, search.own.level_at(t), 0, (), False
    )
    flying = [one for one in search.neighbours if trajectories[one].start_s <= t <= trajectories[one].end_s]
    numbers, legs = np.unique(
        sight.legs["culprit"][sight.legs["reason"] == CONFLICT] if sight else [], return_counts=True
    )
    refusers = [probe.scenario.aircraft[number].callsign for number in numbers[np.argsort(-legs, kind="stable")]]
    most = _MOST_NAMED if chart.columns >= _SMALL_COLUMNS else _MOST_NAMED // 3
    named = list(dict.fromkeys(filter(None, [culprit, *refusers, *flying * (len(flying) <= most)])))[:most]
    inks = {one: Ink.CULPRIT if one == culprit else Ink.TEXT for one in named}
    inks |= {one: Ink.DIM for one in flying if one not in inks}
    blips = [own, *(search.traffic.blip(one, t) for one in inks)]
    several_levels = len({round(blip.level) for blip in blips[: len(named) + 1]}) > 1
    return layers.draw_aircraft(chart, blips, inks, own.callsign, levels=several_levels)[1 : len(named) + 1]


def papers_of(search: Search, sight: Sight, bound: float) -> NDArray[Any]:
    """By cell. Those that cannot beat the exact search's bound are beyond its limits."""
    papers, grid, stance, goal = (
        layers.reason_papers(sight.legs["reason"][:-1]),
        search.probe.grid,
        sight.stance,
        search.probe.exit,
    )
    if limits.is_bounded(search, bound):
        through_nmi = np.hypot(grid.x - stance.x, grid.y - stance.y) + np.hypot(grid.x - goal.x, grid.y - goal.y)
        papers[through_nmi > limits.reach_nmi(search, stance, bound) + 0.01] = layers.UNPAINTED
    if sight.other_legs is not None:
        papers[disagreement(sight.legs, sight.other_legs)[:-1]] = Paper.DISPUTED
    return papers


def _draw_space(chart: Chart, search: Search, sight: Sight, bound: float, culprit: str | None) -> list[Label]:
    """The cells, their limits and the conflict zones, which the legend names. Returns the labels of the limits."""
    grid = search.probe.grid
    layers.draw_cells(chart, grid, papers_of(search, sight, bound))
    labels = limits.draw_limits(chart, search, sight.stance, bound)
    for zone in sorted(sight.zones, key=lambda zone: zone.callsign == culprit):
        chart.outline(zone.outline, *(Ink.CULPRIT, SOLID) if zone.callsign == culprit else (Ink.BAD, DOTTED))
    for cell in [] if sight.fronts is None else np.flatnonzero(sight.fronts)[:_MOST_FRONTS].tolist():
        chart.put(*chart.view.locate(grid.x[cell], grid.y[cell]), FRONT, Ink.BAD)
    return labels


def culprit_at(session: DebugSession, search: Search, sight: Sight) -> str | None:
    """The aircraft that refuses the leg to the cursor; with no cell under the cursor, the leg to the goal."""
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


def routes_of(session: DebugSession, search: Search) -> list[Route]:
    """Whatever routes the page is about, and the path to the step's node. Later ones are drawn over earlier ones."""
    assert session.moment is not None
    path, routes, best = Route("", _places(search, session.moment.path), Ink.PROPOSAL), [], session.best
    if session.page == "route" and session.verdict:
        routes = [*_judged(search, "asked about", session.via, session.verdict), path]
    elif session.page == "best" and best and (verdict := best.optimum.verdict):
        if found := search.replay.result():
            routes.append(Route("found", [search.start, *found, search.probe.exit], Ink.PROPOSAL, DASHED))
        if verdict.rival is not None and verdict.kind == "lost":
            routes.append(Route("kept instead", _places(search, search.replay.path(verdict.rival)), Ink.PREVIEW))
        routes += _judged(search, "better", best.optimum.via, verdict)
    elif session.page == "compare" and (other := session.other):
        for name, one, ink, dash in (("other", other, Ink.PREVIEW, DASHED), ("this", search, Ink.PROPOSAL, SOLID)):
            if flown := route_of(one.replay):
                routes.append(Route(name, _ahead(one, flown), ink, dash))
        routes.insert(0, path._replace(dash=SPARSE))
    else:
        routes = [path]
    if (row := pages.chosen_row(session)) and row.node is not None:
        routes.append(Route("", _places(search, search.replay.path(row.node)), Ink.PREVIEW))
    return routes


def _judged(search: Search, name: str, via: Sequence[Place], verdict: Verdict) -> list[Route]:
    places = [search.start, *via, search.probe.exit]
    refused = [ends for ends, leg in zip(pairwise(places), verdict.legs, strict=True) if leg["reason"] != SAFE]
    marked = (Route("refused" * (k == 0), ends, Ink.BAD, DASHED) for k, ends in enumerate(refused))
    return [Route(name, places, Ink.OWN_ROUTE), *marked]


def _ahead(search: Search, trajectory: Trajectory) -> Sequence[Place]:
    return split(search.traffic.centre, trajectory, search.probe.at_s)[1]


def _places(search: Search, path: Sequence[int]) -> list[Place]:
    return [from_xy(search.traffic.centre, node.x, node.y) for node in map(search.replay.node, path)]
