"""The aircraft on the main map: which are drawn, in what ink, and which of them matter enough for a label."""

import math
from typing import NamedTuple

from sspp_tui.drawing.chart import Chart
from sspp_tui.drawing.palette import Ink
from sspp_tui.state.findings import involved
from sspp_tui.state.session import Session
from sspp_tui.state.traffic import Band, Blip, blip_of

_FEW = 12
"""So many aircraft can all be named."""
_CHARACTERS_A_LABEL, _CHARACTERS_AN_ARROW = 130, 30


class Company(NamedTuple):
    named: list[Blip]
    """Those that matter most come first."""
    unnamed: list[Blip]
    """Near in level, but there is no room for their labels."""
    others: list[Blip]
    inks: dict[str, Ink]
    foremost: int
    """So many of the named get their labels even if that hides others."""

    @property
    def is_crowd(self) -> bool:
        return bool(self.unnamed or self.others)


def company(chart: Chart, session: Session) -> Company:
    """What matters to the selected aircraft: those it is in conflict with, then the nearest that share its levels."""
    findings, selected, band = session.foreseen, None if session.has_left else session.selected, _band(session)
    ahead = findings.ahead(session.now_s) if findings else []
    trouble = [session.trouble] if session.trouble else []
    own = [*trouble, *(one for one in ahead if selected in involved(one))]
    first = dict.fromkeys([*([selected] if selected else []), *(name for one in own for name in involved(one))])
    blips = [blip for blip in _blips(session, list(first)) if chart.holds(*chart.view.locate(blip.x, blip.y))]
    urgency = {name: rank for rank, one in reversed(list(enumerate(ahead))) for name in involved(one)}
    flying = (blip.callsign for blip in blips if not blip.waiting)
    sharing = {name for name in flying if session.traffic.is_in(name, band, session.clock.t)}
    changed = set(session.proposal.changed) if session.proposal else set()
    route = session.traffic.blip(selected, session.clock.t).ahead if selected else ()

    def rank(blip: Blip) -> tuple[object, ...]:
        name = blip.callsign
        nearness = math.dist(route[0], (blip.x, blip.y)) if route else urgency.get(name, math.inf)
        return name != selected, name not in first, name not in changed, name not in sharing, nearness

    blips.sort(key=rank)
    is_few, area = len(blips) <= _FEW, chart.columns * chart.rows
    inks = {blip.callsign: Ink.TEXT if blip.callsign in sharing else Ink.DIM for blip in blips}
    inks |= dict.fromkeys(changed, Ink.PROPOSAL)
    inks |= {name: Ink.BAD for name in urgency if is_few or not selected}
    inks |= {name: Ink.BAD for name in first if name != selected}
    if is_few:
        return Company(blips, [], [], inks, len(blips))
    mattering = sum(blip.callsign in first or blip.callsign in changed or blip.callsign in sharing for blip in blips)
    labels = min(max(area // _CHARACTERS_A_LABEL, len(first)), mattering)
    arrows = max(min(area // _CHARACTERS_AN_ARROW, mattering), labels)
    return Company(
        blips[:labels],
        blips[labels:arrows],
        blips[arrows:],
        inks,
        sum(blip.callsign in first for blip in blips) or labels,
    )


def _band(session: Session) -> Band | None:
    """The levels that the selected aircraft flies, or would."""
    if session.selected is None or session.has_left:
        return None
    flown = [session.traffic.trajectories[session.selected]]
    flown += [session.proposal.after.aircraft[session.selected].trajectory] if session.proposal else []
    levels = [level for one in flown for level in Band.flown(one, session.clock.t)]
    return Band(min(levels), max(levels))


def _blips(session: Session, wanted: list[str]) -> list[Blip]:
    """Those on the levels shown, and any that the user is being told about, wherever it is."""
    traffic, t, proposal = session.traffic, session.clock.t, session.proposal
    blips = {blip.callsign: blip for blip in traffic.shown(t, session.display.band)}
    for callsign in wanted:
        if callsign not in blips and t <= traffic.trajectories[callsign].end_s:
            blips[callsign] = traffic.blip(callsign, t)
    if proposal and t > proposal.request.at_s:  # playing the clock previews the proposal
        for callsign in blips.keys() & proposal.changed:
            blips[callsign] = blip_of(traffic.centre, callsign, proposal.after.aircraft[callsign].trajectory, t)
    return list(blips.values())
