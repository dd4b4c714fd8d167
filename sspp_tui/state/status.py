"""The main screen's message line."""

from typing import Any

from sspp_tui import text
from sspp_tui.state.core import CORE
from sspp_tui.state.lane import Lane
from sspp_tui.state.session import PATIENCE_S, Session
from sspp_tui.state.voice import Message

_SPINNER = "|/-\\"


def meter(share: float) -> str:
    return f"{'█' * round(share * 20):·<20} {share:.0%}"


def status(session: Session) -> Message | None:
    """Work in progress comes first, unless the last key had something to say against itself."""
    doing: dict[Lane[Any], str] = {
        session.opening: "Opening",
        session.proposing: "Planning",
        session.checking: "Checking",
        session.surveying: "Working out the solution space",
        session.solving: "Looking for ways out",
    }
    busy = next((one for one in doing if one.is_busy), None)
    if spare := session.resuming.answer if session.request is None else None:
        said = session.message or Message("", "good")
        verb, them = ("is", "it") if len(spare) == 1 else ("are", "them")
        detours, key = text.count(len(spare), "detour"), session.keymap.name("resume")
        offer = f"{detours} {verb} no longer needed: {key} takes {them} back."
        if said.tone != "error":
            return said._replace(words=f"{said.words} {offer}".strip())
    if session.message and (busy is None or session.message.tone != "plain"):
        return session.message
    if busy and (busy.elapsed_s > PATIENCE_S or busy is session.proposing):
        words = doing[busy]
        if CORE.is_compiling:
            words = "Compiling the planner; this happens only once"
        elif not CORE.is_loaded:
            words = "Loading the planner"
        elif busy.share is not None:
            words += f" {meter(busy.share)}"
        then = "; then accept" if session.accept_when_ready else ""
        return Message(f"{_SPINNER[int(busy.elapsed_s * 4) % 4]} {words} ({busy.elapsed_s:.0f} s){then}", "warning")
    error = session.checking.error or session.surveying.error
    return session.message or (Message(error, "error") if error else None)
