"""An aircraft's ways out, written for people."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from sspp.formats import Clearance, headline
from sspp.model import Options, Plan
from sspp_tui import text
from sspp_tui.cli.report import Page, title
from sspp_tui.cli.tables import name, table


def offered(checked: Plan, found: Options, said: Sequence[Clearance]) -> Iterator[RenderableType]:
    page, callsign = Page(checked, full=True), text.safe(found.callsign, 24)
    conflicts = [one for one in checked.conflicts if found.callsign in one.callsigns]
    entries = [one for one in checked.no_fly_entries if one.callsign == found.callsign]
    yield title(found.scenario, found.at_s)
    yield from page.pairs(conflicts, "in conflict")
    yield from page.entries(entries, "aircraft")
    if found:
        yield from ("", _ways_out(found))
    if said:
        yield from ("", _clearances(found, said))
    if found.dead_ends:
        yield from ("", _dead_ends(found))
    if found or conflicts or entries:
        ending = f"{text.count(len(found), 'way out', 'ways out')} for {callsign}"
        yield from ("", Text(ending, "bold green" if found else "bold red"))
    else:
        yield from ("", Text(f"{callsign} is clear, and needs no way out", "bold green"))


def _ways_out(found: Options) -> Table:
    ways = table(">#", "aircraft", "way out*", ">delay", ">closest")
    for number, one in enumerate((option.aircraft for option in found), 1):
        ways.add_row(
            str(number),
            name(one.callsign),
            text.safe(headline(found.scenario, one, at_s=found.at_s)),
            text.delay(one.delay_s),
            text.distance(one.min_separation_nmi, found.scenario.rules.separation_nmi),
        )
    return ways


def _clearances(found: Options, said: Sequence[Clearance]) -> Table:
    spoken = table(">#", "aircraft", "clearance*")
    for number, (option, (words, warnings, entries)) in enumerate(zip(found, said, strict=True), 1):
        required_nmi = found.scenario.rules.separation_nmi
        faults = [
            f"{' and '.join(one.callsigns)} pass at {text.distance(one.separation_nmi, required_nmi)}"
            for one in warnings
        ]
        faults += [f"it enters {one.zone}" for one in entries]
        warning = f" As worded, {', and '.join(faults)}." if faults else ""
        spoken.add_row(
            str(number), name(option.aircraft.callsign), Text.assemble(text.safe(words), (text.safe(warning), "yellow"))
        )
    return spoken


def _dead_ends(found: Options) -> Table:
    kinds = defaultdict(list)
    for end in found.dead_ends:
        kinds[end.callsign, end.reason].append(end.kind)
    ends = table("aircraft", "no way*", "why*")
    for (callsign, reason), own in kinds.items():
        ends.add_row(name(callsign), ", ".join(own), text.safe(reason))
    return ends
