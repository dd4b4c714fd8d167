"""`sspp check`: the conflicts as filed."""

from sspp.model import Plan, Scenario, Settings
from sspp_tui import text
from sspp_tui.cli import output
from sspp_tui.cli.batch import run_each
from sspp_tui.cli.flags import FullFlag, JsonFlag, ScenariosArgument
from sspp_tui.cli.loading import Loading
from sspp_tui.cli.piped import items_of


def run(
    sources: ScenariosArgument, settings: Settings, loading: Loading, full: FullFlag = False, as_json: JsonFlag = False
) -> int:
    """List the conflicts and no-fly entries, and plan nothing."""
    sources, loading = loading.among(sources)
    items = items_of(sources)

    def solve(scenario: Scenario, at_s: float) -> Plan:
        from sspp.planning import check

        output.announce_compiling()
        return check(scenario, settings, at_s=at_s)

    def report(source: str, plan: Plan) -> None:
        if as_json:
            output.json_line(plan.to_json())
            return
        from sspp_tui.cli.report import checked, verdict

        if full or len(items) == 1:
            output.show(*checked(plan, full=full), *[""] * (len(items) > 1))
        else:
            output.line(f"{text.safe(source)}: {verdict(plan)}")

    return run_each(items, loading, solve, report, total=not as_json)
