"""Conflicts, ways out, traffic, separation and levels."""

import pytest
from msgspec.structs import replace

from sspp import planning
from sspp.formats import load
from sspp.geometry import current
from sspp.model import Aircraft, Point, Rules, Scenario
from sspp.space import Reason
from sspp_tui.drawing.palette import Paper
from sspp_tui.state import roster
from sspp_tui.state.encounter import encounter
from sspp_tui.state.look import Look
from sspp_tui.state.outlook import levels_around
from tests.app.user import BOX, EAST, NORTH, ONE, PAIR, SOUTH, TWO, WEST, using

HIGH, LOW = Aircraft("HIGH", (SOUTH, NORTH), 390, 450), Aircraft("LOW", (NORTH, SOUTH), 340, 400)
LAYERED = Scenario(BOX, (ONE, TWO, HIGH, LOW))
CROWD = Scenario(
    BOX,
    (
        ONE,
        TWO,
        *(
            Aircraft(
                f"N{k:03}",
                (Point(4 + k % 20 * 5.8, 4 + k // 20 * 9), Point(4 + k % 20 * 5.8, 99)),
                100 + k // 20 * 10,
                450,
            )
            for k in range(200)
        ),
    ),
)


async def test_all_five_panes_are_in_view_after_c():
    async with using("delta-rush") as user:
        await user.press("c")
        for title in ("Conflicts", "Ways out", "Traffic", "Separation", "Levels"):
            assert f"─ {title} ─" in user.screen


@pytest.mark.parametrize(("size", "look"), [((120, 38), Look()), ((80, 24), Look("none", ascii=True))])
async def test_a_number_previews_a_way_out_and_enter_takes_it(size, look):
    async with using(size=size, look=look) as user:
        await user.press("c")
        ways = user.session.ways
        assert {way.aircraft.callsign for way in ways} == {"ONE", "TWO"}
        assert "way out" in user.footer
        for rank, way in enumerate(ways[:3], 1):
            await user.press(str(rank))
            assert f"Proposal for {way.aircraft.callsign}" in user.side
            assert (user.session.ways, user.session.scenario, user.session.clock.t) == (ways, PAIR, 0)
        await user.press("enter")
        assert user.session.scenario.find(way.aircraft.callsign).cleared == way.aircraft.trajectory
        assert "no conflicts" in user.top


async def test_keys_typed_ahead_wait_for_the_ways_out():
    async with using(waits=False) as user:
        await user.send("c", "2", "enter")
        await user.settle()
        await user.settle()
        assert "no conflicts" in user.top


async def test_the_arrows_go_through_a_pane_and_the_mouse_picks_a_row():
    async with using("delta-rush") as user:
        first, second, third = user.session.findings.all[:3]
        await user.press("t down down")
        assert user.session.visit == second
        await user.pilot.click("#conflicts Table", (10, 3))
        await user.settle()
        assert user.session.visit == third
        await user.press("up up t down down")
        assert (user.session.trouble, user.session.request.way) == (first, user.session.ways[1])
        await user.pilot.click("#ways Table", (10, 1))
        await user.settle()
        assert user.session.request.way == user.session.ways[0]
        await user.press("escape left")
        assert user.session.cursor


async def test_the_cells_are_for_the_level_of_the_way_out():
    async with using() as user:
        await user.press("c")
        rank, way = next((rank, way) for rank, way in enumerate(user.session.ways, 1) if way.kind == "climb")
        await user.press(str(rank))
        assert user.session.survey.space.exit["reason"] == Reason.SAFE
        await user.press("r")
        assert user.session.proposal.plan.find(way.aircraft.callsign).changes == ("heading",)


async def test_a_change_drops_the_way_out_that_was_found_before_it():
    async with using() as user:
        await user.press("c 1")
        await user.command("set separation 8")
        assert user.session.request is None


async def test_the_plot_gives_the_least_distance_as_it_is_and_as_proposed():
    async with using() as user:
        await user.command("TWO via ABOVE")
        assert "! now 0.0 nmi" in user.pane("separation")
        assert "◆ new 11.8 nmi" in user.pane("separation")
        await user.press("escape")
        await user.command("TWO level 370")
        assert "new 2,000 ft" in user.pane("separation")


def test_the_plot_agrees_with_the_check_on_the_earth():
    scenario = load("delta-rush")
    for conflict in planning.check(scenario).conflicts:
        met = encounter(*(current(scenario.air, scenario.find(one)) for one in conflict.callsigns), 1000)
        assert met.distances_nmi[met.closest] == pytest.approx(conflict.separation_nmi, abs=0.02)
        assert met.times_s[met.closest] == pytest.approx(conflict.t, abs=2)


async def test_levels_are_free_or_taken_and_a_click_proposes_one():
    async with using(LAYERED) as user:
        assert "360 ✓ free ▸350 × ONE 0.0 nmi 340 × LOW 0.0 nmi 330 ✓ free" in user.pane("levels")
        await user.pilot.click("#levels .levels", (10, 2))
        await user.settle()
        assert user.session.request.level == 360


def test_levels_follow_the_vertical_minimum():
    assert levels_around(400, 1000) == [450, 430, 410, 400, 390, 380, 370]
    assert levels_around(430, 1000) == [490, 470, 450, 430, 410, 400, 390]
    assert levels_around(20, 2000) == [80, 60, 40, 20, 0]


async def test_above_fl410_a_thousand_feet_are_not_enough():
    async with using(replace(PAIR, aircraft=(replace(ONE, level=430), replace(TWO, level=440)))) as user:
        assert "1 conflict" in user.top
        assert "! now 0.0 nmi" in user.pane("separation")
        await user.command("set vertical 500")
        assert (user.session.scenario.rules, "no conflicts" in user.top) == (Rules(vertical_ft=500), True)


async def test_at_the_smallest_size_the_panes_are_a_key_apart():
    async with using(LAYERED, (80, 24)) as user:
        await user.press("c 1 T")
        assert all(f" {title} " in user.screen for title in ("Ways out", "Separation", "Levels"))
        await user.press("down")
        assert user.session.request.way == user.session.ways[1]
        await user.press("T")
        assert "HIGH 390 450" in user.pane("traffic")


async def test_the_traffic_sorts_and_filters():
    async with using(LAYERED) as user:
        await user.command("sort FL")
        assert roster.listed(user.session) == ["HIGH", "ONE", "TWO", "LOW"]
        await user.pilot.click("#traffic Table", (5, 0))
        await user.settle()
        assert user.pane("traffic").index("LOW") < user.pane("traffic").index("ONE")
        await user.press("/ f l 3 5 0")
        assert "2 of 4" in user.pane("traffic")
        await user.press("escape / l o enter")
        assert (user.session.selected, roster.listed(user.session)) == ("LOW", ["LOW"])
        await user.press("/ ! enter")
        assert roster.listed(user.session) == ["ONE", "TWO"]
        await user.press("escape escape")
        assert len(roster.listed(user.session)) == 4


async def test_a_band_of_levels():
    async with using(LAYERED) as user:
        await user.press("{")
        assert "FL340-350" in user.top
        assert roster.listed(user.session) == ["ONE", "TWO", "LOW"]
        await user.command("band 350-390")
        assert roster.listed(user.session) == ["ONE", "TWO", "HIGH"]


async def test_in_a_crowd_only_those_that_matter_are_named_and_none_is_under_the_cells():
    async with using(CROWD) as user:
        chart = user.app.main.map.canvas
        assert "ONE 350" in str(chart)
        assert "N0" not in str(chart)
        assert str(chart).count("•") > 170
        await user.press("tab tab tab")
        assert "N002 100" in user.pane("traffic")
        await user.command("goto N199")
        assert "N199 190" in user.pane("traffic"), "the list scrolls to it"


async def test_an_aircraft_stands_above_the_cells_and_a_climb_is_no_arrow():
    rising = Aircraft("UP", (Point(80, 30), Point(80, 99)), 300, 450, to_level=330)
    for look, words in ((Look(), "UP 300▲330"), (Look(ascii=True), "UP 300+330")):
        async with using(Scenario(BOX, (ONE, TWO, rising)), look=look) as user:
            column, row = user.app.main.map.view.locate(80, 30)
            chart = user.app.main.map.canvas
            assert (chart.chars[row][column], chart.papers[row][column]) == ("↑", Paper.SECTOR)
            assert chart.papers[row + 1][column] in (Paper.SAFE, Paper.EXIT, Paper.SECTOR)
            assert words in user.screen


async def test_one_slow_aircraft_does_not_stretch_the_timeline():
    slow = Aircraft("SLOW", (WEST, EAST), 100, 10)
    async with using(Scenario(BOX, (ONE, TWO, slow))) as user:
        assert user.pane("timeline").endswith("1:00:00+")
        await user.press("G")
        assert "1:00:00" in user.top
        await user.press("G")
        assert user.pane("timeline").endswith("12:00:00")
