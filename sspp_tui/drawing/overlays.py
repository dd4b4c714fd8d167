"""What lies over the map for a moment: a question, the choices of the prompt, and a message too long for its line."""

from collections.abc import Sequence

from rich.cells import cell_len

from sspp_tui import text
from sspp_tui.drawing.bars import TONES, status
from sspp_tui.drawing.canvas import Canvas, Line, Span, fitted, wrapped
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.state.controls import Controls
from sspp_tui.state.prompt import Prompt
from sspp_tui.state.session import Question

_WIDEST = 72
_MOST_CHOICES = 12
_LONGEST_MESSAGE = 600


def draw_overlays(canvas: Canvas, controls: Controls, screen_columns: int) -> None:
    session, width = controls.session, min(canvas.columns - 2, _WIDEST)
    if session.question:
        lines = _question(session.question, session.keymap.name("save"), width - 4, canvas.rows - 2)
        draw_box(canvas, (canvas.columns - width) // 2, (canvas.rows - len(lines) - 2) // 2, width, lines, Ink.WARNING)
    elif controls.prompt:
        draw_choices(canvas, controls.prompt)
    elif (message := status(session)) and not fits(message.words, screen_columns):
        draw_note(canvas, message.words, TONES[message.tone])


def draw_choices(canvas: Canvas, prompt: Prompt) -> None:
    """In a box at the bottom: what the prompt offers, or what was wrong with its line."""
    width = min(canvas.columns - 2, _WIDEST)
    if prompt.error:
        draw_note(canvas, str(prompt.error), Ink.BAD)
    elif lines := _choices(prompt, width - 4, min(_MOST_CHOICES, canvas.rows - 6)):
        draw_box(canvas, 0, canvas.rows - len(lines) - 2, width, lines, Ink.FAINT)


def draw_note(canvas: Canvas, words: str, ink: Ink) -> None:
    width = min(canvas.columns - 2, _WIDEST)
    lines = wrapped(text.safe(words, _LONGEST_MESSAGE), width - 4, ink)[: canvas.rows - 2]
    draw_box(canvas, 0, canvas.rows - len(lines) - 2, width, lines, Ink.FAINT)


def fits(words: str, columns: int) -> bool:
    return cell_len(text.safe(words)) <= columns - 2


def draw_box(canvas: Canvas, left: int, top: int, width: int, lines: Sequence[Line], ink: Ink) -> None:
    inside = "─" * (width - 2)
    for row, edge in enumerate([f"╭{inside}╮", *[f"│{' ' * (width - 2)}│"] * len(lines), f"╰{inside}╯"], top):
        canvas.write(left, row, edge, ink, Paper.NONE)
    canvas.write_lines(left + 2, top + 1, lines)


def _question(question: Question, save_key: str, width: int, rows: int) -> list[Line]:
    details = [line for words in question.details[:rows] for line in wrapped(words, width, indent="  ")]
    if len(details) > rows - 4:
        details = [*details[: rows - 5], [Span("… and more", Ink.DIM)]]
    answers = [Span("y", Ink.KEY), Span(f" {question.yes}   "), Span("n", Ink.KEY), Span(f" {question.no}")]
    answers += [Span(f"   {save_key}", Ink.KEY), Span(" save")] * question.offers_save
    return [[Span(question.title, Ink.STRONG)], [], *details, [], answers]


def _choices(prompt: Prompt, width: int, rows: int) -> list[Line]:
    first = (prompt.chosen or 0) // rows * rows if rows > 0 else 0
    choices = prompt.choices[first : first + rows]
    lines: list[Line] = []
    column = min(max((cell_len(text.safe(choice.word)) for choice in choices), default=0) + 2, width)
    for number, (word, meaning, key) in enumerate(choices, first):
        paper = Paper.ROW if number == prompt.chosen else None
        if prompt.is_palette:
            lines.append(
                [Span(fitted(meaning, width - len(key) - 1) + " ", Ink.TEXT, paper), Span(key, Ink.KEY, paper)]
            )
        else:
            lines.append(
                [Span(fitted(word, column), Ink.TEXT, paper), Span(fitted(meaning, width - column), Ink.DIM, paper)]
            )
    if more := len(prompt.choices) - first - len(choices):
        lines.append([Span(f"… {more:,} more", Ink.FAINT)])
    if prompt.is_palette:
        return lines or [[Span("Nothing matches.", Ink.DIM)]]
    return [*lines, *wrapped(prompt.usage, width, Ink.KEY, "  ")]


def draw_entry(canvas: Canvas, controls: Controls) -> None:
    """The line above the footer: the prompt, or else the message."""
    if controls.prompt:
        draw_prompt(canvas, controls.prompt)
    elif (message := status(controls.session)) and fits(message.words, canvas.columns):
        canvas.write(1, 0, message.words, TONES[message.tone])


def draw_prompt(canvas: Canvas, prompt: Prompt) -> None:
    """The typed line, with its caret, and the bad word marked."""
    bad = range(prompt.error.word.start, prompt.error.word.end) if prompt.error else range(0)
    column = canvas.write(1, 0, "find: " if prompt.is_palette else ":", Ink.KEY)
    first = 0
    while cell_len(prompt.line[first : prompt.caret]) > canvas.columns - column - 3:
        first += 1
    for index, char in enumerate(prompt.line.ljust(max(prompt.caret + 1, bad.stop))[first:], first):
        paper = Paper.ALARM if index in bad else Paper.CURSOR if index == prompt.caret else None
        column = canvas.write(column, 0, char, Ink.STRONG, paper)
