"""The cursor, routes built by hand, proposals, the clock and the levels."""

import pytest
from msgspec.structs import replace
from textual import events

from sspp.model import Aircraft, NoFlyZone, Point, Rules, Scenario, Settings
from sspp.planning import solution_space
from sspp_tui.drawing.palette import SHADES, Ink, Paper
from tests.app.user import BOX, NORTH, ONE, PAIR, SOUTH, TWO, using

STORM = NoFlyZone("STORM", (Point(85, 62), Point(100, 62), Point(100, 72), Point(85, 72)))
HEMMED_IN = replace(PAIR, rules=Rules(max_waypoints=0))


def paper_at(user, x, y):
    column, row = user.app.main.map.view.locate(x, y)
    return user.app.main.map.canvas.papers[row][column]


def inks(user):
    return {ink for row in user.app.main.map.canvas.inks for ink in row}


async def test_the_panel_gives_each_kind_of_reason():
    reasons = {
        "117,52": "× too near: a leg needs 10 nmi",
        "117,92": "× too sharp a turn",
        "12,2": "× too late: +",
        "92,67": "× in the no-fly zone STORM",
        "72,77": "× behind the no-fly zone STORM",
        "42,52": "× conflict with ONE",
        "62,37": "✓ safe all the way to exit delay +19 s of 300 turns 12° then 24° separation 12.",
        "102,52": "✓ safe as next waypoint then direct: conflict with ONE",
    }
    async with using(replace(PAIR, no_fly=(STORM,))) as user:
        for place, words in reasons.items():
            await user.command(f"goto {place}")
            assert words in user.side


async def test_the_map_shows_the_solution_space_of_the_library():
    cells = solution_space(PAIR, "TWO").cells
    async with using() as user:
        for cell in cells:
            safe = Paper.EXIT if cell.safe_to_exit else Paper.SAFE
            expected = safe if cell.safe else Paper.CONFLICT if cell.reason == "conflict" else Paper.SECTOR
            assert paper_at(user, cell.x, cell.y) in (expected, Paper.CHOSEN, Paper.ALARM)
    assert {cell.reason for cell in cells} >= {None, "conflict", "too_late"}


async def test_the_aircraft_to_blame_is_lit():
    async with using() as user:
        assert Ink.CULPRIT not in inks(user)
        await user.command("goto 42,52")
        assert paper_at(user, 0, 50) is Paper.BLAMED


async def test_layers_shade_by_delay_and_separation_and_outline_conflict_zones():
    async with using() as user:
        await user.press("v")
        assert "safe, delay # < 15 s" in user.side
        assert (paper_at(user, 97, 52), paper_at(user, 62, 87)) == (SHADES[3], SHADES[0])
        await user.press("v")
        assert (paper_at(user, 57, 57), paper_at(user, 62, 87)) == (SHADES[1], SHADES[3])
        await user.press("x")
        assert "×ONE" in user.screen


async def test_the_strip_shows_blocked_headings_around_the_present_one():
    async with using() as user:
        strip, scale = str(user.app.main.query_one("#headings").canvas).splitlines()
        ahead = scale.index("↑270")
        assert strip[ahead] == "×"
        assert strip[ahead - 10] == strip[ahead + 10] == "∘"


async def test_a_waypoint_moves_the_space_on_and_the_search_completes_the_route():
    async with using() as user:
        await user.command("goto 102,52")
        await user.press("w")
        assert (user.session.survey.space.stance.x, user.session.survey.space.stance.y) == (102.5, 52.5)
        assert "Safe so far; r completes it. Direct from here: · conflict with ONE" in user.side
        assert "×" not in user.pane("details") + user.pane("key"), "a valid waypoint is no error"
        await user.press("r enter")
        route = user.session.scenario.find("TWO").cleared.route
        assert (route[1].x, route[1].y) == (102.5, 52.5)
        assert "no conflicts" in user.top


async def test_waypoints_are_taken_back_and_redone_one_by_one():
    async with using() as user:
        await user.press("left up w left left left up w")
        first, second = user.session.request.via
        await user.press("backspace")
        assert user.session.request.via == (first,)
        await user.press("u")
        assert user.session.request is None
        await user.press("U U")
        assert user.session.request.via == (first, second)
        await user.press("tab U")
        assert (user.session.selected, user.session.request.via) == ("TWO", (first, second))


async def test_an_unsafe_route_is_accepted_only_after_a_yes():
    async with using() as user:
        await user.command("goto 42,52")
        await user.press("w enter enter enter")
        assert "This route is not safe" in user.screen
        assert user.session.question.details[0].startswith("conflict with ONE")
        await user.press("n")
        assert user.session.scenario is PAIR
        await user.press("enter y")
        assert user.session.scenario.find("TWO").cleared
        assert "1 conflict" in user.top


async def test_a_proposal_sets_the_routes_side_by_side():
    async with using() as user:
        await user.command("TWO via ABOVE")
        assert "now new waypoints 0 1 delay – +18 s turn 0° 23° sep, nmi 0.0 11.8" in user.side
        assert "✓ clear of ONE ONE: sep 0.0 → 11.8" in user.side
        assert {Ink.OWN_ROUTE, Ink.PROPOSAL} <= inks(user)


