"""Immutable values. Units are nmi, seconds, knots, flight levels and degrees true; x is east and y is north."""

from sspp.model.aircraft import Aircraft, LevelPoint, RoutePoint, Trajectory
from sspp.model.airspace import NoFlyZone, Point, Ring, Sector
from sspp.model.errors import InputError
from sspp.model.plan import Conflict, NoFlyEntry, Plan, PlannedAircraft, Status
from sspp.model.scenario import Notice, Scenario
from sspp.model.settings import Rules, Settings

__all__ = [
    "Aircraft",
    "Conflict",
    "InputError",
    "LevelPoint",
    "NoFlyEntry",
    "NoFlyZone",
    "Notice",
    "Plan",
    "PlannedAircraft",
    "Point",
    "Ring",
    "RoutePoint",
    "Rules",
    "Scenario",
    "Sector",
    "Settings",
    "Status",
    "Trajectory",
]
