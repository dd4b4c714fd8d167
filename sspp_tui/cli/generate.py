"""`sspp generate`: random scenarios by the paper's rules."""

import json
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Annotated

from sspp.model import InputError, Scenario, Sector, require_range
from sspp.study import MAX_AIRCRAFT, MAX_SCENARIOS
from sspp_tui import text
from sspp_tui.cli import output, series
from sspp_tui.cli.declaring import option
from sspp_tui.cli.flags import JsonFlag
from sspp_tui.cli.piped import is_dash
from sspp_tui.cli.progress import meter


def run(
    sector: Sector,
    aircraft: Annotated[
        str, option("--aircraft", "-n", metavar="LIST", help="How many; or several counts, as 2,5 or 2-20.")
    ] = "12",
    scenarios: Annotated[int, option("--scenarios", metavar="N", help="How many for each count.")] = 1,
    seed: Annotated[int, option("--seed", metavar="N", help="Names the series of scenarios.")] = 0,
    obstacle: Annotated[bool, option("--obstacle", help="Add a no-fly zone at the sector's centre.")] = False,
    level: Annotated[float, option("--level", metavar="FL", help="Everybody's flight level.")] = 350.0,
    destination: Annotated[
        Path | None,
        option("--output", "-o", metavar="PATH", help="A file, whose extension picks the format, or a folder."),
    ] = None,
    as_json: JsonFlag = False,
) -> int:
    """Draw random scenarios by the paper's five rules.

    With no -o, print one as TOML. These are the scenarios that `sspp study` plans with the same seed.
    """
    from sspp.formats import to_json
    from sspp.study import generate

    destination = None if is_dash(destination) else destination
    counts = series.numbers("--aircraft", aircraft, int)
    for count in counts:
        require_range("--aircraft", count, 1, MAX_AIRCRAFT, whole=True)
    require_range("--scenarios", scenarios, 1, MAX_SCENARIOS, whole=True)
    total = len(counts) * scenarios
    in_folder = destination is not None and (destination.is_dir() or not destination.suffix)
    if total > 1 and not in_folder and (destination is not None or not as_json):
        raise InputError(f"{total:,} scenarios need -o with a folder, or --json to print one a line")
    # The busiest goes first, so that rules which cannot be met stop it before anything is written.
    output.notices(sector.name, generate(sector, counts[-1], seed=seed, obstacle=obstacle, level=level))
    drawn: Iterable[Scenario] = (
        generate(sector, count, seed=seed, number=number, obstacle=obstacle, level=level)
        for count, number in product(counts, range(scenarios))
    )
    if destination is not None:
        drawn = _saved(drawn, total, destination, in_folder)
    for scenario in drawn:
        if as_json:
            output.json_line(json.dumps(json.loads(to_json(scenario))))
        elif destination is None:
            output.toml(scenario)
    return output.CLEAR


def _saved(scenarios: Iterable[Scenario], total: int, destination: Path, in_folder: bool) -> Iterator[Scenario]:
    if in_folder:
        destination.mkdir(parents=True, exist_ok=True)
    with meter("generating") as progress:
        for done, scenario in enumerate(scenarios, 1):
            output.save(scenario, destination / f"{scenario.name}.toml" if in_folder else destination)
            progress(done / total)
            yield scenario
    output.note(f"saved {text.count(total, 'scenario')} in {destination}")
