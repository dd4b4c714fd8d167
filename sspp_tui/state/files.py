"""Actions that open and save. None of them loses work, or writes over someone else's, without asking."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from sspp import formats
from sspp.model import Flights, InputError, Scenario
from sspp_tui import text
from sspp_tui.state.lane import Progress
from sspp_tui.state.recovery import Journal, Unsaved, left_behind
from sspp_tui.state.session import Session
from sspp_tui.state.source import Opened, SavedFile, Source
from sspp_tui.state.voice import Question
from sspp_tui.state.zones import on_the_same_utc

if TYPE_CHECKING:
    from sspp.formats import Replay

_REOPENS = (".toml", ".json")


def expanded(name: str) -> Path:
    try:
        return Path(name).expanduser()
    except (RuntimeError, ValueError):  # ~nobody
        return Path(name)


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


def is_there(name: str) -> bool:
    return _stamp(expanded(name)) is not None


def greet(session: Session) -> None:
    """After opening: note the file, and say what its reader left out."""
    path = expanded(session.source.name)
    # A JSON file may be another program's, so only TOML is saved over without asking.
    if path.suffix.lower() == ".toml" and (stamp := _stamp(path)):
        session.saved_file = SavedFile(path, stamp)
    if notices := sorted(session.scenario.notices, key=lambda one: (-one.aircraft_left_out, not one.is_warning)):
        more = f"{session.keymap.name('details')} lists all {len(notices)} notices. " if len(notices) > 1 else ""
        session.say(f"{more}Note: {notices[0].text}", "warning" if notices[0].is_warning else "plain")


def unless_unsaved(session: Session, verb: str, proceed: Callable[[], object]) -> None:
    if session.is_unsaved or (session.request and session.request.via):
        details = ["It will be lost unless it is saved first."]
        session.question = Question("There is unsaved work", details, f"{verb} anyway", proceed, offers_save=True)
    else:
        proceed()


def open_file(session: Session, name: str, sector: str | None = None) -> None:
    def load(leaving: Scenario, progress: Progress) -> Opened:
        scenario, replay = formats.open_scenario(name, formats.Request(sector=sector, prefers_flown=True), progress)
        return Opened(scenario, Source(name, replay), leaving)

    unless_unsaved(session, "open", lambda: session.opening.ask(object(), partial(load, session.scenario)))


def is_whole(session: Session) -> bool:
    """Whether the traffic is a recording's whole flights."""
    return session.scenario.flights in ("flown", "direct")


def has_moments(session: Session) -> bool:
    """Whether the traffic is predicted from one moment of a recording that has others."""
    replay = session.source.replay
    return replay is not None and not is_whole(session) and len(replay.recording.moments) > 1


def _reopen(session: Session, question: object, traffic_of: "Callable[[Replay, Scenario], Scenario]") -> None:
    """The zones, wind and rules come along. Changes to the traffic cannot, so it asks first."""
    replay, scenario, source = session.source.replay, session.scenario, session.source
    if replay is None:
        raise InputError("this scenario is not a recording")

    def proceed() -> None:
        session.opening.ask(question, lambda _: Opened(traffic_of(replay, scenario), source, scenario))

    if session.opening.is_busy or scenario.aircraft in session.as_read:
        proceed()
        return
    routes = sum(one.cleared is not None for one in scenario.aircraft)
    what = text.count(routes, "accepted route") if routes else "the changes to the traffic"
    details = [f"The recording is read again, without them. {session.keymap.name('undo')} comes back to them."]
    session.question = Question(f"Leave {what} behind?", details, "go on", proceed, offers_save=True)


def open_moment(session: Session, at: str) -> None:
    _reopen(session, at, lambda replay, scenario: replay.at(scenario, at))


def open_flights(session: Session, flights: Flights) -> None:
    if flights == "predicted":
        now_s = (session.clock.zero_s or 0.0) + session.now_s
        _reopen(session, flights, lambda replay, scenario: replay.at(scenario, now_s))
    else:
        _reopen(session, flights, lambda replay, scenario: replay.whole(scenario, flights))


def step_recording(session: Session, by_s: float) -> None:
    """Whole flights need only the clock to move. Else a second press, before the first is answered, adds to it."""
    if is_whole(session):
        session.clock.go(session.clock.t + by_s)
        return
    total_s = by_s + (session.opening.question if isinstance(session.opening.question, float) else 0.0)

    def step(replay: "Replay", scenario: Scenario) -> Scenario:
        moment = replay.step(scenario, total_s) if total_s else scenario
        if moment is None:
            raise InputError(f"the recording has no {'later' if total_s > 0 else 'earlier'} moment")
        return moment

    _reopen(session, total_s, step)


