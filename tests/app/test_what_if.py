"""Wind, zones in time, detours, the exact search, and a recorded day."""

from pathlib import Path

import pytest
from msgspec.structs import replace

from sspp.formats import Request, load, open_scenario
from sspp.model import Aircraft, NoFlyZone, Point, Scenario, Settings, Wind
from sspp_tui.drawing.palette import Paper
from sspp_tui.state.clock import Clock
from tests.app.user import BOX, EAST, ONE, PAIR, WEST, using

STORM = NoFlyZone("STORM", (Point(35, 42), Point(50, 42), Point(50, 58), Point(35, 58)))
BLOCKED = Scenario(BOX, (ONE,), no_fly=(STORM,))
ELEVEN_UTC = 1_533_121_200.0


def is_zone_at(user, x, y):
    column, row = user.app.main.map.view.locate(x, y)
    return user.app.main.map.canvas.papers[row][column] is Paper.ZONE


async def test_the_wind_is_shown_and_changed_with_undo():
    async with using(replace(PAIR, aircraft=(replace(ONE, airspeed_kt=480),))) as user:
        await user.command("wind 270/120")
        assert "wind 270/120 kt →" in user.screen
        assert (user.session.scenario.wind, user.session.clock.end_s) == ((Wind(270, 120),), pytest.approx(720))
        await user.command("wind 090/480")
        assert "wind" in user.message
        assert user.session.scenario.wind == (Wind(270, 120),)
        await user.press("escape")
        await user.command("wind FL300 270/40, FL400 270/80")
        assert "wind FL350 270/60 kt" in user.screen
        await user.press("u u")
        assert (user.session.scenario.wind, user.session.clock.end_s) == ((), 900)


async def test_a_zone_is_drawn_where_it_is_at_the_clock_s_time():
    async with using(Scenario(BOX)) as user:
        await user.command("add A WEST EAST")
        await user.command("zone CELL 20,80 10 from 2:00 until 12:00 moving 090/360")
        zone = user.session.scenario.zones[0]
        assert (zone.from_s, zone.until_s, zone.track_deg, zone.speed_kt) == (120, 720, 90, 360)
        assert "CELL →360 kt from 2:00" in user.screen
        assert not is_zone_at(user, 20, 86)
        await user.command("goto 7:00")
        assert (is_zone_at(user, 20, 86), is_zone_at(user, 50, 86)) == (False, True)
        await user.command("zone cell moving 090/180")
        assert is_zone_at(user, 50, 86), "it goes on from where it is"
        await user.command("goto 12:10")
        assert "CELL" not in str(user.app.main.map.canvas)


async def test_a_zone_that_is_drawn_takes_the_times_that_were_typed():
    async with using() as user:
        await user.command("zone RANGE FL300-360 until 1:00")
        await user.press("z left left z up up z enter")
        zone = user.session.scenario.zones[0]
        assert (zone.name, zone.max_level, zone.until_s) == ("RANGE", 360, 60)
        assert "no-fly entr" not in user.top
        for line, words in (("zone X 9,9 5 from 5:00 until 2:00", "end after"), ("zone X moving east", "070/40")):
            await user.command(line)
            assert words in user.message
            await user.press("escape")


async def test_a_detour_whose_cause_is_gone_is_offered_back():
    async with using(BLOCKED) as user:
        await user.press("R enter b")
        assert user.message == "No detour can be taken back."
        await user.command("remove STORM")
        assert "1 detour is no longer needed: b takes it back." in user.screen
        await user.press("b")
        assert user.session.scenario.find("ONE").cleared is None
        await user.press("u")
        assert user.session.scenario.find("ONE").cleared


async def test_a_route_by_hand_rejoins_the_filed_route_unless_that_is_off():
    filed = Aircraft("ONE", (WEST, Point(80, 50, name="MID"), Point(100, 60), EAST), 350, 480)
    async with using(replace(BLOCKED, aircraft=(filed,))) as user:
        await user.command("goto 42,67")
        assert "safe all the way to MID" in user.side
        await user.press("w")
        assert [point.x for point in user.session.proposal.after.aircraft["ONE"].route] == [0, 42.5, 80, 100, 120]
        await user.command("set rejoin off")
        assert [point.x for point in user.session.proposal.after.aircraft["ONE"].route] == [0, 42.5, 120]


