from .alone import (
    Layers as Layers,
    attempts as attempts,
    decisive as decisive,
    layered_space as layered_space,
    require_unlocked as require_unlocked,
)
from .api import check as check, plan as plan, reroute as reroute, solution_space as solution_space, trace as trace
from .cells import Cell as Cell, SolutionSpace as SolutionSpace
from .probe import ConflictZone as ConflictZone, Probe as Probe, Space as Space
from .reasons import culprit_of as culprit_of
from .review import breaches as breaches
