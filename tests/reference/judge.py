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
        self.wind = {name: flights.wind_kt(self.scenario, one.level) for name, one in self.filed.items()}
        self.given = {name: flights.as_given(one, self.centre, self.wind[name]) for name, one in self.filed.items()}
        self.failed = {one.callsign for one in plan.aircraft if one.status == "failed"}
        self.does_no_harm = planned is None and self.settings.order != "arrival"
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

    def closest(self, a, b):
        return flights.closest(a, b, self.at_s, self.rules.vertical_ft)

    def must_avoid(self, a, b):
        """For a pair in the plan's order."""
        return not {a, b} & self.failed and bool({a, b} & self.cleared) if self.does_no_harm else b in self.cleared

    def airspeed_kt(self, name, a, b):
        east, north = flights.polar(
            flights.measure(flights.place_of(a), flights.place_of(b), self.centre)[0], a.speed_kt
        )
        return math.hypot(east - self.wind[name][0], north - self.wind[name][1])

    def pairs(self):
        listed = {frozenset(conflict.callsigns): conflict for conflict in self.plan.conflicts}
        least = dict.fromkeys(self.flown, math.inf)
        for a, b in combinations(self.flown, 2):
            nmi, t = self.closest(self.flown[a], self.flown[b])
            least[a], least[b] = min(least[a], nmi), min(least[b], nmi)
            conflict = listed.get(frozenset((a, b)))
            if self.must_avoid(a, b) and (conflict or nmi < self.needed_nmi - self.slack_nmi):
                yield f"{b} does not avoid {a}: {nmi} nmi at {t}"
            if conflict and self.does_no_harm and nmi < self.closest(self.given[a], self.given[b])[0] - 1e-6:
                yield f"{a} and {b} were brought closer, to {nmi} nmi"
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
            if self.must_avoid(*sorted(warning.callsigns, key=list(self.flown).index)):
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
        delay_s = (
            flown.times[-1] - flights.as_filed(self.filed[one.callsign], self.centre, self.wind[one.callsign]).times[-1]
        )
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
        old_kt, new_kt = (
            [self.airspeed_kt(one.callsign, a, b) for a, b in pairwise(each.route) if b.t > max(a.t, now + 1e-4)]
            for each in (filed.cleared or one, one)
        )
        old_speed_kt = old_kt[-1] if filed.cleared and old_kt else filed.speed_kt
        if not np.allclose(new_kt, new_kt[-1:] or 0):
            yield f"it does not hold one airspeed: {new_kt}"
        changed = {
            "heading": ahead != was_ahead,
            "level": len(flown.levels) != len(given.levels) or not np.allclose(flown.levels, given.levels, 0, 1e-6),
            "speed": not np.allclose(new_kt, old_speed_kt, 1e-9),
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
            (t0, z0), (t1, z1) = ([knot for knot in flown.levels if knot[0] > now - 1e-3] * 2)[:2]
            t1 = t0 if z1 == z0 else t1
            low, high = flights.level_limits(self.scenario.sector)
            if abs(t0 - now) > 1e-3 or abs(abs(z1 - z0) * 6000 / self.settings.level_rate_fpm - (t1 - t0)) > 1e-4:
                yield "its level change does not start now, at the set rate"
            if not low <= z1 <= high or z1 % (10 if z1 <= 410 else 20) != (0 if z1 <= 410 else 10):
                yield f"FL{z1} is not a level of the sector"
        if changed["speed"] and abs(new_kt[-1] / filed.speed_kt - 1) > self.settings.speed_range_pct / 99.999:
            yield "its new speed is out of range"
        yield from self.shape(one, [flown.place(now), *ahead], changed["heading"])

    def shape(self, one, places, is_new):
        flown, now = self.flown[one.callsign], self.now(one)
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
        times = [now, *(t for t in flown.times if t > now + 1e-4)]
        old = self.given[one.callsign]
        old_places = [places[0], *(place for t, place in zip(old.times, old.places, strict=True) if t > now + 1e-4)]
        filed = {flights.place_of(point) for point in self.filed[one.callsign].route if self.settings.rejoin}
        ends = [k for k, place in enumerate(places) if place in filed or k in (0, len(places) - 1)]
        for first, last in pairwise(ends):
            if set(pairwise(places[first : last + 1])) - set(pairwise(old_places)):
                yield from self.detour(one, times[first : last + 1], is_whole=len(places) == 2)

    def detour(self, one, times, is_whole):
        flown, rules = self.flown[one.callsign], self.rules
        onward = [t for t in flown.times if t > times[-1]][:1]
        legs = [flights.measure(flown.place(a), flown.place(b), self.centre) for a, b in pairwise(times + onward)]
        before = [flights.heading_at(self.filed[one.callsign], flown, times[0]), *(leg[1] for leg in legs)]
        turn_deg = max(flights.turn(heading, leg[0]) for heading, leg in zip(before, legs, strict=False))
        if turn_deg > rules.max_turn_deg + 1e-5 or len(times) - 2 > rules.max_waypoints:
            yield f"it has {len(times) - 2} waypoints and a turn of {turn_deg}"
        if not is_whole and min(leg[2] for leg in legs[: len(times) - 1]) < rules.min_leg_nmi - 1e-5:
            yield "a leg is too short"
        sector = flights.polygon(self.scenario.sector, 0.0102)
        stays = flights.pieces_inside(flown.path(times[0], times[-1]), sector) <= 1
        if not stays or not all(shapely.intersects_xy(sector, *flown.on_plane(t)) for t in times[1:-1]):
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
            if self.does_no_harm and self.failed:  # it may have been planned again, among all the others
                return
            blockers = {
                *(name for name in earlier if self.closest(given, self.flown[name])[0] < self.needed_nmi),
                *(zone.name for zone in self.scenario.zones if flights.entry_s(given, zone, self.at_s, 0) is not None),
            }
            if not blockers or (set(one.avoids) - blockers and len(given.times) == 2):
                yield f"it is {one.status} for the sake of {one.avoids}, but {blockers} were in its way"
