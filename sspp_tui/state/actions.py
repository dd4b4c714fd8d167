"""What each action in the keymap does, and which of them are worth showing in the footer now."""

from collections.abc import Callable, Iterator
from functools import partial

from sspp_tui.state import editing, files, moving, options, roster, ways, zones
from sspp_tui.state.keymap import DIRECTIONS
from sspp_tui.state.session import Session

_ARROWS = " ".join(DIRECTIONS)
_STEP_S, _STRIDE_S = 10, 60
_NUMBERED_WAYS = 9


def _change_rate(session: Session, steps: int) -> None:
    session.clock.change_rate(steps)
    session.say(f"The clock plays at {session.clock.rate} times real time.")


def _cycle(session: Session, name: str) -> None:
    option = options.find_option(name)
    options.step_option(session, option, 1)
    session.say(f"{name.capitalize().replace('-', ' ')}: {options.spelt(options.value_of(session, option))}.")


RUN: dict[str, Callable[[Session], object]] = {
    "next-aircraft": partial(moving.select_next, step=1),
    "previous-aircraft": partial(moving.select_next, step=-1),
    "next-conflict": partial(moving.visit_next, step=1),
    "previous-conflict": partial(moving.visit_next, step=-1),
    **{f"way-{rank + 1}": partial(ways.preview, rank=rank) for rank in range(_NUMBERED_WAYS)},
    "next-way": partial(ways.preview_next, step=1),
    "previous-way": partial(ways.preview_next, step=-1),
    "next-pane": partial(ways.next_pane, step=1),
    "previous-pane": partial(ways.next_pane, step=-1),
    "sort": roster.sort_next,
    "resume": editing.resume,
    "reroute": editing.reroute,
    "reroute-all": editing.reroute_all,
    "waypoint": editing.add_waypoint,
    "take-back": editing.take_back,
    "accept": editing.accept,
    "drop": editing.escape,
    "undo": editing.undo,
    "redo": editing.redo,
    "corner": zones.add_corner,
    **{name: partial(moving.move_cursor, east=east, north=north) for name, (east, north) in DIRECTIONS.items()},
    "play": lambda session: session.clock.toggle(),
    "earlier": lambda session: session.clock.step(-1, _STEP_S),
    "later": lambda session: session.clock.step(1, _STEP_S),
    "much-earlier": lambda session: session.clock.step(-1, _STRIDE_S),
    "much-later": lambda session: session.clock.step(1, _STRIDE_S),
    "start": lambda session: session.clock.go(0),
    "end": moving.go_to_end,
    "faster": partial(_change_rate, steps=1),
    "slower": partial(_change_rate, steps=-1),
    "next-moment": partial(files.step_recording, by_s=_STRIDE_S),
    "previous-moment": partial(files.step_recording, by_s=-_STRIDE_S),
    "level-down": partial(moving.show_next_level, step=-1),
    "level-up": partial(moving.show_next_level, step=1),
    "all-levels": partial(moving.show_levels, band=None),
    "band-down": partial(moving.widen_band, step=-1),
    "band-up": partial(moving.widen_band, step=1),
    "shade": partial(_cycle, name="shading"),
    "conflict-zones": partial(_cycle, name="conflict-zones"),
}
"""The rest need the prompt or the screen, and `Controls` has them."""


def useful_now(session: Session) -> Iterator[tuple[str, str]]:
    """(actions, a word for them), the most useful first: a narrow footer shows only the first few."""
    request, pane = session.request, session.display.pane
    if session.is_drawing:
        yield from ((_ARROWS, "move"), ("corner", "corner"), ("accept", "finish"), ("take-back", "take back"))
        yield "drop", "drop"
        return
    if session.proposing.is_busy or session.opening.is_busy or (session.is_survey_late and not request):
        yield "drop", "cancel"
    elif request:
        yield from (("accept", "accept"), ("drop", "map" if pane else "drop"))
    elif pane:
        yield "drop", "map"
    yield from [("resume", "take back detours")] * bool(session.resuming.answer and not request)
    if pane:
        yield from (("north south", "way out" if pane == "plots" else "choose"), ("next-pane", "pane"))
        yield from (("filter", "filter"), ("sort", "sort")) * (pane == "traffic")
    if session.ways and not session.cursor and (request is None or request.way):
        yield " ".join(f"way-{rank + 1}" for rank in range(min(len(session.ways), _NUMBERED_WAYS))), "way out"
    if session.is_for_all:
        yield from (("next-aircraft", "aircraft"), ("details", "details"))
    elif request and request.via:
        yield from (("waypoint", "waypoint"), ("reroute", "complete"), ("take-back", "take back"))
    elif session.traffic.aircraft:
        yield from _for_solving(session)
    yield from [("fit", "fit")] * (not session.display.is_fitted)
    yield from [("redo", "redo")] * (session.history.can_redo or bool(session.taken_back))
    yield from [("save", "save")] * session.is_unsaved
    yield from [("previous-moment next-moment", "moment")] * files.has_moments(session)
    if session.traffic.aircraft:
        yield from (("play", "pause" if session.clock.is_playing else "play"), ("debug", "debug"))
        yield from [("faster", "faster")] * session.clock.is_playing
    yield from (("command", "command"), ("settings", "settings"), ("zoom-in zoom-out", "zoom"), ("details", "details"))


def _for_solving(session: Session) -> Iterator[tuple[str, str]]:
    has_trouble = bool(session.findings and session.findings.all)
    is_free = not (session.selected and session.traffic.aircraft[session.selected].locked)
    yield from [("waypoint", "waypoint")] * bool(session.cursor and is_free)
    yield from [("save", "save")] * (session.is_unsaved and not has_trouble)
    yield from [("next-conflict", "conflict")] * has_trouble
    yield from [("undo", "undo")] * (session.history.can_undo and not session.request)
    yield from [("reroute", "reroute")] * is_free
    yield from (("reroute-all", "all"), ("next-pane", "pane"))
    yield from [(_ARROWS, "probe")] * (not session.cursor and not session.display.pane)
    yield from [("drop", "back")] * bool(session.visit and not session.display.pane and not session.request)
    yield "next-aircraft", "aircraft"
