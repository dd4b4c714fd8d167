"""A trace, and the answer to why there is no route, written for people."""

from collections.abc import Iterator, Sequence

import numpy as np
from rich.console import RenderableType
from rich.text import Text

from sspp.debugging import Diagnosis, Optimum, Replay, narration
from sspp.planning import Probe
from sspp_tui import text
from sspp_tui.cli import output
from sspp_tui.cli.report import title
from sspp_tui.cli.tables import table
from sspp_tui.state.clock import Clock

_MOST_CAUSES = 8


def print_trace(replay: Replay, attempts: Sequence[Probe], attempt: int, in_turn: bool) -> None:
    probe, outcome = replay.probe, replay.trace.outcome
    traffic = "those before it in the plan" if in_turn else "all other aircraft"
    method = f": {', '.join(narration.method(probe))}; {narration.layer(probe)} layer; avoids {traffic}"
    output.show(
        title(probe.scenario, probe.at_s), Text.assemble((text.safe(probe.aircraft.callsign, 24), "bold"), method)
    )
    if len(attempts) > 1:
        others = "those before it found no route" if outcome.trajectory else "none of them found a route"
        output.show(f"This is attempt {attempt + 1} of {len(attempts)}; {others}.")
    for remark in narration.remarks(replay, in_turn):
        output.show(_told(remark, replay))
    _print_steps(replay)
    effort = f"{text.count(outcome.expanded, 'step')}, {text.count(outcome.generated, 'node')}"
    ending = (
        f"{narration.result(replay)}: {_told(outcome.reason, replay)}" if outcome.reason else narration.result(replay)
    )
    if not replay.is_searched or (outcome.trajectory and (replay.gave_up or replay.goal is None)):
        output.show("", _told(narration.sentence(replay, replay.at(replay.last)), replay))
    elif replay.goal is not None:
        path = (narration.label(replay, int(replay.point[node])) for node in replay.path(replay.goal))
        output.show("", f"{effort}; the path is {' > '.join(path)}")
    if outcome.proved and outcome.status == "rerouted":
        ending += "; proved the best on this grid"
    output.show(*[""] * bool(outcome.reason), Text(ending, "bold red" if outcome.reason else "bold green"))


def print_optimum(optimum: Optimum, replay: Replay) -> None:
    output.show("", Text("Was this the best route?", "bold"), _told(optimum.words, replay))
    if optimum.verdict and optimum.exact and optimum.exact.goal is not None:
        exact = optimum.exact
        path = " > ".join(narration.label(exact, int(exact.point[node])) for node in exact.path(optimum.exact.goal))
        output.show(f"Its path is {path}.", _told(optimum.verdict.words, replay))


def optimum_as_document(optimum: Optimum) -> dict[str, object]:
    """For `--json --best`."""
    exact, verdict = optimum.exact, optimum.verdict
    delay_s = None if exact is None or exact.goal is None else exact.node(exact.goal).delay_s
    waypoints = [{"x": point.x, "y": point.y} for point in optimum.via]
    return {
        "verdict": optimum.kind,
        "delay_s": delay_s,
        "waypoints": waypoints,
        "lost_at_step": verdict and verdict.step,
    }


def _told(words: str, replay: Replay) -> str:
    """Safe to print, and with a recording's times in UTC."""
    return text.safe(Clock(zero_s=replay.probe.scenario.recorded_at_s).retold(words))


def _print_steps(replay: Replay) -> None:
    """A table of Rich's takes a millisecond a row, and there may be a hundred thousand."""
    nodes, steps = replay.trace.nodes[replay.trace.closed], replay.last + 1
    generated, rewired = (np.bincount(born, minlength=steps) for born in (replay.born[1:], replay.born[replay.rewires]))
    columns: dict[str, Iterator[str]] = {
        "step": map(str, range(steps)),
        "cell": (narration.label(replay, point) for point in nodes["point"].tolist()),
        "g s": map("{:.1f}".format, nodes["g_s"].tolist()),
        "h s": map("{:.1f}".format, np.maximum(nodes["f_s"] - nodes["g_s"], 0).tolist()),
        "f s": map("{:.1f}".format, nodes["f_s"].tolist()),
        "delay": map(narration.delay, (nodes["f_s"] + replay.direct_delay_s).tolist()),
        **({"cost": map("{:.4f}".format, nodes["cost"].tolist())} if replay.probe.settings.separation_weight else {}),
        "depth": map(str, nodes["depth"].tolist()),
        "parent": (str(step) if step >= 0 else "-" for step in nodes["born"].tolist()),
    }
    if replay.is_exact:
        columns["open"] = map(str, replay.open_counts.tolist())
        columns["bound"] = (narration.bound(replay, cost).removeprefix("cost ") for cost in replay.bounds.tolist())
    elif replay.is_searched:
        columns |= {"opened": map(str, generated - rewired), "rewired": map(str, rewired)}
    cells = [[name, *values] for name, values in columns.items()]
    widths = [max(map(len, column)) for column in cells]
    head, *rows = ("  ".join(map(str.rjust, row, widths)) for row in zip(*cells, strict=True))
    output.show("", Text(head, "bold"), Text("─" * len(head), "dim"))
    output.line("\n".join(rows))


def diagnosed(diagnosis: Diagnosis) -> Iterator[RenderableType]:
    sample = f" in {diagnosis.steps_surveyed:,} of its steps" * diagnosis.is_sampled
    for heading, counts in (
        ("closed in by", diagnosis.walls),
        (f"{text.safe(diagnosis.goal, 24)} refused for", diagnosis.exit_refusals),
    ):
        causes = table(f"{heading}*", f">legs{sample}")
        for cause, count in counts[:_MOST_CAUSES]:
            causes.add_row(text.safe(cause, 80), f"{count:,}")
        if rest := counts[_MOST_CAUSES:]:
            causes.add_row(f"{len(rest):,} more", f"{sum(count for _, count in rest):,}")
        yield from ("", causes) if counts else ()
    trials = table("a single change, as tried*", "gives")
    for one in diagnosis.openings:
        trials.add_row(text.safe(one.change, 80), one.effect, style=None if one.is_open else "dim")
    yield from ("", trials) if diagnosis.openings else ()
    best = next((one for one in diagnosis.openings if one.is_open), None)
    words = f"the smallest change that opens a route: {text.safe(best.change, 80)}" if best else None
    yield from ("", Text(words or "no single change that was tried opens a route", "bold"))


def as_document(diagnosis: Diagnosis) -> dict[str, object]:
    """For `--json --why`."""
    changes = [
        {
            "change": one.change,
            "opens": one.is_open,
            "out_of_effort": one.outcome.out_of_effort,
            "delay_s": one.outcome.delay_s if one.is_open else None,
        }
        for one in diagnosis.openings
    ]
    return {
        "steps_surveyed": diagnosis.steps_surveyed,
        "closed_in_by": [{"cause": cause, "legs": legs} for cause, legs in diagnosis.walls],
        "exit_refused_for": [{"cause": cause, "legs": legs} for cause, legs in diagnosis.exit_refusals],
        "changes": changes,
    }
