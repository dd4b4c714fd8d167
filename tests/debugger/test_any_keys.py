"""Whatever is pressed, on whatever search, the debugger goes on and every page can be drawn."""

import random
from functools import partial

import pytest
from msgspec.structs import replace

from sspp import Settings
from sspp_tui.debugger import axes, bars, open_list, pages, plots, side
from sspp_tui.debugger.controls import DebugControls
from sspp_tui.debugger.keys import ACTIONS
from sspp_tui.debugger.scene import draw_scene
from sspp_tui.debugger.session import DebugSession
from sspp_tui.debugger.sheet import draw_sheet
from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.chart import Chart
from sspp_tui.drawing.listing import draw_listing
from sspp_tui.drawing.viewport import Viewport
from sspp_tui.state.clock import Clock
from sspp_tui.state.debugged import Case
from sspp_tui.state.keymap import Keymap
from tests.app.test_any_keys import AWKWARD
from tests.random_scenarios import random_case

SHELL = ("back", "propose", "help", "fit", "zoom-in", "zoom-out", "pan-west", "pan-south", "pan-north", "pan-east")
KEYS = [action.keys.split()[0] for action in ACTIONS if action.name not in ("command", "break-if")]
KEYS += ["tab", "enter", "down", "right", "n", "w"] * 3
LINES = (
    *("break rewire", "break depth 1", "break delay -5", "break refusal ONE", "clear", "1", "cell 0,0", "via 3,3 9,20"),
    *(
        "compare cell 11",
        "compare search exact max-nodes 2000",
        "break route",
        "compare weight 0.5",
        "compare max-waypoints 0",
        "compare buffer 1",
        "compare max-turn 180",
    ),
)


def wander(case, seed, presses):
    chance, session = random.Random(seed), DebugSession(case, (), Clock(), lambda: None)
    controls = DebugControls(session, Keymap(table=ACTIONS), dict.fromkeys(SHELL, lambda: None))
    for _ in range(presses):
        if session.search and chance.random() < 0.12:
            controls.attempt(partial(controls.run_line, chance.choice(LINES)))
        elif session.search:
            controls.press(chance.choice(KEYS))
        controls.prompt = None
        session.play(0.5)
        controls.settle()
        while session.is_busy:
            for lane in session.lanes:
                lane.wait()
            controls.settle()
        told = [lane.error for lane in session.lanes] + [session.message and session.message.words]
        assert not [words for words in told if words and "internal error" in words]
        if session.search is None:
            assert "already reached its exit" in session.loading.error
            return
        columns, rows = chance.choice([(38, 19), (46, 32)])
        draw_scene(Chart(view := Viewport.fitting(session.search.bounds, columns, rows)), session)
        draw_sheet(Canvas(columns, rows), pages.sheet_of(session, columns), session.row)
        draw_listing(Canvas(columns, rows), open_list.listing(session, columns))
        for words in (side.node, side.remarks, side.totals, side.cursor):
            list(words(session, columns))
        for draw in (axes.draw_columns, axes.draw_rows):
            draw(Canvas(columns, rows), session, view)
        for draw in (
            bars.draw_top_bar,
            bars.draw_legend,
            bars.draw_sentence,
            bars.draw_timeline,
            plots.draw_costs,
            plots.draw_open_counts,
        ):
            draw(Canvas(80, 2), session)
        assert controls.footer().hints
        assert 0 <= session.step <= session.search.replay.last


@pytest.mark.parametrize("name", [name for name, scenario in AWKWARD.items() if scenario.aircraft])
def test_awkward_scenarios(name):
    scenario = AWKWARD[name]
    for seed, aircraft in enumerate(scenario.aircraft):
        wander(Case(scenario, aircraft.callsign, Settings(cell_nmi=10), in_turn=seed % 2 == 1), seed, 60)


@pytest.mark.parametrize("seed", range(12))
def test_random_scenarios(seed):
    scenario, settings, at_s = random_case(seed)
    settings = replace(settings, max_nodes=20_000)
    for aircraft in scenario.aircraft[-1:]:
        wander(Case(scenario, aircraft.callsign, settings, at_s, in_turn=seed % 2 == 1), seed, 50)