async def test_planning_for_all_says_for_whose_sake_and_what_to_tell_them():
    async with using() as user:
        await user.press("R")
        assert "TWO for ONE" in user.side
        await user.press("enter")
        assert "↷ new route for ONE" in user.side
        await user.press("i")
        assert "TWO: turn" in user.screen


async def test_a_failure_gives_its_reason_and_is_never_accepted_in_silence():
    async with using(HEMMED_IN) as user:
        await user.press("r")
        assert user.message.startswith("no route for TWO: ONE in the way")
        assert user.session.request is None
        await user.press("R enter")
        assert "This plan leaves trouble" in user.screen


async def test_a_setting_takes_effect_on_the_proposal_at_once():
    async with using() as user:
        await user.press("r")
        assert user.session.proposal.after.check.find("TWO").min_separation_nmi < 10
        await user.press("o down down down down right right right right right right right")
        assert user.session.settings.buffer_nmi == 5
        assert "buffer 5" in user.top
        assert user.session.proposal.after.check.find("TWO").min_separation_nmi >= 10
        await user.press("up up left")
        assert user.session.survey.probe.grid.cell_nmi == 4
        await user.press("enter 7 enter")
        assert user.session.settings.cell_nmi == 7


async def test_the_layered_space_and_a_waypoint_that_needs_another_level():
    async with using(settings=Settings(layers=("heading", "level"))) as user:
        assert paper_at(user, 42, 52) is Paper.LEVEL
        await user.command("goto 42,52")
        assert "✓ opens at FL" in user.side
        await user.press("w enter")
        assert user.session.scenario.find("TWO").cleared.levels[-1].level != 350
        assert "no conflicts" in user.top


async def test_a_route_that_real_turns_would_spoil_is_warned_of():
    async with using() as user:
        await user.command("TWO via 70,50 60,56 50,50")
        assert "! with real turns, ONE" in user.side
        await user.press("enter y")
        assert "1 turn warning" in user.top


async def test_a_reroute_starts_where_the_aircraft_is():
    async with using() as user:
        await user.press("> > > , . r enter")
        assert "0:03:00" in user.top
        here = user.session.scenario.find("TWO").cleared.route[1]
        assert (here.t, here.x, here.y) == pytest.approx((180, 96, 50))


async def test_the_clock_plays_and_stops_at_the_end():
    async with using() as user:
        await user.press("f f f G , space")
        assert user.session.clock.rate == 300
        while user.session.clock.is_playing:
            await user.pilot.pause(0.02)
        await user.settle()
        assert "0:15:00  paused" in user.top
        await user.press("r")
        assert "already left" in user.message


async def test_a_visit_closes_in_on_the_rings_and_comes_back():
    async with using() as user:
        whole = user.app.main.map.view
        await user.press("> c")
        assert user.app.main.map.view.nmi_per_column < whole.nmi_per_column
        column, row = user.app.main.map.view.locate(60, 54.9)
        assert user.app.main.map.canvas.inks[row][column] is Ink.BAD
        await user.press("escape")
        assert (user.session.clock.t, user.app.main.map.view) == (60, whole)


async def test_one_level_or_all():
    async with using(Scenario(BOX, (ONE, TWO, Aircraft("HIGH", (SOUTH, NORTH), 390, 450)))) as user:
        assert "all levels" in user.top
        assert "HIGH 390" in user.screen
        await user.press("]")
        assert "FL350" in user.top
        assert "HIGH" not in user.screen
        await user.press("]")
        assert "FL390" in user.top
        assert "ONE" not in str(user.app.main.map.canvas)
        await user.press("]")
        assert "all levels" in user.top


async def test_the_view_zooms_pans_and_follows_the_cursor():
    async with using() as user:
        chart, whole = user.app.main.map, user.app.main.map.view
        await user.press("left + + + + + +")
        assert chart.view.nmi_per_column == pytest.approx(whole.nmi_per_column / 8)
        for _ in range(8):
            await user.press("left")
            assert chart.canvas.holds(*chart.view.locate(user.session.cursor.x, user.session.cursor.y))
        north = chart.view.y
        await user.press("K K K K")
        assert chart.view.y > north + 10
        await user.press("0")
        assert chart.view == whole


async def test_the_mouse_selects_points_zooms_and_moves_the_clock():
    async with using() as user:
        view = user.app.main.map.view
        await user.pilot.click("#map", view.locate(0, 50))
        assert user.session.selected == "ONE"
        await user.pilot.click("#map", view.locate(62.5, 72.5))
        assert (user.session.cursor.x, user.session.cursor.y) == (62.5, 72.5)
        user.app.main.map.post_message(events.MouseScrollUp(user.app.main.map, 30, 10, 0, 0, 0, False, False, False))
        await user.settle()
        assert user.app.main.map.view.nmi_per_column < view.nmi_per_column
        assert user.app.main.map.view.place(30, 10) == pytest.approx(view.place(30, 10))
        await user.pilot.click("#traffic Table", (5, 2))
        assert user.session.selected == "TWO"
        await user.pilot.click("#timeline", (58, 0))
        assert user.session.clock.t == pytest.approx(450, abs=10)
