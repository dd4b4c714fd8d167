"""The side panel: the traffic list, the words of `panel` and the legend, sharing its height. Or else the settings."""

from typing import NamedTuple

from sspp.model import Plan
from sspp_tui.drawing import panel
from sspp_tui.drawing.canvas import Canvas, Line, Span, fitted, wrapped
from sspp_tui.drawing.keys import swatch
from sspp_tui.drawing.palette import SHADES, Ink, Paper
from sspp_tui.drawing.scene import shade_limits
from sspp_tui.state import moving, options
from sspp_tui.state.account import nmi, seconds
from sspp_tui.state.session import Session

LEGEND = {
    Paper.EXIT: ("safe all the way to exit", "to exit"),
    Paper.SAFE: ("safe as next waypoint", "safe"),
    Paper.CONFLICT: ("conflict on the way", "conflict"),
    Paper.SHADOW: ("behind a zone or an edge", "hidden"),
    Paper.ZONE: ("no-fly zone", "no-fly"),
    Paper.LEVEL: ("opens at another level", "by level"),
    Paper.SPEED: ("opens at another speed", "by speed"),
}
_LEFT = 2
_FEWEST_LISTED = 3
_PANEL_ROWS = 13
"""Kept for the words even when they need fewer, so that the list does not jump about as the cursor moves."""
_CURSOR_ROWS = 7


class Shares(NamedTuple):
    callsigns: list[str]
    """Those that the list has room for."""
    total: int
    words: list[Line]
    legend: list[Line]


