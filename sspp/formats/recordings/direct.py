"""The free-route question: the same entries, exits, levels and entry times, flown straight."""

from collections.abc import Iterable
from itertools import pairwise

from sspp.formats.messages import Notes, counted
from sspp.formats.recordings.flown import recorded_aircraft
from sspp.geometry.projection import course
from sspp.model import Aircraft, LevelPoint

_LEAST_SHARE = 0.5
"""A flight whose exit is nearer its entry than this share of its way was not there to cross the sector."""


def flown_direct(flights: Iterable[Aircraft], notes: Notes) -> tuple[Aircraft, ...]:
    """Each keeps its mean ground speed, and changes level at the same shares of its time."""
    straight, saved_nmi, saved_s, total_nmi = [], 0.0, 0.0, 0.0
    for aircraft in flights:
        flown_nmi = sum(course(a, b)[1] for a, b in pairwise(aircraft.route))
        ends, flown = (aircraft.route[0], aircraft.route[-1]), aircraft.recorded
        share = course(*ends)[1] / flown_nmi if flown_nmi else 0.0
        total_nmi += flown_nmi
        if flown is None or share < _LEAST_SHARE:
            notes.tally("flight", "kept as flown, having turned back or circled", aircraft.callsign)
            straight.append(aircraft)
            continue
        start_s = flown.start_s
        levels = {round(start_s + (knot.t - start_s) * share, 3): knot.level for knot in flown.levels}
        end_s = round(start_s + (flown.end_s - start_s) * share, 3)
        straight.append(
            recorded_aircraft(aircraft.callsign, ends, (start_s, end_s), [LevelPoint(*knot) for knot in levels.items()])
        )
        saved_nmi, saved_s = saved_nmi + flown_nmi * (1 - share), saved_s + flown.end_s - end_s
    if total_nmi:
        notes.say(
            f"flying direct saves {counted(len(straight), 'flight')} {saved_nmi:,.0f} nmi ({saved_nmi / total_nmi:.1%})"
            f" and {saved_s / 60:,.0f} min, before any conflict is solved"
        )
    return tuple(straight)
