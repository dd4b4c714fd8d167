"""The screen never misleads."""

import re
from itertools import combinations

from msgspec.structs import replace

from sspp.model import Aircraft, NoFlyZone, Notice, Point, Scenario
from tests.app.user import BOX, ONE, PAIR, TWO, using

WALL = NoFlyZone("WALL", (Point(20, 45), Point(40, 45), Point(40, 55), Point(20, 55)))


async def test_what_is_past_is_told_from_what_is_to_come():
    async with using("delta-rush") as user:
        await user.command("goto 5:00")
        assert "5 conflicts, 1 past" in user.top
        await user.press("R")
        assert "Before 0:05:00, and so left as it is: 1 conflict" in user.side
        await user.press("escape G R")
        assert "5 conflicts, all past" in user.top
        assert user.message.startswith("Nothing is left to solve after")
        assert "5 conflicts and 2 no-fly entries" in user.message
        await user.press("escape")
        assert "clear" not in user.screen


async def test_a_conflict_or_an_entry_is_not_past_while_it_lasts():
    async with using(replace(PAIR, no_fly=(WALL,))) as user:
        await user.command("goto 4:00")
        assert "now ONE WALL" in user.pane("conflicts")
        await user.command("goto 7:40")
        assert "now ONE TWO" in user.pane("conflicts")
        assert "past ONE WALL" in user.pane("conflicts")
        await user.command("goto 7:50")
        assert "1 conflict, past" in user.top


async def test_a_pair_that_will_meet_again_is_not_past():
    weaving = Aircraft(
        "TWO", tuple(Point(x, y) for x, y in ((0, 51), (10, 50), (40, 58), (80, 54), (120, 60))), 350, 485
    )
    async with using(Scenario(BOX, (ONE, weaving))) as user:
        await user.command("goto 5:00")
        assert user.session.findings.all[0].t < 120
        assert "past" not in user.top


async def test_conflicts_are_counted_as_the_top_bar_counts_them():
    async with using("delta-rush") as user:
        titles = []
        for _ in range(7):
            await user.press("c")
            titles += re.findall(r"(?:Conflict|No-fly entry) \d of \d", user.side)
    assert sorted(titles) == [
        *(f"Conflict {k} of 5" for k in range(1, 6)),
        "No-fly entry 1 of 2",
        "No-fly entry 2 of 2",
    ]


async def test_a_command_goes_only_to_an_aircraft_that_the_user_chose():
    async with using() as user:
        for line, words in (("level 370", "as in TWO level 370"), ("lock", "no aircraft"), ("remove", "is missing")):
            await user.command(line)
            assert words in user.message
            await user.press("escape")
        assert (user.session.request, user.session.scenario) == (None, PAIR)
        await user.press("tab")
        await user.command("level 370")
        assert user.session.request.callsign == "ONE"
        await user.press("escape escape")
        await user.command("level 370")
        assert "no aircraft is chosen" in user.message


async def test_nobody_is_told_to_reroute_a_locked_aircraft():
    async with using(replace(PAIR, aircraft=(ONE, replace(TWO, locked=True)))) as user:
        await user.command("TWO")
        assert "reroute" not in user.footer
        await user.press("c")
        assert user.session.selected == "ONE"
        assert {way.aircraft.callsign for way in user.session.ways} == {"ONE"}
    async with using(replace(PAIR, aircraft=tuple(replace(one, locked=True) for one in PAIR.aircraft))) as user:
        await user.press("c")
        assert "Both are locked" in user.side
        assert "reroute" not in user.footer


async def test_a_long_notice_leaves_the_map_in_sight():
    async with using(replace(PAIR, notices=(Notice("word " * 200),)), (80, 24)) as user:
        note, chart = (user.app.main.query_one(name).region for name in ("#note", "#map"))
        assert note.height > 1
        assert not note.overlaps(chart)


async def test_the_footer_keeps_its_order():
    footers = []
    async with using("delta-rush") as user:
        for keys in ("tab", "c", "1", "escape left", "w", "r", "enter", "u", "R", "escape t"):
            await user.press(keys)
            footers.append([hint.split()[0] for hint in user.footer.strip().split("  ")])
    pairs = {pair for footer in footers for pair in combinations(footer, 2)}
    assert [pair for pair in pairs if pair[::-1] in pairs] == []
