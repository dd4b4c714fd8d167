"""What release 92c25ca saved, and the keys that it had. The files in `release` were written or read by it."""

import json
import shutil
from pathlib import Path

from sspp.model import Point
from sspp_tui.debugger.keys import ACTIONS as DEBUGGER_ACTIONS
from sspp_tui.state.config import config_path, read_config
from sspp_tui.state.keymap import DEBUGGER, Keymap
from sspp_tui.state.look import Look
from sspp_tui.state.recovery import Journal
from tests.app.user import using

RELEASE = Path(__file__).parent / "release"


def test_every_action_keeps_its_name_and_the_main_screen_its_keys():
    released = json.loads((RELEASE / "actions.json").read_text(encoding="utf-8"))
    for name, keys in released["main"].items():
        assert {Keymap().action(key) for key in keys.split()} == {name}
    assert set(released["debugger"]) <= {action.name for action in DEBUGGER_ACTIONS}


async def test_its_config_file_wins_over_keys_that_have_a_meaning_now(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    config_path().parent.mkdir(parents=True)
    shutil.copy(RELEASE / "config.toml", config_path())
    look, keymap, problems = read_config(DEBUGGER_ACTIONS)
    assert (look, problems) == (Look("16", light=True, colour_blind=True, ascii=True), [])
    debugger = Keymap(keymap.remapped, DEBUGGER_ACTIONS, DEBUGGER)
    assert list(map(debugger.action, "exY;")) == ["next", "why-no-route", "conflict-zones", "layers"]
    async with using(look=look, keymap=keymap) as user:
        await user.press("n")
        assert "Conflict 1 of 1" in user.side
        assert ":way-1 previews" in user.side
        await user.command("way-1")
        assert user.session.request.kind == "way"
        await user.press("escape / left up 1")
        assert (user.session.display.conflict_zones, len(user.session.request.via)) == (True, 1)
        await user.press("e enter ctrl+u t")
        assert "Details" in user.top
        assert user.session.history.can_redo


async def test_its_unsaved_work_is_restored_whole():
    saved = json.loads((RELEASE / "unsaved.json").read_text(encoding="utf-8"))
    Journal().path.parent.mkdir(parents=True)
    shutil.copy(RELEASE / "unsaved.json", Journal().path)
    async with using() as user:
        assert "Work on crossing" in user.screen
        await user.press("y")
        scenario, settings, request = user.session.scenario, user.session.settings, user.session.request
        assert f"Proposal for {request.callsign}" in user.side
    assert (settings.search, settings.buffer_nmi, settings.layers) == ("edge", 1, ("heading", "level"))
    assert (request.at_s, request.via, request.level) == (60, (Point(52.5, 62.5),), 360)
    assert (scenario.rules.max_delay_s, scenario.zones[0].name, scenario.zones[0].max_level) == (240, "ZONE1", 360)
    routes = [one.cleared and [(point.t, point.x, point.y) for point in one.cleared.route] for one in scenario.aircraft]
    assert any(routes)
    assert routes == [
        one["cleared"] and [(point["t"], point["x"], point["y"]) for point in one["cleared"]["route"]]
        for one in saved["scenario"]["aircraft"]
    ]
