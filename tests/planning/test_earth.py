"""Geographic sectors, judged on WGS84."""

import pytest

import sspp
from sspp import Settings
from tests.builders import box, east, flight, polar, scenario, sector, west, zone
from tests.planning.judged import planned, statuses

NORTH_SEA = 52.0, 4.0


@pytest.mark.parametrize("centre", [(70.0, 15.0), (-20.0, 180.0), (89.9, 0.0)], ids=["70N", "180", "the pole"])
@pytest.mark.parametrize("radius_nmi", [60, 1200])
@pytest.mark.parametrize("settings", [{"refine": True}, {"detector": "interval"}, {"detector": "zone"}], ids=str)
def test_traffic_that_meets_off_centre_is_separated(centre, radius_nmi, settings):
    meeting, reach_nmi = polar(40, radius_nmi / 2), radius_nmi * 0.6
    ends = [(polar(bearing, reach_nmi, meeting), polar(bearing, -reach_nmi, meeting)) for bearing in (100, 130, 310)]
    within = sector(box(-radius_nmi, -radius_nmi, radius_nmi, radius_nmi), centre)
    scene = scenario(*(flight(f"A{k}", *route, centre=centre) for k, route in enumerate(ends)), within=within)
    assert sspp.check(scene).conflicts
    assert planned(scene, cell_nmi=max(radius_nmi / 60, 4), **settings).is_clear


def test_the_margin_for_the_plane_is_small_in_a_small_sector():
    scene = scenario(east(centre=NORTH_SEA), west(y=5.02, centre=NORTH_SEA), within=sector(centre=NORTH_SEA))
    assert set(statuses(planned(scene)).values()) == {"kept"}


def test_the_first_turn_is_from_the_true_heading():
    """Here true north lies 24 degrees west of grid north."""
    centre = 70.0, 0.0
    own = flight("OWN", (550, 0), (550, 300), heading_deg=0, centre=centre)
    scene = scenario(own, within=sector(box(-700, -400, 700, 400), centre), max_turn_deg=10, max_delay_s=3000)
    safe = [cell for cell in sspp.solution_space(scene, "OWN", Settings(cell_nmi=20)).cells if cell.safe]
    assert safe
    assert all(cell.lon == pytest.approx(own.route[0].lon, abs=3.5) and cell.x < 550 for cell in safe)


@pytest.mark.parametrize("exit_nmi", [300, 1500, 3000])
def test_a_far_exit_costs_nobody_a_wide_berth(exit_nmi):
    leaving, within = flight("FAR", (-50, 0), (exit_nmi, 0), centre=NORTH_SEA), sector(centre=NORTH_SEA)
    assert set(statuses(planned(scenario(leaving, east(y=6, centre=NORTH_SEA), within=within))).values()) == {"kept"}
    head_on = planned(scenario(west(centre=NORTH_SEA, locked=True), leaving, within=within))
    assert head_on.is_clear
    assert head_on.find("FAR").delay_s < 10


@pytest.mark.parametrize("is_reversed", [False, True], ids=["start", "exit"])
def test_an_end_on_the_boundary_of_a_large_sector_is_no_licence_to_leave_it(is_reversed):
    outline = [(-600, -600), (600, -600), (600, 600), (100, 600), (100, 0), (-100, 0), (-100, 600), (-600, 600)]
    own = flight("OWN", *sorted([(-100, 100), (500, 100)], reverse=is_reversed), centre=NORTH_SEA)
    storm = zone(box(290, 90, 310, 110), centre=NORTH_SEA)
    scene = scenario(own, within=sector(outline, NORTH_SEA), zones=[storm], max_delay_s=2000, max_turn_deg=120)
    assert min(point.y for point in planned(scene, cell_nmi=20).find("OWN").route) < 0


def test_a_lone_direct_route_is_kept_by_a_weighted_plan_and_by_its_trace():
    own = flight("OWN", (193, 326), (42, -135), centre=NORTH_SEA)
    scene = scenario(own, within=sector(box(-400, -400, 400, 400), NORTH_SEA))
    assert statuses(planned(scene, cell_nmi=40, separation_weight=0.5)) == {"OWN": "kept"}
    assert sspp.trace(scene, "OWN", Settings(cell_nmi=40)).outcome.status == "kept"


def test_a_geodesic_has_no_turn_in_mid_flight():
    centre = 70.0, 0.0
    scene = scenario(flight("OWN", (-50, 0), (0, 0), (50, 0), centre=centre), within=sector(centre=centre))
    assert sspp.check(scene, at_s=1).find("OWN").max_turn_deg == pytest.approx(0, abs=1e-6)
