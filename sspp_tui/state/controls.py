"""Turns keys into changes to the session. A question takes them first, then the prompt, then the settings panel."""

from collections.abc import Callable, Mapping
from functools import partial

from sspp.model import InputError, suggestion
from sspp_tui.state import actions, completion, editing, files, moving, options
from sspp_tui.state.commands import COMMANDS
from sspp_tui.state.keymap import ACTIONS
from sspp_tui.state.options import OPTIONS
from sspp_tui.state.prompt import Prompt
from sspp_tui.state.session import Session
from sspp_tui.state.words import CommandError, Word, Words

Hint = tuple[str, str]
_NEED_THE_CHECK = ("next-conflict", "previous-conflict", "reroute", "debug")
_ONLY_LOOKING = ("help", "details", "zoom", "pan", "fit")
_IN_SETTINGS = ("undo", "redo", "reroute", "reroute-all", "next-aircraft", "previous-aircraft", "command", "palette")


class Controls:
    """`shell` has the actions that only a screen can do, such as zooming."""

    def __init__(self, session: Session, shell: Mapping[str, Callable[[], object]]) -> None:
        self.session = session
        self.prompt: Prompt | None = None
        self.history: list[str] = []
        self.typed_ahead: list[str] = []
        """Keys for the debugger, while it waits to open."""
        self.in_settings = False
        self.option_index = 0
        self._run: dict[str, Callable[[], object]] = {
            **{name: partial(run, session) for name, run in actions.RUN.items()},
            "command": self._open_prompt,
            "palette": partial(self._open_prompt, is_palette=True),
            "settings": partial(setattr, self, "in_settings", True),
            "save": self._save,
            **shell,
        }

    def press(self, key: str) -> None:
        """`key` is a character, or a key's name."""
        if self.session.question:
            self.attempt(partial(self._answer, key))
        elif self.prompt:
            self.attempt(partial(self._type, self.prompt, key))
        elif self.in_settings:
            self.attempt(partial(self._adjust, key))
        elif "debug" in self.session.waiting and self.session.keymap.action(key) not in ("drop", "quit", "help"):
            self.typed_ahead.append(key)
        elif action := self.session.keymap.action(key):
            self.attempt(partial(self._act, action))

    def _act(self, action: str) -> None:
        """One that needs to know the conflicts waits for the first check, and an enter waits behind it."""
        session = self.session
        needs_check = action in _NEED_THE_CHECK and not (action == "reroute" and session.selected)
        if session.waiting and action == "accept":
            session.waiting.append(action)
        elif needs_check and not (session.check or session.checking.error):
            session.waiting, self.typed_ahead = [action], []
        else:
            if not action.startswith(_ONLY_LOOKING):
                session.waiting, self.typed_ahead = [], []
            self._run[action]()

    def attempt(self, change: Callable[[], object]) -> None:
        """Bad input gives a message, and the work goes on."""
        session = self.session
        session.message, session.is_untouched = None, False
        try:
            change()
        except InputError as error:
            session.say(str(error), "error")
        except OSError as error:
            session.say(f"{error.filename or 'the disk'}: {error.strerror or error}", "error")
        self.settle()

    def settle(self) -> None:
        """Ask the core, and act on its answers until there is nothing new."""
        session = self.session
        session.think()
        while files.collect(session) or editing.collect(session) or moving.start_at_trouble(session):
            session.think()
        if session.waiting and not session.checking.is_busy:
            waiting, session.waiting = session.waiting, []
            for action in waiting:
                self.attempt(self._run[action])

    def hints(self) -> tuple[list[Hint], list[Hint]]:
        """(The keys that work now, those that must always be shown)."""
        name = self.session.keymap.name
        if question := self.session.question:
            saving = [(name("save"), "save")] * question.offers_save
            return [("y", question.yes), ("n", question.no), *saving], [("esc", "back")]
        if self.prompt and self.prompt.is_palette:
            return [("enter", "run"), ("↑↓", "choose")], [("esc", "back")]
        if self.prompt:
            return [("enter", "run"), ("tab", "complete"), ("↑↓", "history")], [("esc", "back")]
        if self.in_settings:
            typing = [("enter", "type a value")] * options.is_number(OPTIONS[self.option_index])
            return [("↑↓", "choose"), ("←→", "change"), *typing, (name("undo"), "undo")], [("esc", "back")]
        arrows = " ".join(actions.DIRECTIONS)
        useful = dict(actions.useful_now(self.session))
        hints = [("".join(map(name, one.replace("arrows", arrows).split())), words) for one, words in useful.items()]
        return hints, [(name("help"), "help"), (name("quit"), "quit")]

    def _answer(self, key: str) -> None:
        """Enter is no answer: one too many must not accept an unsafe route."""
        question = self.session.question
        if question and key.lower() in ("y", "n", "escape"):
            self.session.question = None
            if then := {"y": question.on_yes, "n": question.on_no}.get(key.lower()):
                then()
        elif question and question.offers_save and self.session.keymap.action(key) == "save":
            self.session.question = None
            self._save()

    def _open_prompt(self, line: str = "", *, is_palette: bool = False) -> None:
        offer = partial(completion.search if is_palette else completion.completions, self.session)
        self.prompt = Prompt(offer, line, explain=completion.usage, is_palette=is_palette)

    def _save(self) -> None:
        if saved_file := self.session.saved_file:
            files.save(self.session, str(saved_file.path))
        else:
            self._open_prompt(f"save {files.default_name(self.session, '.toml')}")

    def _type(self, prompt: Prompt, key: str) -> None:
        if key == "escape" or (key == "backspace" and not prompt.line):
            self.prompt = None
        elif key == "enter":
            self._pick(prompt) if prompt.is_palette else self._submit(prompt)
        else:
            prompt.press(key, self.history)

    def _pick(self, palette: Prompt) -> None:
        if palette.choices:
            self.prompt, word = None, palette.choices[palette.chosen or 0].word
            self._run[word]() if word in self._run else self._open_prompt(word)

    def _submit(self, prompt: Prompt) -> None:
        """A line with a mistake stays, to be put right."""
        line, self.prompt = prompt.line, None
        if not line.strip():
            return
        self.history = [*(earlier for earlier in self.history if earlier != line), line]
        try:
            self.run_command(line)
        except InputError as error:
            prompt.error = error if isinstance(error, CommandError) else CommandError(str(error), Word("", 0, 0))
            self.prompt = prompt

    def run_command(self, line: str) -> None:
        session, words = self.session, Words(line)
        first = words.take("a command", str).lower()
        second = words.left[0].text.lower() if words.left else ""
        is_callsign = first in (callsign.lower() for callsign in session.traffic.aircraft)
        if is_callsign and (first not in (*COMMANDS, *self._run) or second in COMMANDS):
            moving.select(session, session.scenario.find(words.last.text).callsign)
            verbs = [name for name, command in COMMANDS.items() if command.for_aircraft]
            if verb := words.maybe(partial(_one_of, verbs)):
                COMMANDS[verb].run(session, words)
        elif first in COMMANDS and not (first == "save" and not second):
            COMMANDS[first].run(session, words)
        elif (first := {"q": "quit", "w": "save"}.get(first, first)) in self._run:
            words.finish()
            self._run[first]()
        elif first in (option.name for option in OPTIONS):
            COMMANDS["set"].run(session, Words(line))
        else:
            known = (*COMMANDS, *(action.name for action in ACTIONS), *session.traffic.aircraft)
            raise CommandError(
                f"there is no command or aircraft {words.last.text}{suggestion(first, known)}", words.last
            )

    def _adjust(self, key: str) -> None:
        action, option = self.session.keymap.action(key), OPTIONS[self.option_index]
        east, north = actions.DIRECTIONS.get(action or "", (0, 0))
        if north:
            self.option_index = (self.option_index - north) % len(OPTIONS)
        elif action == "accept" and options.is_number(option):
            self._open_prompt(f"set {option.name} ")
        elif east or action in ("accept", "play"):
            options.step_option(self.session, option, east or 1)
        elif action in ("drop", "settings", "quit"):
            self.in_settings = False
        elif action in _IN_SETTINGS or action == "help":
            self._run[action]()


def _one_of(verbs: list[str], word: str) -> str:
    if word.lower() not in verbs:
        raise InputError(f"an aircraft cannot {word}{suggestion(word, verbs) or '; try ' + ', '.join(verbs)}")
    return word.lower()
