"""Write a scenario that BlueSky flies as planned."""

import math
import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import pairwise

from pyproj import Geod

from sspp.formats.bluesky import SECTOR_PREFIX, SIGNATURE, ZONE_PREFIX
from sspp.formats.bluesky.autopilot import ACCELERATION_KT_S, radian_s
from sspp.formats.bluesky.envelopes import Envelope, airspeed_at, best_type
from sspp.formats.bluesky.winds import heading_for
from sspp.formats.export import flown, locator
from sspp.formats.messages import Notes
from sspp.formats.outlines import LatLon
from sspp.geometry.atmosphere import speed_of_sound_kt, true_from_calibrated_kt
from sspp.geometry.projection import Place, course, from_xy
from sspp.geometry.trajectory import current, start_heading_deg
from sspp.model import Air, Aircraft, NoFlyZone, Plan, Ring, Rules, Scenario, Sector, Settings, Trajectory
from sspp.model.limits import MAX_LEVEL, MAX_SPEED_KT

Command = tuple[float, str]
Locate = Callable[[Place], LatLon]

_EARTH = Geod(a=6_371_000, f=0)
"""BlueSky's sphere, on which a planar sector keeps its distances."""
_LEVELS_PER_SPEED = 5.0
"""A Mach number that gives the planned ground speed at one level is 0.1% out 250 ft away."""
_ACCELERATION_FPM_S = 300.0
_SHARPEST_TURN = math.radians(120)
_SLOWEST_FPM = 20
_SHORTEST_LEG_NMI = 0.01
_REDRAW_S, _MOST_REDRAWS = 60.0, 240


def to_scn(what: Scenario | Plan, notes: Notes) -> str:
    scenario = flown(what)
    bank_deg = (what.settings if isinstance(what, Plan) else Settings()).bank_deg
    locate = locator(scenario.sector, _EARTH, notes)
    corner = _position(locate, scenario.sector.boundary[0])
    commands: list[Command] = [(0, f"PAN {corner}"), *((0, command) for command in _setting(scenario, corner))]
    taken: set[str] = set()
    for ring in (scenario.sector.boundary, *scenario.sector.islands):
        commands.append((0, _shape(_word(SECTOR_PREFIX + scenario.sector.name, taken), scenario.sector, ring, locate)))
    for zone in scenario.zones:
        commands += _zone(_word(ZONE_PREFIX + zone.name, taken), zone, scenario, locate, notes)
    # Plain callsigns are served first, so that they keep their names.
    by_need = sorted(scenario.aircraft, key=lambda one: not re.fullmatch(r"[A-Z0-9]+", one.callsign))
    names = {one.callsign: _word(one.callsign, taken) for one in by_need}
    for aircraft in scenario.aircraft:
        name = names[aircraft.callsign]
        if name != aircraft.callsign:
            notes.tally("callsign", "changed to suit BlueSky", name)
        trajectory = current(scenario.air, aircraft)
        envelope, is_able = best_type(scenario.air, trajectory)
        if not is_able:
            notes.tally("aircraft", "past the limits of BlueSky's types, which will change their speed or level", name)
        if any(turn > _SHARPEST_TURN for turn, _ in _turns(trajectory)):
            notes.tally("aircraft", "with a turn of over 120 degrees, which BlueSky will cut far short", name)
        commands += _flight(name, envelope, aircraft, scenario.air, locate, bank_deg)
    lines = [SIGNATURE, *(f"# Note: {notice.text}" for notice in notes.notices())]
    commands.sort(key=lambda command: round(command[0] * 100))
    return "\n".join([*lines, *(f"{_stamp(t)}>{command}" for t, command in commands)]) + "\n"


