"""Closest approach, segments and the grid."""

import numpy as np
import pytest
import shapely

from sspp import InputError
from sspp.geometry.approach import closest_approach
from sspp.geometry.grid import grid_of
from sspp.geometry.segments import crossings, encloses, walls_of
from tests.builders import box, sector
from tests.random_scenarios import Chance


def test_closest_approach_matches_sampling():
    chance = Chance(1)
    for _ in range(200):
        (px, py), (wx, wy) = chance.near(30), chance.rarely((0, 0), share=0.1, otherwise=chance.near(0.25))
        times = np.linspace(*sorted(chance.uniform(-200, 400) for _ in range(2)), 5_000)
        squared, t = closest_approach(px, py, wx, wy, times[0], times[-1])
        assert times[0] <= t <= times[-1]
        assert squared == pytest.approx((px + wx * t) ** 2 + (py + wy * t) ** 2)
        assert squared == pytest.approx(((px + wx * times) ** 2 + (py + wy * times) ** 2).min(), abs=1e-3)


def test_crossings_and_enclosure_match_shapely():
    chance = Chance(2)
    for _ in range(200):
        shape, a, b = shapely.Polygon(chance.star(50), [chance.star(8)]), chance.near(50), chance.near(50)
        walls, met = walls_of(shape), shape.boundary.intersection(shapely.LineString([a, b]))
        assert crossings(walls, *a, *b) == shapely.get_num_coordinates(met)
        assert encloses(walls, *a) == shape.contains(shapely.Point(a))


def test_a_line_through_corners_crosses_each_once():
    walls = walls_of(shapely.Polygon([(0, -1), (1, 0), (0, 1), (-1, 0)]))
    assert crossings(walls, -2, 0, 2, 0) == 2
    assert [encloses(walls, x, y) for x, y in [(0, 0), (-2, 0), (-2, 1)]] == [True, False, False]


def test_the_grid_starts_at_the_south_west_corner_and_keeps_the_centres_inside():
    grid = grid_of(sector([(1, 2), (15, 2), (1, 16)]), 5)
    assert list(zip(grid.x, grid.y, strict=True)) == [(3.5, 4.5), (8.5, 4.5), (3.5, 9.5)]
    assert [grid.cell_at(*place) for place in [(1, 2), (10.9, 6.9), (8, 9), (0.9, 4), (4, 99)]] == [
        0,
        1,
        None,
        None,
        None,
    ]


def test_too_many_cells_are_refused_with_a_size_that_fits():
    wide = sector(box(0, 0, 3000, 40))
    with pytest.raises(InputError, match=r"past the limit of 1,000,000; use a cell of ([\d.]+) nmi") as refusal:
        grid_of(wide, 0.01)
    assert len(grid_of(wide, float(str(refusal.value).split("a cell of ")[1].split()[0]))) <= 1_000_000
