"""The standards that every part shares, and the largest problem that is accepted."""

TOLERANCE = 1e-7
"""Rounding allowed at a rule's edge, in the rule's own unit: exactly 5 nmi or exactly 60 degrees is legal."""

TOP_OF_RVSM = 410.0
"""Height above this flight level counts by half toward the vertical minimum."""
SAME_PLACE_NMI = 0.02
"""Rounding in a file can part two copies of a point by this much."""
BOUNDARY_SLACK_NMI = 0.01
"""A reroute may run this far outside the sector."""

MAX_AIRCRAFT = 20_000
MAX_ROUTE_POINTS = 500
MAX_VERTICES = 100_000
"""Of the sector and all its no-fly zones together."""
MAX_CELLS = 1_000_000
"""In the sector's bounding box."""
MAX_RADIUS_NMI = 2_000.0
"""From a sector's centre to its farthest corner."""
MAX_COORDINATE_NMI = 100_000.0
MAX_TIME_S = 10_000_000.0
MAX_LEVEL = 1_000.0
MAX_WIND_KT = 400.0
MIN_SPEED_KT, MAX_SPEED_KT = 10.0, 3_000.0
