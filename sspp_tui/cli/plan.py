"""`sspp plan`: resolve the conflicts."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import msgspec

from sspp.model import InputError, Plan, Scenario, Settings
from sspp_tui import text
from sspp_tui.cli import output
from sspp_tui.cli.batch import naming, run_each
from sspp_tui.cli.declaring import option
from sspp_tui.cli.flags import FullFlag, JsonFlag, MagneticFlag, ScenariosArgument
from sspp_tui.cli.loading import Loading
from sspp_tui.cli.piped import is_dash, items_of
from sspp_tui.cli.progress import meter

if TYPE_CHECKING:
    from sspp.formats import Clearances


def run(
    sources: ScenariosArgument,
    settings: Settings,
    loading: Loading,
    destination: Annotated[
        Path | None,
        option("--output", "-o", metavar="FILE", help="Save the plan; the extension picks the format, - prints it."),
    ] = None,
    only: Annotated[
        str | None, option("--only", metavar="CALLSIGN", help="Reroute this aircraft alone, around all others.")
    ] = None,
    resumes: Annotated[bool, option("--resume", help="First take back the detours whose cause is gone.")] = False,
    spoken: Annotated[bool, option("--clearances", help="Also give each reroute as a clearance.")] = False,
    magnetic: MagneticFlag = False,
    full: FullFlag = False,
    as_json: JsonFlag = False,
) -> int:
    """Resolve the conflicts, and say what changed and for whose sake."""
    from sspp import formats

    sources, loading = loading.among(sources)
    items, spoken = items_of(sources), spoken or magnetic
    if destination is not None and len(items) > 1:
        raise InputError(f"-o saves one plan, and {len(items):,} scenarios were given")
    output.require_destination(destination, has_other_output=as_json or spoken)
    if resumes and only is not None:
        raise InputError("--resume may change any aircraft, and --only changes one; give one or the other")
    as_told: Callable[[Plan], Plan] | None = None

    def solve(scenario: Scenario, at_s: float) -> Plan:
        from sspp.planning import plan, reroute, resumable

        nonlocal as_told
        output.announce_compiling()
        if resumes:
            from sspp_tui.cli.resuming import as_changes_to

            back = resumable(scenario, settings, at_s=at_s)
            as_told, scenario = partial(as_changes_to, scenario, back), scenario.with_clearances(back)
        if only is not None:
            return reroute(scenario, only, settings, at_s=at_s)
        with meter("planning") as progress:
            return plan(scenario, settings, at_s=at_s, progress=progress)

    def report(source: str, plan: Plan) -> None:
        if destination is not None:  # first, so that a closed pipe cannot cost the file
            output.deliver(plan, destination)
        if is_dash(destination):
            return
        plan = as_told(plan) if as_told else plan
        with naming(source):
            clearances = formats.clearances(plan, magnetic=magnetic) if spoken else None
        if as_json:
            output.json_line(plan.to_json() if clearances is None else _with_clearances(plan, clearances))
            return
        from sspp_tui.cli.report import changes, planned, verdict

        if full or spoken or len(items) == 1:
            output.show(*planned(plan, clearances, full=full), *[""] * (len(items) > 1))
        else:
            output.line(f"{text.safe(source)}: {changes(plan)}; {verdict(plan)}")

    return run_each(items, loading, solve, report, total=not as_json)


def _with_clearances(plan: Plan, clearances: "Clearances") -> str:
    added = {
        "clearances": dict(clearances),
        "clearance_warnings": clearances.warnings,
        "clearance_no_fly_entries": clearances.no_fly_entries,
    }
    return msgspec.json.encode(msgspec.json.decode(plan.to_json()) | added).decode()
