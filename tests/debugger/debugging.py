"""Someone who has opened the debugger in the real app."""

import asyncio
from contextlib import asynccontextmanager

from sspp_tui.debugger.screen import DebuggerScreen
from tests.app.user import User, using


async def settled(user):
    """One answer may start the next question, so it waits until a redraw has started none."""
    for screen in user.app.screen_stack:
        while isinstance(screen, DebuggerScreen):
            while screen.session.is_busy:
                await asyncio.sleep(0.002)
            screen.draw()
            if not screen.session.is_busy:
                break


class Debugging(User):
    @property
    def debugger(self):
        return self.app.screen.session

    def part(self, name):
        return self.pane(name)

    @property
    def side(self):
        return self.part("side")

    @property
    def message(self):
        prompt, message = self.app.screen.controls.prompt, self.debugger.message
        return str(prompt.error) if prompt and prompt.error else message.words if message else ""

    async def settle(self):
        await super().settle()
        await settled(self)

    async def follow(self, *steps):
        """A step is a command after `:`, or keys with spaces between them."""
        for step in steps:
            await (self.command(step[1:]) if step.startswith(":") else self.press(step))


@asynccontextmanager
async def debugging(what="wrong-way", callsign="EAST2", size=(120, 38), before=(), **options):
    async with using(what, size, **options) as plain:
        user = Debugging(plain.pilot)
        await user.follow(f":{callsign}", *before, "d")
        yield user
