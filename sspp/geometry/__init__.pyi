from .atmosphere import calibrated_from_true_kt as calibrated_from_true_kt, speed_of_sound_kt as speed_of_sound_kt
from .grid import Grid as Grid, shape_of as shape_of
from .projection import (
    Centre as Centre,
    Place as Place,
    course as course,
    from_xy as from_xy,
    locate as locate,
    travel as travel,
)
from .trajectory import (
    State as State,
    amend as amend,
    current as current,
    filed as filed,
    split as split,
    state_at as state_at,
    with_wind as with_wind,
)
