"""What the keys do to the debugger's session, once a search has been traced."""

from collections.abc import Callable
from functools import partial
from typing import get_args

from sspp.debugging import OnCell, flown_through, narration, next_detour, route_of, varied
from sspp.geometry import from_xy
from sspp.model import MAX_ROUTE_POINTS, InputError, Trajectory
from sspp.planning import require_unlocked
from sspp_tui.debugger import pages
from sspp_tui.debugger.search import Search
from sspp_tui.debugger.session import LATER, RATES, DebugSession, Layers, Page
from sspp_tui.state.cursor import Cursor
from sspp_tui.state.keymap import DIRECTIONS

_LEAP = 10
_LAYERS = {
    "both": "the tree and the solution space",
    "space": "the solution space alone",
    "tree": "the whole tree, with every open cell",
}


def put_cursor(session: DebugSession, search: Search, x: float, y: float) -> Cursor:
    session.cursor = Cursor.at(search.probe.scenario.sector, search.probe.settings.cell_nmi, x, y)
    if session.page == "here":
        session.row = None
    return session.cursor


def _cursor(session: DebugSession, search: Search) -> Cursor:
    """It first appears on the step's node."""
    assert session.moment is not None
    return session.cursor or put_cursor(session, search, session.moment.node.x, session.moment.node.y)


def _cursor_in_sector(session: DebugSession, search: Search) -> Cursor:
    cursor = _cursor(session, search)
    if session.cell is None:
        raise InputError(f"cell {cursor.column},{cursor.row} is outside the sector; the arrows move the cursor")
    return cursor


def _move(east: int, north: int, session: DebugSession, search: Search) -> None:
    if session.row is not None and north:
        choose_row(session, session.row - north)
    elif session.row is None:
        moved = _cursor(session, search).moved(search.probe.scenario.sector, east, north)
        put_cursor(session, search, moved.x, moved.y)


def choose_row(session: DebugSession, row: int) -> None:
    count = pages.sheet_of(session).length
    session.row = min(max(row, 0), count - 1) if count else None


def _focus(session: DebugSession, _search: Search) -> None:
    if session.row is not None:
        session.row = None
        return
    session.think()
    choose_row(session, pages.sheet_of(session).present)
    if session.row is None:
        session.say("The list is empty.")


def _choose(session: DebugSession, search: Search) -> None:
    if session.row is None:
        _focus(session, search)
    elif (row := pages.chosen_row(session)) and row.act:
        row.act()


def _leap(steps: int, session: DebugSession, search: Search) -> None:
    """With the arrows on a list, it turns that list's pages."""
    if session.row is None:
        _step(steps, session, search)
    else:
        choose_row(session, session.row + steps)


def _step(steps: int, session: DebugSession, search: Search) -> None:
    if session.step == (search.replay.last if steps > 0 else 0):
        session.say(f"This is the {'last' if steps > 0 else 'first'} step.")
    session.jump(session.step + steps)


def _play(session: DebugSession, search: Search) -> None:
    if session.is_playing:
        session.stop()
        return
    if session.step == search.replay.last:
        session.go(0)
    session.run(1, plays=True)


def _change_rate(by: int, session: DebugSession, _search: Search) -> None:
    session.rate = RATES[min(max(RATES.index(session.rate) + by, 0), len(RATES) - 1)]
    session.say(f"Playing goes at {narration.counted(session.rate, 'step')} a second.")


def _to_cursor(session: DebugSession, search: Search) -> None:
    """To where it is next closed, or failing that, next reached."""
    cursor = _cursor_in_sector(session, search)
    for target in (OnCell(cursor.x, cursor.y, only_closed=True), OnCell(cursor.x, cursor.y)):
        if (target.steps(search.replay) > session.step).any():
            session.run(1, [target])
            return
    ever = "again" if len(target.steps(search.replay)) else "at all"
    session.say(f"The search does not come to cell {cursor.column},{cursor.row} {ever}.", "warning")


def _break_here(session: DebugSession, search: Search) -> None:
    cursor, grid = _cursor_in_sector(session, search), search.probe.grid
    here = [
        one for one in session.breakpoints if isinstance(one, OnCell) and grid.cell_at(one.x, one.y) == session.cell
    ]
    session.breakpoints = [one for one in session.breakpoints if one not in here]
    if not here:
        session.breakpoints.append(OnCell(cursor.x, cursor.y))
    session.say(f"{'Cleared the' if here else 'Set a'} breakpoint on cell {cursor.column},{cursor.row}.")


