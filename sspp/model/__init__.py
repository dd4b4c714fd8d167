"""Immutable values. Units are nmi, seconds, knots, flight levels and degrees true; x is east and y is north."""

from sspp.model.aircraft import Aircraft, LevelPoint, RoutePoint, Trajectory
from sspp.model.airspace import NoFlyZone, Point, Ring, Sector
from sspp.model.clock import clock
from sspp.model.errors import InputError, require_choice, require_range, suggestion
from sspp.model.levels import separating
from sspp.model.limits import (
    BOUNDARY_SLACK_NMI,
    MAX_CELLS,
    MAX_ROUTE_POINTS,
    MAX_TIME_S,
    TOLERANCE,
    TOP_OF_RVSM,
)
from sspp.model.plan import Conflict, DeadEnd, Kind, NoFlyEntry, Option, Options, Plan, PlannedAircraft, Status
from sspp.model.scenario import Flights, Notice, Scenario
from sspp.model.settings import Detector, Layer, Order, Rules, Search, Settings
from sspp.model.wind import Air, Wind

__all__ = [
    "BOUNDARY_SLACK_NMI",
    "MAX_CELLS",
    "MAX_ROUTE_POINTS",
    "MAX_TIME_S",
    "TOLERANCE",
    "TOP_OF_RVSM",
    "Air",
    "Aircraft",
    "Conflict",
    "DeadEnd",
    "Detector",
    "Flights",
    "InputError",
    "Kind",
    "Layer",
    "LevelPoint",
    "NoFlyEntry",
    "NoFlyZone",
    "Notice",
    "Option",
    "Options",
    "Order",
    "Plan",
    "PlannedAircraft",
    "Point",
    "Ring",
    "RoutePoint",
    "Rules",
    "Scenario",
    "Search",
    "Sector",
    "Settings",
    "Status",
    "Trajectory",
    "Wind",
    "clock",
    "require_choice",
    "require_range",
    "separating",
    "suggestion",
]
