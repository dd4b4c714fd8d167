"""A study's results, written for people: its curves, then a table of means."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from sspp.model import Sector
from sspp.study import OF_OPTIMALITY, Row, Sweep, along, charts, grouped, mean
from sspp_tui import text
from sspp_tui.cli import curves, output
from sspp_tui.cli.tables import table

_AXES = {
    "aircraft": ">\naircraft",
    "obstacle": "\nobstacle",
    "search": "\nsearch",
    "detector": "\ndetector",
    "max_waypoints": ">way-\npoints",
    "cell_nmi": ">cell\nnmi",
    "separation_weight": ">\nweight",
}
_MEASURES = {
    "success_pct": (">success\n%", "{:.2f}".format),
    "delay_s": (">delay\ns", "{:.1f}".format),
    "max_turn_deg": (">turn\ndeg", "{:.1f}".format),
    "separation_nmi": (">sep.\nnmi", "{:.2f}".format),
    "intersections_before": (">cross\nfiled", "{:.1f}".format),
    "intersections_after": (">cross\nafter", "{:.1f}".format),
    "route_ms": (">route\nms", text.figure),
    "space_ms": (">space\nms", text.figure),
    "pair_separation_nmi": (">pairs\nnmi", "{:.2f}".format),
    "searches": (">\nsearches", "{:,.0f}".format),
    "proved_pct": (">proved\n%", "{:.2f}".format),
    "beaten_pct": (">beaten\n%", "{:.1f}".format),
    "lost_pct": (">lost\n%", "{:.2f}".format),
    "excess_s": (">excess\ns", "{:.1f}".format),
    "worst_excess_s": (">worst\ns", "{:.0f}".format),
}
_WIDEST = 120


def studied(sweep: Sweep, sector: Sector, rows: Sequence[Row], axes: Sequence[str] | None) -> Iterator[RenderableType]:
    width = output.console().width
    yield Text.assemble(
        (text.safe(sector.name, 60), "bold"),
        f": {text.count(len(rows), 'run')}, {text.count(sweep.scenarios, 'scenario')} for each count of aircraft, "
        f"seed {sweep.seed}",
    )
    by_condition = charts(sweep, rows)
    for condition, its_charts in by_condition.items():
        yield ""
        if condition:
            yield Text(condition, "bold underline")
        yield from curves.drawn(its_charts, min(width, _WIDEST))
    if axes is None:
        axes = [axis for axis in sweep.varied if axis != "aircraft" or along(sweep) != axis]
    usual = [
        one for one in _MEASURES if one not in OF_OPTIMALITY and (one != "pair_separation_nmi" or one in sweep.curves)
    ]
    for measures in (usual, *[list(OF_OPTIMALITY)] * sweep.seeks_optimum):
        for part in _tables(grouped(rows, axes), axes, measures, width):
            yield from ("", part)


def _tables(
    groups: dict[tuple[object, ...], list[Row]], axes: Sequence[str], measures: list[str], width: int
) -> Iterator[Table]:
    """One table, or several with some of the measures each if it would be too wide."""
    means = table(*(_AXES[axis] for axis in axes), *(_MEASURES[measure][0] for measure in measures))
    for key, rows in groups.items():
        values = ((_MEASURES[measure][1], mean(rows, measure)) for measure in measures)
        means.add_row(*map(_word, key), *("-" if value is None else write(value) for write, value in values))
    console = output.console()
    if len(measures) > 1 and console.measure(means, options=console.options.update_width(1_000)).maximum > width:
        half = len(measures) // 2
        yield from _tables(groups, axes, measures[:half], width)
        yield from _tables(groups, axes, measures[half:], width)
    else:
        yield means


def _word(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, float) else str(value)
