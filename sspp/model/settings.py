"""The rules that a reroute must keep, and the choice of method."""

from typing import Literal, get_args

from msgspec import Struct
from msgspec.structs import force_setattr

from sspp.model.errors import InputError, hold_plain_numbers, require_choice, require_range, require_type, tuple_of

Search = Literal["vertex", "edge", "exact"]
Detector = Literal["distance", "interval", "zone"]
Order = Literal["repair", "arrival", "best"]
Layer = Literal["heading", "level", "speed"]
LAYERS: tuple[Layer, ...] = get_args(Layer)


class Rules(Struct, frozen=True, kw_only=True, cache_hash=True):
    """The paper's five constraints, with the defaults of its Table 1, and the vertical minimum."""

    separation_nmi: float = 5.0
    max_delay_s: float = 300.0
    max_turn_deg: float = 60.0
    min_leg_nmi: float = 10.0
    max_waypoints: int = 5
    vertical_ft: float = 1000.0
    """It doubles above FL410."""

    def __post_init__(self) -> None:
        hold_plain_numbers(self)
        require_range("vertical_ft", self.vertical_ft, 1, 100_000)
        require_range("separation_nmi", self.separation_nmi, 0.01, 200)
        require_range("max_delay_s", self.max_delay_s, 0, 36_000)
        require_range("max_turn_deg", self.max_turn_deg, 0.1, 180)
        require_range("min_leg_nmi", self.min_leg_nmi, 0, 1_000)
        require_range("max_waypoints", self.max_waypoints, 0, 50, whole=True)


class Settings(Struct, frozen=True, kw_only=True, cache_hash=True):
    """How to plan. The same scenario and settings always give the same plan."""

    search: Search = "vertex"
    detector: Detector = "distance"
    cell_nmi: float = 5.0
    heading_step_deg: float = 0.5
    """The zone detector's resolution."""
    separation_weight: float = 0.0
    """0 seeks the least delay and 1 the most separation: 1 - w1 in the paper's equation 5."""
    order: Order = "repair"
    layers: tuple[Layer, ...] = ("heading",)
    """What may change. They are always tried in the order heading, level, speed."""
    refine: bool = False
    flyable: bool = False
    buffer_nmi: float = 0.0
    """Added to the separation while planning."""
    bank_deg: float = 25.0
    """Sets the radius of real turns."""
    speed_error_pct: float = 0.35
    """With `flyable`, how far each aircraft may be from its planned place, as a share of the distance flown."""
    level_rate_fpm: float = 1000.0
    speed_range_pct: float = 6.0
    """The largest speed change, as a share of the filed speed."""
    seed: int = 0
    order_moves: int = 300
    """How many other orders `order="best"` tries."""
    max_nodes: int = 2_000_000
    """The effort of one search: it gives up, and says so, after generating this many nodes."""
    rejoin: bool = True
    """A reroute is a detour that rejoins the filed route. If not, it drops the filed waypoints, as in the paper."""

    def __post_init__(self) -> None:
        hold_plain_numbers(self)
        require_type("rejoin", self.rejoin, bool)
        require_choice("search", self.search, get_args(Search))
        require_choice("detector", self.detector, get_args(Detector))
        require_choice("order", self.order, get_args(Order))
        require_range("cell_nmi", self.cell_nmi, 0.01, 1_000)
        require_range("heading_step_deg", self.heading_step_deg, 0.01, 30)
        require_range("separation_weight", self.separation_weight, 0, 1)
        require_range("buffer_nmi", self.buffer_nmi, 0, 100)
        require_range("bank_deg", self.bank_deg, 5, 60)
        require_range("speed_error_pct", self.speed_error_pct, 0, 10)
        require_range("level_rate_fpm", self.level_rate_fpm, 100, 3_000)
        require_range("speed_range_pct", self.speed_range_pct, 0, 30)
        require_range("seed", self.seed, 0, 2**32 - 1, whole=True)
        require_range("order_moves", self.order_moves, 0, 1_000_000, whole=True)
        require_range("max_nodes", self.max_nodes, 2, 20_000_000, whole=True)
        require_type("refine", self.refine, bool)
        require_type("flyable", self.flyable, bool)
        force_setattr(self, "layers", _in_order(self.layers))


def _in_order(layers: str | tuple[str, ...]) -> tuple[Layer, ...]:
    """Take any sequence of layers, or the flag's `heading,level`."""
    names = [name.strip() for name in layers.split(",")] if isinstance(layers, str) else tuple_of("layers", layers, str)
    if not names:
        raise InputError(f"layers must hold at least one of {', '.join(LAYERS)}")
    for name in names:
        require_choice("layers", name, LAYERS)
    return tuple(layer for layer in LAYERS if layer in names)