def _attempt(by: int, session: DebugSession, search: Search) -> None:
    if not 0 <= search.attempt + by < len(search.attempts):
        only = "only" if len(search.attempts) == 1 else "last" if by > 0 else "first"
        raise InputError(f"this is the {only} attempt that planning makes for {search.probe.aircraft.callsign}")
    session.show_attempt(search.attempts, search.attempt + by)


def _turn_to(page: Page, session: DebugSession, search: Search) -> None:
    if page == "here":
        _cursor(session, search)
    session.turn_to(page)


def _compare(session: DebugSession, search: Search) -> None:
    """With nothing to compare yet, it takes the other search."""
    session.turn_to("compare")
    if session.other is None and not session.comparing.is_busy:
        other = "edge" if search.probe.settings.search == "vertex" else "vertex"
        session.compare_with(varied(search.probe, search=other), f"the {other} search")


def _swap(session: DebugSession, _search: Search) -> None:
    if session.other is None:
        raise InputError("there is no other search yet; compare with one first")
    session.swap()


def _best_route(session: DebugSession, _search: Search) -> None:
    session.stop()
    session.turn_to("best")
    session.goes_to_the_loss = True


def _next_detour(session: DebugSession, search: Search) -> None:
    """After the last, the first again."""
    if later := next_detour(search.replay):
        session.show_detour(later)
    elif search.change == LATER:
        session.show_attempt(search.attempts, search.attempt)
    else:
        raise InputError("the route has no later detour")


def route_shown(session: DebugSession, search: Search) -> Trajectory:
    """The one that the page is about; else the search's own."""
    route = route_of(search.replay)
    if session.page == "route":
        route = flown_through(search.probe, session.via)
    elif session.page == "best" and (best := session.best) and best.exact and best.optimum.kind == "beaten":
        route = route_of(best.exact.replay)
    elif session.page == "compare" and session.other:
        route = route_of(session.other.replay) or route
    elif session.page == "failure" and (diagnosis := session.diagnosis):
        opened = [one.outcome.trajectory for one in diagnosis.openings if one.is_open]
        route = next(iter(opened[session.row or 0 :]), None)
    if route is None:
        raise InputError("there is no route here to propose")
    require_unlocked(search.probe.aircraft)
    return route


def _waypoint(session: DebugSession, search: Search) -> None:
    cursor = _cursor_in_sector(session, search)
    if len(session.via) >= MAX_ROUTE_POINTS - 2:
        raise InputError(f"a route has at most {MAX_ROUTE_POINTS} points")
    if not session.via or (session.via[-1].x, session.via[-1].y) != (cursor.x, cursor.y):
        session.via += (from_xy(search.traffic.centre, cursor.x, cursor.y),)
    session.turn_to("route")


def _take_back(session: DebugSession, _search: Search) -> None:
    if not session.via:
        raise InputError("the route has no waypoint to take back")
    session.via = session.via[:-1]
    session.turn_to("route")


def _next_layers(session: DebugSession, _search: Search) -> None:
    choices = get_args(Layers)
    session.layers = choices[(choices.index(session.layers) + 1) % len(choices)]
    session.say(f"Showing {_LAYERS[session.layers]}.")


def _toggle_zones(session: DebugSession, _search: Search) -> None:
    session.shows_zones = not session.shows_zones
    session.say(f"Conflict zones are {'shown' if session.shows_zones else 'hidden'}.")


RUN: dict[str, Callable[[DebugSession, Search], object]] = {
    "next": partial(_step, 1),
    "previous": partial(_step, -1),
    "leap": partial(_leap, _LEAP),
    "leap-back": partial(_leap, -_LEAP),
    "first": lambda session, _: session.jump(0),
    "last": lambda session, search: session.jump(search.replay.last),
    "play": _play,
    "faster": partial(_change_rate, 1),
    "slower": partial(_change_rate, -1),
    "continue": lambda session, _: session.run(1),
    "reverse": lambda session, _: session.run(-1),
    "to-cursor": _to_cursor,
    "break-here": _break_here,
    "previous-attempt": partial(_attempt, -1),
    "next-attempt": partial(_attempt, 1),
    "open-list": partial(_turn_to, "open"),
    "next-detour": _next_detour,
    "counts": partial(_turn_to, "counts"),
    "best-route": _best_route,
    "why-not-here": partial(_turn_to, "here"),
    "why-not-this-route": partial(_turn_to, "route"),
    "why-no-route": partial(_turn_to, "failure"),
    "breakpoints": partial(_turn_to, "breaks"),
    "comparison": _compare,
    "swap": _swap,
    "waypoint": _waypoint,
    "take-back": _take_back,
    "focus": _focus,
    "choose": _choose,
    "layers": _next_layers,
    "conflict-zones": _toggle_zones,
    **{name: partial(_move, *direction) for name, direction in DIRECTIONS.items()},
}
