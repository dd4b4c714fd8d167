"""`sspp bluesky`: write the plugin that makes sspp a resolver in BlueSky."""

import os
from pathlib import Path
from typing import Annotated

from sspp_tui.cli import output
from sspp_tui.cli.declaring import argument, option

_SECTOR_HELP = "Keep reroutes in this sector: a file or a bundled name."


def run(
    folder: Annotated[Path | None, argument("FOLDER", help="BlueSky's working folder; by default ~/bluesky.")] = None,
    sector: Annotated[str | None, option("--sector", metavar="FILE", help=_SECTOR_HELP)] = None,
    force: Annotated[bool, option("--force", help="Replace a plugin that has other settings.")] = False,
) -> int:
    """Write the plugin that makes sspp a conflict resolver in BlueSky."""
    from importlib.util import find_spec

    from sspp.bluesky import write_plugin

    if sector is not None and os.path.exists(os.path.expanduser(sector.partition("#")[0])):  # noqa: PTH110, PTH111
        sector = os.path.abspath(os.path.expanduser(sector))  # noqa: PTH100, PTH111  BlueSky runs elsewhere
    output.line(f"wrote {write_plugin(folder or Path('~/bluesky'), sector, force=force)}")
    output.line("In BlueSky, give PLUGIN SSPP and then RESO SSPP.")
    if find_spec("bluesky") is None:
        output.note("BlueSky is not installed in this Python; the Python that runs it needs sspp too")
    return output.CLEAR
