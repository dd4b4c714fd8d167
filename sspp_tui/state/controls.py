"""Keys, commands, the palette and the footer, for any screen. A subclass says what they mean on its own."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from sspp.model import InputError, suggestion
from sspp_tui.state.keymap import Keymap
from sspp_tui.state.prompt import Choice, Prompt, Purpose, open_word
from sspp_tui.state.voice import Message, Voice
from sspp_tui.state.words import CommandError, Word, Words, split

Hint = tuple[str, str]
"""Keys, and what they do."""
Actions = Mapping[str, Callable[[], object]]
SessionT = TypeVar("SessionT", bound=Voice)


class Command(NamedTuple):
    """`run` takes what the screen's `call` gives it. The words in `usage` say what is completed in each place."""

    usage: str
    meaning: str
    run: Callable[..., None]
    for_aircraft: bool = False


class Footer(NamedTuple):
    """`hints` are in the order in which they stand, and `ranks` says which give way first: the highest."""

    hints: Sequence[Hint]
    ranks: Sequence[int]

    @classmethod
    def of(cls, *hints: Hint) -> "Footer":
        return cls(hints, range(len(hints)))


class Controls(Generic[SessionT]):
    """`actions` has a function for each name in the keymap, but for `command` and `palette`."""

    LEAVE = "quit"
    """The action that `:q` stands for."""
    AT_ONCE: tuple[str, ...] = ()
    """The actions that end a wait, and the keys held during it. `help` passes them too, and leaves them held."""
    TYPING: tuple[str, ...] = ("command", "palette")
    """The actions that open a prompt."""

    def __init__(self, session: SessionT, keymap: Keymap, actions: Actions, commands: Mapping[str, Command]) -> None:
        self.session, self.keymap, self.commands = session, keymap, commands
        self.actions: Actions = {"command": self.open_prompt, "palette": self._open_palette, **actions}
        self.prompt: Prompt | None = None
        self.history: list[str] = []

    # What a screen says for itself.

    def call(self, command: Command, words: Words) -> None:
        command.run(self.session, words)

    def arguments(self, done: list[str], start: str) -> Iterable[Choice]:
        """What may follow these words. With none, whatever may start a line besides commands and actions."""
        return ()

    def useful(self) -> dict[str, str]:
        """For the footer: action names, with spaces between them, and a word for them. The most useful come first."""
        return {}

    def status(self) -> Message | None:
        return self.session.message

    def must_wait(self, key: str) -> bool:
        """Whether this key needs an answer that has not come. It is then held, and so is every key after it."""
        return False

    def settle(self) -> None:
        """Ask the core, and act on its answers."""

    # The same on every screen.

    def press(self, key: str) -> None:
        """`key` is a character, or a key's name. With a prompt open, those that edit its line do not come here."""
        if self.prompt:
            self.type_in(self.prompt, key)
        else:
            self.attempt(lambda: self.obey(key))

    def obey(self, key: str) -> None:
        if action := self.keymap.action(key):
            self.actions[action]()

    def attempt(self, change: Callable[[], object]) -> None:
        """Bad input gives a message, and the work goes on."""
        self.session.message = None
        try:
            change()
        except InputError as error:
            self.session.say(str(error), "error")
        except OSError as error:
            self.session.say(f"{error.filename or 'the disk'}: {error.strerror or error}", "error")
        self.settle()

    def answer(self, choice: str) -> None:
        """To the question: `yes`, `no`, `save`, or anything else to put it away."""
        question, self.session.question = self.session.question, None
        if question:
            answers = {"yes": question.on_yes, "no": question.on_no, "save": self.actions.get("save")}
            self.attempt(answers.get(choice) or (lambda: None))

    def footer(self) -> Footer:
        """Keys stand in the keymap's order whatever is going on, so the eye finds each where it was."""
        if prompt := self.prompt:
            more = [("tab", "complete"), ("↑↓", "history")] * (prompt.purpose.label == ":")
            more += [("↑↓", "choose")] * prompt.purpose.is_menu
            return Footer.of(("enter", prompt.purpose.verb), *more, ("esc", "back"))
        useful = {"help": "help", self.LEAVE: self.LEAVE} | self.useful()
        names = sorted(useful, key=lambda names: self.keymap.place(names.split()[0]))
        ranks = {one: rank for rank, one in enumerate(useful)}
        return Footer([(self.keymap.names(one), useful[one]) for one in names], [ranks[one] for one in names])

    def open_prompt(self, line: str = "") -> None:
        self.prompt = Prompt(Purpose(":", "run", self._run_and_remember, self._completions, self._usage), line)

    def _open_palette(self) -> None:
        self.prompt = Prompt(Purpose("find: ", "run", self._pick, self._search, is_menu=True))

    def type_in(self, prompt: Prompt, key: str) -> None:
        if key in ("escape", "backspace"):
            self.prompt = None
            self.attempt(lambda: prompt.purpose.follow(""))
        elif key == "enter":
            self.attempt(lambda: self._submit(prompt))
        elif key in ("tab", "shift+tab") or (prompt.purpose.is_menu and key in ("up", "down")):
            prompt.step(1 if key in ("tab", "down") else -1)
        elif key in ("up", "down") and prompt.purpose.label == ":":
            prompt.recall(self.history, 1 if key == "up" else -1)

    def _submit(self, prompt: Prompt) -> None:
        """A line with a mistake stays, to be put right."""
        if prompt.purpose.is_menu:
            if prompt.chosen is not None:
                self.prompt = None
                prompt.purpose.run(prompt.choices[prompt.chosen].word)
            return
        self.prompt = None
        try:
            prompt.purpose.run(prompt.line)
        except InputError as error:
            self.prompt = self.prompt or prompt
            self.prompt.error = error if isinstance(error, CommandError) else CommandError(str(error), Word("", 0, 0))

    def _run_and_remember(self, line: str) -> None:
        if line.strip():
            self.history = [*(earlier for earlier in self.history if earlier != line), line]
            self.run_line(line)

    def run_line(self, line: str) -> None:
        """A command, or the name of an action."""
        words = Words(line)
        name = words.take("a command", str.lower)
        name = self.LEAVE if name in ("q", "quit") else name
        if name in self.commands and (words.left or name not in self.actions):
            self.call(self.commands[name], words)
        elif name in self.actions:
            words.finish()
            self.actions[name]()
        else:
            known = [*self.commands, *self.actions, *(choice.word for choice in self.arguments([], name))]
            raise CommandError(f"there is no command {words.last.text}{suggestion(name, known)}", words.last)

    def _usage(self, line: str) -> str:
        """Of the command that is being typed."""
        name = next((name for word in split(line)[:2] if (name := word.text.lower()) in self.commands), None)
        return f"{name} {self.commands[name].usage}".strip() + f": {self.commands[name].meaning}" if name else ""

    def _action_choices(self) -> list[Choice]:
        return [Choice(one.name, one.title, self.keymap.name(one.name)) for one in self.keymap.table]

    def _completions(self, line: str) -> list[Choice]:
        start = open_word(line)
        done = [word.text.lower() for word in split(line[: start.start])]
        offered = [] if done else [Choice(name, one.meaning) for name, one in self.commands.items()]
        if done or start.text:
            offered += [*self.arguments(done, start.text), *(() if done else self._action_choices())]
        found: dict[str, Choice] = {}
        for one in offered:
            if one.word.casefold().startswith(start.text.casefold()):
                found.setdefault(one.word, one)
        return list(found.values())

    def _search(self, line: str) -> list[Choice]:
        """Every action and command whose words hold all that is typed; those that start with it come first."""
        commands = [Choice(f"{name} ", f"{name}: {one.meaning}", ":") for name, one in self.commands.items()]
        wanted = line.lower().split()
        found = [
            one
            for one in self._action_choices() + commands
            if all(word in f"{one.word} {one.meaning}".lower() for word in wanted)
        ]
        return sorted(found, key=lambda one: not any(part.lower().startswith(line.lower()) for part in one[:2]))

    def _pick(self, word: str) -> None:
        self.actions[word]() if word in self.actions else self.open_prompt(word)
