"""A study's charts in characters. Each curve has a marker as well as a colour, so they read without colour too."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from rich.text import Text

from sspp.study import Chart, Curve
from sspp_tui.drawing.glyphs import BRAILLE, DOT_BITS

_LOOKS = tuple(zip("ox+#*=", (f"color({number})" for number in (33, 202, 35, 38, 172, 170)), strict=True))
"""Middle tones, which read on dark and on light."""
_ROWS = 9
_LABEL, _GAP, _NARROWEST, _WIDEST = 6, 2, 28, 60


def drawn(charts: Sequence[Chart], width: int) -> Iterator[Text]:
    """The charts side by side, in as few even rows as fit, with a key to their curves."""
    rows = math.ceil(len(charts) / max((width + _GAP) // (_NARROWEST + _GAP), 1))
    abreast = math.ceil(len(charts) / rows)
    each = min(max((width + _GAP) // abreast - _GAP, 20), _WIDEST)
    looks: dict[str, tuple[str, str]] = {}
    for chart in charts:
        for name in chart.curves:
            looks.setdefault(name, _LOOKS[len(looks) % len(_LOOKS)])
    for first in range(0, len(charts), abreast):
        for parts in zip(*(_lines(chart, looks, each) for chart in charts[first:][:abreast]), strict=True):
            for part in parts:
                part.truncate(each, pad=True)
            line = Text(" " * _GAP).join(parts)
            line.rstrip()
            yield line
    yield from _key(looks, width)


def _key(looks: dict[str, tuple[str, str]], width: int) -> Iterator[Text]:
    line = Text()
    for name, (marker, colour) in looks.items():
        if len(line) + len(name) + 4 > width:
            yield line
            line = Text()
        line.append(f"  {marker} ", f"bold {colour}").append(name)
    yield line


def _lines(chart: Chart, looks: dict[str, tuple[str, str]], width: int) -> Iterator[Text]:
    points = [point for curve in chart.curves.values() for point in curve] or [(0.0, 0.0)]
    xs, ys = [x for x, _ in points], [y for _, y in points]
    scale = math.log10 if chart.is_logarithmic else float
    low, high = _limits(min(map(scale, ys)), max(map(scale, ys)))
    columns = width - _LABEL - 1

    def in_cells(curve: Curve) -> Curve:
        across = (columns - 1) / (max(xs) - min(xs) or 1)
        return [((x - min(xs)) * across + 0.5, (high - scale(y)) / (high - low) * (_ROWS - 1) + 0.5) for x, y in curve]

    cells = _plotted([(in_cells(curve), *looks[name]) for name, curve in chart.curves.items()])
    yield Text(chart.title + " (log)" * chart.is_logarithmic, "bold")
    for row in range(_ROWS):
        value = high - (high - low) * row / (_ROWS - 1)
        label = _number(10**value if chart.is_logarithmic else value) if row % 4 == 0 else ""
        line = Text.assemble((f"{label:>{_LABEL}}{'┤' if label else '│'}", "dim"))
        for column in range(columns):
            line.append(*cells.get((column, row), (" ", "")))
        yield line
    yield Text(" " * _LABEL + "└" + "─" * columns, "dim")
    left, right = _number(min(xs)), _number(max(xs))
    between = max(columns - len(left) - len(right), 2)
    yield Text(" " * (_LABEL + 1) + left + chart.x_title[: between - 2].center(between) + right, "dim")


def _plotted(curves: list[tuple[Curve, str, str]]) -> dict[tuple[int, int], tuple[str, str]]:
    """Each cell's character and style. Curves that coincide take turns at the marker, so that none is hidden."""
    cells: dict[tuple[int, int], tuple[str, str]] = {}
    dots: dict[tuple[int, int], int] = {}
    markers: dict[tuple[int, int], list[tuple[str, str]]] = {}
    for curve, marker, colour in curves:
        for (x0, y0), (x1, y1) in pairwise(curve):
            steps = math.ceil(max(abs(x1 - x0) * 2, abs(y1 - y0) * 4, 1))
            for step in range(steps):
                x, y = x0 + (x1 - x0) * step / steps, y0 + (y1 - y0) * step / steps
                cell = int(x), int(y)
                dots[cell] = dots.get(cell, 0) | DOT_BITS[int(y % 1 * 4)][int(x % 1 * 2)]
                cells[cell] = chr(BRAILLE + dots[cell]), colour
        for x, y in curve:
            markers.setdefault((int(x), int(y)), []).append((marker, f"bold {colour}"))
    return cells | {cell: sharing[turn % len(sharing)] for turn, (cell, sharing) in enumerate(sorted(markers.items()))}


def _limits(low: float, high: float) -> tuple[float, float]:
    """Round numbers about the values, with a round one midway. A flat curve lies along the top, or on zero."""
    if math.isclose(low, high, abs_tol=1e-9):
        return (high - 2, high) if high >= 2 else (low, low + 2)
    step = 10.0 ** math.floor(math.log10((high - low) / 2))
    return math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step


def _number(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 1_000 else f"{round(value, 4):.{4 if value >= 10 else 3}g}"
