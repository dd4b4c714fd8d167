"""The main screen as one picture, to be printed."""

from sspp_tui.drawing import bars, panel, scene, side, tables
from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.chart import Chart
from sspp_tui.drawing.keys import draw_title
from sspp_tui.drawing.listing import draw_listing
from sspp_tui.drawing.palette import Ink
from sspp_tui.drawing.viewport import Viewport
from sspp_tui.state.cursor import bounds_of
from sspp_tui.state.session import Session


def still(session: Session, columns: int, rows: int) -> Canvas:
    """For a terminal of this size. It leaves room for the shell's prompt."""
    columns, rows = min(max(columns, 60), 400), min(max(rows - 2, 16), 120)
    map_columns = columns - (32 if columns < 100 else 41)
    whole, bottom = Canvas(columns, rows), rows
    bars.draw_top_bar(whole, session)
    for draw in (bars.draw_headings, side.draw_key) if session.survey else ():
        draw(strip := Canvas(map_columns, 2), session)
        whole.paste(strip, 0, bottom := bottom - strip.rows)
    chart = Chart(Viewport.fitting(bounds_of(session.scenario.sector), map_columns, bottom - 1))
    scene.draw_scene(chart, session)
    whole.paste(chart, 0, 1)
    for row in range(1, rows):
        whole.put(map_columns, row, "│", Ink.FAINT)
    whole.paste(_side(session, columns - map_columns - 1, rows - 1), map_columns + 1, 1)
    return whole


def _side(session: Session, columns: int, rows: int) -> Canvas:
    canvas, top, heights = Canvas(columns, rows), 0, side.heights(session, rows)
    listings = {"conflicts": tables.conflicts, "ways": tables.ways, "traffic": tables.traffic}
    if not session.ways:
        heights["traffic"] += heights.pop("ways")
    for name, height in heights.items():
        if height > 1:
            head, body = Canvas(columns, 1), Canvas(columns, height - 1)
            if name == "details":
                draw_title(head, panel.title(session), panel.note(session))
                body.write_lines(1, 0, panel.lines(session, columns - 2))
            else:
                draw_title(head, tables.TITLES[name])
                draw_listing(body, listings[name](session, columns - 1))
            canvas.paste(head, 0, top)
            canvas.paste(body, 0, top + 1)
        top += height
    return canvas