def collect(session: Session) -> bool:
    """Start on a file or a moment that has been read. True if that changed the session."""
    opened, error = session.opening.answer, session.opening.error
    if opened is None and error is None:
        return False
    session.opening.clear()
    if opened is None:
        session.say(str(error), "error")
    elif opened.source is session.source:
        _move_to(session, on_the_same_utc(opened.leaving, opened.scenario))
    elif session.scenario is opened.leaving:
        _start_on(session, opened)
    else:  # it changed while the file was being read
        unless_unsaved(session, "open", lambda: _start_on(session, opened))
    return True


def _start_on(session: Session, opened: Opened) -> None:
    session.start(opened.scenario, session.settings, opened.source)
    session.say(f"Opened {opened.source.name}.", "good")
    greet(session)


def _move_to(session: Session, moment: Scenario) -> None:
    """Undo can go back. The clock keeps its UTC, or shows the moment that is predicted from."""
    now_s = (session.clock.zero_s or 0.0) + session.now_s - (moment.recorded_at_s or 0.0)
    is_another_kind = moment.flights != session.scenario.flights
    session.on_disk += [moment] * (not session.is_unsaved)
    session.as_read.append(moment.aircraft)
    session.request = session.saved_file = None
    session.change(
        f"the change to {moment.flights} flights" if is_another_kind else "the move to another moment", moment
    )
    session.clock.go(now_s if is_whole(session) else 0)
    if is_another_kind and moment.notices:
        session.say(f"Note: {moment.notices[0].text}")


def default_name(session: Session, extension: str) -> str:
    return (Path(session.source.name).name.partition(".")[0] or "scenario") + extension


def write(session: Session, name: str, writer: Callable[[Path], None]) -> None:
    """Ask first if the file is there, unless it is ours and as we left it."""
    path, ours = expanded(name), session.saved_file
    stamp = _stamp(path)
    is_ours = ours is not None and ours.path.resolve() == path.resolve()
    if stamp is None or not path.is_file() or (ours and is_ours and stamp == ours.stamp):
        writer(path)
    else:
        why = "has changed on disk since it was last read or saved here" if is_ours else "is already there"
        session.question = Question("Replace the file?", [f"{name} {why}."], "replace it", lambda: writer(path))


def save(session: Session, name: str) -> None:
    """Only a format that reopens the same counts as saving the work. Any other is an export."""
    name += "" if Path(name).suffix else ".toml"
    formats.require_writable(name)

    def writer(path: Path) -> None:
        caveats = [notice.text for notice in formats.save(session.scenario, path)]
        reopens = path.suffix.lower() in _REOPENS
        if reopens:
            session.on_disk, session.saved_file = [session.scenario], SavedFile(path, _stamp(path))
        caveats += ["the proposal is not in it, as it is not accepted yet"] * bool(session.request)
        done = f"{'Saved' if reopens else 'Exported'} {name}"
        session.say("; ".join([done, *caveats]) + ".", "warning" if caveats else "good")

    write(session, name, writer)


def ask_for_screenshot(session: Session, name: str) -> None:
    """The screen takes it, once the prompt has gone."""
    name += "" if Path(name).suffix else ".svg"
    if Path(name).suffix.lower() not in (".svg", ".txt"):
        raise InputError("a screenshot is saved as .svg or .txt")
    write(session, name, lambda path: setattr(session, "screenshot_to", path))


def keep_unsaved(session: Session, journal: Journal) -> None:
    built = session.request if session.request and session.request.via else None
    work = Unsaved(text.safe(session.source.name), session.scenario, session.settings, built)
    try:
        journal.keep(work if built or session.is_unsaved else None)
    except OSError as error:
        session.say(f"Unsaved work cannot be kept for recovery: {error.strerror or error}. Save it soon.", "warning")


def offer_recovery(session: Session, journal: Journal) -> None:
    """Offer the newest work that was left behind; if that is thrown away, the next."""
    for left in left_behind():
        try:
            work, when = left.read(), datetime.fromtimestamp(left.path.stat().st_mtime)
        except (OSError, ValueError, RecursionError):
            session.say(f"Unsaved work was left behind, but it is damaged: {left.set_aside()}", "warning")
            continue
        left.release()
        details = [f"Work on {work.source} was left unsaved at {when:%H:%M on %d %B}.", "esc keeps it for next time."]
        restore, discard = partial(_restore, session, journal, left, work), partial(_discard, session, journal, left)
        session.question = Question("Restore unsaved work?", details, "restore", restore, "throw it away", discard)
        return


def _restore(session: Session, journal: Journal, left: Journal, work: Unsaved) -> None:
    session.start(work.scenario, work.settings, Source(work.source), work.request.at_s if work.request else 0.0)
    session.on_disk, session.request = [], work.request
    session.selected = work.request.callsign if work.request else None
    session.is_chosen = session.selected is not None
    session.say("Restored the unsaved work.", "good")
    if left.claim():
        journal.take_over(left)


def _discard(session: Session, journal: Journal, left: Journal) -> None:
    if left.claim():
        left.discard()
    offer_recovery(session, journal)
