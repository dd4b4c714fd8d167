"""The three limits that bound a solution space. Each has a line of its own, drawn only where it is the bound."""

import cmath
import math

from sspp.space import Stance
from sspp_tui.debugger.search import Search
from sspp_tui.drawing.canvas import Line, Span
from sspp_tui.drawing.chart import DASHED, DOTTED, SOLID, Chart
from sspp_tui.drawing.labels import Label
from sspp_tui.drawing.palette import Ink

_TURN, _LEG, _DELAY = (Ink.GOOD, SOLID), (Ink.TEXT, DOTTED), (Ink.WARNING, DASHED)
_RAYS = 240


def reach_nmi(search: Search, stance: Stance, bound: float) -> float:
    """The major axis of the delay ellipse, which the exact search's bound narrows."""
    probe = search.probe
    if not is_bounded(search, bound):
        return probe.reach_nmi(stance)
    spared_s = probe.scenario.rules.max_delay_s - (bound - probe.due_s)
    return probe.reach_nmi(stance._replace(g_s=stance.g_s + max(spared_s, 0.0)))


def is_bounded(search: Search, bound: float) -> bool:
    return math.isfinite(bound) and not search.probe.settings.separation_weight


def draw_limits(chart: Chart, search: Search, stance: Stance, bound: float) -> list[Label]:
    """Returns labels for the limits of the turn, whose lines are the most like others."""
    probe, rules = search.probe, search.probe.scenario.rules
    here, major_nmi = complex(stance.x, stance.y), reach_nmi(search, stance, bound)
    to_goal, half_angle = complex(probe.exit.x, probe.exit.y) - here, math.radians(rules.max_turn_deg)
    if major_nmi <= abs(to_goal):
        return []
    rays = [complex(stance.ux, stance.uy) * cmath.rect(1, half_angle * (2 * k / _RAYS - 1)) for k in range(_RAYS + 1)]
    near = [here + ray * rules.min_leg_nmi for ray in rays]
    ranges_nmi = (
        (major_nmi**2 - abs(to_goal) ** 2) / (2 * (major_nmi - (to_goal * ray.conjugate()).real)) for ray in rays
    )
    far = [here + ray * max(nmi, rules.min_leg_nmi) for ray, nmi in zip(rays, ranges_nmi, strict=True)]
    sides = [([near[k], far[k]], _TURN) for k in (0, -1) if rules.max_turn_deg < 180]
    for points, (ink, dash) in ((far, _DELAY), (near, _LEG), *sides):
        chart.line([(point.real, point.imag) for point in points], ink, dash)
    middles = (sum(ends) / 2 for ends, _ in sides if abs(ends[1] - ends[0]) > 6 * chart.view.nmi_per_column)
    return [Label(at.real, at.imag, f"{rules.max_turn_deg:g}°", _TURN[0], stance.ux > 0) for at in middles]


def legend(search: Search, bound: float) -> list[Line]:
    rules = search.probe.scenario.rules
    delay = "bound" if is_bounded(search, bound) else f"delay {rules.max_delay_s:g} s"
    entries = (
        ("⠒⠒", _TURN, f"turn {rules.max_turn_deg:g}°"),
        ("⠂⠂", _LEG, f"leg {rules.min_leg_nmi:g} nmi"),
        ("⠒⠂⠐", _DELAY, delay),
    )
    return [[Span(sample, ink), Span(f" {words}", Ink.DIM)] for sample, (ink, _), words in entries]
