from . import breakpoints as breakpoints, narration as narration, posthoc as posthoc
from .breakpoints import (
    Breakpoint as Breakpoint,
    OnCell as OnCell,
    OnDelay as OnDelay,
    OnDepth as OnDepth,
    OnRefusal as OnRefusal,
    OnRewire as OnRewire,
    OnRoute as OnRoute,
    Stop as Stop,
)
from .comparison import (
    disagreement as disagreement,
    parting_step as parting_step,
    second_opinion as second_opinion,
    varied as varied,
)
from .detours import flown_through as flown_through, next_detour as next_detour, route_of as route_of
from .history import History as History, Kind as Kind, history_of as history_of
from .openings import Diagnosis as Diagnosis, Opening as Opening, diagnose as diagnose
from .optimum import Optimum as Optimum, best_route as best_route
from .refusals import REFUSALS as REFUSALS, Tally as Tally, by_reason as by_reason, legs_at as legs_at
from .replay import NEVER as NEVER, Moment as Moment, Node as Node, Replay as Replay
from .verdict import Verdict as Verdict, judge_route as judge_route
