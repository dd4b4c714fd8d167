"""Algorithms 1, 2 and 5 to 7 and equations 5 to 10, by brute force, in a planar sector, with no rejoining."""

import math
from typing import NamedTuple

import shapely

from tests.reference import flights
from tests.reference.flights import ROUNDING


class Node(NamedTuple):
    """`path` runs from the aircraft's present place; `t` and `heading` are on reaching its last point."""

    path: tuple
    t: float
    heading: float
    separation_nmi: float = math.inf


class Verdict(NamedTuple):
    """`culprits` holds each zone or aircraft that refuses the leg, and `gaps` (nmi, t) for every aircraft."""

    reason: str | None
    culprits: frozenset = frozenset()
    gaps: dict | None = None


class Problem:
    """One aircraft among `traffic`: flights by callsign, by default all the others."""

    def __init__(self, scenario, aircraft, settings, at_s=0.0, traffic=None):
        self.scenario, self.rules, self.settings, self.speed_kt = scenario, scenario.rules, settings, aircraft.speed_kt
        others = {
            one.callsign: flights.as_given(one, None, flights.wind_kt(scenario, one.level))
            for one in scenario.aircraft
            if one is not aircraft
        }
        self.traffic = others if traffic is None else traffic
        self.wind = flights.wind_kt(scenario, aircraft.level)
        self.given, self.due_s = (
            flights.as_given(aircraft, None, self.wind),
            flights.as_filed(aircraft, None, self.wind).times[-1],
        )
        t = max(at_s, aircraft.start_s)
        self.start = Node((self.given.place(t),), t, flights.heading_at(aircraft, self.given, t))
        self.exit = self.given.places[-1]
        self.cells = [
            cell for cell in self._centres() if not any(self._always_in(zone, cell) for zone in scenario.zones)
        ]

    def _centres(self):
        sector, size = flights.polygon(self.scenario.sector), self.settings.cell_nmi
        west, south, east, north = sector.bounds
        for row in range(math.ceil((north - south) / size)):
            for column in range(math.ceil((east - west) / size)):
                if sector.contains(shapely.Point(cell := (west + (column + 0.5) * size, south + (row + 0.5) * size))):
                    yield cell

    def _always_in(self, zone, cell):
        low, high = flights.level_limits(zone)
        ends = self.start.t, self.due_s + self.rules.max_delay_s
        at_its_levels = all(low <= self.given.level(t) <= high for t in self.given.knots(*ends))
        is_fixed = zone.from_s <= self.start.t and zone.until_s is None and not zone.speed_kt
        return is_fixed and at_its_levels and shapely.intersects_xy(flights.polygon(zone), *cell)

    def seconds(self, a, b):
        return math.dist(a, b) / flights.ground_speed_kt(self.speed_kt, flights.measure(a, b)[0], self.wind) * 3600

    def after(self, node, place, separation_nmi=math.inf):
        here = node.path[-1]
        arrival_s, heading = node.t + self.seconds(here, place), flights.measure(here, place)[0]
        return Node((*node.path, place), arrival_s, heading, min(node.separation_nmi, separation_nmi))

    def delay_s(self, node):
        return node.t + self.seconds(node.path[-1], self.exit) - self.due_s

    def cost(self, node):
        """Equation 5."""
        weight, rules = self.settings.separation_weight, self.rules
        delay_s = self.delay_s(node) - self.delay_s(self.start)
        return (1 - weight) * delay_s / (rules.max_delay_s or 1) + weight * rules.separation_nmi / node.separation_nmi

    def judge(self, node, place):
        """Algorithm 1, for one cell or the exit."""
        there, rules, to_exit = self.after(node, place), self.rules, place is self.exit
        is_direct = to_exit and len(node.path) == 1
        if len(node.path) - to_exit > rules.max_waypoints:
            return Verdict("too_many_waypoints")
        if math.dist(node.path[-1], place) < max(0 if is_direct else rules.min_leg_nmi - ROUNDING, 1e-6):
            return Verdict("too_near")
        if flights.turn(node.heading, there.heading) > rules.max_turn_deg + ROUNDING:
            return Verdict("too_sharp")
        if self.delay_s(there) > rules.max_delay_s + ROUNDING:
            return Verdict("too_late")
        verdict = self.meets(flights.Flight([node.t, there.t], [node.path[-1], place], self.given.levels))
        sector = flights.polygon(self.scenario.sector, 0.01)
        if verdict.reason != "no_fly" and flights.pieces_inside(shapely.LineString(there.path[-2:]), sector) != 1:
            return Verdict("out_of_sector")
        return verdict

    def meets(self, flight):
        """The zones, and Algorithm 2."""
        from_s = self.start.t
        if zones := {zone.name for zone in self.scenario.zones if flights.entry_s(flight, zone, from_s) is not None}:
            return Verdict("no_fly", zones)
        gaps = {
            callsign: flights.closest(flight, other, from_s, self.rules.vertical_ft)
            for callsign, other in self.traffic.items()
        }
        needed_nmi = self.rules.separation_nmi + self.settings.buffer_nmi - ROUNDING
        culprits = {callsign for callsign, (nmi, _) in gaps.items() if nmi < needed_nmi}
        return Verdict("conflict" if culprits else None, culprits, gaps)

    def search(self):
        """Algorithm 5, or 6, in which a node is known by its last two points. Returns the exit's node, or None."""
        known_by = 2 if self.settings.search == "edge" else 1
        opened, closed = {"start": self.start}, set()
        while opened:
            key = min(opened, key=lambda key: round(self.cost(opened[key]), 10))
            node = opened.pop(key)
            closed.add(key)
            if node.path[-1] is self.exit:
                return node
            for place in (self.exit, *self.cells):
                key = (node.path[-1], place)[-known_by:], place is self.exit
                to_beat = self.cost(opened[key]) - 1e-11 if key in opened else math.inf
                if key in closed or self.cost(self.after(node, place)) >= to_beat:
                    continue
                verdict = self.judge(node, place)
                if verdict.reason is None:
                    child = self.after(node, place, min((nmi for nmi, _ in verdict.gaps.values()), default=math.inf))
                    if self.cost(child) < to_beat:
                        opened.pop(key, None)
                        opened[key] = child
        return None

    def best_of_all(self, node=None, bound_s=math.inf):
        """The least delay of any route on the grid, found by trying each that could be under `bound_s`."""
        node = node or self.start
        for place in (self.exit, *self.cells):
            child = self.after(node, place)
            if self.delay_s(child) < bound_s - 1e-9 and self.judge(node, place).reason is None:
                bound_s = self.delay_s(child) if place is self.exit else self.best_of_all(child, bound_s)
        return bound_s
