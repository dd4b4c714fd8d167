"""Go through the scenarios that `check` and `plan` are given, and report on each."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from sspp.model import InputError, Plan, Scenario
from sspp_tui import text
from sspp_tui.cli import output
from sspp_tui.cli.loading import Loading, reviewed
from sspp_tui.cli.piped import Item, feeding


def run_each(
    items: Sequence[Item],
    loading: Loading,
    solve: Callable[[Scenario, float], Plan],
    report: Callable[[str, Plan], None],
    *,
    total: bool,
) -> int:
    """A bad file is reported and the rest go on. The exit status is the worst of them all."""
    statuses = []
    for item in items:
        try:
            with feeding(item):
                scenario, at_s, replay = loading.open(item.source)
            with naming(item.label):
                plan = reviewed(item.label, solve(scenario, at_s), replay)
            report(item.label, plan)
        except InputError as error:
            statuses.append(output.error(str(error)))
        else:
            statuses.append(output.CLEAR if plan.is_clear else output.NOT_CLEAR)
    if total and len(items) > 1:
        words = {output.CLEAR: "clear", output.NOT_CLEAR: "not clear", output.BAD_INPUT: "refused"}
        counts = ", ".join(f"{statuses.count(key):,} {word}" for key, word in words.items() if key in statuses)
        output.line(f"\n{text.count(len(items), 'scenario')}: {counts}")
    return max(statuses)


@contextmanager
def naming(source: str) -> Iterator[None]:
    """The core does not know which file its scenario came from."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
