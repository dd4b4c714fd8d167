"""The timeline: how busy the sector is from start to end, with each conflict marked."""

import math
from functools import lru_cache
from itertools import accumulate

from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.state.session import Session
from sspp_tui.state.traffic import Traffic

_BARS, _ASCII_BARS = "─▁▂▃▄▅", "-_..::"


def draw_timeline(canvas: Canvas, session: Session) -> None:
    clock, end_s = session.clock, _end_s(session)
    left, width = _span(session, canvas.columns)

    def column_of(t: float) -> int:
        return left + min(round(t / (end_s or 1) * (width - 1)), width - 1)

    counts, bars = _counts(session.traffic, end_s, width), _ASCII_BARS if session.display.look.ascii else _BARS
    most, flown = max(*counts, 1), column_of(clock.t) - left
    line = "".join(bars[math.ceil(count / most * (len(bars) - 1))] for count in counts)
    canvas.write(1, 0, clock.briefly(0), Ink.DIM)
    canvas.write(canvas.write(left, 0, line[:flown], Ink.DIM), 0, line[flown:], Ink.FAINT)
    canvas.write(left + width + 1, 0, clock.briefly(end_s) + "+" * (end_s < clock.end_s), Ink.DIM)
    if findings := session.foreseen:
        for finding in findings.past(session.now_s):
            canvas.put(column_of(finding.t), 0, "·", Ink.BAD)
        for finding in findings.ahead(session.now_s):
            canvas.put(column_of(finding.t), 0, "!", Ink.BAD)
    canvas.put(column_of(clock.t), 0, "●", Ink.STRONG, Paper.ROW)


def time_at(session: Session, column: int, columns: int) -> float:
    left, width = _span(session, columns)
    return min((column - left) / max(width - 1, 1), 1) * _end_s(session)


def _end_s(session: Session) -> float:
    """Stragglers count only once the clock has followed them."""
    horizon_s = session.traffic.horizon_s
    return horizon_s if session.clock.t <= horizon_s else session.clock.end_s


def _span(session: Session, columns: int) -> tuple[int, int]:
    """Its first column, and how many it has."""
    left, right = (len(session.clock.briefly(t)) + 2 for t in (0, _end_s(session)))
    return left, max(columns - left - right - 1, 1)


@lru_cache(maxsize=2)
def _counts(traffic: Traffic, end_s: float, width: int) -> list[int]:
    """How many aircraft fly in each column's time."""
    changes, scale = [0] * (width + 1), (width - 1) / (end_s or 1)
    for one in traffic.trajectories.values():
        changes[min(round(one.start_s * scale), width)] += 1
        changes[min(round(one.end_s * scale) + 1, width)] -= 1
    return list(accumulate(changes[:-1]))
