"""What the user is working on, and every version of it."""

from typing import NamedTuple

from sspp.model import InputError, Scenario, Settings
from sspp_tui.state.proposal import Proposal


class Document(NamedTuple):
    scenario: Scenario
    settings: Settings
    accepted: Proposal | None = None
    """The proposal that made this scenario, if one did: it knows for whose sake, and what came before."""


class History:
    """Versions share all that they have in common, so keeping every one is cheap."""

    def __init__(self, document: Document) -> None:
        self._versions = [("", document)]
        self._index = 0

    @property
    def document(self) -> Document:
        return self._versions[self._index][1]

    @property
    def can_undo(self) -> bool:
        return self._index > 0

    @property
    def can_redo(self) -> bool:
        return self._index < len(self._versions) - 1

    def proposal_behind(self, callsign: str) -> Proposal | None:
        """The accepted one that gave this aircraft the route that it flies, or that has just planned it and left it."""
        flies = self.document.scenario.find(callsign)
        for _, version in reversed(self._versions[: self._index + 1]):
            made = version.accepted
            if made and (callsign in made.changed or (made.request.kind == "fleet" and not flies.cleared)):
                is_current = version is self.document or flies.cleared
                return made if is_current and flies in version.scenario.aircraft else None
        return None

    def record(self, change: str, document: Document) -> None:
        self._index += 1
        self._versions[self._index :] = [(change, document)]

    def undo(self) -> str:
        """Returns the change that was undone."""
        if not self.can_undo:
            raise InputError("there is nothing to undo")
        self._index -= 1
        return self._versions[self._index + 1][0]

    def redo(self) -> str:
        if not self.can_redo:
            raise InputError("there is nothing to redo")
        self._index += 1
        return self._versions[self._index][0]