def _setting(scenario: Scenario, position: str) -> Iterator[str]:
    """The minima and the wind. The wind at one position holds everywhere."""
    if scenario.rules.separation_nmi != Rules().separation_nmi:
        yield f"ZONER {scenario.rules.separation_nmi:g}"
    if scenario.rules.vertical_ft != Rules().vertical_ft:
        yield f"ZONEDH {scenario.rules.vertical_ft:g}"
    winds = [f"{wind.from_deg:.7g},{wind.speed_kt:.7g}" for wind in scenario.wind]
    if len(winds) > 1:
        winds = [f"{(wind.level or 0) * 100:.7g},{text}" for wind, text in zip(scenario.wind, winds, strict=True)]
    if winds:
        yield f"WIND {position},{','.join(winds)}"


def _zone(name: str, zone: NoFlyZone, scenario: Scenario, locate: Locate, notes: Notes) -> Iterator[Command]:
    """A shape cannot move, so a zone that does is drawn anew at intervals."""
    until_s = math.inf if zone.until_s is None else zone.until_s
    times = [max(zone.from_s, 0)]
    if until_s <= 0:
        notes.tally("no-fly zone", "left out, over before the start", zone.name)
        return
    if zone.speed_kt:
        span_s = (
            min(until_s, max((current(scenario.air, one).end_s for one in scenario.aircraft), default=0)) - times[0]
        )
        step_s = max(_REDRAW_S, span_s / _MOST_REDRAWS)
        times += [times[0] + step_s * k for k in range(1, math.ceil(span_s / step_s))]
        notes.tally("moving zone", "written as a shape that is drawn anew at intervals", zone.name)
    for t in times:
        dx, dy = zone.drift_nmi(scenario.sector.centre, t)
        moved = tuple(from_xy(scenario.sector.centre, p.x + dx, p.y + dy) if dx or dy else p for p in zone.boundary)
        yield t, _shape(name, zone, moved, locate)
    if zone.until_s is not None:
        yield until_s, f"DEL {name}"


