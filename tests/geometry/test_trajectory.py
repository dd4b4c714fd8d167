"""Where a trajectory is, how a change joins it, and how it is really flown."""

import math

import numpy as np
import pytest
from msgspec.structs import replace

from sspp import InputError, Point, Settings
from sspp.geometry.trajectory import amend, filed, state_at
from sspp.model import Air
from sspp.planning.planner import Planner
from sspp.planning.workspace import workspace_for
from sspp.space.fleet import as_given
from sspp.space.flown import fly_route
from tests.builders import flight, places_of, scenario

DOGLEG = flight("DOG", (0, 0), (0, 10), (20, 10), start_s=100, to_level=370, rate_fpm=-2000)
RADIUS_NMI = (450 * 1852 / 3600) ** 2 / (9.80665 * math.tan(math.radians(25))) / 1852


@pytest.mark.parametrize(
    ("t", "expected"),
    [
        (0, (100, 0, 0, 0, 350)),
        (130, (130, 0, 3.75, 0, 360)),
        (180, (180, 0, 10, 0, 370)),  # at a waypoint it has not turned yet
        (260, (260, 10, 10, 90, 370)),
        (999, (340, 20, 10, 90, 370)),
    ],
)
def test_the_state_at_a_moment(t, expected):
    state = state_at(Air(None), DOGLEG, t)
    assert (state.t, state.point.x, state.point.y, state.heading_deg, state.level) == pytest.approx(expected)


def test_a_change_keeps_what_was_flown_and_whatever_is_not_given():
    turned = amend(Air(None), DOGLEG, 140, via=[Point(20, 5)])
    assert (places_of(turned.route), turned.levels) == (
        [(0, 0), (0, 5), (20, 5), (20, 10)],
        filed(Air(None), DOGLEG).levels,
    )

    slowed = amend(Air(None), DOGLEG, 140, speed_kt=225)
    assert [(point.t, point.speed_kt) for point in slowed.route] == [(100, 450), (140, 225), (220, 225), (540, 225)]

    lowered = amend(Air(None), DOGLEG, 130, level=340)
    assert lowered.route == filed(Air(None), DOGLEG).route
    assert [lowered.level_at(t) for t in (115, 130, 190, 250, 300)] == [355, 360, 350, 340, 340]


def test_a_second_change_builds_on_the_first():
    cleared = replace(DOGLEG, cleared=amend(Air(None), DOGLEG, 140, via=[Point(20, 5)]))
    assert np.allclose(places_of(amend(Air(None), cleared, 220, via=[]).route), [(0, 0), (0, 5), (10, 5), (20, 10)])
    with pytest.raises(InputError, match="DOG has already reached its exit"):
        amend(Air(None), cleared, 340, via=[])


def flown(aircraft, direction):
    """Rows of t, x and y."""
    scene = scenario(replace(aircraft, heading_deg=math.degrees(math.atan2(*direction))))
    fleet, track = Planner(scene, Settings(), 0).fleet, np.zeros((100, 3))
    limits = workspace_for(scene, Settings()).limits
    return track[: fly_route(as_given(fleet, 0).route, fleet.given[0], limits, math.inf, track)]


def test_a_real_turn_cuts_the_corner_and_keeps_the_time_gained():
    track = flown(flight("A", (0, 0), (0, 50), (50, 50)), (0, 1))
    assert np.hypot(track[1:-1, 1] - RADIUS_NMI, track[1:-1, 2] - 50 + RADIUS_NMI) == pytest.approx(RADIUS_NMI)
    assert track[-1] == pytest.approx((800 - 8 * RADIUS_NMI * (2 - math.pi / 2), 50, 50))


def test_a_first_turn_swings_wide_and_loses_time():
    track = flown(flight("A", (0, 0), (100, 0)), (0, 1))
    assert track[:, 2].max() == pytest.approx(RADIUS_NMI, abs=0.05)
    assert track[-1, 0] > 800 + 8 * RADIUS_NMI * (math.pi / 2 - 1)
