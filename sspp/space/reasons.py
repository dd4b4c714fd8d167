"""Why a leg is refused."""

from enum import IntEnum


class Reason(IntEnum):
    """A leg that breaks several rules gives the first of them in this order."""

    SAFE = 0
    IN_ZONE = 1
    """The cell's centre is in a no-fly zone, so it cannot be a waypoint at all."""
    TOO_MANY_WAYPOINTS = 2
    TOO_NEAR = 3
    TOO_SHARP = 4
    TOO_LATE = 5
    NO_FLY = 6
    OUT_OF_SECTOR = 7
    CONFLICT = 8

    @property
    def key(self) -> str:
        """Its name in JSON."""
        return self.name.lower()

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Reason.SAFE: "safe",
    Reason.IN_ZONE: "in a no-fly zone",
    Reason.TOO_MANY_WAYPOINTS: "too many waypoints",
    Reason.TOO_NEAR: "too near",
    Reason.TOO_SHARP: "too sharp a turn",
    Reason.TOO_LATE: "too late",
    Reason.NO_FLY: "behind a no-fly zone",
    Reason.OUT_OF_SECTOR: "out of the sector",
    Reason.CONFLICT: "conflict on the way",
}

# Plain integers for the kernels.
SAFE, IN_ZONE, TOO_MANY_WAYPOINTS, TOO_NEAR, TOO_SHARP, TOO_LATE, NO_FLY, OUT_OF_SECTOR, CONFLICT = map(int, Reason)
