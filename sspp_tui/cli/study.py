"""`sspp study`: the paper's case study."""

import json
from contextlib import closing
from pathlib import Path
from typing import Annotated, Any, get_args

from msgspec.structs import replace

from sspp.model import Detector, Search, Sector, require_choice, require_range
from sspp.study import AXES, MEASURES, PRESETS, Origin, Results, Row, Sweep, charts, grouped, mean
from sspp_tui import text
from sspp_tui.cli import output, series, signals
from sspp_tui.cli.declaring import argument, option
from sspp_tui.cli.flags import JsonFlag, flag
from sspp_tui.cli.progress import meter

_SWEEP = "What to vary (default: the preset's)"


def run(
    sector: Sector,
    preset: Annotated[
        str,
        argument("PRESET", help=f"One of {', '.join(PRESETS)}.", complete=lambda typed: PRESETS),
    ] = "quick",
    destination: Annotated[
        Path | None, option("--output", "-o", metavar="FILE", help="The CSV file to fill or resume; else study.csv.")
    ] = None,
    plot: Annotated[Path | None, option("--plot", metavar="FILE", help="Also draw the curves as PNG or SVG.")] = None,
    curves: Annotated[
        str | None, option("--curves", metavar="LIST", help=f"What to draw: any of {', '.join(MEASURES)}.")
    ] = None,
    by: Annotated[
        str | None, option("--by", metavar="LIST", help=f"The table's rows: any of {', '.join(AXES)}.")
    ] = None,
    jobs: Annotated[
        int | None, option("--jobs", "-j", metavar="N", help="Processes to use; by default one a core.")
    ] = None,
    as_json: JsonFlag = False,
    aircraft: Annotated[str | None, flag("--aircraft", "LIST", _SWEEP, "Counts, as 2,5 or 2-20 or 2-20:3.")] = None,
    search: Annotated[str | None, flag("--search", "LIST", _SWEEP, "Any of vertex,edge,exact.")] = None,
    detector: Annotated[str | None, flag("--detector", "LIST", _SWEEP, "Any of distance,interval,zone.")] = None,
    max_waypoints: Annotated[str | None, flag("--max-waypoints", "LIST", _SWEEP, "Waypoint limits.")] = None,
    cell: Annotated[str | None, flag("--cell", "LIST", _SWEEP, "Cell sizes, in nmi.")] = None,
    weight: Annotated[str | None, flag("--separation-weight", "LIST", _SWEEP, "Weights, from 0 to 1.")] = None,
    obstacle: Annotated[
        bool | None, flag("--obstacle/--no-obstacle", None, _SWEEP, "Only with the central obstacle, or only without.")
    ] = None,
    scenarios: Annotated[int | None, flag("--scenarios", "N", _SWEEP, "How many for each count of aircraft.")] = None,
    seed: Annotated[int, flag("--seed", "N", _SWEEP, "Names the series of scenarios.")] = 0,
) -> int:
    """Repeat the paper's case study, or a sweep of your own.

    It plans random scenarios in arrival order, and writes a CSV row for each as it goes. Rows that the file already
    has are not run again, so the same command resumes a study, or redraws a finished one.
    """
    from sspp.formats import write_atomically
    from sspp.study import picture, require_drawable

    require_choice("the preset", preset, tuple(PRESETS))
    changes: dict[str, Any] = {"seed": seed, "scenarios": scenarios}
    changes["obstacle"] = None if obstacle is None else (obstacle,)
    for field, name, listed, choices in (
        ("search", "--search", search, get_args(Search)),
        ("detector", "--detector", detector, get_args(Detector)),
        ("curves", "--curves", curves, MEASURES),
    ):
        changes[field] = None if listed is None else series.words(name, listed, choices)
    for field, name, listed, kind in (
        ("aircraft", "--aircraft", aircraft, int),
        ("max_waypoints", "--max-waypoints", max_waypoints, int),
        ("cell_nmi", "--cell", cell, float),
        ("separation_weight", "--separation-weight", weight, float),
    ):
        changes[field] = None if listed is None else series.numbers(name, listed, kind)
    sweep = replace(PRESETS[preset], **{field: value for field, value in changes.items() if value is not None})
    axes = None if by is None else series.words("--by", by, AXES)
    if jobs is not None:
        require_range("--jobs", jobs, 1, 1_024, whole=True)
    if plot is not None:
        require_drawable(plot, sweep)

    rows = _complete(sweep, sector, destination or Path("study.csv"), jobs)
    if plot is not None:
        drawn = picture(charts(sweep, rows), plot.suffix)
        with signals.unwinding():
            write_atomically(plot, drawn)
        output.note(f"saved {plot}")
    if as_json:
        for key, group in grouped(rows, axes or AXES).items():
            means = {measure: mean(group, measure) for measure in MEASURES}
            output.json_line(json.dumps({**dict(zip(axes or AXES, key, strict=True)), "runs": len(group), **means}))
    else:
        from sspp_tui.cli.study_report import studied

        output.show(*studied(sweep, sector, rows, axes))
    return output.CLEAR


def _complete(sweep: Sweep, sector: Sector, path: Path, jobs: int | None) -> list[Row]:
    """The study's rows: those in the file, and the rest, which are added to it."""
    from sspp.study import available_cores, prepare_all, require_feasible, rows_of, run

    origin = Origin.of(sector, sweep.seed)
    for notice in require_feasible(sweep, sector):
        output.note(f"note: {notice.text}")
    with Results(path) as results:
        rows = rows_of(sweep, origin, results.rows)
        if len(rows) == sweep.runs:
            output.note(f"{path} has all {text.count(len(rows), 'row')} already")
            return rows
        if rows:
            output.note(f"resuming: {path} has {len(rows):,} of {sweep.runs:,} rows")
        output.announce_compiling()
        prepare_all(sweep, sector)
        try:
            with (
                signals.unwinding(),
                meter(f"{sweep.runs:,} runs", logged=True) as progress,
                closing(run(sweep, sector, rows, jobs or available_cores())) as batches,
            ):
                for batch in batches:
                    results.add(batch)
                    rows += batch
                    progress(len(rows) / sweep.runs)
        except KeyboardInterrupt:
            output.note(f"stopped at {len(rows):,} of {sweep.runs:,} rows in {path}; the same command resumes")
            raise
    output.note(f"saved {text.count(len(rows), 'row')} in {path}")
    return rows
