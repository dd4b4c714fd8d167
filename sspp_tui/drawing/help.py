"""The help: the idea, the keys and the colours, on one screen of any size from 80x24."""

from sspp_tui.drawing.canvas import Canvas, Line, Span, fitted, wrapped
from sspp_tui.drawing.keys import swatch
from sspp_tui.drawing.palette import MARKS, Ink, Paper
from sspp_tui.drawing.side import LEGEND
from sspp_tui.state.commands import COMMANDS
from sspp_tui.state.keymap import Keymap

_IDEA = (
    "An aircraft's solution space is every cell that it could fly straight to, with no conflict on the way, no sharp"
    " turn and no long delay. Move the cursor to see why a cell is refused. Fix a safe one as a waypoint, and the space"
    " moves on from there; or let the search find the route."
)
_KEYS = (
    {
        "Solve": {
            "next-aircraft": "select aircraft",
            "next-conflict previous-conflict": "next conflict",
            "west south north east": "move the cursor",
            "waypoint": "fix a waypoint",
            "take-back": "take it back",
            "reroute": "propose a route",
            "reroute-all": "…for everyone",
            "accept": "accept it",
            "drop": "drop or cancel",
            "undo redo": "undo, redo",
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
            "shade": "shade the cells",
            "conflict-zones": "conflict zones",
            "settings": "settings, layers",
            "details": "details, notices",
        },
        "Clock": {
            "play": "play, pause",
            "earlier later": "10 s back, on",
            "much-earlier much-later": "a minute",
            "start end": "start, end",
            "faster slower": "faster, slower",
            "previous-moment next-moment": "step a recording",
        },
    },
)
_SYMBOLS = (
    (Span("   ", Ink.MARK, Paper.SECTOR), "too near, sharp or late"),
    (Span(" ↗ ", Ink.TEXT, Paper.CHOSEN), "the selected aircraft"),
    (Span(" ◎ ", Ink.PROPOSAL), "its exit"),
    (Span("⠒◆⠒", Ink.PROPOSAL), "a proposed route"),
    (Span(" ! ", Ink.BAD, Paper.ALARM), "where a conflict is"),
    (Span(" ↗ ", Ink.TEXT, Paper.BLAMED), "the aircraft to blame"),
    (Span("↷ ▪", Ink.DIM), "rerouted, locked"),
)
_EXAMPLES = "KLM1023 direct SONSA · heading 090 · level 370 · add · zone · open · export"


def draw_help(canvas: Canvas, keymap: Keymap) -> None:
    width = min(canvas.columns - 2, 110)
    left, is_tall = (canvas.columns - width) // 2, canvas.rows >= 36
    canvas.fill(0, 0, canvas.columns, 1, Paper.BAR)
    canvas.write(left, 0, "sspp: Solution Space Path Planning", Ink.STRONG)
    top = canvas.write_lines(left, 1 + is_tall, wrapped(_IDEA, width)) + 1
    third = (width - 28) // 2 if width < 90 else width // 3
    for number, groups in enumerate(_KEYS):
        canvas.write_lines(left + number * third, top, key_lines(groups, keymap))
    colours = [swatch(paper, words) for paper, (words, _) in LEGEND.items()]
    symbols = [[symbol, Span(f" {words}", Ink.DIM)] for symbol, words in _SYMBOLS]
    bottom = canvas.write_lines(left + 2 * third, top, [[Span("The map", Ink.STRONG)], *colours, *symbols])
    strip = [Span(MARKS[paper] * 2, Ink.MARK, paper) for paper in (Paper.SAFE, Paper.CONFLICT)]
    canvas.write_line(
        left,
        bottom + is_tall,
        [*strip, Span("   below the map: what each heading would meet, if it were held", Ink.DIM)],
    )
    bottom += 3 if is_tall else 1
    if not is_tall:
        canvas.write_line(left, bottom, [Span(keymap.name("command"), Ink.KEY), Span(f" {_EXAMPLES}", Ink.DIM)])
        return
    title = f"  after {keymap.name('command')}, as in KLM1023 direct SONSA. With no callsign, for the selected one."
    canvas.write_line(left, bottom, [Span("Commands", Ink.STRONG), Span(title[: width - 8], Ink.DIM)])
    rows = (len(COMMANDS) + 1) // 2
    for number, (name, command) in enumerate(COMMANDS.items()):
        line = [Span(f"{name:<11}", Ink.KEY), Span(fitted(command.meaning, width // 2 - 12), Ink.DIM)]
        canvas.write_line(left + number // rows * (width // 2), bottom + 1 + number % rows, line)


def key_lines(groups: dict[str, dict[str, str]], keymap: Keymap) -> list[Line]:
    lines: list[Line] = []
    for title, entries in groups.items():
        lines.append([Span(title, Ink.STRONG)])
        for actions, words in entries.items():
            names = [keymap.name(action) for action in actions.split()]
            lines.append([Span(fitted((" " if len(names) < 4 else "").join(names), 6) + " ", Ink.KEY), Span(words)])
    return lines
