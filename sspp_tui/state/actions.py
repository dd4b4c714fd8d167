"""What each action in the keymap does, and which of them are worth showing in the footer now."""

from collections.abc import Callable, Iterator
from functools import partial

from sspp_tui.state import editing, files, moving, options
from sspp_tui.state.keymap import DIRECTIONS
from sspp_tui.state.session import Session

_ARROWS = " ".join(DIRECTIONS)
_STEP_S, _STRIDE_S = 10, 60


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
    "reroute": editing.reroute,
    "reroute-all": editing.reroute_all,
    "waypoint": editing.add_waypoint,
    "take-back": editing.take_back,
    "accept": editing.accept,
    "drop": editing.escape,
    "undo": editing.undo,
    "redo": editing.redo,
    "corner": editing.add_corner,
    **{name: partial(moving.move_cursor, east=east, north=north) for name, (east, north) in DIRECTIONS.items()},
    "play": lambda session: session.clock.toggle(),
    "earlier": lambda session: session.clock.step(-1, _STEP_S),
    "later": lambda session: session.clock.step(1, _STEP_S),
    "much-earlier": lambda session: session.clock.step(-1, _STRIDE_S),
    "much-later": lambda session: session.clock.step(1, _STRIDE_S),
    "start": lambda session: session.clock.go(0),
    "end": lambda session: session.clock.go(session.clock.end_s),
    "faster": partial(_change_rate, steps=1),
    "slower": partial(_change_rate, steps=-1),
    "next-moment": partial(files.step_recording, by_s=_STRIDE_S),
    "previous-moment": partial(files.step_recording, by_s=-_STRIDE_S),
    "level-down": partial(moving.show_next_level, step=-1),
    "level-up": partial(moving.show_next_level, step=1),
    "all-levels": partial(moving.show_level, level=None),
    "shade": partial(_cycle, name="shading"),
    "conflict-zones": partial(_cycle, name="conflict-zones"),
}
"""The rest need the prompt or the screen, and `Controls` has them."""


def useful_now(session: Session) -> Iterator[tuple[str, str]]:
    """(actions, a word for them), the most useful first: a narrow footer shows only the first few."""
    request, check, replay = session.request, session.check, session.source.replay
    has_trouble = bool(check and (check.conflicts or check.no_fly_entries))
    if session.corners is not None:
        yield from ((_ARROWS, "move"), ("corner", "corner"), ("accept", "finish"), ("take-back", "take back"))
        yield "drop", "drop"
        return
    if session.proposing.is_busy or session.opening.is_busy or (session.is_survey_late and not request):
        yield "drop", "cancel"
    elif request:
        yield from (("accept", "accept"), ("drop", "drop"))
    elif session.visit:
        yield "drop", "back"
    if request and request.kind == "fleet":
        yield from (("next-aircraft", "aircraft"), ("details", "details"))
    elif request and request.via:
        yield from (("waypoint", "waypoint"), ("reroute", "complete"), ("take-back", "take back"))
    elif session.traffic.aircraft:
        yield from [("waypoint", "waypoint")] * bool(session.cursor)
        yield from [("next-aircraft", "aircraft")] * (not session.visit)
        yield from [("save", "save")] * (session.is_unsaved and not has_trouble)
        yield from [("undo", "undo")] * (session.history.can_undo and not request)
        yield from [("next-conflict", "conflict")] * has_trouble
        yield from (("reroute", "reroute"), ("reroute-all", "all"))
        yield from [(_ARROWS, "probe")] * (not session.cursor)
    yield from [("fit", "fit")] * (not session.display.is_fitted)
    yield from [("redo", "redo")] * (session.history.can_redo or bool(session.taken_back))
    yield from [("save", "save")] * session.is_unsaved
    yield from [("previous-moment next-moment", "moment")] * bool(replay and len(replay.recording.moments) > 1)
    if session.traffic.aircraft:
        yield from (("debug", "debug"), ("play", "pause" if session.clock.is_playing else "play"))
        yield from [("faster", "faster")] * session.clock.is_playing
    yield from (("settings", "settings"), ("command", "command"), ("zoom-in zoom-out", "zoom"), ("details", "details"))
