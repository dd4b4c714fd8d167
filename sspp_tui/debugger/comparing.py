"""The page that sets two searches side by side."""

from functools import partial

import numpy as np

from sspp.debugging import disagreement, narration
from sspp.space import SAFE
from sspp_tui.debugger.search import Search
from sspp_tui.debugger.session import DebugSession
from sspp_tui.debugger.sheet import Row, Sheet, hanging
from sspp_tui.drawing.canvas import Line, Span, fitted, wrapped
from sspp_tui.drawing.palette import Ink
from sspp_tui.state.cursor import Cursor

_NAME_WIDTH = 10


def comparison_sheet(session: DebugSession, search: Search, other: Search, width: int) -> Sheet:
    """Its rows are what can be looked into: where they part, the other's route, and each cell in dispute."""
    column = (width - _NAME_WIDTH) // 2
    own, theirs = _facts(search), _facts(other)
    head: list[Line] = [
        [Span(" " * _NAME_WIDTH), Span("⠒⠒ this".ljust(column), Ink.PROPOSAL), Span("⠒⠂ other", Ink.PREVIEW)]
    ]
    for name in own:
        if name in ("result", "delay", "cost", "steps", "nodes") or own[name] != theirs[name]:
            values = fitted(own[name], column - 1) + " " + fitted(theirs[name], column)
            head.append([Span(name.ljust(_NAME_WIDTH), Ink.DIM), Span(values)])
    if own["cost"] == theirs["cost"] == "-":
        head = [line for line in head if not line[0].text.startswith("cost")]
    title = f"Compared with {other.change}" if other.change else "Compared with the original"
    rows = _leads(session, search, other, width)
    sight = session.sight
    if sight is None or sight.other_legs is None:
        return Sheet.of(title, head, rows)
    legs, other_legs = sight.legs, sight.other_legs
    disputed = np.flatnonzero(disagreement(legs, other_legs))
    if not len(disputed):
        return Sheet.of(title, head, [*rows, Row(wrapped("From this node, they agree on every leg.", width, Ink.DIM))])

    def row(index: int) -> Row:
        if index < len(rows):
            return rows[index]
        point = int(disputed[index - len(rows)])
        refuser, who, leg = (
            (other, "the other", other_legs) if legs[point]["reason"] == SAFE else (search, "this", legs)
        )
        words = f"{narration.label(search.replay, point)} refused by {who}: {refuser.probe.describe(leg[point])}"
        heading = [[Span(f"They disagree on {narration.counted(len(disputed), 'leg')} from here", Ink.STRONG)]]
        lines = hanging(Span("! ", Ink.WARNING), session.clock.retold(words), width)
        return Row(
            lines,
            None,
            partial(_point_at, session, search, point),
            "put the cursor there",
            heading * (index == len(rows)),
        )

    return Sheet(title, head, len(rows) + len(disputed), row)


def _facts(search: Search) -> dict[str, str]:
    settings, outcome = search.probe.settings, search.outcome
    is_found = outcome.trajectory is not None
    return {
        "search": settings.search,
        "detector": settings.detector,
        "cell": f"{settings.cell_nmi:g} nmi",
        "weight": f"{settings.separation_weight:g}",
        "layer": narration.layer(search.probe),
        "result": narration.result(search.replay).partition(",")[0],
        "delay": narration.delay(outcome.delay_s) if is_found else "-",
        "cost": "-"
        if not is_found
        else f"{outcome.cost:.4f}"
        if settings.separation_weight
        else f"{outcome.cost:.1f} s",
        "steps": f"{outcome.expanded:,}",
        "nodes": f"{outcome.generated:,}",
    }


def _leads(session: DebugSession, search: Search, other: Search, width: int) -> list[Row]:
    mark, parting = Span("» ", Ink.KEY), session.parting
    rows = [Row(wrapped("They close the same nodes, in the same order.", width))]
    if parting is not None:
        words = f"they part at step {parting:,}: {_closes(search, parting)}, and the other {_closes(other, parting)}"
        rows = [
            Row(
                hanging(mark, words.replace(": ", ": this ", 1), width),
                None,
                partial(session.jump, parting),
                "go to it",
            )
        ]
    if other.replay.result() is not None and other.probe.span == search.probe.span:
        rows.append(Row(hanging(mark, "why not the other's route?", width), None, partial(_ask, session, other), "ask"))
    return rows


def _closes(search: Search, step: int) -> str:
    replay = search.replay
    if step > replay.last:
        return "has ended"
    node = replay.node(replay.trace.closed[step])
    return (
        f"closes {narration.label(replay, node.point)} from {narration.label(replay, int(replay.point[node.parent]))}"
    )


def _ask(session: DebugSession, other: Search) -> None:
    session.via = tuple(other.replay.result() or ())
    session.turn_to("route")


def _point_at(session: DebugSession, search: Search, point: int) -> None:
    probe = search.probe
    x, y = (probe.grid.x[point], probe.grid.y[point]) if point < len(probe.grid) else (probe.exit.x, probe.exit.y)
    session.cursor = Cursor.at(probe.scenario.sector, probe.settings.cell_nmi, float(x), float(y))
