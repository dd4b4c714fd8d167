"""The resolver on plain values. Its commands are flown by the reader of BlueSky scenarios."""

import ast
import sys

import pytest
from msgspec.structs import replace

import sspp
from sspp import InputError, Settings, Wind
from sspp.bluesky.controller import Controller, Method
from sspp.bluesky.sky import Fix, Shape, Sky, Track
from sspp.formats.bluesky.winds import heading_for
from sspp.geometry.trajectory import current, state_at


def routed(callsign, lat, lon, track_deg, *places, **others):
    route = [Fix(f"{callsign}{number:03}", *place) for number, place in enumerate(places, 1)]
    route[-1] = replace(route[-1], commands=(f"DEL {callsign}",))
    return Track(callsign, lat, lon, 350, track_deg, 0.78, tuple(route), lnav=True, **others)


EAST, WEST = routed("E", 0, 0, 90, (0, 2)), routed("W", 0, 2, 270, (0, 0))
LOST_EAST, LOST_WEST = Track("E", 0, 0, 350, 90, 0.78), Track("W", 0, 2, 350, 270, 0.78)


@pytest.fixture
def fly(tmp_path):
    """The scenario of a sky with a decision's commands given."""

    def fly(sky, decision):
        lines = [f"WIND 0,0,{wind.from_deg},{wind.speed_kt}" for wind in sky.wind]
        for one in sky.tracks:
            name, wind = one.callsign, sky.wind[0].velocity_kt if sky.wind else (0, 0)
            heading_deg = heading_for(one.track_deg, 449.6, wind)
            lines.append(f"CRE {name},B744,{one.lat},{one.lon},{heading_deg},{one.level * 100},{one.speed}")
            lines += [f"ADDWPT {name},{fix.lat},{fix.lon}" for fix in one.route]
            lines += [f"AT {name},{fix.name},DO,{command}" for fix in one.route for command in fix.commands]
            lines += decision.commands.get(name, [])
        (tmp_path / "a.scn").write_text("".join(f"00:00:00.00>{line}\n" for line in lines))
        scenario = sspp.load(tmp_path / "a.scn")
        assert [notice.text for notice in scenario.notices if "no sector" not in notice.text] == []
        return scenario

    return fly


def resolve(sky, **method):
    return Controller(Method.of(**method)).resolve(sky)


def test_a_conflict_is_solved_by_moving_one_aircraft(fly):
    sky = Sky(0, (EAST, WEST))
    decision = resolve(sky)
    (moved,) = decision.commands
    assert decision.messages == [f"{moved} rerouted to avoid {({'E', 'W'} - {moved}).pop()}"]
    scenario = fly(sky, decision)
    assert sspp.check(scenario).is_clear
    assert [(one.route[-1].lat, one.route[-1].lon) for one in scenario.aircraft] == [(0, 2), (0, 0)]


def test_what_is_clear_is_left_alone():
    assert resolve(Sky(0, (EAST, replace(WEST, level=360)))) == ({}, [])
    assert resolve(Sky(0, ())) == ({}, [])


@pytest.mark.parametrize(("fixed", "other"), [(0, 1), (1, 0)])
def test_resooff_holds_an_aircraft_and_noreso_leaves_the_move_to_it(fixed, other):
    pair = EAST, WEST
    assert list(resolve(Sky(0, (replace(pair[fixed], resolves=False), pair[other]))).commands) == [pair[other].callsign]
    assert list(resolve(Sky(0, (replace(pair[fixed], is_avoided=False), pair[other]))).commands) == [
        pair[fixed].callsign
    ]


def test_an_aircraft_with_no_route_goes_back_to_its_track(fly):
    sky = Sky(0, (LOST_EAST, replace(LOST_WEST, resolves=False)))
    scenario = fly(sky, decision := resolve(sky))
    assert sspp.check(scenario).is_clear
    assert decision.commands["E"][-2].endswith("DO,HDG E 90.00")
    end = state_at(scenario.air, scenario.find("E"), 2000)
    assert (end.point.lat, end.heading_deg) == (pytest.approx(0, abs=0.01), pytest.approx(90, abs=0.1))


def test_the_waypoints_beyond_the_trouble_are_kept(fly):
    sky = Sky(0, (routed("E", 0, 0, 90, (0, 1.8), (0.2, 2.2), (0.2, 2.6)), replace(WEST, resolves=False)))
    scenario = fly(sky, resolve(sky))
    assert sspp.check(scenario).is_clear
    assert [(point.lat, point.lon) for point in scenario.find("E").route[-3:]] == [(0, 1.8), (0.2, 2.2), (0.2, 2.6)]


def test_a_detour_of_ours_is_cleared_and_not_filed_and_stays_while_it_is_clear():
    controller, west = Controller(Method.of()), replace(WEST, resolves=False)
    added = [line.split(",") for line in controller.resolve(Sky(0, (EAST, west))).commands["E"] if ",,," in line]
    ours = [Fix(f"E{number:03}", float(words[1]), float(words[2])) for number, words in enumerate(added, 2)]
    sky = Sky(1, (replace(EAST, route=(*ours, *EAST.route)), west))
    assert controller.resolve(sky) == ({}, [])
    aircraft = controller.scenario(sky).find("E")
    assert (len(aircraft.route), len(aircraft.cleared.route)) == (2, 2 + len(ours))


