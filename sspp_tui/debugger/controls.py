"""What keys and commands mean in the debugger."""

from collections.abc import Callable, Iterable
from functools import partial

from sspp.model import InputError, suggestion
from sspp_tui.debugger import actions, bars, commands, pages
from sspp_tui.debugger.session import DebugSession
from sspp_tui.state.controls import Actions, Command, Controls
from sspp_tui.state.keymap import DEBUGGER, Keymap
from sspp_tui.state.prompt import Choice
from sspp_tui.state.voice import Message
from sspp_tui.state.words import Words

_FROM_THE_STEP = ("next", "previous", "leap", "leap-back", "play", "continue", "reverse", "to-cursor")
_ON_THE_PAGE = ("focus", "choose", "swap", "propose")


class DebugControls(Controls[DebugSession]):
    """`shell` has the actions that only a screen can do, such as zooming."""

    LEAVE = "back"
    AT_ONCE = ("back", "cancel")
    TYPING = (*Controls.TYPING, "break-if")

    def __init__(self, session: DebugSession, keymap: Keymap, shell: Actions) -> None:
        own: Actions = {
            **{name: partial(self._with_search, run) for name, run in actions.RUN.items()},
            "break-if": partial(self.open_prompt, "break "),
            "comparison": self._compare,
            "cancel": self._cancel,
        }
        super().__init__(session, keymap, {**own, **shell}, commands.COMMANDS)
        names = [DEBUGGER + action.name for action in keymap.table]
        unknown = [name for name in keymap.remapped if name.startswith(DEBUGGER) and name not in names]
        if unknown:
            session.say(f"The config file's {unknown[0]} is no action{suggestion(unknown[0], names)}", "warning")

    def call(self, command: Command, words: Words) -> None:
        self._with_search(command.run, words)

    def arguments(self, done: list[str], start: str) -> Iterable[Choice]:
        return commands.candidates(self.session.search, done) if self.session.search else ()

    def status(self) -> Message | None:
        return bars.status(self.session)

    def must_wait(self, key: str) -> bool:
        """For the trace; a move for the step that it starts from; and a key that acts on a page for its answer."""
        session, action = self.session, None if self.prompt else self.keymap.action(key)
        session.think()
        if session.search is None:
            return not session.loading.error
        if action in _FROM_THE_STEP and session.is_running:
            return True
        is_about_to_move = session.page == "best" and session.goes_to_the_loss and not session.optimising.error
        return is_about_to_move or (action in _ON_THE_PAGE and session.is_page_due)

    def settle(self) -> None:
        self.session.think()

    def obey(self, key: str) -> None:
        """A digit starts the number of a step."""
        self.open_prompt(key) if key.isdecimal() and not self.keymap.action(key) else super().obey(key)

    def run_line(self, line: str) -> None:
        if line.lstrip()[:1].isdecimal():
            self.call(self.commands["step"], Words(line))
        else:
            super().run_line(line)

    def useful(self) -> dict[str, str]:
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
        useful |= {"swap": "step through it"} if session.page == "best" and session.best and session.best.exact else {}
        useful |= {"propose": "propose"} if session.page in ("best", "compare", "failure", "route") else {}
        useful |= {"best-route": "best route?"} if session.page != "best" and search.replay.is_searched else {}
        useful |= {"next-detour": "next detour"} if search.replay.has_later_trouble else {}
        useful |= {"open-list": "open list"} if session.page != "open" else {}
        useful |= {"why-no-route": "why no route"} if search.outcome.reason and session.page != "failure" else {}
        useful |= {"previous-attempt next-attempt": "attempt"} if len(search.attempts) > 1 else {}
        rest = {"continue": "continue", "break-here": "break", "why-not-here": "why not here", "to-cursor": "to cursor"}
        rest |= {"focus": "list", "comparison": "compare", "play": "play", "why-not-this-route": "route"}
        rest |= {"counts": "counts"}
        return useful | {names: words for names, words in rest.items() if names not in useful}

    def _with_search(self, run: Callable[..., object], *more: object) -> None:
        if self.session.search is None:
            raise InputError("there is no search to look at")
        run(self.session, self.session.search, *more)

    def _compare(self) -> None:
        if self.session.page == "compare":
            self.open_prompt("compare ")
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
            self.actions["back"]()
