"""The main screen's message line."""

from sspp_tui.state import lane
from sspp_tui.state.session import PATIENCE_S, Session
from sspp_tui.state.voice import Message

_SPINNER = "|/-\\"


def status(session: Session) -> Message | None:
    """Work in progress comes first, unless the last key had something to say against itself."""
    busy = next((one for one in session.lanes if one.is_busy), None)
    if session.message and (busy is None or session.message.tone != "plain"):
        return session.message
    if busy and (busy.elapsed_s > PATIENCE_S or busy is session.proposing):
        doing = {session.opening: "Opening", session.proposing: "Planning", session.checking: "Checking"}
        words = doing.get(busy, "Working out the solution space")
        if lane.is_compiling():
            words = "Compiling the planner; this happens only once"
        elif not lane.is_core_loaded():
            words = "Loading the planner"
        elif busy.share is not None:
            words += f" {'█' * round(busy.share * 20):·<20} {busy.share:.0%}"
        then = "; then accept" if session.accept_when_ready else ""
        return Message(f"{_SPINNER[int(busy.elapsed_s * 4) % 4]} {words} ({busy.elapsed_s:.0f} s){then}", "warning")
    error = session.checking.error or session.surveying.error
    return session.message or (Message(error, "error") if error else None)
