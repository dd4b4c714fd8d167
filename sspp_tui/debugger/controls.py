"""Turns keys into changes to the debugger's session."""

from collections import deque
from collections.abc import Callable, Mapping
from functools import partial

from sspp.model import InputError, suggestion
from sspp_tui.debugger import actions, commands, pages
from sspp_tui.debugger.commands import COMMANDS
from sspp_tui.debugger.keys import ACTIONS
from sspp_tui.debugger.session import DebugSession
from sspp_tui.drawing.keys import Hint
from sspp_tui.state.keymap import DEBUGGER, Keymap
from sspp_tui.state.prompt import Choice, Prompt, open_word
from sspp_tui.state.words import CommandError, Word, Words, split

_AT_ONCE = ("back", "cancel", "help")
_FROM_THE_STEP = ("next", "previous", "leap", "leap-back", "play", "continue", "reverse", "to-cursor")
_MOST_HELD = 200


class DebugControls:
    """`shell` has the actions that only a screen can do, such as zooming."""

    def __init__(self, session: DebugSession, keymap: Keymap, shell: Mapping[str, Callable[[], object]]) -> None:
        self.session, self.keymap = session, keymap
        self.prompt: Prompt | None = None
        self._history: list[str] = []
        self._held: deque[str] = deque()
        self._run: dict[str, Callable[[], object]] = {
            **{name: partial(self._with_search, run) for name, run in actions.RUN.items()},
            "command": self._open_prompt,
            "break-if": partial(self._open_prompt, "break "),
            "comparison": self._compare,
            "cancel": self._cancel,
            **shell,
        }
        names = [DEBUGGER + action.name for action in ACTIONS]
        unknown = [name for name in keymap.remapped if name.startswith(DEBUGGER) and name not in names]
        if unknown:
            session.say(f"The config file's {unknown[0]} is no action{suggestion(unknown[0], names)}", "warning")

    def press(self, key: str) -> None:
        """A key that needs the trace, or the end of a run, is held until then. Leaving never waits."""
        if not self.prompt and self.keymap.action(key) in _AT_ONCE and not self._is_typing_ahead():
            self._held.clear()
        elif self._held or self._is_early(key):
            self._held += [key] * (len(self._held) < _MOST_HELD)
            return
        self._obey_key(key)

    def _is_early(self, key: str) -> bool:
        self.session.collect()
        is_a_move = not self.prompt and self.keymap.action(key) in _FROM_THE_STEP
        return self.session.search is None or (self.session.is_running and is_a_move)

    def _obey_key(self, key: str) -> None:
        if self.prompt:
            self.attempt(partial(self._type, self.prompt, key))
        elif action := self.keymap.action(key):
            self.attempt(self._run[action])
        elif key.isdecimal():
            self.attempt(partial(self._open_prompt, key))

    def attempt(self, change: Callable[[], object]) -> None:
        """Bad input gives a message, and the work goes on."""
        self.session.message = None
        try:
            change()
        except InputError as error:
            self.session.say(str(error), "error")
        self.session.collect()

    def settle(self) -> None:
        while self._held and not self._is_early(self._held[0]):
            self._obey_key(self._held.popleft())
        self.session.think()

    def hints(self) -> tuple[list[Hint], list[Hint]]:
        """(The keys that are of most use now, those that must always be shown)."""
        if self.prompt:
            return [("enter", "run"), ("tab", "complete"), ("↑↓", "history")], [("esc", "back")]
        name = self.keymap.name
        hints = [(" ".join(map(name, names.split())), words) for names, words in self._useful().items()]
        return hints, [(name("help"), "help"), (name("back"), "back")]

    def _useful(self) -> dict[str, str]:
        session, search = self.session, self.session.search
        if search is None:
            return {}
        useful = {"next previous": "step"}
        if session.is_playing:
            return {"play": "pause", "faster slower": f"speed: {session.rate:,} a second", **useful}
        if row := pages.chosen_row(session):
            useful = {"north south": "row", **({"choose": row.verb} if row.act else {}), "focus": "map", **useful}
        elif session.page != "open" and pages.sheet_of(session).length:
            useful["focus"] = "list"
        useful |= {"waypoint": "waypoint", "take-back": "undo"} if session.page == "route" else {}
        useful |= {"swap": "swap", "comparison": "other settings"} if session.page == "compare" else {}
        useful |= {"open-list": "open list"} if session.page != "open" else {}
        useful |= {"why-no-route": "why no route"} if search.outcome.reason and session.page != "failure" else {}
        useful |= {"previous-attempt next-attempt": "attempt"} if len(search.attempts) > 1 else {}
        rest = {"continue": "continue", "break-here": "break", "why-not-here": "why not here", "to-cursor": "to cursor"}
        rest |= {"focus": "list", "comparison": "compare", "play": "play", "why-not-this-route": "route"}
        return useful | {names: words for names, words in rest.items() if names not in useful}

    def _with_search(self, run: Callable[..., object], *more: object) -> None:
        run(self.session, self.session.search, *more)

    def _is_typing_ahead(self) -> bool:
        """Within a command, `q` is a letter."""
        opens = [index for index, key in enumerate(self._held) if self.keymap.action(key) in ("command", "break-if")]
        return bool(opens) and "enter" not in list(self._held)[opens[-1] :]

    def _compare(self) -> None:
        if self.session.page == "compare":
            self._open_prompt("compare ")
        else:
            self._with_search(actions.RUN["comparison"])

    def _cancel(self) -> None:
        """One thing at a time: the run, the choice of a row, the page, and last the debugger itself."""
        session = self.session
        if session.is_playing or session.is_running:
            session.stop()
        elif session.row is not None:
            session.row = None
        elif session.search and session.page != "open":
            session.comparing.clear()
            session.turn_to("open")
        else:
            self._run["back"]()

    def _open_prompt(self, line: str = "") -> None:
        self.prompt = Prompt(self._completions, line, explain=commands.usage)

    def _completions(self, line: str) -> list[Choice]:
        assert self.session.search is not None
        start = open_word(line)
        done = [word.text.lower() for word in split(line[: start.start])]
        offered = commands.candidates(self.session.search, done)
        return [one for one in offered if one.word.casefold().startswith(start.text.casefold())]

    def _type(self, prompt: Prompt, key: str) -> None:
        if key == "escape" or (key == "backspace" and not prompt.line):
            self.prompt = None
        elif key != "enter":
            prompt.press(key, self._history)
        else:
            self.prompt = None
            try:
                self._obey(prompt.line)
            except InputError as error:  # the line stays, to be put right
                prompt.error = error if isinstance(error, CommandError) else CommandError(str(error), Word("", 0, 0))
                self.prompt = prompt

    def _obey(self, line: str) -> None:
        words = Words(line)
        if not words.left:
            return
        self._history = [*(earlier for earlier in self._history if earlier != line), line]
        name = "step" if words.left[0].text[:1].isdecimal() else words.take("a command", str.lower)
        if name in COMMANDS:
            self._with_search(COMMANDS[name].run, words)
        elif (name := {"q": "back", "quit": "back"}.get(name, name)) in self._run:
            words.finish()
            self._run[name]()
        else:
            known = (*COMMANDS, *(action.name for action in ACTIONS))
            raise CommandError(f"there is no command {words.last.text}{suggestion(name, known)}", words.last)