def shares(session: Session, columns: int, rows: int) -> Shares:
    width, listed = columns - _LEFT - 1, moving.listed(session)
    words, cursor = panel.about_the_selection(session, width), panel.about_the_cursor(session, width)
    legend = _legend(session, width, is_brief=rows < 28)
    needed = len(words) + (max(len(cursor), _CURSOR_ROWS - (rows < 28)) + 1 if cursor else 0)
    if needed + len(legend) + _FEWEST_LISTED + 3 > rows:
        legend = []
    free = rows - 2 - (len(legend) + 1 if legend else 0)
    fewest = rows // 4 if rows >= 28 else 1 if cursor else _FEWEST_LISTED
    list_rows = min(len(listed), max(free - max(needed, _PANEL_ROWS * (rows >= 28)), fewest))
    room = free - list_rows - (len(cursor) + 1 if cursor else 0)
    if len(words) > room:
        words = [*words[: max(room - 1, 0)], [Span(f"… {session.keymap.name('details')} shows the rest", Ink.DIM)]]
    index = listed.index(session.selected) if session.selected in listed else 0
    # Page by page, since a list that slides is sent again at every step.
    first = min(index // max(list_rows, 1) * list_rows, len(listed) - list_rows)
    return Shares(listed[first : first + list_rows], len(listed), [*words, *([[], *cursor] if cursor else [])], legend)


def draw_side(canvas: Canvas, session: Session) -> None:
    _draw_rule(canvas)
    width, share = canvas.columns - _LEFT - 1, shares(session, canvas.columns, canvas.rows)
    _draw_traffic(canvas, session, share, width)
    canvas.write_lines(_LEFT, len(share.callsigns) + 2, share.words)
    canvas.write_lines(_LEFT, canvas.rows - len(share.legend), share.legend)


def _draw_rule(canvas: Canvas) -> None:
    for row in range(canvas.rows):
        canvas.put(0, row, "│", Ink.FAINT)


def _draw_traffic(canvas: Canvas, session: Session, share: Shares, width: int) -> None:
    """With a proposal, the figures are as they would be."""
    proposal, t = session.proposal, session.clock.t
    check: Plan | None = proposal.after if proposal else session.check
    shown = set(share.callsigns)
    checked = {one.callsign: one for one in check.aircraft if one.callsign in shown} if check else {}
    in_trouble = (
        {callsign for finding in moving.findings(check) for callsign in moving.involved(finding)} if check else ()
    )
    in_conflict = {callsign for conflict in check.conflicts for callsign in conflict.callsigns} if check else ()
    has_levels = len(session.traffic.levels) > 1
    has_speeds = not has_levels or width - 22 >= max(7, *map(len, session.traffic.aircraft))

    def figures(level: str, speed: str, delay: str, separation: str) -> str:
        return f"{level:>4}" * has_levels + f"{speed:>4}" * has_speeds + f"{delay:>7}{separation:>5}"

    heads = figures("FL", "kt", "delay", "sep")
    title = "Traffic" if len(shown) == share.total else f"{len(shown)} of {share.total:,}"
    canvas.write(_LEFT, 0, fitted(title, width - len(heads)) + heads, Ink.DIM)
    for row, callsign in enumerate(share.callsigns, 1):
        aircraft, trajectory = session.traffic.aircraft[callsign], session.traffic.trajectories[callsign]
        one = checked.get(callsign)
        flown = one or trajectory
        delay, separation = (seconds(one.delay_s), nmi(one.min_separation_nmi)) if one else ("", "")
        numbers = figures(f"{trajectory.level_at(t):03.0f}", f"{flown.route[-1].speed_kt:.0f}", delay, separation)
        ink = Ink.TEXT if trajectory.start_s <= t <= trajectory.end_s else Ink.DIM
        mark = Span("▪" if aircraft.locked else "↷" if aircraft.cleared else " ", Ink.DIM)
        if callsign in in_trouble:
            mark = Span("!", Ink.BAD)
        elif proposal and callsign in proposal.changed:
            mark = Span("◆", Ink.PROPOSAL)
        name = Span(f" {fitted(callsign, width - len(numbers) - 2)}", ink)
        canvas.write_line(
            _LEFT,
            row,
            [mark, name, Span(numbers[:-5], ink), Span(numbers[-5:], Ink.BAD if callsign in in_conflict else ink)],
        )
        if callsign == session.selected:
            canvas.fill(_LEFT - 1, row, width + 2, 1, Paper.ROW)


def _legend(session: Session, width: int, *, is_brief: bool) -> list[Line]:
    if session.selected is None or session.visit or session.corners is not None:
        return []
    if session.request and session.request.kind == "fleet":
        return []
    entries = dict(LEGEND)
    for layer, paper in (("level", Paper.LEVEL), ("speed", Paper.SPEED)):
        if layer not in session.settings.layers:
            del entries[paper]
    if not session.scenario.zones:
        del entries[Paper.ZONE]
    if session.display.shading != "space":
        del entries[Paper.EXIT], entries[Paper.SAFE]
        name, better, worse, unit = (
            ("delay", "<", ">", "s") if session.display.shading == "delay" else ("separation", ">", "<", "nmi")
        )
        limits = shade_limits(session)
        bands = [f"{worse} {limits[0]:g} {unit}", *(f"{better} {limit:g} {unit}" for limit in limits)]
        entries = {
            paper: (f"safe, {name} {band}", band) for paper, band in zip(SHADES[::-1], bands[::-1], strict=True)
        } | entries
    if not is_brief:
        return [swatch(paper, words) for paper, (words, _) in entries.items()]
    brief = [swatch(paper, fitted(words, width // 2 - 4)) for paper, (_, words) in entries.items()]
    return [[span for entry in brief[k : k + 2] for span in entry] for k in range(0, len(brief), 2)]


def draw_settings(canvas: Canvas, session: Session, index: int) -> None:
    _draw_rule(canvas)
    width, lines, chosen_row = canvas.columns - _LEFT - 1, list[Line](), 0
    for number, option in enumerate(options.OPTIONS):
        if number == 0 or option.group != options.OPTIONS[number - 1].group:
            lines.append([Span(option.group, Ink.STRONG)])
        value = f"{options.spelt(options.value_of(session, option))} {option.unit}".strip()
        if len(option.name) + len(value) + 6 > width:
            value = value.replace("heading", "hdg").replace("speed", "spd")
        value = f"‹ {value} ›" if number == index else f"{value}  "
        lines.append(
            [Span(fitted(f" {option.name}", width - len(value))), Span(value, Ink.KEY if number == index else Ink.TEXT)]
        )
        chosen_row = len(lines) - 1 if number == index else chosen_row
    room = canvas.rows - 5
    first = max(min(chosen_row - room + 3, len(lines) - room), 0)
    canvas.write_lines(_LEFT, 0, lines[first : first + room])
    canvas.fill(_LEFT - 1, chosen_row - first, width + 2, 1, Paper.ROW)
    canvas.write(_LEFT, room, ("↓ more " if first + room < len(lines) else "").ljust(width, "─"), Ink.FAINT)
    canvas.write_lines(_LEFT, room + 1, wrapped(options.OPTIONS[index].meaning, width, Ink.DIM))
