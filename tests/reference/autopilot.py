"""Fly a planar route in small steps, turning at a fixed bank and cutting each corner."""

import math

from tests.reference import flights

_STEP_S = 0.1


def fly(flight, heading_deg, bank_deg, speed_share=1.0):
    """The flight as really flown, at this share of its planned speed.

    As in BlueSky, a corner's angle is taken from the bearing at which the aircraft first aimed at it.
    """
    here, *ahead = flight.places
    step_nmi = math.dist(*flight.places[:2]) / (flight.times[1] - flight.times[0]) * speed_share * _STEP_S
    radius_nmi = (step_nmi / _STEP_S) ** 2 / (9.80665 / 1852 * math.tan(math.radians(bank_deg)))
    most_deg, places = math.degrees(step_nmi / radius_nmi), [here]
    for waypoint, following in zip(ahead, [*ahead[1:], None], strict=True):
        aim_deg = flights.measure(here, waypoint)[0]
        corner_deg = flights.turn(aim_deg, flights.measure(waypoint, following)[0]) if following else 0
        while math.dist(here, waypoint) > radius_nmi * math.tan(math.radians(corner_deg) / 2) + step_nmi:
            wanted_deg = math.remainder(flights.measure(here, waypoint)[0] - heading_deg, 360)
            heading_deg += min(max(wanted_deg, -most_deg), most_deg)
            along = math.radians(heading_deg)
            here = here[0] + step_nmi * math.sin(along), here[1] + step_nmi * math.cos(along)
            places.append(here)
    kept = [*range(0, len(places) - 1, 50), len(places) - 1]
    return flights.Flight([flight.times[0] + k * _STEP_S for k in kept], [places[k] for k in kept], flight.levels)