def test_a_climb_and_a_descent_that_is_yet_to_begin_are_foreseen():
    west = replace(WEST, resolves=False)
    assert "E" in resolve(Sky(0, (replace(EAST, level=300, selected_level=350, rate_fpm=1500), west))).commands
    route = Fix("TOP", 0, 0.9, level=350), *EAST.route
    assert "E" in resolve(Sky(0, (replace(EAST, level=380, route=route, vnav=True), west))).commands
    assert not resolve(Sky(0, (replace(EAST, level=380, route=route), west))).commands


def test_the_minima_are_the_skys(fly):
    sky = Sky(0, (EAST, routed("W", 0.12, 2, 270, (0.12, 0))))
    assert not resolve(sky).commands
    assert sspp.check(fly(sky, resolve(replace(sky, separation_nmi=10)))).aircraft[0].min_separation_nmi > 10
    assert resolve(Sky(0, (EAST, replace(WEST, level=360)), vertical_ft=2000)).commands


def test_shapes_are_the_sector_and_its_zones(fly):
    shapes = Shape("NOFLY_X", "CIRCLE", (0, 1, 8)), Shape("SECTOR_S", "BOX", (-0.05, -0.1, 1, 2.1))
    sky = Sky(0, (EAST,), shapes=shapes)
    decision = resolve(sky)
    assert decision.messages == ["E rerouted to avoid X"]
    assert max(point.lat for point in fly(sky, decision).aircraft[0].route) > 8 / 60
    assert not resolve(replace(sky, shapes=(replace(shapes[0], max_level=300),))).commands


def test_a_change_of_level_is_commanded_if_the_settings_ask_for_it(fly):
    sky = Sky(0, (EAST, WEST))
    decision = resolve(sky, settings=Settings(layers=("level",)))
    (commands,) = decision.commands.values()
    assert [command.split()[0] for command in commands] == ["ALT"]
    assert sspp.check(fly(sky, decision)).is_clear


def test_what_cannot_be_solved_is_reported_once_and_tried_again_soon():
    controller = Controller(Method.of())
    sky = Sky(0, (replace(EAST, resolves=False), replace(WEST, resolves=False)))
    assert controller.resolve(sky) == ({}, ["not solved: E and W will pass 0.0 nmi apart in 481 s (none may be moved)"])
    assert controller.is_due(10, ["E", "W"])
    assert controller.resolve(replace(sky, t=10)) == ({}, [])


def test_it_looks_again_on_new_traffic_on_a_change_and_at_the_interval():
    controller = Controller(Method.of(interval_s=20))
    controller.resolve(Sky(100, (EAST,)))
    assert [controller.is_due(t, ["E"]) for t in (101, 119, 120)] == [False, False, True]
    assert [controller.is_due(t, ["E"], has_changed=True) for t in (101, 105)] == [False, True]
    assert controller.is_due(101, ["E", "W"])
    assert not controller.is_due(102, [])
    assert controller.is_due(103, ["E"])


def test_aircraft_that_cannot_be_planned_do_not_stop_the_others():
    parked, kite = Track("P", 1, 1, 0, 0, 0), Track("K", 1, 1, 100, 0, 40)
    decision = resolve(Sky(0, (parked, kite, EAST, WEST), (Wind(0, 60),)))
    assert len(decision.commands) == 1
    assert "the wind of 60 kt at FL100 is as strong as its airspeed" in decision.messages[0]


def test_the_moment_is_a_scenario_in_the_wind_of_each_aircraft():
    scenario = Controller(Method.of()).scenario(Sky(500, (EAST, replace(WEST, wind=Wind(270, 80))), (Wind(270, 50),)))
    speeds_kt = [current(scenario.air, one).route[0].speed_kt for one in scenario.aircraft]
    assert speeds_kt == pytest.approx([449.6 + 50, 449.6 - 80], abs=0.1)
    assert (scenario.wind, scenario.aircraft[0].start_s, scenario.aircraft[0].mach) == ((Wind(270, 50),), 0, 0.78)


@pytest.mark.parametrize(
    ("given", "words"),
    [({"settings": "fast"}, "settings"), ({"sector": "head-on"}, "planar"), ({"interval_s": 0}, "interval_s")],
)
def test_register_refuses_bad_arguments(given, words):
    with pytest.raises(InputError, match=words):
        sspp.bluesky.register(**given)


def test_register_says_how_to_install_bluesky(monkeypatch):
    monkeypatch.setitem(sys.modules, "bluesky", None)
    with pytest.raises(InputError, match="pip install bluesky-simulator"):
        sspp.bluesky.register()


def test_the_command_writes_a_plugin_and_keeps_one_that_was_edited(cli, tmp_path):
    path = tmp_path / "work" / "plugins" / "sspp_resolver.py"
    status, out, _ = cli("bluesky", str(tmp_path / "work"), "--sector", "delta")
    assert (status, "RESO SSPP" in out, "sector='delta'" in path.read_text()) == (0, True, True)
    assert ast.parse(path.read_text()).body[-1].name == "init_plugin"
    assert cli("bluesky", str(path.parent))[0] == 2
    assert cli("bluesky", str(path.parent), "--force")[0] == 0
    assert "sector=None" in path.read_text()
    assert cli("bluesky", str(path))[0] == cli("bluesky", str(tmp_path), "--sector", "nowhere")[0] == 2
