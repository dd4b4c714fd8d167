"""Make up the bundled recording delta-day: python docs/delta_day.py

Flights follow bent airways between the entries and exits of the paper's generator, and are kept apart as a controller
would keep them. Their reports then get the noise and the faults of real ones.
"""

import gzip
import math
from collections.abc import Iterator
from datetime import UTC, datetime
from random import Random

import numpy as np

import sspp
from sspp.formats import bundled, load_sector
from sspp.geometry.projection import course, from_xy, travel
from sspp.model import PlannedAircraft
from sspp.study import generate

START_S = int(datetime(2024, 6, 3, 7, tzinfo=UTC).timestamp())
HOURS, FLIGHTS, AIRWAYS, INTERVAL_S = 5, 240, 16, 20
KEPT_APART = sspp.Rules(separation_nmi=6.5)
OUTSIDE_NMI = 6.0
HEADER = """# A made-up recording of a morning in Delta, with the noise and faults of a real one.
timestamp,icao24,callsign,latitude,longitude,altitude,groundspeed,track,vertical_rate
"""
SECTOR = load_sector("delta")


def airways(random: Random) -> Iterator[tuple[sspp.Point, ...]]:
    """Each begins and ends a little outside the sector, and bends toward its middle."""
    for one in generate(SECTOR, AIRWAYS, seed=3).aircraft:
        a, b = one.route
        x, y = (a.x + b.x) / 2, (a.y + b.y) / 2
        aside = course(a, b)[1] * random.uniform(0.06, 0.16) / math.hypot(b.x - a.x, b.y - a.y)
        dx, dy = (a.y - b.y) * aside, (b.x - a.x) * aside
        side = -math.copysign(1, dx * x + dy * y)
        bend = from_xy(SECTOR.centre, x + side * dx, y + side * dy)
        before, after = (travel(SECTOR.centre, end, course(end, bend)[0] + 180, OUTSIDE_NMI) for end in (a, b))
        yield before, bend, after


def flights(random: Random) -> list[PlannedAircraft]:
    routes, kept, flown = list(airways(random)), [], []
    while len(kept) < FLIGHTS:
        route = random.choice(routes)
        level = random.choice((330, 350, 350, 370)) + 10 * (course(route[0], route[-1])[0] > 180)
        climb = {"to_level": level, "rate_fpm": random.randrange(900, 1900, 100)} if random.random() < 0.2 else {}
        start_s = round(random.triangular(0, HOURS * 3600 - 1200))
        callsign = f"{random.choice(('ASH', 'ELM', 'FIR', 'OAK', 'YEW'))}{100 + len(kept) * 37 % 900}"
        first_level = level + random.choice((-80, -40, 40)) * bool(climb)
        new = sspp.Aircraft(callsign, route, first_level, random.randrange(420, 490), start_s, **climb)
        near = [one for one in kept if abs(one.start_s - start_s) < 1800]
        if (checked := sspp.check(sspp.Scenario(SECTOR, (*near, new), KEPT_APART))).is_clear:
            kept.append(new)
            flown.append(checked.find(callsign))
    return flown


def reports(flight: PlannedAircraft, address: int, random: Random) -> Iterator[tuple[object, ...]]:
    route, level_at = flight.route, flight.trajectory.level_at
    for t in range(math.ceil(route[0].t / INTERVAL_S) * INTERVAL_S, int(route[-1].t), INTERVAL_S):
        leg = int(np.searchsorted([point.t for point in route], t, "right")) - 1
        a, track_deg = route[leg], course(route[leg], route[leg + 1])[0]
        place = travel(SECTOR.centre, a, track_deg, a.speed_kt * (t - a.t + random.gauss(0, 0.3)) / 3600)
        feet = 25 * (round(level_at(t) * 4) + random.choice((-1, 0, 0, 0, 1)))
        rate_fpm = 64 * round((level_at(t + 1) - level_at(t)) * 6000 / 64)
        lat, fault = place.lat, random.random()
        if fault < 0.002:
            feet += random.choice((-9000, -2000, 4000))
        elif fault < 0.003:
            lat += random.choice((-0.4, 0.3))
        elif fault < 0.005 and not rate_fpm:
            rate_fpm = random.choice((-384, 448))
        position = f"{lat:.4f}", f"{place.lon:.4f}"
        yield (
            START_S + t,
            f"{address:06x}",
            flight.callsign,
            *position,
            feet,
            round(a.speed_kt),
            round(track_deg),
            rate_fpm,
        )


def main() -> None:
    random = Random(0)
    rows = sorted(row for k, one in enumerate(flights(random)) for row in reports(one, 0xF00000 + k, random))
    text = HEADER + "".join(",".join(map(str, row)) + "\n" for row in rows)
    (bundled.FOLDER / "delta-day.csv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main()
