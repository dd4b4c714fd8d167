"""Make the pictures in docs/images by pressing keys in the real app: `python docs/screenshots.py [NAME...]`."""

import asyncio
import os
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from sspp.model import Settings
from sspp_tui.drawing.svg import to_svg
from sspp_tui.state.look import Look
from sspp_tui.widgets.screenshot import rows_of

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent))


class Shot(NamedTuple):
    """A step is a command after `:`, or keys with spaces between them."""

    name: str
    example: str
    steps: tuple[str, ...]
    size: tuple[int, int] = (120, 38)
    look: Look = Look("true")
    settings: Settings = Settings()


SMALL = (80, 24)
PROBING = (":NOZ1308", "down down down down down down left")
REWIRE = (":EAST2", "d n", ":break rewire", "c")
NO_ROUTE = (*REWIRE, "G Y")
LOST = (*NO_ROUTE, "tab enter tab down enter tab enter")
SHOTS = (
    Shot("main", "delta-rush", ("c c c 1",)),
    Shot("by-hand", "delta-rush", (":NOZ1308", "down left left left w down down down down down down")),
    Shot("all", "delta-rush", ("R",)),
    Shot("conflict", "delta-rush", ("c",), SMALL),
    Shot("plots", "delta-rush", ("c 1 T",), SMALL),
    Shot("weather", "jet-stream", ("> > c 1",)),
    Shot("day", "delta-day", (":zone CLOSED 52.6,4.6 8", ":goto 08:30", "R tab")),
    Shot("layers", "delta-rush", (":BAW84T", ":set layers heading,level,speed", "x o" + " down" * 6)),
    Shot("light", "delta-rush", PROBING, SMALL, Look("256", light=True)),
    Shot("colour-blind", "delta-rush", PROBING, SMALL, Look("true", colour_blind=True)),
    Shot("16-colours", "delta-rush", PROBING, SMALL, Look("16")),
    Shot("plain", "delta-rush", PROBING, SMALL, Look("none", ascii=True)),
    Shot("debugger-beaten", "delta-rush", (":KLM1023", "d e")),
    Shot("debugger-exact", "delta-rush", (":KLM1023", "d e s", ":break route", "c c c c c n")),
    Shot("debugger-zones", "circle", ("R enter", ":RING7", "d", ":5"), settings=Settings(detector="zone")),
    Shot("debugger-step", "wrong-way", REWIRE),
    Shot("debugger-why-no-route", "wrong-way", NO_ROUTE, SMALL),
    Shot("debugger-lost", "wrong-way", LOST),
    Shot("debugger-edges", "wrong-way", (*LOST, "m s", ":cell 4,2", "y", ":204")),
)


async def take(shot: Shot) -> str:
    from tests.app.user import using
    from tests.debugger.debugging import Debugging

    with tempfile.TemporaryDirectory() as empty:
        os.environ["XDG_STATE_HOME"] = empty  # no unsaved work is offered, and none is left
        async with using(shot.example, shot.size, look=shot.look, settings=shot.settings) as user:
            await Debugging(user.pilot).follow(*shot.steps)
            return to_svg(rows_of(user.app.screen), shot.look)


def main(names: list[str]) -> None:
    for shot in SHOTS:
        if shot.name in names or not names:
            path = DOCS / "images" / f"{shot.name}.svg"
            path.write_text(asyncio.run(take(shot)), encoding="utf-8")
            print(path)


if __name__ == "__main__":
    main(sys.argv[1:])
