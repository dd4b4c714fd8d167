from .generator import generate as generate
from .plot import picture as picture, require_drawable as require_drawable
from .race import Heat as Heat, heats as heats
from .results import MEASURES as MEASURES, Origin as Origin, Results as Results, Row as Row
from .runner import (
    available_cores as available_cores,
    prepare_all as prepare_all,
    require_feasible as require_feasible,
    rows_of as rows_of,
    run as run,
)
from .summary import Chart as Chart, Curve as Curve, along as along, charts as charts, grouped as grouped, mean as mean
from .sweep import (
    AXES as AXES,
    MAX_AIRCRAFT as MAX_AIRCRAFT,
    MAX_SCENARIOS as MAX_SCENARIOS,
    OF_OPTIMALITY as OF_OPTIMALITY,
    PRESETS as PRESETS,
    Sweep as Sweep,
)
