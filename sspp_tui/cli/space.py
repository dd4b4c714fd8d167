"""`sspp space`: one aircraft's solution space."""

from typing import Annotated

from sspp.model import MAX_CELLS, Settings, require_range
from sspp_tui.cli import output
from sspp_tui.cli.batch import naming
from sspp_tui.cli.declaring import option
from sspp_tui.cli.flags import CallsignArgument, JsonFlag, ScenarioArgument
from sspp_tui.cli.loading import Loading


def run(
    source: ScenarioArgument,
    callsign: CallsignArgument,
    settings: Settings,
    loading: Loading,
    best: Annotated[int, option("--best", metavar="N", help="How many waypoints to list.")] = 5,
    as_json: JsonFlag = False,
) -> int:
    """Say where an aircraft may turn next, and why not elsewhere."""
    require_range("--best", best, 0, MAX_CELLS, whole=True)
    scenario, at_s = loading.load(source)
    with naming(source):
        scenario.find(callsign)  # a misspelt name need not wait for numba
        from sspp.planning import solution_space

        output.announce_compiling()
        space = solution_space(scenario, callsign, settings, at_s=at_s)
    if as_json:
        output.json_line(space.to_json())
    else:
        from sspp_tui.cli.space_report import surveyed

        output.show(*surveyed(scenario, settings, space, best))
    return output.CLEAR
