"""Shadowcasting sees what a line of sight to each cell's centre sees."""

import math
from itertools import combinations

import numpy as np
import pytest
import shapely

from sspp.geometry.shadowcasting import View, shadowcast

SHAPE = 9, 12


def cast(blocked, x, y, heading=0.0, half_angle=math.pi):
    visible = np.ones_like(blocked)
    shadowcast(blocked, View(x, y, heading, half_angle), visible, np.empty((2, max(blocked.shape) + 2, 2)))
    return visible


def in_sight(blocked, x, y, heading=0.0, half_angle=math.pi):
    """A line may graze a blocked cell's corner, and the origin's own cell casts no shadow."""
    own = math.floor(y), math.floor(x)
    squares = [shapely.box(c, r, c + 1, r + 1).buffer(-1e-7) for r, c in np.argwhere(blocked) if (r, c) != own]
    walls, seen = shapely.MultiPolygon(squares), np.zeros_like(blocked)
    for row, column in np.argwhere(~blocked):
        dx, dy = column + 0.5 - x, row + 0.5 - y
        in_view = abs(math.remainder(math.atan2(dx, dy) - heading, math.tau)) <= half_angle + 1e-12
        seen[row, column] = (
            in_view and (dx, dy) != (0, 0) and not walls.intersects(shapely.LineString([(x, y), (x + dx, y + dy)]))
        )
    return seen


@pytest.mark.parametrize("origin", ["centre", "off centre", "off the grid"])
@pytest.mark.parametrize("view", ["all round", "narrow"])
def test_it_matches_lines_of_sight(origin, view):
    chance, shaded = np.random.default_rng(1), 0
    for _ in range(40):
        blocked = chance.random(SHAPE) < chance.choice([0.05, 0.15, 0.3])
        x, y = chance.uniform((-4, -4), (16, 13)) if origin == "off the grid" else chance.uniform((0, 0), (12, 9))
        place = (math.floor(x) + 0.5, math.floor(y) + 0.5) if origin == "centre" else (x, y)
        angles = (chance.uniform(-7, 7), chance.uniform(0.1, 3)) if view == "narrow" else ()
        visible = cast(blocked, *place, *angles)
        assert np.argwhere(visible != in_sight(blocked, *place, *angles)).tolist() == [], (place, angles)
        shaded += (~visible & ~blocked).sum()
    assert shaded > 500


def test_it_is_symmetric():
    blocked = np.random.default_rng(2).random(SHAPE) < 0.2
    seen_from = {(row, column): cast(blocked, column + 0.5, row + 0.5) for row, column in np.argwhere(~blocked)}
    assert all(seen_from[a][b] == seen_from[b][a] for a, b in combinations(seen_from, 2))


def test_the_edges_of_the_view_are_in_it_across_north():
    visible = cast(np.zeros((4, 7), bool), 3.5, 0.5, heading=0.0, half_angle=math.pi / 4)
    assert ["".join(".#"[int(seen)] for seen in row) for row in visible[::-1]] == [
        "#######",
        ".#####.",
        "..###..",
        ".......",
    ]
