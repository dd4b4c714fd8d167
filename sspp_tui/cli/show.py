"""`sspp show`: the app's picture, printed once."""

import shutil
from typing import Annotated

from sspp.model import InputError, Settings
from sspp_tui.cli import output
from sspp_tui.cli.declaring import argument
from sspp_tui.cli.flags import ScenarioArgument
from sspp_tui.cli.loading import Loading
from sspp_tui.cli.look import LookFlags, start_session


def run(
    source: ScenarioArgument,
    settings: Settings,
    loading: Loading,
    flags: LookFlags,
    callsign: Annotated[str | None, argument("CALLSIGN", help="Show this aircraft's solution space.")] = None,
) -> int:
    """Print the map once, with no full screen."""
    from rich.color import ColorSystem

    from sspp_tui.drawing.still import still

    session, problems = start_session(source, settings, loading, flags, quiet=False)
    for problem in problems:
        output.note(f"warning: {problem}")
    session.selected = None if callsign is None else session.scenario.find(callsign).callsign
    session.is_chosen = callsign is not None
    output.announce_compiling()
    session.think(wait_s=None)
    if session.check is None or session.surveying.error:
        raise InputError(f"{source}: {session.checking.error or session.surveying.error}")
    look = session.display.look
    is_plain = flags.colours is None and not output.console().is_terminal
    canvas = still(session, *shutil.get_terminal_size((120, 38)))
    for row in range(canvas.rows):
        runs = [(run.text, None if is_plain else run.style) for run in canvas.segments(row, look)]
        line = "".join(
            style.render(words, color_system=ColorSystem.TRUECOLOR) if style else words for words, style in runs
        )
        output.line(line.rstrip())
    return output.CLEAR
