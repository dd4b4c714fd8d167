"""Seeded scenarios and settings that mix every feature, crowded enough for most to hold conflicts."""

import random

import shapely
from msgspec.structs import replace

from sspp import Settings, Wind
from tests import builders
from tests.builders import polar

CENTRES = [(52.5, 4.5), (70.0, 15.0), (-17.0, 179.9), (0.0, 0.0), (88.5, -60.0)]


class Chance(random.Random):
    def rarely(self, *choices, share=0.3, otherwise=None):
        return self.choice(choices) if self.random() < share else otherwise

    def some(self, share, **choices):
        """Each keyword, at this share of the draws, with one of its values."""
        return {name: self.choice(values) for name, values in choices.items() if self.random() < share}

    def star(self, radius_nmi, origin=(0, 0)):
        """A simple polygon, most often concave, that holds the circle of a fifth of the radius."""
        corners = self.randint(5, 12)
        bearings = [(k + self.uniform(0, 0.6)) * 360 / corners for k in range(corners)]
        return [polar(bearing, radius_nmi * self.uniform(0.45, 1), origin) for bearing in bearings]

    def near(self, radius_nmi, origin=(0, 0)):
        return polar(self.uniform(0, 360), self.uniform(0, radius_nmi), origin)


def random_scenario(seed, radius_nmi=60, most_aircraft=8, centre=None):
    chance = Chance(seed)
    outline = chance.star(radius_nmi)
    sector = builders.sector(
        outline,
        centre,
        holes=chance.rarely([chance.star(radius_nmi / 12, chance.near(radius_nmi / 10))], share=0.2, otherwise=[]),
        islands=chance.rarely([chance.star(radius_nmi / 6, polar(90, radius_nmi * 1.2))], share=0.1, otherwise=[]),
        **chance.some(0.2, min_level=[330, 345], max_level=[355, 370]),
    )
    zones = [_zone(chance, f"Z{k}", radius_nmi, centre) for k in range(chance.choice([0, 0, 1, 1, 3]))]
    count = chance.randint(2, most_aircraft)
    aircraft = [_aircraft(chance, f"A{k}", outline, radius_nmi, centre) for k in range(count)]
    rules = chance.some(
        0.2,
        separation_nmi=[3, 8],
        max_delay_s=[0, 40, 600],
        max_turn_deg=[20, 90, 135, 180],
        min_leg_nmi=[0, 4, 20],
        max_waypoints=[0, 1, 2, 8],
    )
    return builders.scenario(*aircraft, within=sector, zones=zones, **rules)


def _zone(chance, name, radius_nmi, centre):
    size_nmi, middle = radius_nmi * chance.uniform(0.05, 0.3), chance.near(radius_nmi * 0.6)
    holes = chance.rarely([chance.star(size_nmi / 6, middle)], share=0.2, otherwise=[])
    levels = chance.some(0.35, min_level=[340, 350, 355], max_level=[355, 360])
    return builders.zone(chance.star(size_nmi, middle), name, centre, holes, **levels)


def _aircraft(chance, callsign, outline, radius_nmi, centre):
    def end(share):
        """On the boundary, a few miles to either side of it, or now and then far off."""
        (on_boundary,) = shapely.LinearRing(outline).interpolate(share % 1, normalized=True).coords
        return chance.near(chance.choice([0, 0, 0.02, 3, 3, radius_nmi / 2]), on_boundary)

    entry = chance.random()
    waypoints = [chance.near(radius_nmi / 3) for _ in range(chance.choice([0, 0, 0, 1, 2]))]
    route = [end(entry), *waypoints, end(entry + chance.uniform(0.35, 0.65))]
    more = chance.some(0.15, locked=[True], to_level=[320, 345, 350, 380], heading_deg=[chance.uniform(0, 360)])
    more |= chance.some(0.3, level=[340, 345, 360], rate_fpm=[300, -2000], start_s=[30, chance.uniform(0, 300)])
    speed_kt = chance.rarely(chance.uniform(200, 600), share=0.5, otherwise=450)
    return builders.flight(callsign, *route, speed_kt=speed_kt, centre=centre, **more)


