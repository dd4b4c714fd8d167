"""With the real simulator, where it is installed."""

from importlib.metadata import distributions

import pytest

import sspp
from sspp.bluesky.plugin import write_plugin
from tests.bluesky.simulator import Simulator
from tests.formats.flown_in_bluesky import FLIGHTS, script

pytestmark = [
    pytest.mark.skipif(not list(distributions(name="bluesky-simulator")), reason="BlueSky is not installed"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]
E, W = "CRE E,B744,52,4,90,FL350,M.78", "CRE W,B744,52,5.6,270,FL350,M.78"
ROUTES = "ADDWPT E,52,5.6; E AT E001 DO DEL E; ADDWPT W,52,4; W AT W001 DO DEL W"


@pytest.fixture(scope="module")
def simulator(tmp_path_factory):
    write_plugin(folder := tmp_path_factory.mktemp("bluesky"))
    simulator = Simulator(folder)
    simulator.fly(script("PLUGIN SSPP"), 1)
    return simulator


@pytest.mark.parametrize(
    "commands",
    [
        f"{E}; {W}; {ROUTES}",
        f"WIND 52,4,200,80; {E}; {W}; {ROUTES}",
        f"{E}; {W}",
        f"{E}; {W}; {ROUTES}; RESOOFF W; HDG E 90",
        f"{E}; {W.replace('350', '300')}; {ROUTES}; DELAY 40 ALT W FL350 2000",
        f"{E}; {W.replace('270', '180')}; {ROUTES}; RESOOFF E",
        f"{E}; DELAY 100 {W}",
    ],
    ids=["routes", "wind", "no routes", "on a heading", "a climb", "in a turn", "new traffic"],
)
def test_a_conflict_is_solved(commands, simulator):
    flown = simulator.fly(script(f"RESO SSPP; {commands}"), 600)
    assert (flown.lost, flown.errors) == (set(), [])
    assert any("rerouted to avoid" in text for text in flown.said)


def test_a_reset_turns_it_off_as_it_does_any_resolver(simulator):
    assert simulator.fly(script(f"{E}; {W}; {ROUTES}"), 300).lost == {("E", "W")}


def test_resooff_counts_when_it_comes_first(simulator):
    flown = simulator.fly(script(f"{E}; {W}; {ROUTES}; RESOOFF E W; RESO SSPP"), 20)
    assert [text[:30] for text in flown.said if "solved" in text] == ["SSPP: not solved: E and W will"]


def test_an_error_of_ours_is_reported_once_and_the_simulation_goes_on(simulator, monkeypatch):
    monkeypatch.setattr("sspp.bluesky.controller.check", lambda *_: 1 / 0)
    flown = simulator.fly(script(f"RESO SSPP; {E}; {W}"), 100)
    assert (flown.paths["E"][-1, 0], flown.errors) == (
        100,
        ["SSPP: cannot plan: ZeroDivisionError('division by zero')"],
    )


def test_the_moment_is_saved(simulator):
    setting = "ZONER 6; WIND 52,4,30000,270,20,40000,270,60; CIRCLE NOFLY_X,53,5,5,FL400,FL200"
    flown = simulator.fly(script(f"{setting}; {E}; {W}; {ROUTES}; DELAY 60 SSPP SAVE now"), 61)
    scenario = sspp.load(simulator.folder / "output" / "now.toml")
    assert (flown.errors, scenario.rules.separation_nmi) == ([], 6)
    assert scenario.air.velocity_kt(350) == pytest.approx((40, 0), abs=0.01)
    assert [(zone.name, zone.min_level, zone.max_level) for zone in scenario.zones] == [("X", 200, 400)]
    assert scenario.find("E").route[0].lon == pytest.approx(flown.paths["E"][119, 2])


@pytest.mark.parametrize("name", FLIGHTS)
def test_the_states_that_the_reader_is_held_to_are_bluesky_s(name, simulator):
    commands, state = FLIGHTS[name]
    last = simulator.fly(script(commands), state[0]).paths["A"][-1]
    assert tuple(last[:3]) == pytest.approx(state[:3], abs=0.001)
    assert tuple(last[3:5]) == pytest.approx(state[3:], abs=0.6)
