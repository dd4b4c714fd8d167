"""How the panes share the side, and the lines under the map: the legend, or what the cursor's cell is."""

from sspp_tui.drawing import panel, tables
from sspp_tui.drawing.canvas import Canvas, Line, Span, width_of
from sspp_tui.drawing.keys import swatch
from sspp_tui.drawing.palette import SHADES, Paper
from sspp_tui.drawing.scene import shade_limits
from sspp_tui.state.session import Session

LEGEND = {
    Paper.EXIT: ("safe all the way to ◎", "to ◎"),
    Paper.SAFE: ("safe as next waypoint", "safe"),
    Paper.CONFLICT: ("conflict on the way", "conflict"),
    Paper.SHADOW: ("behind a zone or an edge", "hidden"),
    Paper.ZONE: ("no-fly zone", "no-fly"),
    Paper.LEVEL: ("opens at another level", "by level"),
    Paper.SPEED: ("opens at another speed", "by speed"),
}
_HEAD = 2
"""A title and a table's header."""


def is_compact(columns: int, rows: int) -> bool:
    """Whether the terminal is too small to show all the panes at once. The style sheet has the same limits."""
    return columns < 100 or rows < 30


def heights(session: Session, rows: int) -> dict[str, int]:
    """Of the panes in view, by name. A move of the cursor changes none, so it sends little."""
    display, request = session.display, session.request
    if display.setting is not None:
        return {"settings": rows - 4, "meaning": 4}
    if display.is_compact and display.pane == "traffic":
        return {"traffic": rows}
    if display.is_compact and display.pane == "plots":
        return {"ways": rows - 15, "side-separation": 9, "side-levels": 6}
    found = max(len(tables.listed_findings(session)), 1)
    conflicts = _HEAD + min(found, rows // (3 if display.pane == "conflicts" else 7) + display.is_compact)
    is_building = session.is_drawing or (request is not None and not request.way)
    if display.is_compact:
        shares = {"conflicts": conflicts, "ways": _HEAD + (rows - 10) // 2}
        shares = {} if is_building and not display.pane else shares
        return {**shares, "details": rows - sum(shares.values())}
    shares = {"conflicts": conflicts, "ways": _HEAD + min(rows // 5, 12), "details": 4 + rows // 14}
    if display.pane == "traffic":
        shares = {"conflicts": min(conflicts, _HEAD + 2), "details": shares["details"]}
    elif is_building and display.pane != "ways":
        shares = {"conflicts": conflicts, "details": shares["ways"] + shares["details"]}
    return {**shares, "traffic": rows - sum(shares.values())}


def draw_key(canvas: Canvas, session: Session) -> None:
    """Where the panes share one side, the cursor's cell is told there."""
    cell = [] if session.display.is_compact else panel.about_the_cursor(session, 2 * canvas.columns)
    entries = cell or _legend(session, is_brief=False)
    if not cell and entries and _places(entries, canvas.columns)[-1][1] >= canvas.rows:
        entries = _legend(session, is_brief=True)
    for place, entry in zip(_places(entries, canvas.columns), entries, strict=True):
        canvas.write_line(*place, entry)


def _places(entries: list[Line], columns: int) -> list[tuple[int, int]]:
    """Side by side, and then on the next row."""
    places, column, row = [], 1, 0
    for width in map(width_of, entries):
        if column > 1 and column + width > columns:
            column, row = 1, row + 1
        places.append((column, row))
        column += width + 2
    return places


def _legend(session: Session, *, is_brief: bool) -> list[Line]:
    if session.survey is None:
        return []
    entries = dict(LEGEND)
    for layer, paper in (("level", Paper.LEVEL), ("speed", Paper.SPEED)):
        if layer not in session.settings.layers:
            del entries[paper]
    if not session.scenario.zones:
        del entries[Paper.ZONE]
    if session.display.shading == "space":
        return [swatch(paper, words[is_brief]) for paper, words in entries.items()]
    name, better, worse, unit = (
        ("delay", "<", ">", "s") if session.display.shading == "delay" else ("separation", ">", "<", "nmi")
    )
    limits = shade_limits(session)
    bands = [f"{worse} {limits[0]:g} {unit}", *(f"{better} {limit:g} {unit}" for limit in limits)]
    shades = [swatch(paper, band) for paper, band in zip(SHADES[::-1], bands[::-1], strict=True)]
    refused = [
        swatch(paper, words[is_brief]) for paper, words in entries.items() if paper not in (Paper.EXIT, Paper.SAFE)
    ]
    return [[Span(f"safe, {name}")], *shades, *refused]
