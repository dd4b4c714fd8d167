"""Someone at the keyboard of the real app, who waits for each answer and reads the screen."""

import asyncio
import re
from contextlib import asynccontextmanager

from textual import events

from sspp.formats import Request, open_scenario
from sspp.model import Aircraft, Point, Scenario, Sector, Settings
from sspp_tui.app import SsppApp
from sspp_tui.state import files
from sspp_tui.state.keymap import Keymap
from sspp_tui.state.look import Look
from sspp_tui.state.recovery import Journal
from sspp_tui.state.session import Session
from sspp_tui.state.source import Source
from sspp_tui.widgets.screenshot import text_of

WEST, EAST, SOUTH, NORTH = (
    Point(x, y, name=name) for name, x, y in (("WEST", 0, 50), ("EAST", 120, 50), ("SOUTH", 60, 0), ("NORTH", 60, 100))
)
BOX = Sector(
    "Box",
    (Point(0, 0), Point(120, 0), Point(120, 100), Point(0, 100)),
    (WEST, EAST, SOUTH, NORTH, Point(60, 62, name="ABOVE")),
)
ONE, TWO = Aircraft("ONE", (WEST, EAST), 350, 480), Aircraft("TWO", (EAST, WEST), 350, 480)
PAIR = Scenario(BOX, (ONE, TWO))
"""They meet head on in the middle, at 0:07:30. The app starts with TWO selected."""


class User:
    def __init__(self, pilot):
        self.pilot, self.app, self.session = pilot, pilot.app, pilot.app.session

    @property
    def screen(self):
        return text_of(self.app.screen)

    @property
    def top(self):
        return self.screen.splitlines()[0]

    @property
    def footer(self):
        return self.screen.splitlines()[-1]

    def pane(self, name):
        """As one line, so that wrapping does not matter. Empty if it is out of sight."""
        x, y, width, height = next((one.region for one in self.app.screen.query(f"#{name}")), (0, 0, 0, 0))
        rows = (line[x : x + width] for line in self.screen.splitlines()[y : y + height])
        return " ".join(re.sub("[│─━▁▂▃▄▅▆▇]", " ", " ".join(rows)).split())

    @property
    def side(self):
        """With the cursor's cell, wherever that is told."""
        return f"{self.pane('side')} {self.pane('key')}"

    @property
    def message(self):
        prompt, message = self.app.main.controls.prompt, self.session.message
        return str(prompt.error) if prompt and prompt.error else message.words if message else ""

    async def send(self, *keys):
        """All at once, as over a slow link, and without waiting for the core."""
        for key in keys:
            self.app.post_message(events.Key("space" if key == " " else key, key if len(key) == 1 else None))
        await self.pilot.pause(0)

    @property
    def is_waiting(self):
        return self.app.is_running and (self.session.is_busy or any(screen.held for screen in self.app.screen_stack))

    async def settle(self):
        """One answer may start the next question, so it waits until a drawing has started none."""
        async with asyncio.timeout(180):  # the compiler may have to run
            while True:
                await self.pilot.pause(0)
                await self.pilot.pause(0)
                if not self.is_waiting:
                    break
                await asyncio.sleep(0.005)
        await self.pilot.pause(0)

    async def press(self, keys):
        for key in keys.split():
            await self.send(key)
            await self.settle()

    async def command(self, line):
        await self.send(":", *line, "enter")
        await self.settle()


def session_of(what=PAIR, settings=None, look=None, keymap=None):
    scenario, replay = (what, None) if isinstance(what, Scenario) else open_scenario(what, Request(prefers_flown=True))
    source = Source("traffic" if isinstance(what, Scenario) else str(what), replay)
    return Session(scenario, settings or Settings(), source, look or Look(), keymap or Keymap())


@asynccontextmanager
async def using(what=PAIR, size=(120, 38), *, waits=True, **options):
    """As `sspp open` starts it. On leaving, the app ends as if it were killed."""
    session, journal = session_of(what, **options), Journal()
    files.greet(session)
    files.offer_recovery(session, journal)
    try:
        async with SsppApp(session, journal).run_test(size=size) as pilot:
            user = User(pilot)
            while waits and session.checking.question is None and not session.question:
                await asyncio.sleep(0.005)
            if waits:
                await user.settle()
            yield user
    finally:
        journal.release()
