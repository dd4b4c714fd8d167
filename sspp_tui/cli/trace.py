"""`sspp trace`: one aircraft's search, step by step."""

import json
from pathlib import Path
from typing import Annotated

from sspp.model import Settings
from sspp_tui.cli import output, signals
from sspp_tui.cli.batch import naming
from sspp_tui.cli.declaring import option
from sspp_tui.cli.flags import CallsignArgument, JsonFlag, ScenarioArgument
from sspp_tui.cli.loading import Loading
from sspp_tui.cli.progress import meter


def run(
    source: ScenarioArgument,
    callsign: CallsignArgument,
    settings: Settings,
    loading: Loading,
    in_turn: Annotated[
        bool, option("--in-turn", help="Search as `sspp plan` does: in the traffic as it stood at its turn.")
    ] = False,
    destination: Annotated[
        Path | None, option("--output", "-o", metavar="FILE", help="Save it for the Posthoc viewer: NAME.trace.json.")
    ] = None,
    as_json: JsonFlag = False,
    why: Annotated[bool, option("--why", help="Add to the JSON why there is no route, as the table has it.")] = False,
    best: Annotated[
        bool, option("--best", help="Ask the exact search for a better route, and where it was lost.")
    ] = False,
) -> int:
    """Print one aircraft's search step by step, and if it fails, what would open a route."""
    scenario, at_s = loading.load(source)
    with naming(source):
        aircraft = scenario.find(callsign)  # a misspelt name need not wait for numba
    from sspp.debugging import Replay, best_route, diagnose, posthoc
    from sspp.formats import require_writable, write_atomically
    from sspp.planning import attempts, decisive, require_unlocked
    from sspp_tui.cli import trace_report

    if destination is not None:
        require_writable(destination, endings=(posthoc.EXTENSION,))
    output.announce_compiling()
    with naming(source):
        require_unlocked(aircraft)
        probes = attempts(scenario, callsign, settings, at_s, in_turn)
        replay = Replay(probes[attempt := decisive(probes)].trace())
    if destination is not None:  # first, so that a closed pipe cannot cost the file
        with signals.unwinding():
            write_atomically(destination, posthoc.to_posthoc(replay))
        output.note(f"saved {destination}")
    if not as_json:
        trace_report.print_trace(replay, probes, attempt, in_turn)
    optimum = best_route(replay) if best else None
    if optimum and not as_json:
        trace_report.print_optimum(optimum, replay)
    has_failed, diagnosis = replay.trace.outcome.trajectory is None, None
    if has_failed and (why or not as_json):
        with meter("trying single changes") as progress:
            diagnosis = diagnose(replay, progress)
    if as_json:
        document = replay.trace.to_json()
        answers = {"why_no_route": diagnosis and trace_report.as_document(diagnosis)} if why else {}
        answers |= {"best_route": trace_report.optimum_as_document(optimum)} if optimum else {}
        output.json_line(json.dumps(json.loads(document) | answers) if answers else document)
    elif diagnosis:
        output.show(*trace_report.diagnosed(diagnosis))
    return output.NOT_CLEAR if has_failed else output.CLEAR
