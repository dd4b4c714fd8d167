"""The traffic list: who is in it, and in what order."""

import math
from collections.abc import Callable
from typing import Any, get_args

from sspp.model import Trajectory
from sspp_tui.state.display import Sorting
from sspp_tui.state.session import Session, once_a_state

SORTINGS: tuple[Sorting, ...] = get_args(Sorting)


@once_a_state
def listed(session: Session) -> list[str]:
    """The callsigns on the levels shown that pass the filter."""
    traffic, display = session.traffic, session.display
    callsigns = [one for one in traffic.trajectories if one == session.selected or traffic.is_in(one, display.band)]
    for word in display.filter.casefold().split():
        callsigns = [one for one in callsigns if _matches(session, one, word)]
    return sorted(callsigns, key=_order(session), reverse=display.is_reversed)


def _matches(session: Session, callsign: str, word: str) -> bool:
    """A part of its callsign; its level, as `FL350`; or `!` if it is in trouble."""
    if word == "!":
        return bool(session.findings and session.findings.ahead(session.now_s, callsign))
    level = session.traffic.trajectories[callsign].level_at(session.clock.t)
    return word in callsign.casefold() or word in (f"fl{level:03.0f}", f"{level:03.0f}")


def speed_kt(trajectory: Trajectory, t: float) -> float:
    return next((point for point in reversed(trajectory.route) if point.t <= t), trajectory.route[0]).speed_kt


def _order(session: Session) -> Callable[[str], Any]:
    """Figures are as accepted, so that rows hold still while proposals come and go. The worst come first."""
    flown, t = session.traffic.trajectories, session.clock.t
    checked = session.findings.aircraft if session.findings else {}

    def separation_nmi(callsign: str) -> float:
        least_nmi = checked[callsign].min_separation_nmi if checked else None
        return math.inf if least_nmi is None else least_nmi

    orders: dict[Sorting, Callable[[str], Any]] = {
        "listed": lambda one: flown[one].end_s <= t,
        "sep": separation_nmi,
        "delay": lambda one: -checked[one].delay_s if checked else 0,
        "callsign": str.casefold,
        "level": lambda one: -flown[one].level_at(t),
        "speed": lambda one: -speed_kt(flown[one], t),
        "enters": lambda one: flown[one].start_s,
    }
    return orders[session.display.sorting]


def sort_by(session: Session, sorting: Sorting) -> None:
    """Asked for again, the order is reversed."""
    display = session.display
    display.sorting, display.is_reversed = sorting, sorting == display.sorting and not display.is_reversed
    words = "as listed" if sorting == "listed" else f"by {sorting}"
    session.say(f"The traffic is sorted {words}{', reversed' * display.is_reversed}.")


def sort_next(session: Session, step: int = 1) -> None:
    sort_by(session, SORTINGS[(SORTINGS.index(session.display.sorting) + step) % len(SORTINGS)])
