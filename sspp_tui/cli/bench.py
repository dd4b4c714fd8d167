"""`sspp bench`: measure the product on this machine."""

import json
import os
import platform
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from sspp.model.errors import require_choice
from sspp_tui import text
from sspp_tui.bench.figure import Figure
from sspp_tui.cli import output
from sspp_tui.cli.options import JsonFlag

PARTS = {
    "race": "Against the paper's search, compiled but not tuned",
    "latency": "Hard routes, with 20 aircraft",
    "scale": "Heavy traffic",
    "startup": "A fresh process",
    "screen": "The app",
    "replay": "The debugger",
}


def run(
    parts: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PART", help=f"Any of {', '.join(PARTS)}; by default all.", autocompletion=lambda: list(PARTS)
        ),
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Take fewer samples, for rough figures.")] = False,
    sector: Annotated[
        str, typer.Option("--sector", metavar="FILE", help="The sector for scale: a file or a bundled name.")
    ] = "delta",
    as_json: JsonFlag = False,
) -> int:
    """Measure speed and memory here; exit 1 if a target is missed."""
    for part in parts or ():
        require_choice("a part", part, tuple(PARTS))
    output.announce_compiling()
    if not as_json:
        output.line(_machine())
    all_met = True
    for part in dict.fromkeys(parts or PARTS):
        measure = import_module(f"sspp_tui.bench.{part}").measure
        figures = measure(quick, sector) if part == "scale" else measure(quick)
        all_met &= _report(part, figures, as_json)
    return output.CLEAR if all_met else output.NOT_CLEAR


def _machine() -> str:
    from importlib.metadata import version

    versions = ", ".join(f"{name} {version(name)}" for name in ("sspp", "numba"))
    return f"{versions}, Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores"


def _report(part: str, figures: Iterable[Figure], as_json: bool) -> bool:
    """Print each figure as it comes, since a part may take minutes."""
    from rich.text import Text

    if not as_json:
        output.show("", Text(PARTS[part], "bold"))
    all_met = True
    for figure in figures:
        all_met &= figure.is_met
        if as_json:
            output.json_line(json.dumps({"part": part, **figure._asdict(), "met": bool(figure.is_met)}))
            continue
        row = Text(f"  {figure.name:<46} {text.figure(figure.value):>7} {figure.unit:<3}")
        if figure.target is not None:
            row.append(f" {'>=' if figure.at_least else '<='} {figure.target:<6g}", "dim")
            row.append(*(("met", "green") if figure.is_met else ("MISSED", "bold red")))
        output.show(row)
    return all_met
