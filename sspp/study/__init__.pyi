from .generator import generate as generate
from .plot import picture as picture, require_drawable as require_drawable
from .results import MEASURES as MEASURES, Origin as Origin, Results as Results, Row as Row
from .summary import Chart as Chart, Curve as Curve, along as along, charts as charts, grouped as grouped, mean as mean
from .sweep import (
    AXES as AXES,
    MAX_AIRCRAFT as MAX_AIRCRAFT,
    MAX_SCENARIOS as MAX_SCENARIOS,
    PRESETS as PRESETS,
    Sweep as Sweep,
)
