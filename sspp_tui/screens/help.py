"""What the main screen's help says."""

from sspp_tui.drawing.canvas import Span
from sspp_tui.drawing.help import Help
from sspp_tui.drawing.keys import swatch
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.drawing.side import LEGEND

_IDEA = (
    "An aircraft's solution space is every cell that it could fly straight to, with no conflict on the way, no sharp"
    " turn and no long delay. Move the cursor to see why a cell is refused. Fix a safe one as a waypoint, and the space"
    " moves on; or take a listed way out."
)
_KEYS = (
    {
        "Solve": {
            "next-aircraft": "select aircraft",
            "next-conflict previous-conflict": "next conflict",
            "way-1 way-2 way-3 way-4 way-5 way-6 way-7 way-8 way-9": "preview a way out",
            "west south north east": "move the cursor",
            "waypoint": "fix a waypoint",
            "take-back": "take it back",
            "reroute": "propose a route",
            "reroute-all": "…for everyone",
            "accept": "accept it",
            "drop": "drop or cancel",
            "undo redo": "undo, redo",
            "resume": "end spare detours",
            "debug": "debug the search",
            "corner": "draw a zone",
            "save": "save",
            "command palette": "command, palette",
        }
    },
    {
        "Look": {
            "zoom-in zoom-out fit": "zoom, fit",
            "pan-west pan-south pan-north pan-east": "pan",
            "level-down level-up all-levels": "one level, all",
            "band-down band-up": "a band of levels",
            "next-pane previous-pane": "arrows to a pane",
            "filter sort": "filter, sort",
            "shade conflict-zones": "shade, outlines",
            "settings": "settings, layers",
            "details": "details, notices",
        },
        "Clock": {
            "play": "play, pause",
            "earlier later much-earlier much-later": "10 s, a minute",
            "start end": "start, end",
            "faster slower": "faster, slower",
            "previous-moment next-moment": "step a recording",
        },
    },
)
_SYMBOLS = (
    (Span("   ", Ink.MARK, Paper.SECTOR), "too near, sharp or late"),
    (Span(" ↗ ", Ink.TEXT, Paper.CHOSEN), "the selected aircraft"),
    (Span(" ◎ ", Ink.PROPOSAL), "its exit, or rejoin"),
    (Span("⠒◆⠒", Ink.PROPOSAL), "a proposed route"),
    (Span(" ! ", Ink.BAD, Paper.ALARM), "where a conflict is"),
    (Span(" ↗ ", Ink.TEXT, Paper.BLAMED), "the aircraft to blame"),
    (Span(" • ", Ink.DIM), "at another level"),
    (Span("▲ ▼", Ink.TEXT), "climbing, descending"),
    (Span("↷ ▪", Ink.DIM), "rerouted, locked"),
)
HELP = Help(
    "sspp: Solution Space Path Planning",
    _IDEA,
    _KEYS,
    [
        *(swatch(paper, words) for paper, (words, _) in LEGEND.items()),
        *([symbol, Span(f" {words}", Ink.DIM)] for symbol, words in _SYMBOLS),
    ],
    ", as in KLM1023 direct SONSA. With no callsign, for the one chosen.",
)
