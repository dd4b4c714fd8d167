"""`sspp options`: the ways out of one aircraft's conflicts."""

from pathlib import Path
from typing import Annotated

import msgspec

from sspp.model import InputError, Settings
from sspp_tui.cli import output
from sspp_tui.cli.batch import naming
from sspp_tui.cli.declaring import option
from sspp_tui.cli.flags import CallsignArgument, JsonFlag, MagneticFlag, ScenarioArgument
from sspp_tui.cli.loading import Loading
from sspp_tui.cli.piped import is_dash


def run(
    source: ScenarioArgument,
    callsign: CallsignArgument,
    settings: Settings,
    loading: Loading,
    destination: Annotated[
        Path | None,
        option("--output", "-o", metavar="FILE", help="Save the scenario with the best way out cleared; - prints it."),
    ] = None,
    taken: Annotated[int | None, option("--take", metavar="N", help="Save this way out instead.")] = None,
    spoken: Annotated[bool, option("--clearances", help="Also give each as a clearance.")] = False,
    magnetic: MagneticFlag = False,
    as_json: JsonFlag = False,
) -> int:
    """List the ways out of an aircraft's conflicts, best first.

    Each changes one aircraft, this one or one that it is in conflict with, and is clear of all the others.
    """
    from sspp import formats

    spoken = spoken or magnetic
    if taken is not None and destination is None:
        raise InputError("--take needs -o, to save what it takes")
    output.require_destination(destination, has_other_output=as_json or spoken)
    scenario, at_s = loading.load(source)
    with naming(source):
        from sspp.planning import check, options

        output.announce_compiling()
        found = options(scenario, callsign, settings, at_s=at_s)
        said = [
            formats.clearance(scenario, one.aircraft, settings, at_s=at_s, magnetic=magnetic)
            for one in (found if spoken else ())
        ]
    checked = check(scenario, settings, at_s=at_s)
    troubled = {name for one in checked.conflicts for name in one.callsigns}
    is_stuck = not found and found.callsign in troubled | {one.callsign for one in checked.no_fly_entries}
    if taken is not None and not 1 <= taken <= len(found):
        raise InputError(f"--take {taken}: the ways out for {found.callsign} number {len(found)}")
    if destination is not None and not is_stuck:
        output.deliver(found.apply(found[(taken or 1) - 1]) if found else scenario, destination)
    elif destination is not None:
        output.note(f"nothing was saved, as {found.callsign} has no way out")
    if as_json:
        document = msgspec.json.decode(found.to_json())
        for entry, (words, warnings, entries) in zip(document["options"], said, strict=False):
            entry |= {"clearance": words, "clearance_warnings": warnings, "clearance_no_fly_entries": entries}
        output.json_line(msgspec.json.encode(document).decode())
    elif not is_dash(destination):
        from sspp_tui.cli.options_report import offered

        output.show(*offered(checked, found, said))
    return output.NOT_CLEAR if is_stuck else output.CLEAR
