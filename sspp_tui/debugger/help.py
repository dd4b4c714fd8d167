"""The debugger's help: the idea, the keys and the map's signs, on one screen of any size from 80x24."""

from sspp_tui.debugger import tree
from sspp_tui.debugger.commands import COMMANDS
from sspp_tui.drawing.canvas import Canvas, Line, Span, fitted, wrapped
from sspp_tui.drawing.help import key_lines
from sspp_tui.drawing.keys import swatch
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.state.keymap import Keymap

_IDEA = (
    "This replays the real search. At each step it closes the cheapest open node, and opens or rewires the cells that"
    " are safe from there, within its delay ellipse and angle of view and beyond its shortest leg. g is the flight"
    " time so far, h the time direct to the exit, and f their sum. #12 is step 12."
)
_KEYS = (
    {
        "Move": {
            "next previous": "next step, back",
            "leap leap-back": "ten steps",
            "first last": "first, last",
            "play": "play, pause",
            "faster slower": "faster, slower",
            "continue reverse": "continue, backwards",
            "to-cursor": "run to the cursor",
            "break-here": "break on its cell",
            "break-if": "…on a condition",
            "breakpoints": "list breakpoints",
            "previous-attempt next-attempt": "attempt or layer",
            "west south north east": "move the cursor",
            "zoom-in zoom-out fit": "zoom, fit",
            "pan-west pan-south pan-north pan-east": "pan",
        },
    },
    {
        "Ask": {
            "open-list": "the open list",
            "why-not-here": "why not here?",
            "why-not-this-route": "why not this route?",
            "waypoint take-back": "…build it, undo",
            "why-no-route": "why no route?",
            "comparison": "compare settings",
            "swap": "…swap the two",
            "focus": "into the list, out",
            "choose": "act on its row",
            "layers": "tree, space, both",
            "conflict-zones": "conflict zones",
            "command": "command",
            "back": "back to traffic",
        },
    },
)
_SIGNS = (
    (Span(" ↗ ", Ink.TEXT, Paper.CHOSEN), "this step's node"),
    (Span("⠒◆⠒", Ink.PROPOSAL), "the path to it"),
    (Span(f"⠒{tree.CLOSED[0]} ", tree.CLOSED[1]), "closed, its way in"),
    (Span(f" {tree.OPEN[0]} ", tree.OPEN[1]), "open"),
    (Span(f" {tree.REWIRED[0]} ", tree.REWIRED[1]), "just rewired"),
    (Span("⠂⠂⠂", Ink.GOOD), "the node's limits"),
    (Span("⠂↗⠂", Ink.CULPRIT), "aircraft to blame"),
    (Span("⠒▪⠒", Ink.BAD), "conflict zone, front"),
    (Span(" ■ ", Ink.BAD, Paper.ALARM), "breakpoint"),
)
_PAPERS = {
    Paper.SAFE: "safe from this node",
    Paper.CONFLICT: "conflict on the way",
    Paper.SHADOW: "in a shadow",
    Paper.DISPUTED: "disputed (compare)",
}


def draw_help(canvas: Canvas, keymap: Keymap) -> None:
    width = min(canvas.columns - 2, 110)
    left, is_tall = (canvas.columns - width) // 2, canvas.rows >= 31
    canvas.fill(0, 0, canvas.columns, 1, Paper.BAR)
    canvas.write(left, 0, "The debugger", Ink.STRONG)
    top = canvas.write_lines(left, 1 + is_tall, wrapped(_IDEA, width)) + 1
    third = max(width // 3, 27)
    bottom = max(canvas.write_lines(left + n * third, top, key_lines(groups, keymap)) for n, groups in enumerate(_KEYS))
    signs: list[Line] = [[sign, Span(f" {words}", Ink.DIM)] for sign, words in _SIGNS]
    colours = [swatch(paper, words) for paper, words in _PAPERS.items()]
    canvas.write_lines(left + 2 * third, top, [[Span("The map", Ink.STRONG)], *signs, *colours])
    commands: list[Line] = [
        [Span(fitted(f"{keymap.name('command')}{name} {one.usage}", 28), Ink.KEY), Span(one.meaning, Ink.DIM)]
        for name, one in COMMANDS.items()
    ]
    brief = [[Span(keymap.name("command"), Ink.KEY), Span(f" {' · '.join(COMMANDS)}", Ink.DIM)]]
    canvas.write_lines(left, bottom + 1, commands if is_tall else brief)
