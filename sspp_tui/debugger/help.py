"""What the debugger's help says."""

from sspp_tui.debugger import scene, tree
from sspp_tui.drawing.canvas import Span
from sspp_tui.drawing.help import Help
from sspp_tui.drawing.keys import swatch
from sspp_tui.drawing.palette import Ink, Paper

_IDEA = (
    "This replays the real search. At each step it closes the cheapest open node, and opens or rewires the cells that"
    " are safe from there, within its delay ellipse and angle of view and beyond its shortest leg. g is the flight"
    " time so far, h the time direct to ◎, and f their sum. #12 is step 12."
)
_KEYS = (
    {
        "Move": {
            "next previous": "next step, back",
            "leap leap-back": "ten steps",
            "first last": "first, last",
            "play": "play, pause",
            "faster slower": "faster, slower",
            "continue reverse": "continue, back",
            "to-cursor": "run to the cursor",
            "break-here": "break on its cell",
            "break-if": "…on a condition",
            "breakpoints": "list breakpoints",
            "previous-attempt next-attempt": "attempt or layer",
            "next-detour": "the next detour",
            "west south north east": "move the cursor",
            "zoom-in zoom-out fit": "zoom, fit",
            "pan-west pan-south pan-north pan-east": "pan",
        },
    },
    {
        "Ask": {
            "open-list counts": "open list, counts",
            "best-route": "the best route?",
            "propose": "propose the route",
            "why-not-here": "why not here?",
            "why-not-this-route": "why not this way?",
            "waypoint take-back": "…build it, undo",
            "why-no-route": "why no route?",
            "comparison": "compare settings",
            "swap": "…swap the two",
            "focus": "list or map",
            "choose": "act on its row",
            "layers": "tree, space, both",
            "conflict-zones": "conflict zones",
            "command palette": "command, palette",
            "back": "back to traffic",
        },
    },
)
_SIGNS = (
    (Span(" ↗ ", Ink.TEXT, Paper.CHOSEN), "this step's node"),
    (Span("⠒◆⠒", Ink.PROPOSAL), "the path to it"),
    (Span(f"⠒{tree.CLOSED[0]} ", tree.CLOSED[1]), "closed, its way in"),
    (Span(f" {tree.NEXT[0]} ", tree.NEXT[1]), "open, and next"),
    (Span(f" {tree.REWIRED[0]} ", tree.REWIRED[1]), "just rewired"),
    (Span("⠒⠒⠒", Ink.GOOD), "limit of the turn"),
    (Span("⠂⠂⠂", Ink.TEXT), "shortest leg"),
    (Span("⠒⠂⠐", Ink.WARNING), "limit of the delay"),
    (Span("⠂↗⠂", Ink.CULPRIT), "aircraft to blame"),
    (Span("⠒▪⠒", Ink.BAD), "conflict zone, front"),
    (Span(f" {scene.BREAKPOINT} ", Ink.BAD, Paper.ALARM), "breakpoint"),
)
_PAPERS = {
    Paper.SAFE: "safe from this node",
    Paper.CONFLICT: "conflict on the way",
    Paper.SHADOW: "in a shadow",
    Paper.DISPUTED: "disputed (compare)",
}


HELP = Help(
    "The debugger",
    _IDEA,
    _KEYS,
    [
        *([sign, Span(f" {words}", Ink.DIM)] for sign, words in _SIGNS),
        *(swatch(paper, words) for paper, words in _PAPERS.items()),
    ],
)
