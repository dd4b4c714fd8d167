"""Long work never blocks a key, can be cancelled, and never shows a stale answer."""

import asyncio
import threading

import pytest

from sspp import planning
from sspp.model import InputError
from sspp_tui.state.core import CORE
from sspp_tui.state.lane import Lane
from sspp_tui.state.session import PATIENCE_S
from sspp_tui.widgets.workbench import TICK_S
from tests.app.user import PAIR, using


class Gate:
    """Holds calls to one of the core's functions until it is opened."""

    def __init__(self, monkeypatch, name):
        self.reached, self.opened, self.cancelled = (threading.Event() for _ in range(3))
        real = getattr(planning, name)

        def held(*arguments, **options):
            report = options.get("progress", lambda share: None)
            report(0.4)
            self.reached.set()
            assert self.opened.wait(60)
            try:
                report(0.5)
            except Exception:
                self.cancelled.set()
                raise
            return real(*arguments, **options)

        monkeypatch.setattr(planning, name, held)


async def shown(user, gate):
    while not gate.reached.is_set():
        await user.pilot.pause(0.01)
    await user.pilot.pause(PATIENCE_S + 2 * TICK_S)
    return user.screen


async def test_long_planning_shows_progress_answers_keys_and_is_cancelled(monkeypatch):
    async with using() as user:
        gate = Gate(monkeypatch, "plan")
        await user.send("R", "tab")
        assert "40%" in await shown(user, gate)
        assert "esc cancel" in user.footer
        assert user.session.selected == "ONE"
        await user.send("enter", "escape")
        gate.opened.set()
        assert gate.cancelled.wait(60)
        await user.settle()
        assert (user.session.proposal, user.session.scenario) == (None, PAIR)


async def test_while_compiling_it_says_so_and_keeps_what_was_asked(monkeypatch):
    gate = Gate(monkeypatch, "check")
    monkeypatch.setattr(type(CORE), "is_compiling", property(lambda _: not gate.opened.is_set()))
    async with using(waits=False) as user:
        await user.send("r", "enter")
        assert "Compiling the planner" in await shown(user, gate)
        assert "checking" in user.top
        await user.send("?")
        assert "solution space" in await shown(user, gate)
        await user.send("escape")
        gate.opened.set()
        await user.settle()
        await user.settle()
        assert "no conflicts" in user.top


async def test_keys_typed_ahead_of_the_debugger_reach_it(monkeypatch):
    gate = Gate(monkeypatch, "check")
    async with using(waits=False) as user:
        await user.send("d", "n", "n", ".")
        assert "checking" in await shown(user, gate)
        gate.opened.set()
        async with asyncio.timeout(120):
            while "step 3/" not in user.top:
                await user.pilot.pause(0.02)
        assert user.session.clock.t == 0


async def test_the_old_verdict_is_not_shown_for_a_new_scenario(monkeypatch):
    async with using() as user:
        await user.press("R enter")
        gate = Gate(monkeypatch, "check")
        await user.send("u")
        await shown(user, gate)
        assert "checking" in user.top
        assert "conflict" not in user.top
        gate.opened.set()
        await user.settle()
        assert "1 conflict" in user.top


def test_only_the_latest_question_is_answered():
    slow, finished, one = threading.Event(), threading.Event(), Lane(lambda: None)
    one.ask("first", lambda _: (slow.wait(60), finished.set(), "stale"))
    one.wait(0.05)
    one.ask("second", lambda _: "fresh")
    one.wait()
    slow.set()
    finished.wait(1)
    assert one.answer == "fresh"


@pytest.mark.parametrize(
    ("error", "words"), [(InputError("no"), "no"), (MemoryError(), "out of memory"), (KeyError(1), "internal error")]
)
def test_a_failure_becomes_a_message(error, words):
    def fail(_):
        raise error

    one = Lane(lambda: None)
    one.ask("question", fail)
    one.wait()
    assert one.answer is None
    assert one.error.startswith(words)