def in_weather(scene, seed, share=0.35):
    """Now and then with wind, zones that begin, end and move, another vertical minimum, or all flying higher."""
    chance = Chance(f"weather {seed}")
    times = {"from_s": [-100, 200], "until_s": [300, 600], "speed_kt": [40, 200], "track_deg": [chance.uniform(0, 360)]}
    scene = replace(scene, no_fly=[replace(zone, **chance.some(share * 1.5, **times)) for zone in scene.no_fly])
    if scene.sector.centre is None and chance.random() < share:
        wind = [Wind(chance.uniform(0, 360), chance.uniform(20, 130), level) for level in (330, 370)]
        scene = replace(scene, aircraft=[replace(one, airspeed_kt=one.speed_kt) for one in scene.aircraft], wind=wind)
    if chance.random() < share / 3:
        higher = [
            replace(one, level=one.level + 70, to_level=one.to_level and one.to_level + 70) for one in scene.aircraft
        ]
        scene = replace(scene, aircraft=higher)
    return replace(scene, rules=replace(scene.rules, **chance.some(share / 3, vertical_ft=[500, 2000])))


def aligned_scenario(seed):
    """Everything lies on a lattice of half cells and flies at one speed, so that ties and grazes are common."""
    chance = Chance(seed)

    def place(reach=8):
        return 2.5 * chance.randint(-reach, reach), 2.5 * chance.randint(-reach, reach)

    def route():
        (x, y), across = place(2), chance.choice([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1)])
        ends = [(x + across[0] * nmi, y + across[1] * nmi) for nmi in (-chance.choice([25, 30]), 30)]
        return ends[0], *chance.rarely([place()], [ends[0]], otherwise=[]), ends[1]

    def block():
        x, y = place()
        return builders.box(x, y, x + chance.choice([2.5, 5, 10]), y + chance.choice([2.5, 5, 10]))

    notched = [(-30, -30), (30, -30), (30, 30), (10, 30), (10, 10), (0, 10), (0, 30), (-30, 30)]
    levels = {"min_level": [340, 350], "max_level": [350, 360]}
    zones = [builders.zone(block(), f"Z{k}", **chance.some(0.3, **levels)) for k in range(chance.randint(0, 3))]
    more = {"level": [340, 360], "to_level": [340, 360, 370], "start_s": [40, 80, 480], "locked": [True]}
    aircraft = [builders.flight(f"A{k}", *route(), **chance.some(0.2, **more)) for k in range(chance.randint(2, 6))]
    rules = chance.some(0.3, max_turn_deg=[45, 90, 180], min_leg_nmi=[0, 5], max_delay_s=[80, 160])
    within = builders.sector(chance.choice([notched, builders.box(-30, -30, 30, 30)]))
    return builders.scenario(*aircraft, within=within, zones=zones, **rules)


def random_settings(seed, cell_nmi=5.0, **fixed):
    chance = Chance(f"settings {seed}")
    drawn = chance.some(
        0.35,
        search=["edge", "exact"],
        detector=["interval", "zone"],
        order=["arrival", "best"],
        layers=["heading,level,speed", "heading,level,speed", "heading,level", "heading,speed", "level", "speed"],
    )
    drawn |= chance.some(
        0.2,
        cell_nmi=[cell_nmi * 0.7, cell_nmi * 2],
        heading_step_deg=[0.2, 3, 7, 30],
        separation_weight=[0.2, 0.8, 1],
        refine=[True],
        flyable=[True],
        buffer_nmi=[0.5, 2],
        bank_deg=[10, 35],
        speed_error_pct=[0, 2],
        level_rate_fpm=[500, 2500],
        speed_range_pct=[0, 2, 20],
        max_nodes=[30],
        rejoin=[False],
    )
    return Settings(**{"cell_nmi": cell_nmi, "seed": seed, "order_moves": 10, "max_nodes": 20_000} | drawn | fixed)


def random_case(seed):
    """(scenario, settings, at_s). Some are on the Earth, and some of those are as large as an ocean's sectors."""
    chance = Chance(f"case {seed}")
    if seed % 5 == 2:
        return aligned_scenario(seed), random_settings(seed), chance.rarely(40, 80, 200, otherwise=0.0)
    centre = chance.rarely(*CENTRES, share=1 / 3)
    radius_nmi = chance.rarely(300, 900, otherwise=60) if centre else chance.choice([40, 60, 80])
    settings = random_settings(seed, cell_nmi=max(5, radius_nmi / 15))
    at_s = chance.rarely(30, chance.uniform(0, radius_nmi * 12), otherwise=0.0)
    return in_weather(random_scenario(seed, radius_nmi, centre=centre), seed), settings, at_s
