"""What is shown. It is no part of the work, so undo leaves it alone."""

from dataclasses import dataclass
from typing import Literal

from sspp_tui.state.look import Look
from sspp_tui.state.traffic import Band

Shading = Literal["space", "delay", "separation"]
PaneName = Literal["conflicts", "ways", "traffic", "plots"]
Sorting = Literal["listed", "sep", "delay", "callsign", "level", "speed", "enters"]


@dataclass
class Display:
    look: Look
    band: Band | None = None
    """The levels shown, if not all."""
    shading: Shading = "space"
    conflict_zones: bool = False
    rings: bool = False
    routes: bool = True
    """In ASCII they start off, since there they look like the marks of cells."""
    fixes: bool = True
    is_fitted: bool = True
    """Whether the map shows the whole sector."""
    is_compact: bool = False
    """Whether the panes must share one side."""
    pane: PaneName | None = None
    """The one that has the arrow keys. With none, the map has them."""
    setting: int | None = None
    """While the settings are open, the chosen one."""
    sorting: Sorting = "listed"
    is_reversed: bool = False
    filter: str = ""
