"""Open a recording as a scenario, at one moment after another."""

from dataclasses import dataclass

from msgspec.structs import replace

from sspp.formats.airspace import with_fixes
from sspp.formats.flights import sector_around
from sspp.formats.messages import Notes, Place
from sspp.formats.recordings.read import from_json, from_sheet
from sspp.formats.recordings.recording import Recording
from sspp.formats.recordings.snapshot import traffic_at
from sspp.formats.request import Request
from sspp.formats.source import Source
from sspp.formats.tables.sheet import Sheet
from sspp.formats.times import utc
from sspp.formats.zones import with_zones
from sspp.model import InputError, Notice, Point, Scenario, Sector


@dataclass(frozen=True)
class Replay:
    """A recording that has been read. Each moment keeps the sector, zones and rules of the scenario that is given."""

    recording: Recording
    notices: tuple[Notice, ...]
    """Those that hold at every moment."""

    def at(self, scenario: Scenario, moment: str | float) -> Scenario:
        """The scenario with the traffic of another moment, given as `load` takes it."""
        t, notes = self.recording.moment(moment), Notes()
        traffic = traffic_at(self.recording, t, scenario.sector, notes)
        return replace(scenario, aircraft=traffic, notices=notes.notices() + self.notices, recorded_at_s=t)

    def step(self, scenario: Scenario, by_s: float) -> Scenario | None:
        """The first moment at least `by_s` later, or earlier if that is negative. None past either end."""
        t = self.recording.step(scenario.recorded_at_s or 0.0, by_s)
        return None if t is None else self.at(scenario, t)


def open_recording(
    source: Source, sector: Sector | None, fixes: list[Point], request: Request, notes: Notes
) -> tuple[Scenario, Replay]:
    recording = Recording(
        from_sheet(Sheet(source.text), notes) if source.kind == "table" else from_json(source.text, notes)
    )
    if sector is None:
        if request.sector_name:
            raise InputError("a recording holds no areas, so --sector-name needs --sector")
        if not recording.is_usable.any():
            raise InputError("no aircraft in it is in flight with a position, an altitude, a speed and a track")
        sector = sector_around(recording.outermost(), "traffic", notes)
    if not sector.is_geographic:
        raise InputError("recorded traffic needs a sector on the Earth, not a planar one")
    empty = with_zones(Scenario(with_fixes(sector, fixes), name=source.name), [], request, notes)
    replay = Replay(recording, notes.notices())
    if request.at is None:
        t = recording.busiest(sector)
    else:
        with Place("--at"):
            t = recording.moment(request.at)
    scenario = replay.at(empty, t)
    if not scenario.aircraft:
        recording.require_unswapped(sector)
    if request.at is None and len(recording.moments) > 1:
        busiest = Notice(f"this is the busiest moment, {utc(t)}; --at picks another, {recording.span}")
        scenario = replace(scenario, notices=(*scenario.notices, busiest))
    return scenario, replay
