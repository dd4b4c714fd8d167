"""What the independent check finds in the trajectories that planning has come to."""

import math
from functools import cached_property

import numpy as np

from sspp import verify
from sspp.model.arrays import Floats, Ints
from sspp.model.limits import TOLERANCE
from sspp.planning.planner import Planner
from sspp.space.flown import fly_fleet
from sspp.space.problem import NoRoomError

_NOISE_NMI = 0.01
"""A pair must lose this much to real turns to draw a warning."""
_STRAIGHT_NMI = 10.0
"""A geodesic this short is straight on the plane, where zones are."""


class Findings:
    """Each part is worked out when it is first asked for, which must be before planning goes on."""

    def __init__(self, planner: Planner, only: int | None = None) -> None:
        """With `only`, pairs without that aircraft are passed over."""
        self._planner, self._only, rules = planner, only, planner.scenario.rules
        self.trajectories = planner.trajectories()
        self._tracks = verify.tracks_of(self.trajectories, planner.scenario.sector.centre)
        wanted_nmi = rules.separation_nmi + planner.settings.buffer_nmi
        self._too_close, self.least_nmi = verify.separations(
            self._tracks, wanted_nmi, rules.vertical_ft, planner.at_s, only
        )
        self.conflicts = [pair for pair in self._too_close if pair[3] < rules.separation_nmi - TOLERANCE]

    @cached_property
    def entries(self) -> verify.Entries:
        return verify.no_fly_entries(self._tracks, self._planner.scenario, self._planner.at_s)

    @cached_property
    def turns_deg(self) -> list[float]:
        planner, headings_deg = self._planner, self._planner.headings_deg.copy()
        for i, one in enumerate(planner.scenario.aircraft):
            if one.heading_deg is None and self.trajectories[i] is planner.filed[i]:
                headings_deg[i] = math.nan
        return verify.largest_turns_deg(self._tracks, headings_deg, planner.at_s)

    def _flown(self, longest_nmi: float) -> tuple[Floats, Ints]:
        """Every track with real turns: rows of t, x and y, and where each aircraft's begin."""
        planner, first = self._planner, np.zeros(len(self.trajectories) + 1, np.int64)
        limits, rows = (
            planner.work.limits,
            np.empty((4 * len(self._tracks.points), 3)),
        )
        while True:
            try:
                fly_fleet(planner.fleet, limits, longest_nmi, rows, first)
                return rows[: first[-1]], first
            except NoRoomError:
                rows = np.empty((4 * len(rows), 3))

    @cached_property
    def cut_corners(self) -> verify.Entries:
        """With `flyable`, the zones that are entered only with real turns."""
        planner, known = self._planner, {entry[1:] for entry in self.entries}
        if not (planner.settings.flyable and planner.scenario.zones):
            return []
        entries = verify.no_fly_entries(
            verify.tracks_on_sphere(*self._flown(_STRAIGHT_NMI), self._tracks, 0.0), planner.scenario, planner.at_s
        )
        return [entry for entry in entries if entry[1:] not in known]

    @cached_property
    def turn_warnings(self) -> verify.Pairs:
        """Fly the plan with real turns, and check that too."""
        planner, rules = self._planner, self._planner.scenario.rules
        if not planner.at_s and not any(self.turns_deg):
            return []
        flown = verify.tracks_on_sphere(
            *self._flown(verify.LONGEST_LEG_NMI), self._tracks, planner.work.limits.curvature
        )
        pairs = verify.separations(
            flown, rules.separation_nmi - _NOISE_NMI, rules.vertical_ft, planner.at_s, self._only, measures=False
        )[0]
        known = {conflict[1:3] for conflict in self.conflicts}
        return [pair for pair in pairs if pair[1:3] not in known]

    @property
    def troubled(self) -> verify.Pairs:
        """Those in conflict, and those that the settings' buffer or real turns do not allow."""
        return self._too_close + (self.turn_warnings if self._planner.settings.flyable else [])

    @property
    def is_clear(self) -> bool:
        return not (self._too_close or self.entries or self.troubled or self.cut_corners)

    @property
    def troubles(self) -> tuple[int, int]:
        """To compare plans by: real ones first."""
        return len(self.conflicts) + len(self.entries), len({pair[1:3] for pair in self.troubled}) + len(
            self.cut_corners
        )
