"""Where random traffic may enter and leave a sector: the paper's rules 3, 4 and 5."""

import math
from itertools import pairwise

import shapely

from sspp.geometry.grid import shape_of
from sspp.geometry.projection import Centre, Place, course, from_lat_lon, from_xy, travel
from sspp.model import Point, Sector
from sspp.model.limits import BOUNDARY_SLACK_NMI

MIN_CROSSING_NMI = 30.0
_NEAR_BOUNDARY_NMI = 10.0
"""A fix that is farther than this from the boundary is no entry point."""
_STRAIGHT_NMI = 0.1
"""A run of edges that strays no more than this from a line is one edge to rule 3."""
_CORNER_NMI = 0.05
"""A point is on every edge that is this nearly its nearest, so one at a corner is on two."""
_GEODESIC_STEP_NMI = 25.0


def rounded(centre: Centre, x: float, y: float) -> Point:
    """The point within a metre of this one that has short coordinates, for the sake of saved files."""
    point = from_xy(centre, round(x, 4), round(y, 4))
    if point.lat is None or point.lon is None:
        return point
    return from_lat_lon(centre, round(point.lat, 5), round(point.lon, 5))


def _direct_route(centre: Centre, start: Place, end: Place) -> shapely.LineString:
    heading_deg, length_nmi = course(start, end)
    steps = math.ceil(length_nmi / _GEODESIC_STEP_NMI) if centre else 1
    between = [travel(centre, start, heading_deg, length_nmi * step / steps) for step in range(1, steps)]
    return shapely.LineString([(point.x, point.y) for point in (start, *between, end)])


class Crossings:
    """A sector's entry and exit `points`, and which pairs of them make a flight.

    They are its fixes by the boundary. If it has fewer than two, `spread` points are spaced evenly along it.
    """

    def __init__(self, sector: Sector, spread: int) -> None:
        area = shape_of(sector)
        self._centre = sector.centre
        self._area = shapely.buffer(area, BOUNDARY_SLACK_NMI, join_style="mitre")
        outlines = shapely.get_rings(shapely.get_parts(shapely.simplify(area, _STRAIGHT_NMI)))
        self._edges = [shapely.LineString(ends) for outline in outlines for ends in pairwise(outline.coords)]
        boundary = shapely.boundary(area)
        fixes = [fix for fix in sector.fixes if boundary.distance(shapely.Point(fix.x, fix.y)) <= _NEAR_BOUNDARY_NMI]
        self.are_fixes = len(fixes) >= 2
        self.points = tuple(fixes) if self.are_fixes else _spaced(sector, spread)
        self._edges_of: dict[Point, frozenset[int]] = {}
        self._verdicts: dict[tuple[Point, Point], bool] = {}

    def allows(self, start: Point, end: Point) -> bool:
        # Judged on demand: a sector with many fixes has far more pairs than any scenario tries.
        if (start, end) not in self._verdicts:
            self._verdicts[start, end] = self._verdicts[end, start] = self._judge(start, end)
        return self._verdicts[start, end]

    def _judge(self, start: Point, end: Point) -> bool:
        if course(start, end)[1] <= MIN_CROSSING_NMI or self._nearest_edges(start) & self._nearest_edges(end):
            return False
        # Real fixes lie a little off the boundary, so rule 5 asks that the part inside the sector be one piece.
        inside = _direct_route(self._centre, start, end).intersection(self._area)
        return isinstance(inside, shapely.LineString) and inside.length > MIN_CROSSING_NMI

    def _nearest_edges(self, point: Point) -> frozenset[int]:
        if point not in self._edges_of:
            gaps_nmi = shapely.distance(shapely.Point(point.x, point.y), self._edges)
            self._edges_of[point] = frozenset((gaps_nmi <= gaps_nmi.min() + _CORNER_NMI).nonzero()[0].tolist())
        return self._edges_of[point]


def _spaced(sector: Sector, count: int) -> tuple[Point, ...]:
    outline = shapely.LinearRing([(point.x, point.y) for point in sector.boundary])
    places = (outline.interpolate(number / count, normalized=True) for number in range(count))
    return tuple(rounded(sector.centre, place.x, place.y) for place in places)
