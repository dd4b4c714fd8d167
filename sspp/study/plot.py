"""A study's charts as a picture. This needs matplotlib, which the `plot` extra installs."""

import io
from importlib.util import find_spec
from itertools import cycle
from pathlib import Path

from sspp.model import InputError
from sspp.study.summary import Chart, along
from sspp.study.sweep import Sweep

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#56b4e9", "#e69f00", "#cc79a7")
"""Okabe and Ito's, which stay apart for the colour-blind."""
_MARKERS = "os^x+1"


def require_drawable(path: Path, sweep: Sweep) -> None:
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{path}: a plot's name must end in .png or .svg")
    if not path.parent.is_dir():
        raise InputError(f"{path}: its folder does not exist")
    if along(sweep) is None:
        raise InputError("a plot needs several counts of aircraft, waypoint limits, cell sizes or weights")
    if find_spec("matplotlib") is None:
        raise InputError("plots need matplotlib; install it, or sspp with its extra named plot")


def picture(charts: dict[str, list[Chart]], suffix: str) -> bytes:
    """A row for each condition and a column for each measure, in the format that the suffix names."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    columns = max(map(len, charts.values()))
    figure = Figure(figsize=(max(3.6 * columns, 6), 2.7 * len(charts) + 0.6), layout="constrained")
    grid = figure.subplots(len(charts), columns, squeeze=False, sharey="col")
    for row, (condition, row_charts) in zip(grid, charts.items(), strict=True):
        for axes, chart in zip(row, row_charts, strict=True):
            for (name, curve), colour, marker in zip(chart.curves.items(), cycle(_COLOURS), cycle(_MARKERS)):
                xs, ys = [x for x, _ in curve], [y for _, y in curve]
                axes.plot(xs, ys, label=name, color=colour, marker=marker, markersize=4, linewidth=1.2)
            axes.set(xlabel=chart.x_title, ylabel=chart.title, yscale="log" if chart.is_logarithmic else "linear")
            axes.set_title(condition, fontsize="medium", loc="left")
            axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
            axes.grid(alpha=0.3)
            axes.spines[["top", "right"]].set_visible(False)
    handles, names = grid[0][0].get_legend_handles_labels()
    figure.legend(handles, names, loc="outside upper center", ncols=3 if columns < 3 else 6, frameon=False)
    data = io.BytesIO()
    figure.savefig(data, format=suffix.lower().lstrip("."), dpi=110)
    return data.getvalue()
