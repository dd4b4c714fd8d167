"""The result of planning or checking a scenario."""

from collections.abc import Mapping
from typing import Literal

import msgspec
from msgspec import Struct

from sspp.model.aircraft import LevelPoint, RoutePoint, Trajectory
from sspp.model.errors import InputError
from sspp.model.scenario import Scenario
from sspp.model.settings import Layer, Rules, Settings

JSON_VERSION = 1
Status = Literal["kept", "rerouted", "failed", "locked"]


class Conflict(Struct, frozen=True):
    """A pair that loses separation, at its closest approach."""

    callsigns: tuple[str, str]
    t: float
    separation_nmi: float


class NoFlyEntry(Struct, frozen=True):
    """The first moment at which an aircraft is inside a zone."""

    callsign: str
    zone: str
    t: float


class PlannedAircraft(Struct, frozen=True, gc=False):
    """One aircraft's part in a plan."""

    callsign: str
    status: Status
    reason: str | None
    """Why it failed."""
    delay_s: float
    """Against the arrival time of its filed route."""
    min_separation_nmi: float | None
    """None if no other aircraft is ever within 1,000 ft."""
    max_turn_deg: float
    levels: tuple[LevelPoint, ...]
    route: tuple[RoutePoint, ...]
    changes: tuple[Layer, ...] = ()
    """What this plan changed."""
    avoids: tuple[str, ...] = ()
    """For whose sake: the aircraft and zones in the way of the route that it had."""
    remedies: tuple[str, ...] = ()
    """What it took beyond its turn in arrival order, such as `planned ahead of KLM1023`."""

    @property
    def trajectory(self) -> Trajectory:
        return Trajectory(self.route, self.levels)


class Plan(Struct, frozen=True):
    """Trajectories in the order in which they were planned, and what the independent check found from `at_s` on."""

    scenario: Scenario
    """As it was before planning."""
    settings: Settings
    aircraft: tuple[PlannedAircraft, ...]
    conflicts: tuple[Conflict, ...]
    no_fly_entries: tuple[NoFlyEntry, ...]
    turn_warnings: tuple[Conflict, ...] = ()
    """Pairs that are separated with instant turns, but not with real ones."""
    at_s: float = 0.0

    @property
    def rules(self) -> Rules:
        return self.scenario.rules

    @property
    def is_clear(self) -> bool:
        """No aircraft failed, and no conflict or no-fly entry remains."""
        return not (self.conflicts or self.no_fly_entries or any(one.status == "failed" for one in self.aircraft))

    def find(self, callsign: str) -> PlannedAircraft:
        callsign = self.scenario.find(callsign).callsign
        for one in self.aircraft:
            if one.callsign == callsign:
                return one
        raise InputError(f"the plan has no aircraft {callsign}")

    def apply(self) -> Scenario:
        """The scenario with this plan's reroutes cleared."""
        return self.scenario.with_clearances(
            {one.callsign: one.trajectory for one in self.aircraft if one.status == "rerouted"}
        )

    def to_json(self) -> str:
        """One line of JSON, as `sspp plan --json` prints it."""
        document = {
            "version": JSON_VERSION,
            "scenario": self.scenario.name,
            "at_s": self.at_s,
            "settings": self.settings,
            "rules": self.rules,
            "aircraft": self.aircraft,
            "conflicts": self.conflicts,
            "no_fly_entries": self.no_fly_entries,
            "turn_warnings": self.turn_warnings,
            "notices": self.scenario.notices,
        }
        return json_line(document)


def json_line(document: Mapping[str, object]) -> str:
    # The hook is for numpy's numbers, which callers pass as settings.
    return msgspec.json.encode(document, enc_hook=lambda number: number.item()).decode()
