"""The top bar, and the strip of headings."""

import re
from collections.abc import Sequence

from sspp.geometry import course, from_xy
from sspp.space import Reason
from sspp_tui import text
from sspp_tui.drawing.canvas import Canvas, Span, fitted, width_of
from sspp_tui.drawing.palette import MARKS, Ink, Paper
from sspp_tui.state.findings import Finding
from sspp_tui.state.session import Session

_SHORTEST_NAME = 5
_WORDS_TO_SPARE = re.compile(r" (?:entry|entries|warnings?|from .*)")
Badge = tuple[str, Paper | None]


def draw_top_bar(canvas: Canvas, session: Session) -> None:
    """What is wrong comes first in the claim for room, then where and when, then the method."""
    canvas.fill(0, 0, canvas.columns, 1, Paper.BAR)
    clock, sector = session.clock, session.scenario.sector.name
    badges = [span for words, paper in _badges(session) for span in (Span(f" {words} ", Ink.TEXT, paper), Span(" "))]
    facts = [_levels_shown(session), clock.told(clock.t) + " UTC" * clock.is_utc]
    facts += [f"from {clock.told(session.now_s)}"] * (session.now_s != clock.t)
    if width_of(badges) + _room_for(facts) + _SHORTEST_NAME > canvas.columns:
        badges = [span for span in badges if not span.text.endswith(("notice ", "notices "))]
        badges = [span._replace(text=_WORDS_TO_SPARE.sub(" " * ("from" in span.text), span.text)) for span in badges]
        facts[0] = facts[0].removesuffix(" levels")
    room = canvas.columns - width_of(badges) - _room_for(facts)
    name = Span(
        fitted(sector.upper() if sector.isalpha() else sector, max(min(room, 24), _SHORTEST_NAME)).rstrip()
        + "*" * session.is_unsaved,
        Ink.STRONG,
    )
    state = f"playing ×{clock.rate}" if clock.is_playing else "paused"
    facts += [state] * (session.now_s == clock.t and width_of([name]) + len(state) + 2 <= room)
    column = canvas.write_line(1, 0, [name, Span("".join(f"  {fact}" for fact in facts) + "  "), *badges])
    method = _method(session)
    while method and len(words := " · ".join(method)) > canvas.columns - column - 2:
        method.pop()
    if method:
        canvas.write(canvas.columns - len(words) - 1, 0, words, Ink.DIM)


def _room_for(facts: list[str]) -> int:
    return sum(len(fact) + 2 for fact in facts) + 4


def _levels_shown(session: Session) -> str:
    levels = session.traffic.levels
    return str(session.display.band or (text.level(next(iter(levels))) if len(levels) == 1 else "all levels"))


def _badges(session: Session) -> list[Badge]:
    scenario, check = session.scenario, session.check
    badges: list[Badge] = [("not checked", Paper.ALARM) if session.checking.error else ("checking", None)]
    if check:
        badges = [_count(session, check.conflicts, "conflict")]
        badges += [_count(session, check.no_fly_entries, "no-fly entry", "no-fly entries")] * bool(check.no_fly_entries)
    if scenario.flights == "predicted":
        badges.append((f"predicted from {session.clock.briefly(0)}", None))
    elif scenario.flights:
        is_changed = session.traffic.has_clearances
        badges.append(
            ("flown direct" if scenario.flights == "direct" else "flown, what if" if is_changed else "as flown", None)
        )
    if left_out := sum(notice.aircraft_left_out for notice in scenario.notices):
        badges.append((f"{left_out:,} left out", Paper.CAUTION))
    elif scenario.notices:
        badges.append((text.count(len(scenario.notices), "notice"), None))
    if check and check.turn_warnings:
        badges.append((text.count(len(check.turn_warnings), "turn warning"), Paper.CAUTION))
    return badges


def _count(session: Session, found: Sequence[Finding], *noun: str) -> Badge:
    """Of the whole scenario, with how many of them it is too late for."""
    words, findings = text.count(len(found), *noun), session.findings
    past = sum(findings.is_past(one, session.now_s) for one in found) if findings else 0
    if not past:
        return words, Paper.ALARM if found else Paper.CALM
    if past < len(found):
        return f"{words}, {past:,} past", Paper.ALARM
    return f"{words}, {'all past' if past > 1 else 'past'}", Paper.CAUTION


def _method(session: Session) -> list[str]:
    settings = session.settings
    unusual = {
        f"weight {settings.separation_weight:g}": settings.separation_weight,
        f"buffer {settings.buffer_nmi:g}": settings.buffer_nmi,
        settings.order: settings.order != "repair",
        "+".join(settings.layers): settings.layers != ("heading",),
        "refine": settings.refine,
        "flyable": settings.flyable,
        "no rejoin": not settings.rejoin,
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

    canvas.write(1, 0, "track" if session.scenario.wind else "heading", Ink.DIM)
    turns_deg = (np.arange(width) - width // 2) * per_column
    apart_deg = abs((survey.headings_deg - now_deg - turns_deg[:, None] + 180) % 360 - 180)
    # A column that spans several headings shows the worst of them.
    spanned = apart_deg <= np.maximum(per_column / 2, apart_deg.min(axis=1, keepdims=True))
    reasons = (survey.heading_legs["reason"] * spanned).max(axis=1)
    for column, (turn_deg, reason) in enumerate(zip(turns_deg.tolist(), reasons.tolist(), strict=True)):
        paper = {Reason.SAFE: Paper.SAFE, Reason.CONFLICT: Paper.CONFLICT}.get(reason, Paper.ZONE)
        canvas.put(left + column, 0, MARKS[paper], Ink.MARK, paper if abs(turn_deg) <= max_turn_deg else Paper.SECTOR)
    marks = [(now_deg, "↑", Ink.PROPOSAL)]
    if session.cursor:
        marks.append((course(here, from_xy(centre, session.cursor.x, session.cursor.y))[0], "◆", Ink.PREVIEW))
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
        canvas.write_line(
            1,
            0,
            [
                Span("trk " if session.scenario.wind else "hdg ", Ink.DIM),
                Span(text.heading(marks[-1][0]), marks[-1][2]),
            ],
        )
