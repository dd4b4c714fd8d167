"""Save what a screen shows."""

from pathlib import Path
from typing import Any

from textual.screen import Screen

from sspp.formats import write_atomically
from sspp_tui.drawing.canvas import Canvas
from sspp_tui.state.look import Look
from sspp_tui.widgets.picture import Picture


def canvas_of(screen: Screen[Any]) -> Canvas:
    """All its pictures, each in its place."""
    canvas = Canvas(*screen.size)
    for picture in screen.query(Picture):
        region = picture.content_region
        if region.area and screen.size.region.contains_region(region):
            canvas.paste(picture.painted(*region.size), *region.offset)
    return canvas


def save_screenshot(screen: Screen[Any], look: Look, path: Path) -> str:
    """As SVG or plain text, by the extension. Returns what to tell the user."""
    from sspp_tui.drawing.svg import to_svg

    canvas = canvas_of(screen)
    write_atomically(path, to_svg(canvas, look) if path.suffix.lower() == ".svg" else f"{canvas}\n")
    return f"Saved the screen as {path}."
