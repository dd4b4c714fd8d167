"""Whatever is pressed, on whatever scenario, the app goes on, and undo leads back to the start."""

import random

import pytest
from msgspec.structs import replace

from sspp.model import Aircraft, NoFlyZone, Point, Scenario, Sector
from sspp_tui.state.keymap import ACTIONS
from sspp_tui.state.look import Look
from tests.app.user import BOX, EAST, ONE, PAIR, TWO, WEST, using

KEYS = [action.keys.split()[0] for action in ACTIONS if action.name not in ("quit", "debug", "settings", "palette")]
KEYS += ["y", *["up", "left", "w", "enter", "escape", "tab", "c", "1"] * 3]
LINES = (
    *(
        "direct",
        "direct NORTH",
        "via cursor",
        "via 60,70 90,60",
        "heading 250",
        "heading 10 30",
        "level 370",
        "level 0",
    ),
    *("speed 440", "speed M0.7", "reroute", "lock", "unlock", "filed", "remove", "remove ZONE1", "zone", "goto 5:00"),
    *("add NEW SOUTH NORTH", "add SAME WEST WEST", "zone Z cursor 8", "goto NORTH", "goto FL370", "set cell 20"),
    *(
        "set cell 500",
        "set max-waypoints 0",
        "set layers heading,level",
        "set separation 60",
        "set max-turn 180",
        "ONE",
    ),
    *(
        "wind 270/90",
        "wind calm",
        "zone Z moving 045/200 until 9:00",
        "band 300-360",
        "sort enters",
        "set vertical 2000",
    ),
    *("set search exact", "set rejoin off", "set flyable on", "flights predicted", "flights direct", "filter !"),
)
SPECK = Sector("Speck", (Point(0, 0), Point(1, 0), Point(0, 1)))
AWKWARD = {
    "pair": PAIR,
    "no aircraft": Scenario(BOX),
    "smaller than a cell": Scenario(SPECK, (Aircraft("A", (Point(0, 0), Point(1, 0)), 350, 450),)),
    "a bit of everything": Scenario(
        BOX,
        (
            ONE,
            replace(ONE, callsign="CLOSE", locked=True),
            replace(TWO, start_s=900, to_level=390),
            Aircraft("STILL", (WEST, WEST), 350, 450),
            Aircraft("AWAY", (Point(500, 500), Point(600, 500)), 100, 250),
            Aircraft("管制[b]\x1b[2J\n" + "x" * 80, (Point(20, 20), EAST), 350, 450),
        ),
        no_fly=(NoFlyZone("EXIT", (Point(110, 40), Point(130, 40), Point(130, 60), Point(110, 60)), 300, 360),),
    ),
}


async def wander(what, seed, steps, size=(80, 24)):
    chance = random.Random(seed)
    look = Look(chance.choice(["true", "256", "16", "none"]), *(chance.random() < 0.5 for _ in range(3)))
    async with using(what, size, look=look) as user:
        session, start = user.session, user.session.scenario
        for _ in range(steps):
            if user.app.main.controls.prompt:
                await user.press("escape")
            elif chance.random() < 0.2 and user.app.screen is user.app.main and not session.question:
                await user.command(chance.choice(LINES))
            else:
                await user.press(chance.choice(KEYS))
            assert "internal error" not in user.message + str([lane.error for lane in session.lanes])
            assert user.screen.replace("\n", "").isprintable()
        while session.history.can_undo:
            session.history.undo()
        assert session.scenario is start


@pytest.mark.parametrize("name", AWKWARD)
async def test_random_keys_do_no_harm(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    await wander(AWKWARD[name], seed=1, steps=80, size=(120, 38) if name == "pair" else (80, 24))
