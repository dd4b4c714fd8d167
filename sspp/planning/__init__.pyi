from .alone import (
    Layers as Layers,
    attempts as attempts,
    decisive as decisive,
    layered_space as layered_space,
    require_unlocked as require_unlocked,
)
from .api import (
    check as check,
    options as options,
    plan as plan,
    reroute as reroute,
    resumable as resumable,
    solution_space as solution_space,
    trace as trace,
)
from .cells import Cell as Cell, SolutionSpace as SolutionSpace
from .compiling import (
    BackgroundCompiler as BackgroundCompiler,
    cache_folder as cache_folder,
    compile as compile,
    fault as fault,
    is_compiled as is_compiled,
    on_compile as on_compile,
    on_fallback as on_fallback,
)
from .probe import Probe as Probe
from .reasons import culprit_of as culprit_of
from .review import breaches as breaches
from .spaces import ConflictZone as ConflictZone, Space as Space
from .traces import Outcome as Outcome, Trace as Trace
