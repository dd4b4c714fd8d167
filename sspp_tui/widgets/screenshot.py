"""Save what a screen shows."""

from pathlib import Path
from typing import Any

from rich.segment import Segment
from textual.geometry import Region
from textual.screen import Screen
from textual.strip import Strip
from textual.widget import Widget

from sspp.formats import write_atomically
from sspp_tui.state.look import Look


def rows_of(screen: Screen[Any]) -> list[list[Segment]]:
    """All its widgets, each in its place, over the screen that shows through it."""
    stack, (width, height) = screen.app.screen_stack, screen.size
    shown = [stack[stack.index(screen) - 1], screen] if screen.is_modal else [screen]
    rows = screen.app.screen_stack[0].render_lines(Region(0, 0, width, height))
    for parent in (widget for one in shown for widget in one.walk_children(Widget)):
        for widget in (parent, *([parent.vertical_scrollbar] if parent.show_vertical_scrollbar else [])):
            region = widget.region
            if region.area and screen.size.region.contains_region(region):
                for y, line in enumerate(widget.render_lines(region.reset_offset), region.y):
                    rows[y] = Strip.join([rows[y].crop(0, region.x), line, rows[y].crop(region.right, width)])
    return [list(row) for row in rows]


def text_of(screen: Screen[Any]) -> str:
    return "\n".join("".join(segment.text for segment in row).rstrip() for row in rows_of(screen))


def save_screenshot(screen: Screen[Any], look: Look, path: Path) -> str:
    """As SVG or plain text, by the extension. Returns what to tell the user."""
    from sspp_tui.drawing.svg import to_svg

    write_atomically(path, to_svg(rows_of(screen), look) if path.suffix.lower() == ".svg" else f"{text_of(screen)}\n")
    return f"Saved the screen as {path}."
