"""`sspp bench`: measure the product on this machine."""

import json
import os
import platform
import re
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Annotated

import sspp
from sspp.model import Sector, Settings, require_choice
from sspp_tui import text
from sspp_tui.bench.figure import Figure
from sspp_tui.cli import output, signals
from sspp_tui.cli.declaring import argument, option
from sspp_tui.cli.flags import JsonFlag

PARTS = {
    "race": "Against the paper's search, compiled but not tuned",
    "latency": "Hard routes, with 20 aircraft",
    "scale": "Heavy traffic",
    "startup": "A fresh process",
    "screen": "The app",
    "replay": "The debugger",
}


def run(
    sector: Sector,
    parts: Annotated[
        list[str] | None,
        argument("PART", help=f"Any of {', '.join(PARTS)}; by default all.", complete=lambda typed: PARTS),
    ] = None,
    quick: Annotated[bool, option("--quick", help="Take fewer samples, for rough figures.")] = False,
    page: Annotated[
        Path | None, option("--update", metavar="FILE", help="Put the figures in a Markdown page's tables.")
    ] = None,
    as_json: JsonFlag = False,
) -> int:
    """Measure speed and memory here; exit 1 if a target is missed.

    Only the part named scale takes the sector; the rest run on Delta.
    """
    from sspp_tui.bench.page import require_place, update

    parts = [*dict.fromkeys(parts or PARTS)]
    for part in parts:
        require_choice("a part", part, tuple(PARTS))
        if page is not None:
            require_place(page, part)
    output.announce_compiling()
    sspp.compile(Settings(refine=True))  # all that the app's child would compile, or it would run beside the timings
    if not as_json:
        output.line(_machine())
    all_met = True
    for part in parts:
        measure = import_module(f"sspp_tui.bench.{part}").measure
        figures = _report(part, measure(quick, sector) if part == "scale" else measure(quick), as_json)
        all_met &= all(figure.is_met for figure in figures)
        if page is not None:
            where = f" in sector {text.safe(sector.name, 60)}" * (part == "scale")
            with signals.unwinding():
                update(page, part, figures, f"`sspp bench {part}{' --quick' * quick}`{where}: {_machine()}.")
    return output.CLEAR if all_met else output.NOT_CLEAR


def _machine() -> str:
    from importlib.metadata import PackageNotFoundError, version

    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        if named := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            processor = named[1]
    compiler = "no numba"
    with suppress(PackageNotFoundError):
        compiler = f"numba {version('numba')}"
    versions = f"sspp {sspp.__version__}, {compiler}, Python {platform.python_version()}"
    return f"{versions}, {platform.system()}, {processor}, {os.cpu_count()} cores"


def _report(part: str, measured: Iterable[Figure], as_json: bool) -> list[Figure]:
    """Print each figure as it comes, since a part may take minutes."""
    from rich.text import Text

    if not as_json:
        output.show("", Text(PARTS[part], "bold"))
    figures = []
    for figure in measured:
        figures.append(figure)
        if as_json:
            output.json_line(json.dumps({"part": part, **figure._asdict(), "met": bool(figure.is_met)}))
            continue
        row = Text(f"  {figure.name:<46} {text.figure(figure.value):>7} {figure.unit:<3}")
        if figure.target is not None:
            row.append(f" {'>=' if figure.at_least else '<='} {figure.target:<7,g} ", "dim")
            row.append(*(("met", "green") if figure.is_met else ("MISSED", "bold red")))
        output.show(row)
    return figures
