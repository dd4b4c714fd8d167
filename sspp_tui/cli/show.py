"""`sspp show`: the app's picture, printed once."""

import shutil
from typing import TYPE_CHECKING, Annotated

from sspp.model import InputError, Settings
from sspp_tui.cli import output
from sspp_tui.cli.declaring import argument
from sspp_tui.cli.flags import ScenarioArgument
from sspp_tui.cli.loading import Loading
from sspp_tui.cli.look import LookFlags, start_session

if TYPE_CHECKING:
    from sspp_tui.drawing.canvas import Canvas
    from sspp_tui.state.session import Session


def run(
    source: ScenarioArgument,
    settings: Settings,
    loading: Loading,
    flags: LookFlags,
    callsign: Annotated[str | None, argument("CALLSIGN", help="Show this aircraft's solution space.")] = None,
) -> int:
    """Print the map once, with no full screen."""
    from rich.color import ColorSystem

    session, problems = start_session(source, settings, loading, flags, quiet=False)
    for problem in problems:
        output.note(f"warning: {problem}")
    session.selected = None if callsign is None else session.scenario.find(callsign).callsign
    output.announce_compiling()
    session.think(wait_s=None)
    if session.check is None or session.surveying.error:
        raise InputError(f"{source}: {session.checking.error or session.surveying.error}")
    look = session.display.look
    is_plain = flags.colours is None and not output.console().is_terminal
    canvas = _picture(session, *shutil.get_terminal_size((120, 38)))
    for row in range(canvas.rows):
        runs = [(run.text, None if is_plain else run.style) for run in canvas.segments(row, look)]
        line = "".join(
            style.render(words, color_system=ColorSystem.TRUECOLOR) if style else words for words, style in runs
        )
        output.line(line.rstrip())
    return output.CLEAR


def _picture(session: "Session", columns: int, rows: int) -> "Canvas":
    """It leaves room for the shell's prompt."""
    from sspp_tui.drawing import bars, scene, side
    from sspp_tui.drawing.canvas import Canvas
    from sspp_tui.drawing.chart import Chart
    from sspp_tui.drawing.viewport import Viewport
    from sspp_tui.state.cursor import bounds_of

    columns, rows = min(max(columns, 60), 400), min(max(rows - 2, 16), 120)
    side_columns, strip_rows = 29 if columns < 100 else 34, 2 * (session.survey is not None)
    whole, panel = Canvas(columns, rows), Canvas(side_columns, rows - 1)
    chart = Chart(Viewport.fitting(bounds_of(session.scenario.sector), columns - side_columns, rows - 1 - strip_rows))
    strip = Canvas(chart.columns, strip_rows)
    bars.draw_top_bar(whole, session)
    scene.draw_scene(chart, session)
    bars.draw_headings(strip, session)
    side.draw_side(panel, session)
    whole.paste(chart, 0, 1)
    whole.paste(strip, 0, 1 + chart.rows)
    whole.paste(panel, chart.columns, 1)
    return whole
