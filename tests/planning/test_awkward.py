"""Awkward but valid cases get a true answer and a reason."""

import pytest

import sspp
from sspp import InputError, Settings
from tests.builders import box, east, flight, scenario, sector, west, zone
from tests.planning.judged import planned, statuses

EVERYTHING = {
    "order": "best",
    "layers": "heading,level,speed",
    "refine": True,
    "flyable": True,
    "separation_weight": 0.5,
}
FAILURES = {
    "already too close to EAST at its start: 3.00 nmi": scenario(east(), east("OWN", y=3)),
    "already too close to EAST": scenario(
        *(west(f"W{k}", locked=True) for k in range(9)), east(locked=True), east("OWN", y=3)
    ),
    "starts inside the no-fly zone ZONE": scenario(east("OWN"), zones=[zone(box(-55, -5, -45, 5))]),
    "exit is inside the no-fly zone ZONE": scenario(east("OWN"), zones=[zone(box(45, -5, 55, 5))]),
    "never enters the sector": scenario(east(y=80), west("OWN", y=80)),
    "no centre of a 5 nmi cell": scenario(east(), west("OWN"), within=sector(box(0, 0, 2, 2))),
    "allow no waypoint": scenario(east(), west("OWN"), max_waypoints=0),
    "closed in mostly by the no-fly zone WALL": scenario(east("OWN"), zones=[zone(box(0, -30, 1, 30), "WALL")]),
    "EAST in the way": scenario(east(), west("OWN"), max_delay_s=0),
}


@pytest.mark.parametrize("detector", ["distance", "interval", "zone"])
@pytest.mark.parametrize("reason", FAILURES)
def test_a_failure_gives_its_true_reason(reason, detector):
    plan = planned(FAILURES[reason], detector=detector)
    assert reason in plan.find("OWN").reason
    assert plan.conflicts or plan.no_fly_entries


@pytest.mark.parametrize("settings", [{}, EVERYTHING], ids=["defaults", "everything"])
@pytest.mark.parametrize(
    "scene",
    [
        pytest.param(scenario(), id="no aircraft"),
        pytest.param(scenario(within=sector(centre=(52.0, 4.0))), id="no aircraft on the Earth"),
        pytest.param(scenario(flight("OWN", (1, 1), (1, 1))), id="a start at the exit"),
        pytest.param(scenario(east(y=80)), id="an aircraft that never enters"),
        pytest.param(scenario(east(), within=sector(box(0, 0, 2, 2))), id="a sector smaller than a cell"),
        pytest.param(scenario(flight("OWN", (0, 0), (0, 0), (20, 0), (20, 0))), id="repeated points"),
    ],
)
def test_with_nothing_to_resolve_nothing_changes(scene, settings):
    plan = planned(scene, **settings)
    assert plan.is_clear
    assert set(statuses(plan).values()) <= {"kept"}
    for one in plan.aircraft:
        assert sspp.trace(scene, one.callsign).route == one.route


def test_a_sector_smaller_than_a_cell_has_an_empty_solution_space():
    assert sspp.solution_space(scenario(east(), within=sector(box(0, 0, 2, 2))), "EAST").cells == ()


@pytest.mark.parametrize("detector", ["distance", "interval", "zone"])
def test_two_aircraft_on_one_spot_at_one_speed_are_in_conflict(detector):
    for speed_kt in range(440, 460):
        twins = scenario(east(speed_kt=speed_kt), east("TWIN", speed_kt=speed_kt))
        assert planned(twins, detector=detector, order="arrival").find("TWIN").status == "failed"


def test_two_locked_aircraft_stay_in_conflict():
    plan = planned(scenario(east(locked=True), west(locked=True)), **EVERYTHING)
    assert (len(plan.conflicts), plan.is_clear) == (1, False)


def test_a_reason_says_which_layers_were_allowed_and_tried():
    reason = planned(scenario(east(), west()), layers="speed").find("WEST").reason
    assert "turns are not among the layers" in reason
    assert "no other speed helped" in reason


def test_a_grid_past_the_limit_is_refused():
    with pytest.raises(InputError, match="past the limit of 1,000,000"):
        sspp.plan(scenario(east(), west()), Settings(cell_nmi=0.01))
