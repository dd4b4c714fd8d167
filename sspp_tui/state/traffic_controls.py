"""What keys and commands mean on the main screen."""

from collections.abc import Iterable
from functools import partial

from sspp.model import InputError, suggestion
from sspp_tui.state import actions, completion, editing, files, moving, options
from sspp_tui.state.commands import COMMANDS
from sspp_tui.state.controls import Actions, Controls
from sspp_tui.state.keymap import DIRECTIONS
from sspp_tui.state.options import OPTIONS
from sspp_tui.state.prompt import Choice
from sspp_tui.state.session import Session
from sspp_tui.state.status import status
from sspp_tui.state.voice import Message
from sspp_tui.state.words import Words, split

_NEED_THE_CHECK = ("next-conflict", "previous-conflict", "reroute", "debug")
_IN_SETTINGS = ("undo", "redo", "reroute", "reroute-all", "next-aircraft", "previous-aircraft", "command", "palette")


class TrafficControls(Controls[Session]):
    """`shell` has the actions that only a screen can do, such as zooming."""

    AT_ONCE = ("drop", "quit")

    def __init__(self, session: Session, shell: Actions) -> None:
        own = {name: partial(run, session) for name, run in actions.RUN.items()}
        more: Actions = {"settings": partial(setattr, self, "in_settings", True), "save": self._save}
        super().__init__(session, session.keymap, {**own, **more, **shell}, COMMANDS)
        self.in_settings = False
        self.option_index = 0

    def arguments(self, done: list[str], start: str) -> Iterable[Choice]:
        return completion.arguments(self.session, done, start)

    def useful(self) -> dict[str, str]:
        if self.in_settings:
            typing = {"accept": "type a value"} if options.is_number(OPTIONS[self.option_index]) else {}
            return {"north south": "choose", "west east": "change", "drop": "back", **typing, "undo": "undo"}
        return dict(actions.useful_now(self.session))

    def status(self) -> Message | None:
        return status(self.session)

    def must_wait(self, key: str) -> bool:
        session, action = self.session, None if self.prompt else self.keymap.action(key)
        needs_check = action in _NEED_THE_CHECK and not (action == "reroute" and session.selected)
        return needs_check and not (session.check or session.checking.error)

    def settle(self) -> None:
        """Until there is nothing new."""
        session = self.session
        session.think()
        while files.collect(session) or editing.collect(session) or moving.start_at_trouble(session):
            session.think()

    def obey(self, key: str) -> None:
        self.session.is_untouched = False
        self._adjust(key) if self.in_settings else super().obey(key)

    def run_line(self, line: str) -> None:
        """It may also start with a callsign or a setting."""
        session, words = self.session, Words(line)
        first, second = ([word.text.lower() for word in split(line)] + [""])[:2]
        is_known = first in (*COMMANDS, *self.actions)
        if first in (callsign.lower() for callsign in session.traffic.aircraft) and (
            not is_known or second in COMMANDS
        ):
            moving.select(session, words.take("a callsign", session.scenario.find).callsign)
            verbs = [name for name, command in COMMANDS.items() if command.for_aircraft]
            if verb := words.maybe(partial(_one_of, verbs)):
                self.call(COMMANDS[verb], words)
        elif not is_known and first in (option.name for option in OPTIONS):
            self.call(COMMANDS["set"], words)
        else:
            super().run_line("save" if (first, second) == ("w", "") else line)

    def _save(self) -> None:
        if saved_file := self.session.saved_file:
            files.save(self.session, str(saved_file.path))
        else:
            self.open_prompt(f"save {files.default_name(self.session, '.toml')}")

    def _adjust(self, key: str) -> None:
        action, option = self.session.keymap.action(key), OPTIONS[self.option_index]
        east, north = DIRECTIONS.get(action or "", (0, 0))
        if north:
            self.option_index = (self.option_index - north) % len(OPTIONS)
        elif action == "accept" and options.is_number(option):
            self.open_prompt(f"set {option.name} ")
        elif east or action in ("accept", "play"):
            options.step_option(self.session, option, east or 1)
        elif action in ("drop", "settings", "quit"):
            self.in_settings = False
        elif action in _IN_SETTINGS or action == "help":
            self.actions[action]()


def _one_of(verbs: list[str], word: str) -> str:
    if word.lower() not in verbs:
        raise InputError(f"an aircraft cannot {word}{suggestion(word, verbs) or '; try ' + ', '.join(verbs)}")
    return word.lower()
