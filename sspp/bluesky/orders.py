"""The commands that make BlueSky fly a planned trajectory in place of the forecast one."""

import math
from collections.abc import Sequence
from itertools import count, pairwise
from typing import NamedTuple

from sspp.bluesky.sky import Fix, Track
from sspp.formats.bluesky.autopilot import angle_between_deg, true_kt
from sspp.formats.bluesky.envelopes import airspeed_at
from sspp.formats.bluesky.winds import heading_for
from sspp.formats.bluesky.write import level_commands, spelt_speed
from sspp.formats.contents import on_earth
from sspp.geometry.projection import Place, course
from sspp.model import Air, RoutePoint, Trajectory
from sspp.model.limits import SAME_PLACE_NMI

_STRAIGHT_DEG = 0.01


class Edit(NamedTuple):
    commands: list[str]
    detour: set[str]
    """The names of the waypoints added, but for one at which it rejoins."""


def route_edit(track: Track, old: Sequence[RoutePoint], new: Sequence[RoutePoint], air: Air) -> Edit:
    """Waypoints that stay are not touched, so they keep their levels, speeds and commands."""
    shared = next((k for k, (a, b) in enumerate(zip(old[::-1], new[::-1], strict=False)) if not _is_same(a, b)), None)
    if shared is None:
        return Edit([], set())
    name, ahead, shared = track.callsign, list(track.ahead), max(shared, 1)
    passed = [k for k, fix in enumerate(ahead) if any(_is_at(fix, point) for point in old[1 : len(old) - shared + 1])]
    replaced, after = ahead[: max(passed, default=-1) + 1], track.active + max(passed, default=-1) + 1
    points = new[: len(new) - shared + 1]
    # One that has no waypoint left to go to takes up its track again.
    needs_heading = len(replaced) == len(ahead) and not (replaced and _is_at(replaced[-1], points[-1]))
    taken = {fix.name for fix in track.route}
    free_names = (free for number in count(1) if (free := f"{name}{number:03}") not in taken)
    commands, names, detour, kept = [f"ADDWPT {name} FLYBY"], list[str](), set(), 0
    for k, point in enumerate(points[1:], 1):
        is_last = k == len(points) - 1
        if (index := next((i for i in range(kept, len(replaced)) if _is_at(replaced[i], point)), None)) is not None:
            names.append(replaced[index].name)
            kept = index + 1
        elif is_last or _is_turn(points[k - 1], point, points[k + 1]):
            following = track.active + kept if kept < len(replaced) else after
            anchor = f",,,,{track.route[following].name}" if following < len(track.route) else ""
            commands += [f"ADDWPT {name} FLYOVER"] if is_last and needs_heading else []
            commands.append(f"ADDWPT {name},{point.lat:.7f},{point.lon:.7f}{anchor}")
            names.append(next(free_names))
            detour.update([] if is_last else names[-1:])
    if needs_heading:
        k = len(old) - shared
        track_deg = course(old[k], old[k + 1])[0] if shared > 1 else course(old[k], old[k - 1])[0] + 180
        heading_deg = heading_for(track_deg, true_kt(track.speed, track.level), air.velocity_kt(track.level)) % 360
        commands.append(f"AT {name},{names[-1]},DO,HDG {name} {heading_deg:.2f}")
    commands.append(f"DIRECT {name},{names[0]}")
    return Edit(commands + [f"DELWPT {name},{fix.name}" for fix in replaced if fix.name not in names], detour)


def level_orders(callsign: str, trajectory: Trajectory) -> list[tuple[float, str]]:
    """Each with its time from now. The first stops any climb that is under way."""
    changes = list(level_commands(callsign, trajectory))
    holds = [] if changes and changes[0][0] <= 0 else [(0.0, f"ALT {callsign},{trajectory.level_at(0) * 100:.0f}")]
    return holds + changes


def speed_orders(callsign: str, trajectory: Trajectory, air: Air) -> list[tuple[float, str]]:
    orders, held_kt = [], math.inf
    for a, _ in pairwise(trajectory.route):
        level = trajectory.level_at(a.t)
        if abs((airspeed_kt := airspeed_at(air, trajectory, a.t, level)) - held_kt) > 1:
            orders.append((a.t, f"SPD {callsign},{spelt_speed(held_kt := airspeed_kt, level)}"))
    return orders


def _is_same(a: RoutePoint, b: RoutePoint) -> bool:
    return math.hypot(a.x - b.x, a.y - b.y) <= SAME_PLACE_NMI


def _is_at(fix: Fix, point: Place) -> bool:
    return course(on_earth(fix.lat, fix.lon), point)[1] <= SAME_PLACE_NMI


def _is_turn(before: Place, here: Place, after: Place) -> bool:
    return angle_between_deg(course(here, before)[0] + 180, course(here, after)[0]) > _STRAIGHT_DEG
