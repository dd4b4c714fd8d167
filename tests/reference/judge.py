"""Every rule that a plan must keep, and everything that it says of itself."""

import math
from itertools import combinations, pairwise

import numpy as np
import shapely

from tests.reference import flights


def faults(plan, planned=None):
    """A phrase for each fault. `planned` names the aircraft that had a turn; by default all did."""
    judge = _Judge(plan, planned)
    if sorted(judge.flown) != sorted(judge.given):
        return ["its aircraft are not the scenario's"]
    found = [*judge.order(), *judge.pairs()]
    for one in plan.aircraft:
        own = [*judge.timing(one), *judge.changes(one), *judge.zones(one), *judge.motive(one)]
        found += [f"{one.callsign}: {fault}" for fault in own]
    return found


class _Judge:
    def __init__(self, plan, planned):
        self.plan, self.scenario, self.rules, self.settings = plan, plan.scenario, plan.rules, plan.settings
        self.centre, self.at_s, self.is_whole = plan.scenario.sector.centre, plan.at_s, planned is None
        self.filed = {one.callsign: one for one in self.scenario.aircraft}
        self.given = {name: flights.as_given(one, self.centre) for name, one in self.filed.items()}
        self.flown = {one.callsign: flights.as_flown(one, self.centre) for one in plan.aircraft}
        self.slack_nmi = 0.02 if self.centre else 2e-5
        self.needed_nmi = self.rules.separation_nmi + self.settings.buffer_nmi
        self.cleared = {
            one.callsign
            for one in plan.aircraft
            if one.status in ("kept", "rerouted") and (planned is None or one.callsign in planned)
        }

    def order(self):
        arrival = sorted(self.filed.values(), key=lambda one: (not one.locked, one.start_s))
        fixed = [one.callsign for one in arrival if one.locked or self.settings.order == "arrival"]
        if self.is_whole and list(self.flown)[: len(fixed)] != fixed:
            yield "it is not in arrival order"

    def pairs(self):
        listed = {frozenset(conflict.callsigns): conflict for conflict in self.plan.conflicts}
        least = dict.fromkeys(self.flown, math.inf)
        for a, b in combinations(self.flown, 2):
            nmi, t = flights.closest(self.flown[a], self.flown[b], self.at_s)
            least[a], least[b] = min(least[a], nmi), min(least[b], nmi)
            conflict = listed.get(frozenset((a, b)))
            if b in self.cleared and (conflict or nmi < self.needed_nmi - self.slack_nmi):
                yield f"{b} does not avoid {a}: {nmi} nmi at {t}"
            if conflict is None and nmi < self.rules.separation_nmi - self.slack_nmi:
                yield f"{a} and {b} are {nmi} nmi apart, and not listed"
            if conflict is not None:
                then = math.dist(*(self.flown[name].in_space(conflict.t) for name in (a, b)))
                if max(abs(conflict.separation_nmi - nmi), abs(then - nmi)) > self.slack_nmi:
                    yield f"{conflict} is really {nmi} nmi at {t}"
        for one in self.plan.aircraft:
            said = math.inf if one.min_separation_nmi is None else one.min_separation_nmi
            if not math.isclose(said, least[one.callsign], abs_tol=self.slack_nmi, rel_tol=0.02 * (said > 100)):
                yield f"{one.callsign}'s least separation is {least[one.callsign]}, not {said}"
        for warning in self.plan.turn_warnings if self.settings.flyable else ():
            if max(warning.callsigns, key=list(self.flown).index) in self.cleared:
                yield f"it is flyable, but has {warning}"

    def timing(self, one):
        flown, given = self.flown[one.callsign], self.given[one.callsign]
        for a, b in pairwise(one.route):
            nmi = flights.measure(flights.place_of(a), flights.place_of(b), self.centre)[2]
            if abs(nmi - (b.t - a.t) * a.speed_kt / 3600) > 1e-5:
                yield "its times do not match its speeds"
        for point in one.route:
            if math.dist(flown.on_plane(point.t), (point.x, point.y)) > 1e-4:
                yield "its x and y are not its latitude and longitude"
        for t in np.linspace(given.times[0], min(self.now(one), given.times[-1]), 7):
            if math.dist(flown.in_space(t), given.in_space(t)) > 1e-4 or abs(flown.level(t) - given.level(t)) > 1e-4:
                yield "what it had flown was changed"
        if flown.times[0] != given.times[0] or flown.places[-1] != given.places[-1]:
            yield "its start or exit moved"
        delay_s = flown.times[-1] - flights.as_filed(self.filed[one.callsign], self.centre).times[-1]
        if abs(delay_s - one.delay_s) > 1e-4 or (one.status == "rerouted" and delay_s > self.rules.max_delay_s + 1e-6):
            yield f"its delay is {delay_s} s, and it says {one.delay_s}"

    def now(self, one):
        return max(self.at_s, one.route[0].t)

    def changes(self, one):
        filed, flown, given, now = (
            self.filed[one.callsign],
            self.flown[one.callsign],
            self.given[one.callsign],
            self.now(one),
        )
        ahead, was_ahead = (
            [place for t, place in zip(each.times, each.places, strict=True) if t > now + 1e-4]
            for each in (flown, given)
        )
        old_speed_kt = filed.cleared.route[-1].speed_kt if filed.cleared else filed.speed_kt
        changed = {
            "heading": ahead != was_ahead,
            "level": len(flown.levels) != len(given.levels) or not np.allclose(flown.levels, given.levels, 0, 1e-6),
            "speed": one.route[-1].speed_kt != old_speed_kt,
        }
        layers = tuple(layer for layer in changed if changed[layer])
        if (
            layers != one.changes
            or bool(layers) != (one.status == "rerouted")
            or set(layers) - set(self.settings.layers)
        ):
            yield f"it is {one.status} with changes {one.changes}, but {layers} changed"
        if filed.locked != (one.status == "locked") or bool(one.reason) != (one.status == "failed"):
            yield f"it is {one.status}, with the reason {one.reason}"
        if changed["level"] and changed["speed"]:
            yield "it has both a new level and a new speed"
        if changed["level"]:
            (t0, z0), (t1, z1) = flown.levels[-1:] * 2 if flown.levels[-1][0] <= now else flown.levels[-2:]
            low, high = flights.level_limits(self.scenario.sector)
            if abs(t0 - now) > 1e-3 or abs(abs(z1 - z0) * 6000 / self.settings.level_rate_fpm - (t1 - t0)) > 1e-4:
                yield "its level change does not start now, at the set rate"
            if not low <= z1 <= high or z1 % 10:
                yield f"FL{z1} is not a level of the sector"
        if (
            changed["speed"]
            and abs(one.route[-1].speed_kt / filed.speed_kt - 1) > self.settings.speed_range_pct / 99.999
        ):
            yield "its new speed is out of range"
        yield from self.shape(one, [flown.place(now), *ahead], changed["heading"])

    def shape(self, one, places, is_new):
        flown, rules, now = self.flown[one.callsign], self.rules, self.now(one)
        legs = [leg for a, b in pairwise(places) if (leg := flights.measure(a, b, self.centre))[2] > flights.ROUNDING]
        before = [
            flights.heading_at(self.filed[one.callsign], self.given[one.callsign], now),
            *(leg[1] for leg in legs),
        ]
        turn_deg = max((flights.turn(heading, leg[0]) for heading, leg in zip(before, legs, strict=False)), default=0)
        if abs(turn_deg - one.max_turn_deg) > 1e-3:
            yield f"its largest turn is {turn_deg}, not {one.max_turn_deg}"
        if not is_new:
            return
        if turn_deg > rules.max_turn_deg + 1e-5 or len(places) - 2 > rules.max_waypoints:
            yield f"it has {len(places) - 2} waypoints and a turn of {turn_deg}"
        if len(legs) > 1 and min(leg[2] for leg in legs) < rules.min_leg_nmi - 1e-5:
            yield "a leg is too short"
        sector = flights.polygon(self.scenario.sector, 0.0102)
        waypoints = [flown.on_plane(t) for t in flown.times[:-1] if t > now + 1e-4]
        stays = flights.pieces_inside(flown.path(now, flown.times[-1]), sector) <= 1
        if not stays or not all(shapely.intersects_xy(sector, *waypoint) for waypoint in waypoints):
            yield "it leaves the sector on the way"

    def zones(self, one):
        listed = {entry.zone: entry.t for entry in self.plan.no_fly_entries if entry.callsign == one.callsign}
        for zone in self.scenario.zones:
            deep_s, near_s = (
                flights.entry_s(self.flown[one.callsign], zone, self.at_s, depth_nmi)
                for depth_nmi in (self.slack_nmi, -self.slack_nmi)
            )
            if one.callsign in self.cleared and zone.name in listed:
                yield f"it enters {zone.name}"
            earliest_s, latest_s = (math.inf if t is None else t for t in (near_s, deep_s))
            if not earliest_s - 1e-3 <= listed.get(zone.name, math.inf) <= latest_s + 1e-3:
                yield f"it enters {zone.name} at {deep_s}, not {listed.get(zone.name)}"

    def motive(self, one):
        """A clear route is kept, and `avoids` names what was in the way. Only exact planning can be judged so."""
        settings, given = self.settings, self.given[one.callsign]
        if one.status in ("kept", "locked") or settings.separation_weight:
            return
        if one.status == "rerouted" and not one.avoids:
            yield "it was rerouted for nobody's sake"
        if settings.detector == "distance" and not (settings.flyable or settings.refine or self.centre):
            earlier = list(self.flown)[: list(self.flown).index(one.callsign)]
            blockers = {
                *(name for name in earlier if flights.closest(given, self.flown[name], self.at_s)[0] < self.needed_nmi),
                *(zone.name for zone in self.scenario.zones if flights.entry_s(given, zone, self.at_s, 0) is not None),
            }
            if not blockers or set(one.avoids) - blockers:
                yield f"it is {one.status} for the sake of {one.avoids}, but {blockers} were in its way"
