"""What a screen says to the user, and asks."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

Tone = Literal["plain", "good", "warning", "error"]


class Message(NamedTuple):
    words: str
    tone: Tone = "plain"


class Question(NamedTuple):
    """Something that happens only if the user says yes."""

    title: str
    details: Sequence[str]
    yes: str
    on_yes: Callable[[], object]
    no: str = "cancel"
    on_no: Callable[[], object] | None = None
    """Not called for `esc`, which only puts the question away."""
    offers_save: bool = False


class Voice:
    """The part of a screen's session that `Controls` and the shared widgets know."""

    message: Message | None = None
    question: Question | None = None

    def say(self, words: str, tone: Tone = "plain") -> None:
        self.message = Message(words, tone)
