"""The result of planning or checking a scenario."""

from collections.abc import Iterator, Mapping
from typing import Literal

import msgspec
from msgspec import Struct

from sspp.model.aircraft import LevelPoint, RoutePoint, Trajectory
from sspp.model.errors import InputError
from sspp.model.scenario import Scenario
from sspp.model.settings import Layer, Rules, Settings

JSON_VERSION = 1
Status = Literal["kept", "rerouted", "failed", "locked"]
Kind = Literal["left", "right", "climb", "descend", "faster", "slower"]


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
    """None if no other aircraft is ever within the vertical minimum."""
    max_turn_deg: float
    levels: tuple[LevelPoint, ...]
    route: tuple[RoutePoint, ...]
    changes: tuple[Layer, ...] = ()
    """What this plan changed."""
    avoids: tuple[str, ...] = ()
    """For whose sake: the aircraft and zones in the way of the route that it had."""
    remedies: tuple[str, ...] = ()
    """What it took beyond its turn in arrival order, such as `planned ahead of KLM1023`."""
    proved: bool | None = None
    """With the exact search: no route on the grid is better, or for a failure, none exists. Else None."""

    @property
    def trajectory(self) -> Trajectory:
        return Trajectory(self.route, self.levels)


class Option(Struct, frozen=True):
    """A way out of a conflict: it changes one aircraft, keeps every rule and is clear of all the others."""

    kind: Kind
    aircraft: PlannedAircraft
    words: str = ""
    """Such as `left 12 degrees` or `descend to FL340`."""


class DeadEnd(Struct, frozen=True):
    """Why an aircraft has no way out of some kind."""

    kind: Kind
    callsign: str
    reason: str


class Options(Struct, frozen=True):
    """The ways out of an aircraft's conflicts and no-fly entries, best first. It is a sequence of its `options`."""

    scenario: Scenario
    callsign: str
    at_s: float
    options: tuple[Option, ...]
    dead_ends: tuple[DeadEnd, ...]

    def __iter__(self) -> Iterator[Option]:
        return iter(self.options)

    def __len__(self) -> int:
        return len(self.options)

    def __getitem__(self, rank: int) -> Option:
        return self.options[rank]

    def apply(self, option: Option) -> Scenario:
        """The scenario with this way out cleared."""
        return self.scenario.with_clearances({option.aircraft.callsign: option.aircraft.trajectory})

    def to_json(self) -> str:
        """One line of JSON, as `sspp options --json` prints it."""
        heading = {"version": JSON_VERSION, "callsign": self.callsign, "at_s": self.at_s, "rules": self.scenario.rules}
        return json_line(heading | {"options": self.options, "dead_ends": self.dead_ends})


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
    flown_warnings: tuple[Conflict, ...] | None = None
    """For a prediction: pairs that lose separation if the others fly as they really did. None if that is not known."""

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
        document: dict[str, object] = {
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
        if self.scenario.recorded_at_s is not None:
            document["recorded_at_s"] = self.scenario.recorded_at_s
        if self.scenario.flights is not None:
            document["flights"] = self.scenario.flights
        if self.flown_warnings is not None:
            document["flown_warnings"] = self.flown_warnings
        if self.scenario.wind:
            document["wind"] = self.scenario.wind
        return json_line(document)


def json_line(document: Mapping[str, object]) -> str:
    # The hook is for numpy's numbers, which callers pass as settings.
    return msgspec.json.encode(document, enc_hook=lambda number: number.item()).decode()