def _word(text: str, taken: set[str]) -> str:
    """A name of letters, digits and underscores, in which BlueSky can find no command, and which no other has."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().upper()
    stem = word = re.sub(r"[^A-Z0-9-]+", "_", plain).strip("_-")[:32] or "AC"
    number = 1
    while word in taken:
        number = number + 1 if number < 9 else max(number + 1, len(taken))
        word = f"{stem}_{number}"
    taken.add(word)
    return word


def _stamp(t: float) -> str:
    minutes, hundredths = divmod(round(t * 100), 6000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{hundredths / 100:05.2f}"


def _position(locate: Locate, place: Place) -> str:
    return "{:.7f},{:.7f}".format(*locate(place))


def _altitude(level: float) -> str:
    return f"FL{level:03.0f}" if float(level).is_integer() else f"{level * 100:.1f}"


def spelt_speed(speed_kt: float, level: float) -> str:
    """Mach where BlueSky can read it, else the calibrated airspeed."""
    mach = speed_kt / speed_of_sound_kt(level)
    if 0.101 < mach < 0.999:
        return f"M{mach:.6f}"
    hundredths = range(round(MAX_SPEED_KT * 200))
    return f"{bisect_right(hundredths, speed_kt, key=lambda kt: true_from_calibrated_kt(kt / 100, level)) / 100:.2f}"


def _shape(name: str, area: Sector | NoFlyZone, ring: Ring, locate: Locate) -> str:
    corners = ",".join(_position(locate, corner) for corner in ring)
    if area.min_level is None and area.max_level is None:
        return f"POLY {name},{corners}"
    top = MAX_LEVEL if area.max_level is None else area.max_level
    return f"POLYALT {name},{_altitude(top)},{_altitude(area.min_level or 0)},{corners}"


def _flight(
    name: str, envelope: Envelope, aircraft: Aircraft, air: Air, locate: Locate, bank_deg: float
) -> Iterator[Command]:
    trajectory = current(air, aircraft)
    start, t = trajectory.route[0], trajectory.start_s
    level, airspeed_kt = trajectory.level_at(t), airspeed_at(air, trajectory, t, trajectory.level_at(t))
    heading = f"{heading_for(start_heading_deg(aircraft), airspeed_kt, air.velocity_kt(level)):.4f}"
    position, speed = _position(locate, start), spelt_speed(airspeed_kt, level)
    yield t, f"CRE {name},{envelope.designator},{position},{heading},{_altitude(level)},{speed}"
    yield t, f"BANK {name},{bank_deg:g}"
    if aircraft.locked:
        yield t, f"RESOOFF {name}"
    waypoints = [b for a, b in pairwise(trajectory.route) if course(a, b)[1] > _SHORTEST_LEG_NMI]
    for waypoint in waypoints:
        yield t, f"ADDWPT {name},{_position(locate, waypoint)}"
    yield t, f"AT {name},{name}{len(waypoints):03},DO,DEL {name}" if waypoints else f"DEL {name}"
    if not waypoints:
        return
    climb_fpm = (trajectory.level_at(t + 0.01) - level) * 6000 / 0.01
    if abs(climb_fpm) >= 1:
        yield t, f"MOVE {name},{position},{_altitude(level)},{heading},{speed},{climb_fpm:.2f}"
    elif level > envelope.max_level:
        yield t, f"VS {name},{_SLOWEST_FPM}"  # BlueSky brings it down to its ceiling, so let that be slowly
    last_s = max(trajectory.end_s - _most_gained_s(trajectory, bank_deg), t)
    changes = [*_speeds(name, air, trajectory), *level_commands(name, trajectory)]
    yield from (command for command in changes if command[0] <= last_s)


def _turns(trajectory: Trajectory) -> Iterator[tuple[float, float]]:
    """(radians, knots) at each waypoint."""
    legs = [(a, b) for a, b in pairwise(trajectory.route) if course(a, b)[1] > _SHORTEST_LEG_NMI]
    for (a, b), (_, c) in pairwise(legs):
        yield math.radians(min(abs((course(b, c)[0] - course(b, a)[0]) % 360 - 180), 170)), b.speed_kt


def _most_gained_s(trajectory: Trajectory, bank_deg: float) -> float:
    """How early BlueSky may reach the exit, by cut corners and its smaller Earth. It rejects any command after that."""
    gained_s = 1 + 0.005 * (trajectory.end_s - trajectory.start_s)
    for turn, speed_kt in _turns(trajectory):
        gained_s += (
            2 * radian_s(speed_kt, bank_deg) * (2 * math.tan(turn / 2) - turn)
        )  # doubled, for turns that run together
    return gained_s


def level_commands(name: str, trajectory: Trajectory) -> Iterator[Command]:
    for a, b in pairwise(trajectory.levels):
        if a.level != b.level and b.t > trajectory.start_s:
            rate_fpm = (b.level - a.level) * 6000 / (b.t - a.t)
            # BlueSky takes a while to reach the rate. Begun this early, it ends up on the planned profile.
            begin_s = a.t - abs(rate_fpm) / _ACCELERATION_FPM_S / 2
            yield max(begin_s, trajectory.start_s), f"ALT {name},{_altitude(b.level)},{rate_fpm:.2f}"


def _speeds(name: str, air: Air, trajectory: Trajectory) -> Iterator[Command]:
    """Hold the planned ground speed: a new Mach number for each change, and for each step of a climb or descent."""
    moments = {point.t for point in trajectory.route}
    for a, b in pairwise(trajectory.levels):
        steps = max(math.ceil(abs(b.level - a.level) / _LEVELS_PER_SPEED), 1)
        moments.update(a.t + (b.t - a.t) * step / steps for step in range(steps + 1))
    held, last_s = "", trajectory.start_s
    held_kt = airspeed_at(air, trajectory, last_s, trajectory.level_at(last_s))
    for t, until in pairwise(sorted(t for t in moments if trajectory.start_s <= t <= trajectory.end_s)):
        level = trajectory.level_at((t + until) / 2)
        speed = spelt_speed(airspeed_kt := airspeed_at(air, trajectory, t, level), level)
        if speed != held:
            # As with levels, it is begun early by half of the time that it takes.
            last_s = max(t - abs(airspeed_kt - held_kt) / ACCELERATION_KT_S / 2, last_s)
            yield last_s, f"SPD {name},{speed}"
        held, held_kt = speed, airspeed_kt
