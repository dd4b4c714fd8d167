"""The layers that every map shares, in the order in which they are drawn."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from sspp.model import NoFlyZone, Ring, Scenario, Sector
from sspp.space import Reason
from sspp_tui import text
from sspp_tui.drawing.chart import DASHED, DOTTED, SOLID, SPARSE, XY, Chart
from sspp_tui.drawing.glyphs import arrow
from sspp_tui.drawing.labels import Label
from sspp_tui.drawing.palette import MARKS, Ink, Paper
from sspp_tui.drawing.viewport import Viewport
from sspp_tui.state.cursor import Cursor
from sspp_tui.state.traffic import Blip

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from sspp.geometry import Grid

UNPAINTED = 0
_PAPER_BY_NUMBER = (None, *Paper)
_REASON_PAPERS = {
    Reason.SAFE: Paper.SAFE,
    Reason.CONFLICT: Paper.CONFLICT,
    Reason.NO_FLY: Paper.SHADOW,
    Reason.OUT_OF_SECTOR: Paper.SHADOW,
}
_MOST_ROUTES = 40
"""More than this many would hide the map."""
_MOST_ZONES, _ZONE_VECTOR_S = 60, 600.0


def draw_airspace(chart: Chart, scenario: Scenario, level: float | None = None, t: float = 0.0) -> None:
    """The sector, and its zones where they are at `t`, on an empty chart.

    A zone that has not begun, or does not reach `level`, is a faint outline. One that has ended is gone.
    """
    zones = tuple(
        (zone, _drift_nmi(scenario, zone, t), zone.is_active(t) and (level is None or zone.covers(level)))
        for zone in _zones_from(scenario, t)
    )
    chart.paste(_airspace(chart.view, scenario.sector, zones))


def _zones_from(scenario: Scenario, t: float) -> list[NoFlyZone]:
    return [zone for zone in scenario.zones if zone.until_s is None or t <= zone.until_s]


def _drift_nmi(scenario: Scenario, zone: NoFlyZone, t: float) -> XY:
    return zone.drift_nmi(scenario.sector.centre, max(t, zone.from_s))


@lru_cache(maxsize=4)
def _airspace(view: Viewport, sector: Sector, zones: tuple[tuple[NoFlyZone, XY, bool], ...]) -> Chart:
    chart = Chart(view)
    outlines = [_thinned(ring, view) for ring in sector.rings]
    areas = [([_thinned(ring, view, *drift) for ring in zone.rings], is_active) for zone, drift, is_active in zones]
    chart.area(outlines, Paper.SECTOR)
    for rings, is_active in areas:
        if is_active:
            chart.area(rings, Paper.ZONE, MARKS[Paper.ZONE])
    for rings, is_active in areas:
        for ring in rings:
            chart.outline(ring, Ink.ZONE, SOLID if is_active else SPARSE)
    for ring in outlines:
        chart.outline(ring, Ink.SECTOR)
    return chart


def draw_zone_motion(chart: Chart, scenario: Scenario, t: float, told: Callable[[float], str]) -> list[Label]:
    """A line to where each moving zone's middle will be in ten minutes. Returns the labels of all zones."""
    labels = []
    for zone in _zones_from(scenario, t)[:_MOST_ZONES]:
        xs, ys = zip(*((point.x, point.y) for point in zone.boundary[:: len(zone.boundary) // 50 + 1]), strict=True)
        now_s = max(t, zone.from_s)
        later_s = now_s + _ZONE_VECTOR_S if zone.until_s is None else min(now_s + _ZONE_VECTOR_S, zone.until_s)
        drifts = _drift_nmi(scenario, zone, now_s), _drift_nmi(scenario, zone, later_s)
        here, there = ((sum(xs) / len(xs) + dx, sum(ys) / len(ys) + dy) for dx, dy in drifts)
        words = zone.name[:10] if zone.speed_kt or zone.from_s > t or zone.until_s else zone.name[:16]
        if zone.speed_kt:
            chart.line([here, there], Ink.TEXT, DASHED)
            words += f" {arrow(zone.track_deg)}{zone.speed_kt:.0f} kt"
        if zone.from_s > t:
            words += f" from {told(zone.from_s)}"
        elif zone.until_s is not None and not zone.speed_kt:
            words += f" until {told(zone.until_s)}"
        labels.append(Label(*here, words, Ink.ZONE, is_centred=True, is_opaque=True))
    return labels


def _thinned(ring: Ring, view: Viewport, dx: float = 0.0, dy: float = 0.0) -> list[XY]:
    """Without the corners that are too near the last to be seen: a fraction of a dot, or more if it is out of sight."""
    corners: list[XY] = []
    x = y = math.inf
    least_nmi, half_nmi = 0.0, view.nmi_per_column * max(view.columns / 2, view.rows)
    for point in ring:
        if abs(point.x + dx - x) + abs(point.y + dy - y) >= least_nmi:
            x, y = point.x + dx, point.y + dy
            corners.append((x, y))
            least_nmi = max(view.nmi_per_column / 4, (max(abs(x - view.x), abs(y - view.y)) - half_nmi) / 8)
    return corners


def reason_papers(reasons: "NDArray[Any]") -> "NDArray[Any]":
    """A paper for each cell's `Reason`. Cells beyond the aircraft's limits stay unpainted."""
    import numpy as np

    papers: NDArray[Any] = np.array([_REASON_PAPERS.get(reason, UNPAINTED) for reason in Reason])[reasons]
    return papers


def draw_cells(chart: Chart, grid: "Grid", papers: "NDArray[Any]") -> None:
    """Paint each cell of the grid with its `Paper`, and put the paper's mark at its centre."""
    import numpy as np

    if not len(grid):
        return
    view, size = chart.view, grid.cell_nmi
    across = (view.place(0, 0)[0] + np.arange(view.columns) * view.nmi_per_column - grid.west_nmi) / size
    down = (view.place(0, 0)[1] - np.arange(view.rows) * 2 * view.nmi_per_column - grid.south_nmi) / size
    columns, rows = np.floor(across).astype(int), np.floor(down).astype(int)
    cells = grid.index[np.ix_(rows.clip(0, grid.rows - 1), columns.clip(0, grid.columns - 1))]
    on_grid = np.outer((rows >= 0) & (rows < grid.rows), (columns >= 0) & (columns < grid.columns)) & (cells >= 0)
    width = view.nmi_per_column / size
    marked_columns = ((abs(across - columns - 0.5) <= width / 2) | (width > 0.5)).tolist()
    marked_rows = (abs(down - rows - 0.5) <= width).tolist()
    for row, numbers in enumerate(np.where(on_grid, papers[cells], UNPAINTED).tolist()):
        chars, inks, ground = chart.chars[row], chart.inks[row], chart.papers[row]
        for column, number in enumerate(numbers):
            paper = _PAPER_BY_NUMBER[number]
            if paper is not None and ground[column] is not Paper.ZONE:
                ground[column] = paper
                # Where cells are too small to mark one by one, the marks make a chequer.
                is_marked = marked_rows[row] and marked_columns[column] and (width <= 0.5 or (row + column) % 2)
                if is_marked and (chars[column] == " " or inks[column] is Ink.ROUTE):
                    chars[column], inks[column] = MARKS.get(paper, " "), Ink.MARK


def draw_routes(chart: Chart, blips: Iterable[Blip]) -> None:
    """Everyone's way ahead, faintly."""
    shown = [blip for blip in blips if len(blip.ahead) > 1]
    if len(shown) > _MOST_ROUTES:
        shown = [blip for blip in shown if chart.holds(*chart.view.locate(blip.x, blip.y))]
    if len(shown) <= _MOST_ROUTES:
        for blip in shown:
            chart.line(blip.ahead, Ink.ROUTE, DOTTED)


def draw_fixes(chart: Chart, sector: Sector, *, only_named: bool = False) -> list[Label]:
    """Returns their labels, which should come last. With too many to name there are none, until the user zooms in."""
    fixes = [fix for fix in sector.fixes if chart.holds(*chart.view.locate(fix.x, fix.y))]
    has_names = len(fixes) <= chart.columns * chart.rows / 45
    if len(fixes) > chart.columns * chart.rows / 22 or (only_named and not has_names):
        return []
    for fix in fixes:
        chart.symbol(fix.x, fix.y, "△", Ink.SECTOR)
    if not has_names:
        return []
    return [Label(fix.x, fix.y, fix.name, Ink.FAINT, fix.x < chart.view.x, is_shy=True) for fix in fixes if fix.name]


def draw_aircraft(
    chart: Chart, blips: Iterable[Blip], inks: Mapping[str, Ink], selected: str | None = None, *, levels: bool = False
) -> list[Label]:
    """Arrows. Returns their labels: the selected one first, then those with an ink of their own, in that order."""
    ranks = {callsign: rank for rank, callsign in enumerate(inks)}
    ordered = sorted(blips, key=lambda blip: (blip.callsign != selected, ranks.get(blip.callsign, len(ranks))))
    labels = []
    for blip in reversed(ordered):
        is_selected = blip.callsign == selected
        ink = Ink.PROPOSAL if is_selected else inks.get(blip.callsign, Ink.DIM if blip.waiting else Ink.TEXT)
        paper = Paper.CHOSEN if is_selected else Paper.BLAMED if ink is Ink.CULPRIT else None
        chart.symbol(blip.x, blip.y, arrow(blip.direction_deg), ink, paper)
        chart.lift(*chart.view.locate(blip.x, blip.y))
        words = label_of(blip, with_level=levels)
        labels.append(Label(blip.x, blip.y, words, ink, prefers_left=blip.direction_deg % 360 < 180, is_opaque=True))
    return labels[::-1]


def label_of(blip: Blip, *, with_level: bool) -> str:
    """`KLM1023 358▼350`."""
    words = text.safe(blip.callsign, 12) + f" {blip.level:03.0f}" * (with_level or bool(blip.climb))
    return words + ("", "▲", "▼")[blip.climb] + (f"{blip.to_level:03.0f}" if blip.to_level is not None else "")


def draw_vectors(chart: Chart, blips: Iterable[Blip], inks: Mapping[str, Ink]) -> None:
    """Where each would be in a minute, straight on."""
    for blip in blips:
        if not blip.waiting:
            angle = math.radians(blip.direction_deg)
            tip = blip.x + blip.minute_nmi * math.sin(angle), blip.y + blip.minute_nmi * math.cos(angle)
            chart.line([(blip.x, blip.y), tip], inks.get(blip.callsign, Ink.TEXT))


def draw_dots(chart: Chart, blips: Iterable[Blip]) -> None:
    """For those that do not matter now. Labels and lines may cover them, but cells do not."""
    for blip in blips:
        if (place := chart.view.locate(blip.x, blip.y)) not in chart.taken and chart.holds(*place):
            is_on_a_cell = chart.papers[place[1]][place[0]] > Paper.SECTOR
            chart.put(*place, "•", Ink.TEXT if is_on_a_cell else Ink.FAINT)


def draw_cursor(chart: Chart, cursor: Cursor, paper: Paper | None = None) -> None:
    """Draw it last. It shows the mark of its cell's `paper`, which on a small map may not be the character's."""
    column, row = chart.view.locate(cursor.x, cursor.y)
    if chart.holds(column, row) and (column, row) not in chart.taken:
        chart.put(column, row, MARKS.get(paper or chart.papers[row][column], " "), Ink.MARK)
    chart.fill(column, row, 1, 1, Paper.CURSOR)
    for side, bracket in ((-1, "["), (1, "]")):
        if (column + side, row) not in chart.taken:
            chart.put(column + side, row, bracket, Ink.PREVIEW, Paper.CURSOR)


def draw_scale(chart: Chart) -> None:
    """A bar of a round length, in the bottom left corner."""
    most_nmi = chart.view.nmi_per_column * min(chart.columns / 5, 16)
    power = 10.0 ** math.floor(math.log10(most_nmi))
    length_nmi = max(step * power for step in (1, 2, 5) if step * power <= most_nmi * 1.001)
    bar = f"├{'─' * (round(length_nmi / chart.view.nmi_per_column) - 1)}┤ {length_nmi:g} nmi"
    end = chart.write(1, chart.rows - 1, bar, Ink.DIM)
    chart.taken.update((column, chart.rows - 1) for column in range(1, end))
