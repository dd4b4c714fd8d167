"""Open a recording as a scenario: its whole flights, or what one moment predicts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from sspp.formats import bundled
from sspp.formats.airspace import Airspace, with_fixes
from sspp.formats.messages import Notes, Place, counted
from sspp.formats.periods import with_zero_at
from sspp.formats.recordings.direct import flown_direct
from sspp.formats.recordings.flown import flights_as_flown
from sspp.formats.recordings.hindsight import flown_around, hindsight
from sspp.formats.recordings.moments import Band, Window
from sspp.formats.recordings.read import Part, read_reports
from sspp.formats.recordings.recording import Recording
from sspp.formats.recordings.snapshot import traffic_at
from sspp.formats.recordings.surroundings import drawn_sector, require_unswapped
from sspp.formats.recordings.wind import reported_wind, timed_if_outblown
from sspp.formats.request import Request
from sspp.formats.source import Source
from sspp.formats.times import utc
from sspp.formats.zones import with_zones
from sspp.model import Flights, InputError, Notice, Plan, Point, Scenario, Sector

LONG_ENOUGH_S = 600.0
"""A shorter recording holds no whole crossing, so a prediction shows more."""
_WIND_HOLDS_S = 3_600.0
_READ, _CLEANED = 0.55, 0.8
"""The shares of the work that are done after each step."""


@dataclass(frozen=True)
class Replay:
    """A recording that has been read. Each scenario made of it keeps the sector, zones, wind and rules of one given."""

    recording: Recording
    notices: tuple[Notice, ...]
    """Those that hold however it is used."""
    band: Band = Band()  # noqa: RUF009

    @property
    def is_long_enough(self) -> bool:
        """To be played as it was flown."""
        return self.recording.longest_track_s >= LONG_ENOUGH_S

    def at(self, scenario: Scenario, moment: str | float) -> Scenario:
        """The scenario with the traffic predicted from a moment, given as `load` takes it."""
        t, notes = self.recording.moment(moment), Notes()
        traffic = traffic_at(self.recording, t, scenario.sector, self.band, notes)
        if traffic:
            goes_on = "; --flights flown gives what was really flown" * self.is_long_enough
            notes.say(f"this is a prediction: each aircraft flies straight on from {utc(t)}{goes_on}")
        traffic = timed_if_outblown(traffic, scenario.air)
        notices = notes.notices() + self.notices
        return replace(with_zero_at(scenario, t), aircraft=traffic, notices=notices, flights="predicted")

    def step(self, scenario: Scenario, by_s: float) -> Scenario | None:
        """The first moment at least `by_s` later, or earlier if that is negative. None past either end."""
        t = self.recording.step(scenario.recorded_at_s or 0.0, by_s)
        return None if t is None else self.at(scenario, t)

    def whole(self, scenario: Scenario, flights: Flights = "flown") -> Scenario:
        """The scenario with each crossing of its sector as a flight, as `flown` or `direct`."""
        recording, notes = self.recording, Notes()
        if not recording.longest_track_s:
            raise InputError(f"--flights {flights} needs tracks, and no aircraft is seen twice; use predicted")
        traffic, zero_s = flights_as_flown(recording, scenario.sector, self.band, recording.window, notes)
        notes.say(f"{counted(len(traffic), 'flight')} in a recording that runs {recording.span}")
        if flights == "direct":
            traffic = flown_direct(traffic, notes)
        notices = notes.notices() + self.notices
        return replace(with_zero_at(scenario, zero_s), aircraft=traffic, notices=notices, flights=flights)

    def reviewed(self, plan: Plan) -> Plan:
        """A predicted plan with its `flown_warnings`, if the recording goes on past its moment."""
        flown = flown_around(plan, self.recording) if plan.scenario.flights == "predicted" else None
        return plan if flown is None else replace(plan, flown_warnings=hindsight(plan, flown))


@np.errstate(over="ignore", invalid="ignore")  # a wild value is dropped like any other that is wrong
def open_recording(
    parts: Sequence[Part],
    name: str,
    sector: Sector | None,
    fixes: list[Point],
    request: Request,
    notes: Notes,
    progress: Callable[[float], object],
) -> tuple[Scenario, Replay]:
    if sector is None and request.sector_name:
        raise InputError("a recording holds no areas, so --sector-name needs --sector")
    is_bundled = isinstance(parts[0], Source) and parts[0].path.parent == bundled.FOLDER
    if sector is None and is_bundled:
        sector = Airspace(notes).sector(bundled.RECORDINGS[name], None)
    if sector is not None and not sector.is_geographic:
        raise InputError("recorded traffic needs a sector on the Earth, not a planar one")
    band = Band.of(request.levels, sector)
    recording = Recording(*read_reports(parts, sector, request, notes, lambda share: progress(share * _READ)), notes)
    progress(_CLEANED)
    with Place("--at"):
        at_s = None if request.at is None else recording.moment(request.at)
    sector = sector or drawn_sector(recording, at_s, notes)
    is_flown = request.prefers_flown and recording.longest_track_s >= LONG_ENOUGH_S
    flights = request.flights or ("flown" if is_flown else "predicted")
    t = recording.busiest(sector, band) if at_s is None and flights == "predicted" else at_s or 0.0
    window = Window(t - _WIND_HOLDS_S, t + _WIND_HOLDS_S) if flights == "predicted" else recording.window
    wind = reported_wind(recording.reports, sector, window, notes) if request.wind is None else ()
    empty = Scenario(with_fixes(sector, fixes), name=name, wind=wind)
    replay = Replay(recording, (), band)
    scenario = replay.at(empty, t) if flights == "predicted" else replay.whole(empty, flights)
    if not scenario.aircraft:
        require_unswapped(recording, sector)
    own = scenario.notices
    if flights == "predicted" and at_s is None and len(recording.moments) > 1:
        own += (Notice(f"this is the busiest moment, {utc(t)}; --at picks another, {recording.span}"),)
    # Zones come last, as their times are held against the scenario's UTC.
    scenario = with_zones(scenario, [], request, notes)
    progress(1.0)
    label = (Notice("this recording is made up: none of its flights took place"),) * is_bundled
    return replace(scenario, notices=label + own + notes.notices()), Replay(recording, label + notes.notices(), band)
