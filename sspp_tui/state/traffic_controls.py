"""What keys and commands mean on the main screen."""

from collections.abc import Iterable
from functools import partial

from sspp.model import InputError, suggestion
from sspp_tui.state import actions, completion, editing, files, moving, options, roster, ways
from sspp_tui.state.commands import COMMANDS
from sspp_tui.state.controls import Actions, Command, Controls
from sspp_tui.state.core import CORE
from sspp_tui.state.keymap import DIRECTIONS
from sspp_tui.state.options import OPTIONS
from sspp_tui.state.prompt import Choice, Prompt, Purpose
from sspp_tui.state.session import Session
from sspp_tui.state.status import status
from sspp_tui.state.voice import Message
from sspp_tui.state.words import CommandError, Words, split

_NEED_THE_CHECK = ("next-conflict", "previous-conflict", "reroute", "debug")
_IN_SETTINGS = ("undo", "redo", "reroute", "reroute-all", "next-aircraft", "previous-aircraft", "command", "palette")


class TrafficControls(Controls[Session]):
    """`shell` has the actions that only a screen can do, such as zooming."""

    AT_ONCE = ("drop", "quit")

    def __init__(self, session: Session, shell: Actions) -> None:
        own = {name: partial(run, session) for name, run in actions.RUN.items()}
        more: Actions = {"settings": self._open_settings, "save": self._save, "filter": self._open_filter}
        super().__init__(session, session.keymap, {**own, **more, **shell}, COMMANDS)
        self._last_setting = 0

    def call(self, command: Command, words: Words) -> None:
        """An instruction never goes to an aircraft that the app picked."""
        session = self.session
        if command.for_aircraft and not (session.selected and session.is_chosen) and command is not COMMANDS["remove"]:
            example = session.selected or next(iter(session.traffic.aircraft), "KLM1023")
            how = f"start with its callsign, as in {example} {words.line.strip()}"
            raise CommandError(
                f"no aircraft is chosen: {how}, or choose one with {self.keymap.name('next-aircraft')}", words.last
            )
        super().call(command, words)

    def arguments(self, done: list[str], start: str) -> Iterable[Choice]:
        return completion.arguments(self.session, done, start)

    def useful(self) -> dict[str, str]:
        if (index := self.session.display.setting) is not None:
            typing = {"accept": "type a value"} if options.is_number(OPTIONS[index]) else {}
            return {"north south": "choose", "west east": "change", "drop": "back", **typing, "undo": "undo"}
        return dict(actions.useful_now(self.session))

    def status(self) -> Message | None:
        return status(self.session)

    def must_wait(self, key: str) -> bool:
        session, action = self.session, None if self.prompt else self.keymap.action(key)
        is_for_a_way = action is not None and ("way-" in action or action.endswith("-way"))
        is_for_a_way |= action in DIRECTIONS and session.display.pane in ("ways", "plots")
        if is_for_a_way and session.findings and not session.is_chosen:
            moving.select(session, session.selected)  # asking for its ways out is choosing it
            session.think()
        needs_check = is_for_a_way or (action in _NEED_THE_CHECK and not (action == "reroute" and session.selected))
        is_unchecked = not (session.findings or session.checking.error)
        return (needs_check and is_unchecked) or (is_for_a_way and session.solving.is_busy)

    def settle(self) -> None:
        """Until there is nothing new."""
        session = self.session
        if CORE.fault and session.message is None:
            session.say(f"Note: {CORE.fault}.", "warning")
            CORE.fault = None
        moving.let_go(session)
        session.think()
        while files.collect(session) or editing.collect(session) or moving.start_at_trouble(session):
            session.think()

    def obey(self, key: str) -> None:
        session, action = self.session, self.keymap.action(key)
        session.is_untouched = False
        if session.display.setting is not None:
            self._adjust(session.display.setting, action)
        elif session.display.pane and action in DIRECTIONS:
            ways.move_in_pane(session, *DIRECTIONS[action])
        elif session.display.pane and action == "accept" and session.request is None:
            session.display.pane = "ways" if session.display.pane == "conflicts" and session.ways else None
        else:
            super().obey(key)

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

    def _open_filter(self) -> None:
        """The list follows the typing, and `enter` selects its first aircraft."""
        session, display = self.session, self.session.display

        def choose(line: str) -> None:
            if not (found := roster.listed(session)) and line.strip():
                raise InputError("no aircraft matches")
            if line.strip():
                moving.select(session, found[0])

        explain = "A part of a callsign, a level such as FL350, or ! for those in trouble"
        display.pane = "traffic"
        follow = partial(setattr, display, "filter")
        self.prompt = Prompt(Purpose("/", "select", choose, explain=lambda _: explain, follow=follow))

    def _open_settings(self) -> None:
        self.session.display.setting = self._last_setting

    def _adjust(self, index: int, action: str | None) -> None:
        display, option = self.session.display, OPTIONS[index]
        east, north = DIRECTIONS.get(action or "", (0, 0))
        if north:
            display.setting = (index - north) % len(OPTIONS)
        elif action == "accept" and options.is_number(option):
            self.open_prompt(f"set {option.name} ")
        elif east or action in ("accept", "play"):
            options.step_option(self.session, option, east or 1)
        elif action in ("drop", "settings", "quit"):
            self._last_setting, display.setting = index, None
        elif action in _IN_SETTINGS or action == "help":
            self.actions[action]()


def _one_of(verbs: list[str], word: str) -> str:
    if word.lower() not in verbs:
        raise InputError(f"an aircraft cannot {word}{suggestion(word, verbs) or '; try ' + ', '.join(verbs)}")
    return word.lower()
