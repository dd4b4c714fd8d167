"""How to search."""

from typing import NamedTuple

from sspp.search.objective import Objective

VERTEX, EDGE, EXACT = range(3)
LEFT, EITHER, RIGHT = 1, 0, -1


class Method(NamedTuple):
    search: int
    objective: Objective
    max_nodes: int
    side: int
    """Of its present track, that the first detour must turn to."""
    prunes: bool
    """Skip what cannot lead to the best route. It changes the effort, and never the route."""
    retraces: bool
    """Only search for the first detour of a plan again, so that its tree is left to be read."""
