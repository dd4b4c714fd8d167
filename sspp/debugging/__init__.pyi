from .breakpoints import (
    Breakpoint as Breakpoint,
    OnCell as OnCell,
    OnDelay as OnDelay,
    OnDepth as OnDepth,
    OnRefusal as OnRefusal,
    OnRewire as OnRewire,
    Stop as Stop,
)
from .comparison import disagreement as disagreement, parting_step as parting_step, varied as varied
from .history import History as History, Kind as Kind, history_of as history_of
from .openings import Diagnosis as Diagnosis, Opening as Opening, diagnose as diagnose
from .refusals import REFUSALS as REFUSALS, Tally as Tally, by_reason as by_reason, legs_at as legs_at
from .replay import NEVER as NEVER, Moment as Moment, Node as Node, Replay as Replay
from .verdict import Verdict as Verdict, judge_route as judge_route
