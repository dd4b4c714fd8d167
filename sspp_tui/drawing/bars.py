"""The single lines around the map: the top bar, the strip of headings, the timeline and the message."""

import re

from sspp.geometry import course, from_xy
from sspp.space import Reason
from sspp_tui import text
from sspp_tui.drawing.canvas import Canvas, Span, fitted, width_of
from sspp_tui.drawing.palette import MARKS, Ink, Paper
from sspp_tui.state import moving
from sspp_tui.state.session import Session

_SHORTEST_NAME = 5
_LAST_WORD_TO_SPARE = re.compile(r" (?:entry|entries|warnings?)")


def draw_top_bar(canvas: Canvas, session: Session) -> None:
    """What is wrong comes first in the claim for room, then where and when, then the method."""
    canvas.fill(0, 0, canvas.columns, 1, Paper.BAR)
    clock, recorded_at_s = session.clock, session.scenario.recorded_at_s
    sector = session.scenario.sector.name
    badges = [span for words, paper in _badges(session) for span in (Span(f" {words} ", Ink.TEXT, paper), Span(" "))]
    facts = [_level_shown(session), text.clock(clock.t)]
    if recorded_at_s is not None:
        from sspp.formats import utc

        facts[1] = " ".join(utc(recorded_at_s + clock.t).split()[-2:])
    taken = sum(len(fact) + 2 for fact in facts) + 4
    if width_of(badges) + taken + _SHORTEST_NAME > canvas.columns:
        badges = [span._replace(text=_LAST_WORD_TO_SPARE.sub("", span.text)) for span in badges]
        facts[0] = facts[0].removesuffix(" levels")
    room = canvas.columns - width_of(badges) - taken
    name = Span(
        fitted(sector.upper() if sector.isalpha() else sector, max(min(room, 24), _SHORTEST_NAME)).rstrip()
        + "*" * session.is_unsaved,
        Ink.STRONG,
    )
    state = f"playing ×{clock.rate}" if clock.is_playing else "paused"
    facts += [state] * (width_of([name]) + len(state) + 2 <= room)
    column = canvas.write_line(1, 0, [name, Span("".join(f"  {fact}" for fact in facts) + "  "), *badges])
    method = _method(session)
    while method and len(words := " · ".join(method)) > canvas.columns - column - 2:
        method.pop()
    if method:
        canvas.write(canvas.columns - len(words) - 1, 0, words, Ink.DIM)


def _level_shown(session: Session) -> str:
    if session.display.level is not None:
        return text.level(session.display.level)
    levels = session.traffic.levels
    return text.level(next(iter(levels))) if len(levels) == 1 else "all levels"


def _badges(session: Session) -> list[tuple[str, Paper | None]]:
    check = session.check
    badges: list[tuple[str, Paper | None]]
    if check is None:
        badges = [("not checked", Paper.ALARM) if session.checking.error else ("checking", None)]
    else:
        badges = [(text.count(len(check.conflicts), "conflict"), Paper.ALARM if check.conflicts else Paper.CALM)]
        if check.no_fly_entries:
            badges.append((text.count(len(check.no_fly_entries), "no-fly entry", "no-fly entries"), Paper.ALARM))
    if left_out := sum(notice.aircraft_left_out for notice in session.scenario.notices):
        badges.append((f"{left_out:,} left out", Paper.CAUTION))
    elif session.scenario.notices:
        badges.append((text.count(len(session.scenario.notices), "notice"), None))
    if check and check.turn_warnings:
        badges.append((text.count(len(check.turn_warnings), "turn warning"), Paper.CAUTION))
    return badges


def _method(session: Session) -> list[str]:
    settings = session.settings
    unusual = {
        f"weight {settings.separation_weight:g}": settings.separation_weight,
        f"buffer {settings.buffer_nmi:g}": settings.buffer_nmi,
        settings.order: settings.order != "repair",
        "+".join(settings.layers): settings.layers != ("heading",),
        "refine": settings.refine,
        "flyable": settings.flyable,
    }
    return [
        settings.search,
        settings.detector,
        f"{settings.cell_nmi:g} nmi",
        *(key for key, on in unusual.items() if on),
    ]


