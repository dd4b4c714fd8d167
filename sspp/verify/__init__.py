"""The independent check of every plan. It imports the model alone, and shares no code with the search.

On the Earth it follows geodesics and measures on WGS84.
"""

from sspp.verify.no_fly import Entries, no_fly_entries
from sspp.verify.separation import Pairs, separations
from sspp.verify.shape import largest_turns_deg, shape_breaches
from sspp.verify.tracks import LONGEST_LEG_NMI, Tracks, tracks_of, tracks_on_sphere

__all__ = [
    "LONGEST_LEG_NMI",
    "Entries",
    "Pairs",
    "Tracks",
    "largest_turns_deg",
    "no_fly_entries",
    "separations",
    "shape_breaches",
    "tracks_of",
    "tracks_on_sphere",
]