async def test_the_exact_search_says_what_it_proved():
    async with using(settings=Settings(search="exact")) as user:
        await user.press("r")
        assert "proved the best on this grid" in user.side
        await user.press("escape R")
        assert "proved the best 1 of 1" in user.side


def test_a_recording_has_one_clock():
    clock = Clock(end_s=50_000, zero_s=ELEVEN_UTC)
    assert [clock.parse(word) for word in ("11:05", "11:05:30Z", "90", "00:10")] == [300, 330, 90, 47_400]
    assert clock.retold("conflict with KLM1: 2.1 nmi at 1:05:00") == "conflict with KLM1: 2.1 nmi at 12:05:00"
    assert Clock(end_s=200_000, zero_s=ELEVEN_UTC).told(86_400) == "02 Aug 11:00:00"


async def test_every_time_on_the_screen_is_utc():
    async with using(replace(PAIR, recorded_at_s=ELEVEN_UTC, flights="direct")) as user:
        await user.command("goto 42,52")
        assert "at 11:07:" in user.pane("key")
        for keys in ("w", "enter", "n escape c", "i"):
            await user.press(keys)
            assert " 0:0" not in user.screen
        await user.press("escape")
        await user.command("goto 11:05")
        assert (user.session.clock.t, "11:05:00 UTC" in user.top) == (300, True)
        await user.press("m")
        assert "11:06:00 UTC" in user.top
        await user.command("goto 10:59")
        assert user.message == "the traffic starts at 11:00:00"


async def test_a_conflict_hours_ahead_is_shown_among_its_own_traffic_and_solved_from_now():
    late = tuple(replace(one, start_s=7_200) for one in PAIR.aircraft)
    async with using(Scenario(BOX, (Aircraft("EARLY", (WEST, EAST), 350, 480), *late))) as user:
        await user.press("c 1")
        assert "2:00:00  from 0:00:00" in user.top
        await user.press("enter escape")
        assert (user.session.clock.t, "no conflicts" in user.top) == (0, True)


async def test_closing_an_area_on_a_recorded_day():
    day = load("delta-day", flights="flown")
    async with using(day) as user:
        assert "as flown" in user.top
        middle = day.aircraft[len(day.aircraft) // 2].recorded.route
        await user.command(f"zone SHUT {(middle[0].lat + middle[-1].lat) / 2},{(middle[0].lon + middle[-1].lon) / 2} 5")
        entries = len(user.session.check.no_fly_entries)
        await user.press("R enter y")
        assert len(user.session.check.no_fly_entries) < entries / 4
        assert "what if" in user.top


async def test_another_moment_asks_before_it_leaves_routes_and_keeps_zones_on_utc(tmp_path):
    rows = [
        f"2024-05-01 10:0{minute}:00,{number:06x},{callsign},{lat},{4 + minute / 5},35000,450,90,0"
        for minute in range(4)
        for number, (callsign, lat) in enumerate([("AAA1", 52.0), ("BBB2", 52.5)])
    ]
    header = "timestamp,icao24,callsign,latitude,longitude,altitude,groundspeed,track,vertical_rate"
    (path := Path(tmp_path, "day.csv")).write_text("\n".join([header, *rows]))
    assert open_scenario(path, Request()).scenario.flights == "predicted"
    async with using(path) as user:
        await user.command("moment 10:00")
        assert "predicted from 10:00" in user.top
        await user.command("zone Z 52.25,4.5 2 from 10:02 until 10:03")
        await user.command("AAA1 level 360")
        await user.press("enter m")
        assert "Leave 1 accepted route behind?" in user.screen
        await user.press("n")
        assert user.session.scenario.find("AAA1").cleared
        await user.press("m y")
        zone = user.session.scenario.zones[0]
        assert ("10:01:00 UTC" in user.top, zone.from_s, zone.until_s) == (True, 60, 120)
        await user.command("flights flown")
        assert "10:01:00 UTC" in user.top
        assert "as flown" in user.top