def draw_headings(canvas: Canvas, session: Session) -> None:
    """Each heading held straight on, around the present one. The second line has the scale."""
    survey, left, width = session.survey, 9, canvas.columns - 10
    if survey is None or width < 10:
        return
    import numpy as np

    stance, centre = survey.space.stance, session.traffic.centre
    here = from_xy(centre, stance.x, stance.y)
    now_deg = course(here, from_xy(centre, stance.x + stance.ux, stance.y + stance.uy))[0]
    max_turn_deg = session.scenario.rules.max_turn_deg
    per_column = 2 * min(max_turn_deg * 1.25, 180) / width

    def column_of(heading_deg: float) -> int:
        return round(((heading_deg - now_deg + 180) % 360 - 180) / per_column) + width // 2

    canvas.write(1, 0, "heading", Ink.DIM)
    turns_deg = (np.arange(width) - width // 2) * per_column
    apart_deg = abs((survey.headings_deg - now_deg - turns_deg[:, None] + 180) % 360 - 180)
    # A column that spans several headings shows the worst of them.
    spanned = apart_deg <= np.maximum(per_column / 2, apart_deg.min(axis=1, keepdims=True))
    reasons = (survey.heading_legs["reason"] * spanned).max(axis=1)
    for column, (turn_deg, reason) in enumerate(zip(turns_deg.tolist(), reasons.tolist(), strict=True)):
        paper = {Reason.SAFE: Paper.SAFE, Reason.CONFLICT: Paper.CONFLICT}.get(reason, Paper.ZONE)
        canvas.put(left + column, 0, MARKS[paper], Ink.MARK, paper if abs(turn_deg) <= max_turn_deg else Paper.SECTOR)
    marks = [(now_deg, "▲", Ink.PROPOSAL)]
    if session.cursor:
        marks.append((course(here, from_xy(centre, session.cursor.x, session.cursor.y))[0], "△", Ink.PREVIEW))
    step_deg = next((step for step in (5, 10, 30, 90) if step / per_column >= 6), 180)
    ticks = [(tick_deg, "", Ink.FAINT) for tick_deg in range(0, 360, step_deg)]
    written: list[int] = []
    for heading_deg, mark, ink in (*marks[::-1], *ticks):
        if not 0 <= (column := column_of(heading_deg)) < width - 2 * (not mark):
            continue
        if canvas.rows == 1:
            canvas.write(left + column, 0, mark, ink)
        elif all(abs(column - other) > 5 for other in written):
            canvas.write(left + column - (not mark), 1, mark + text.heading(heading_deg), ink)
            written.append(column)
    if canvas.rows == 1:
        canvas.write_line(1, 0, [Span("hdg ", Ink.DIM), Span(text.heading(marks[-1][0]), marks[-1][2])])


def draw_timeline(canvas: Canvas, session: Session) -> None:
    clock = session.clock
    left, width = timeline_span(session, canvas.columns)

    def column_of(t: float) -> int:
        return left + min(round(t / (clock.end_s or 1) * (width - 1)), width - 1)

    canvas.write(1, 0, text.clock(clock.t), Ink.TEXT)
    canvas.write(left, 0, "─" * width, Ink.FAINT)
    canvas.write(left, 0, "━" * (column_of(clock.t) - left), Ink.DIM)
    canvas.write(left + width + 1, 0, text.clock(clock.end_s), Ink.DIM)
    check = session.proposal.after if session.proposal else session.check
    for finding in moving.findings(check) if check else ():
        canvas.put(column_of(finding.t), 0, "▲", Ink.BAD)
    canvas.put(column_of(clock.t), 0, "●", Ink.STRONG)


def timeline_span(session: Session, columns: int) -> tuple[int, int]:
    """Its first column, and how many it has."""
    margin = len(text.clock(session.clock.end_s)) + 2
    return margin, max(columns - 2 * margin, 1)
