"""The plot of a pair's distance against time, as it is and as proposed."""

from itertools import groupby
from typing import NamedTuple

from sspp.model import Conflict
from sspp_tui.drawing.canvas import Canvas, Line, Span, wrapped
from sspp_tui.drawing.chart import DASHED, DOTTED, SOLID, SPARSE, Chart, Dash
from sspp_tui.drawing.palette import Ink
from sspp_tui.drawing.viewport import Viewport
from sspp_tui.state.account import nmi
from sspp_tui.state.encounter import Encounter, encounter
from sspp_tui.state.findings import Findings, party_to
from sspp_tui.state.session import Session
from sspp_tui.text import safe

_AXIS, _KEY = 4, 14
"""Columns to the left and the right of the curves."""
_MINIMA_HIGH = 4
_SHORTEST_S, _LONGEST_S = 60.0, 900.0


class _Curve(NamedTuple):
    name: str
    met: Encounter
    closest: int
    """The sample that is marked."""
    least_nmi: float | None
    """None if it is their levels that keep them apart."""
    ink: Ink
    dash: Dash
    mark: str


def pair_of(session: Session) -> tuple[str, str] | None:
    """The selected aircraft, with the one that it is in conflict with or else comes nearest."""
    own, trouble, outlook = session.selected, session.trouble, session.looking.answer
    other = party_to(trouble, own or "") if isinstance(trouble, Conflict) else outlook.neighbour if outlook else None
    return (own, other) if own and other else None


def note(session: Session) -> Line:
    pair = pair_of(session)
    return [Span(" – ".join(safe(callsign, 11) for callsign in pair), Ink.DIM)] if pair else []


def draw_separation(canvas: Canvas, session: Session) -> None:
    curves = _curves(session)
    if not curves or canvas.rows < 3:
        is_alone = session.looking.answer and not session.looking.answer.neighbour
        words = f"Nobody comes within the vertical minimum of {session.selected}." if is_alone else ""
        canvas.write_lines(1, 0, wrapped(words, canvas.columns - 2, Ink.DIM))
        return
    has_key_beside = canvas.columns >= 40
    rows = canvas.rows - 1 - (0 if has_key_beside else len(curves))
    minimum_nmi = session.scenario.rules.separation_nmi
    least_nmi = max(float(curve.met.distances_nmi[curve.closest]) for curve in curves)
    top_nmi = minimum_nmi * _MINIMA_HIGH * (1 + least_nmi // (minimum_nmi * (_MINIMA_HIGH - 1)))
    first_s, last_s = _window_s(curves, top_nmi)
    chart = Chart(Viewport(columns := canvas.columns - _AXIS - 1 - _KEY * has_key_beside, rows, columns / 2, rows, 1))

    def place(t: float, distance_nmi: float) -> tuple[float, float]:
        return (t - first_s) / (last_s - first_s) * (columns - 0.01), 0.01 + distance_nmi / top_nmi * (2 * rows - 0.02)

    chart.line([place(first_s, minimum_nmi), place(last_s, minimum_nmi)], Ink.WARNING, SPARSE)
    for curve in curves:
        met, step = curve.met, max(round((last_s - first_s) / (curve.met.times_s[1] - curve.met.times_s[0]) / 150), 1)
        samples = zip(*(one[::step].tolist() for one in (met.is_near, met.times_s, met.distances_nmi)), strict=True)
        for is_near, run in groupby(samples, key=lambda sample: sample[0]):
            points = [place(t, distance_nmi) for _, t, distance_nmi in run if first_s <= t <= last_s]
            chart.line(points, curve.ink, curve.dash if is_near else DOTTED)
    for curve in curves:
        if curve.least_nmi is not None:
            chart.symbol(*place(curve.met.times_s[curve.closest], curve.least_nmi), curve.mark, curve.ink)
    canvas.paste(chart, _AXIS, 0)
    canvas.write(0, 0, f"{top_nmi:>{_AXIS - 1}.0f}", Ink.DIM)
    canvas.write(0, chart.view.locate(*place(first_s, minimum_nmi))[1], f"{minimum_nmi:>{_AXIS - 1}g}", Ink.WARNING)
    last = session.clock.told(last_s)[-8:]
    canvas.write(_AXIS, rows, session.clock.told(first_s)[-8:], Ink.DIM)
    canvas.write(_AXIS + columns - len(last), rows, last, Ink.DIM)
    corner = (_AXIS + columns + 1, max(rows // 2 - 1, 0)) if has_key_beside else (_AXIS, rows + 1)
    canvas.write_lines(*corner, map(_key, curves))


def _key(curve: _Curve) -> Line:
    """A pair that is apart in level gets its height, where it is nearest."""
    if curve.least_nmi is None:
        return [Span(f"{curve.name} {curve.met.heights_ft[curve.closest]:,.0f} ft", curve.ink)]
    return [Span(f"{curve.mark} {curve.name} {nmi(curve.least_nmi):>4} nmi", curve.ink)]


def _curves(session: Session) -> list[_Curve]:
    pair, proposal = pair_of(session), session.proposal
    if pair is None or session.findings is None:
        return []
    curves = [_curve("now", session.findings, pair)]
    if proposal and set(pair) & set(proposal.changed) and (new := _curve("new", proposal.after, pair)):
        curves.append(new._replace(ink=Ink.PROPOSAL, dash=SOLID, mark="◆"))
    return [curve for curve in curves if curve]


def _curve(name: str, findings: Findings, pair: tuple[str, str]) -> _Curve | None:
    """Whether it is a conflict, and then how close, is the check's word."""
    rules = findings.check.rules
    met = encounter(*(findings.aircraft[callsign].trajectory for callsign in pair), rules.vertical_ft)
    if met is None:
        return None
    for one in findings.of(pair[0]):
        if isinstance(one, Conflict) and pair[1] in one.callsigns:
            return _Curve(name, met, met.closest, one.separation_nmi, Ink.BAD, DASHED, "!")
    nearest, least_nmi = int(met.distances_nmi.argmin()), float(met.distances_nmi[met.closest])
    if met.is_near[nearest] or (met.is_near.any() and least_nmi < rules.separation_nmi * (_MINIMA_HIGH - 1)):
        return _Curve(name, met, met.closest, max(least_nmi, rules.separation_nmi), Ink.TEXT, DASHED, "○")
    return _Curve(name, met, nearest, None, Ink.TEXT, DASHED, "○")


def _window_s(curves: list[_Curve], top_nmi: float) -> tuple[float, float]:
    """While they are near enough to be on the plot, and a little more."""
    first_s, last_s = float("inf"), float("-inf")
    for curve in curves:
        met, closest_s = curve.met, curve.met.times_s[curve.closest]
        seen_s = met.times_s[(met.distances_nmi <= top_nmi) & (abs(met.times_s - closest_s) <= _LONGEST_S)]
        first_s, last_s = min(first_s, seen_s[0], closest_s), max(last_s, seen_s[-1], closest_s)
    margin_s = max((last_s - first_s) * 0.1, (_SHORTEST_S - (last_s - first_s)) / 2)
    return max(float(first_s - margin_s), 0.0), float(last_s + margin_s)
