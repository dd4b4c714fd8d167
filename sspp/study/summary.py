"""A study's rows as means and as curves."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import mul
from statistics import fmean, median
from typing import Any, NamedTuple, get_args

from sspp.model.settings import Detector, Search
from sspp.study.results import Row
from sspp.study.sweep import OF_OPTIMALITY, Sweep

TITLES = {
    "aircraft": "aircraft",
    "obstacle": "obstacle",
    "search": "search",
    "detector": "detector",
    "max_waypoints": "waypoint limit",
    "cell_nmi": "cell, nmi",
    "separation_weight": "weight",
    "success_pct": "success, %",
    "conflicts": "conflicts left",
    "delay_s": "delay, s",
    "max_turn_deg": "largest turn, deg",
    "separation_nmi": "separation, nmi",
    "intersections_before": "intersections as filed",
    "intersections_after": "intersections as planned",
    "route_ms": "time per route, ms",
    "space_ms": "time per solution space, ms",
    "pair_separation_nmi": "separation of all pairs, nmi",
    "searches": "searches",
    "proved_pct": "optimum proved, %",
    "beaten_pct": "routes beaten, %",
    "lost_pct": "failed needlessly, %",
    "excess_s": "mean excess delay, s",
    "worst_excess_s": "worst excess delay, s",
}
_RANKS = {name: rank for rank, name in enumerate(get_args(Search) + get_args(Detector))}
_METHOD = ("search", "detector")
"""Methods share a chart. Each value of any other axis gets a chart of its own."""
_NAMES = {
    "aircraft": "{} aircraft",
    "max_waypoints": "waypoint limit {}",
    "cell_nmi": "{:g} nmi cells",
    "separation_weight": "weight {:g}",
}

Curve = list[tuple[float, float]]


class Chart(NamedTuple):
    title: str
    x_title: str
    curves: dict[str, Curve]
    is_logarithmic: bool = False


def grouped(rows: Iterable[Row], axes: Sequence[str]) -> dict[tuple[Any, ...], list[Row]]:
    """The rows by their values on these axes, in order."""
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(getattr(row.case, axis) for axis in axes)].append(row)
    return {key: groups[key] for key in sorted(groups, key=lambda key: [_RANKS.get(value, value) for value in key])}


def mean(rows: Iterable[Row], measure: str) -> float | None:
    """Over scenarios, as in the paper: a scenario of 2 aircraft counts as much as one of 20.

    The measures of optimality are pooled instead: each search counts once, and the worst excess is the worst of all.
    """
    rows = [row for row in rows if getattr(row.measures, measure) is not None]
    if not (values := _values(rows, measure)):
        return None
    if measure not in OF_OPTIMALITY:
        return fmean(values)
    if measure in ("searches", "worst_excess_s"):
        return sum(values) if measure == "searches" else max(values)
    weights = _values(rows, "searches")
    return fmean(values, list(map(mul, weights, _values(rows, "beaten_pct"))) if measure == "excess_s" else weights)


def along(sweep: Sweep) -> str | None:
    """The axis for the curves: the sweep's own if it varies, else the first number that does."""
    return next((axis for axis in (sweep.along, *_NAMES) if axis in sweep.varied), None)


def charts(sweep: Sweep, rows: Sequence[Row]) -> dict[str, list[Chart]]:
    """For each condition, such as `obstacle, 5 nmi cells`, a chart of each measure with a curve for each method."""
    x_axis = along(sweep)
    if x_axis is None:
        return {}
    conditions = [axis for axis in sweep.varied if axis not in (x_axis, *_METHOD)]
    logarithmic = [
        measure
        for measure in ("route_ms", "space_ms")
        if all(_values(rows, measure)) and _spans_decades(_curves(rows, x_axis, measure))
    ]
    return {
        ", ".join(map(_name, conditions, values)): [
            Chart(TITLES[measure], TITLES[x_axis], _curves(group, x_axis, measure), measure in logarithmic)
            for measure in sweep.curves
        ]
        for values, group in grouped(rows, conditions).items()
    }


def _spans_decades(curves: dict[str, Curve]) -> bool:
    values = [y for curve in curves.values() for _, y in curve]
    return bool(values) and 0 < 20 * min(values) < max(values)


def _curves(rows: Sequence[Row], x_axis: str, measure: str) -> dict[str, Curve]:
    if measure == "intersections_before":  # no method changes it, and Figure 10 shows its range
        samples = {x: _values(some, measure) for (x,), some in grouped(rows, [x_axis]).items()}
        return {
            "most": [(x, max(values)) for x, values in samples.items()],
            "median": [(x, median(values)) for x, values in samples.items()],
            "least": [(x, min(values)) for x, values in samples.items()],
        }
    return {
        " ".join(method): [
            (x, y) for (x,), some in grouped(group, [x_axis]).items() if (y := mean(some, measure)) is not None
        ]
        for method, group in grouped(rows, _METHOD).items()
    }


def _values(rows: Iterable[Row], measure: str) -> list[float]:
    return [value for row in rows if (value := getattr(row.measures, measure)) is not None]


def _name(axis: str, value: object) -> str:
    if axis == "obstacle":
        return "obstacle" if value else "no obstacle"
    return _NAMES[axis].format(value)
