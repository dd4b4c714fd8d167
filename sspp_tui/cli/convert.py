"""`sspp convert`: write a scenario in another format."""

from pathlib import Path
from typing import Annotated

from sspp.model import InputError
from sspp_tui import text
from sspp_tui.cli import output
from sspp_tui.cli.declaring import argument, option
from sspp_tui.cli.flags import ScenarioArgument
from sspp_tui.cli.loading import Loading
from sspp_tui.cli.piped import is_dash

_FORMATS = "The extension picks the format: .toml, .json, .geojson, .csv or .scn."


def run(
    source: ScenarioArgument,
    loading: Loading,
    destination: Annotated[Path | None, argument("FILE", help=_FORMATS)] = None,
    flagged: Annotated[Path | None, option("--output", "-o", metavar="FILE", help="The same as FILE.")] = None,
) -> int:
    """Write a scenario in another format, without planning. With no FILE, or -, print it as TOML."""
    from sspp import formats

    if destination and flagged:
        raise InputError("give the file to write once, with -o or without")
    if destination := None if is_dash(destination or flagged) else destination or flagged:
        formats.require_writable(destination)
    scenario, at_s = loading.load(source)
    if at_s:
        raise InputError(f"--at picks the moment of a recording, and {source} is not one")
    if destination is None:
        output.toml(scenario)
        return output.CLEAR
    output.save(scenario, destination)
    output.note(f"saved {destination}, with {text.count(len(scenario.aircraft), 'aircraft', 'aircraft')}")
    return output.CLEAR
