"""The plane against WGS84, and speeds against the standard atmosphere's tables."""

import math

import pytest

from sspp.geometry.atmosphere import speed_of_sound_kt, true_from_calibrated_kt
from sspp.geometry.legs import SERIES_ERROR, Leg, curvature_at, length_nmi, piece, piece_count, position_error_nmi
from sspp.geometry.projection import course, from_lat_lon, from_xy, plane_directions, travel
from tests.builders import points
from tests.random_scenarios import CENTRES, Chance
from tests.reference import flights


@pytest.mark.parametrize("centre", CENTRES)
def test_points_lie_on_the_azimuthal_equidistant_plane(centre):
    chance = Chance(1)
    for point in points([chance.near(1500) for _ in range(20)], centre):
        laid, lifted = from_lat_lon(centre, point.lat, point.lon), from_xy(centre, point.x, point.y)
        assert (laid.x, laid.y, lifted.lat, lifted.lon) == pytest.approx(
            (point.x, point.y, point.lat, point.lon), abs=1e-6
        )
        assert course(point, travel(centre, point, 123.0, 400.0)) == pytest.approx((123, 400))


@pytest.mark.parametrize("centre", CENTRES)
@pytest.mark.parametrize("radius_nmi", [100, 600, 2000])
def test_the_stated_error_bounds_how_far_a_leg_strays_from_its_geodesic(centre, radius_nmi):
    chance, curvature = Chance(2), curvature_at(centre)
    error_nmi = position_error_nmi(curvature, radius_nmi, radius_nmi)
    for _ in range(20):
        a, b = points([chance.near(radius_nmi), chance.near(radius_nmi)], centre)
        geodesic = flights.through([flights.place_of(a), flights.place_of(b)], 0, 3600, [], centre)
        assert length_nmi(curvature, a.x, a.y, b.x, b.y) == pytest.approx(geodesic.times[1], abs=error_nmi)
        leg = Leg(a.x, a.y, 0.0, b.x, b.y, geodesic.times[1])
        count = piece_count(curvature, leg)
        for x0, y0, t0, x1, y1, t1 in (piece(curvature, leg, k, count) for k in range(count)):
            assert math.dist(((x0 + x1) / 2, (y0 + y1) / 2), geodesic.on_plane((t0 + t1) / 2)) <= error_nmi


@pytest.mark.parametrize("radius_nmi", [400, 1000, 2000])
def test_the_stated_error_bounds_the_series_for_a_length(radius_nmi):
    chance, earth_nmi, worst = Chance(3), 3440, 0
    for _ in range(2_000):
        (a, b), between = (chance.uniform(0.1, 1) * radius_nmi for _ in "ab"), chance.uniform(0.01, math.pi)
        u, v = a / earth_nmi, b / earth_nmi
        arc = math.acos(math.cos(u) * math.cos(v) + math.sin(u) * math.sin(v) * math.cos(between))
        series_nmi = length_nmi(earth_nmi**-2, a, 0, b * math.cos(between), b * math.sin(between))
        worst = max(worst, abs(series_nmi / (arc * earth_nmi) - 1))
    assert 0.3 < worst / (SERIES_ERROR * (radius_nmi / earth_nmi) ** 6) < 1


def test_true_north_is_not_grid_north_away_from_the_centre():
    centre = 70.0, 0.0
    ((east, north),) = plane_directions(centre, [from_lat_lon(centre, 70, 10)], [0])
    assert math.degrees(math.atan2(east, north)) == pytest.approx(-10 * math.sin(math.radians(70)), abs=0.02)


@pytest.mark.parametrize(("level", "knots"), [(0, 661.5), (350, 576.4), (370, 573.6), (450, 573.6), (800, 579.3)])
def test_the_speed_of_sound(level, knots):
    assert speed_of_sound_kt(level) == pytest.approx(knots, abs=0.1)


@pytest.mark.parametrize(("calibrated_kt", "level", "true_kt"), [(250, 0, 250), (250, 100, 288.7), (250, 350, 427.2)])
def test_calibrated_airspeed(calibrated_kt, level, true_kt):
    assert true_from_calibrated_kt(calibrated_kt, level) == pytest.approx(true_kt, abs=0.2)
