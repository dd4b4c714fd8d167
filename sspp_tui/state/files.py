"""Actions that open and save. None of them loses work, or writes over someone else's, without asking."""

from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

from sspp import formats
from sspp.model import InputError, Scenario
from sspp_tui.state import moving
from sspp_tui.state.recovery import Journal, Unsaved, left_behind
from sspp_tui.state.session import Opened, Question, SavedFile, Session, Source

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
    if notices := sorted(session.scenario.notices, key=lambda notice: -notice.aircraft_left_out):
        more = f"{session.keymap.name('details')} lists all {len(notices)} notices. " if len(notices) > 1 else ""
        session.say(f"{more}Note: {notices[0].text}", "warning" if notices[0].aircraft_left_out else "plain")


def unless_unsaved(session: Session, verb: str, proceed: Callable[[], object]) -> None:
    if session.is_unsaved or (session.request and session.request.via):
        details = [f"{session.keymap.name('save')} saves it, once you have answered no."]
        session.question = Question("There is unsaved work", details, f"{verb} and lose it", proceed)
    else:
        proceed()


def open_file(session: Session, name: str, sector: str | None = None) -> None:
    def load() -> tuple[Scenario, Source]:
        return formats.load(name, sector=sector), Source(name, lambda at: formats.load(name, sector=sector, at=at))

    _open(session, "open", object(), load)


def _open(session: Session, verb: str, question: object, load: Callable[[], tuple[Scenario, Source]]) -> None:
    def proceed() -> None:
        leaving = session.scenario
        session.opening.ask(question, lambda _: Opened(*load(), leaving))

    unless_unsaved(session, verb, proceed)


def open_moment(session: Session, at: str, question: object = None) -> None:
    source, load_at = session.source, session.source.load_at
    if load_at is None or session.scenario.recorded_at_s is None:
        raise InputError("this scenario is not a recording")
    _open(session, "move on", question or at, lambda: (load_at(at), source))


def step_recording(session: Session, seconds: float) -> None:
    """A second press, before the first has been answered, goes on from where that one was going."""
    going_to_s = session.opening.question
    moment_s = (going_to_s if isinstance(going_to_s, float) else session.scenario.recorded_at_s or 0.0) + seconds
    open_moment(session, datetime.fromtimestamp(max(moment_s, 0), UTC).isoformat(), float(moment_s))


def collect(session: Session) -> bool:
    """Start on a file that has been read. True if that changed the session."""
    opened, error = session.opening.answer, session.opening.error
    if opened is None and error is None:
        return False
    session.opening.clear()
    if opened is None:
        session.say(str(error), "error")
    elif session.scenario is opened.leaving:
        _switch_to(session, opened.scenario, opened.source)
    else:  # it changed while the file was being read
        unless_unsaved(session, "open", lambda: _switch_to(session, opened.scenario, opened.source))
    return True


def _switch_to(session: Session, scenario: Scenario, source: Source) -> None:
    is_step = source is session.source
    selected, level = session.selected, session.display.level
    session.start(scenario, session.settings, source)
    session.say(f"Opened {source.name}.", "good")
    if is_step:
        session.message, session.display.level = None, level
        if selected in session.traffic.aircraft:
            moving.select(session, selected)
    else:
        greet(session)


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
        formats.save(session.scenario, path)
        reopens = path.suffix.lower() in _REOPENS
        if reopens:
            session.saved, session.saved_file = session.scenario, SavedFile(path, _stamp(path))
        pending = ", without the proposal, which is not accepted yet" if session.request else ""
        session.say(f"{'Saved' if reopens else 'Exported'} {name}{pending}.", "warning" if pending else "good")

    write(session, name, writer)


def ask_for_screenshot(session: Session, name: str) -> None:
    """The screen takes it, once the prompt has gone."""
    name += "" if Path(name).suffix else ".svg"
    if Path(name).suffix.lower() not in (".svg", ".txt"):
        raise InputError("a screenshot is saved as .svg or .txt")
    write(session, name, lambda path: setattr(session, "screenshot_to", path))


def keep_unsaved(session: Session, journal: Journal) -> None:
    built = session.request if session.request and session.request.via else None
    work = Unsaved(session.source.name, session.scenario, session.settings, built)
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
            session.say(f"Unsaved work was left behind, but is damaged: {left.set_aside()}", "warning")
            continue

        def restore(left: Journal = left, work: Unsaved = work) -> None:
            session.start(work.scenario, work.settings, Source(work.source), work.request.at_s if work.request else 0)
            session.saved, session.request = None, work.request
            session.selected = work.request.callsign if work.request else None
            session.say("Restored the unsaved work.", "good")
            journal.take_over(left)

        def discard(left: Journal = left) -> None:
            left.discard()
            offer_recovery(session, journal)

        details = [f"Work on {work.source} was left unsaved at {when:%H:%M on %d %B}.", "esc keeps it for next time."]
        session.question = Question("Restore unsaved work?", details, "restore", restore, "throw it away", discard)
        return
