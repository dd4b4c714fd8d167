"""What the settings panel and `:set` can change."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, get_args

from msgspec.structs import replace

from sspp.formats import parse_number
from sspp.model import MAX_CELLS, Detector, InputError, Order, Search, require_choice, suggestion
from sspp_tui.state.cursor import bounds_of
from sspp_tui.state.display import Shading
from sspp_tui.state.look import Colours
from sspp_tui.state.session import Session


class Option(NamedTuple):
    """`name` is its flag's, if it has one. The arrow keys go through `steps`, and any number can be typed."""

    group: str
    name: str
    home: Literal["settings", "rules", "display", "look"]
    field: str
    steps: Sequence[Any]
    unit: str
    meaning: str


_SWITCH = (False, True)
_LAYERS = [tuple(layers.split()) for layers in ("heading", "heading level", "heading speed", "heading level speed")]
_TENTHS = [tenths / 10 for tenths in range(11)]

# fmt: off
OPTIONS = (
    Option("Method", "search", "settings", "search", get_args(Search), "",
           "Vertex is quick; edge finds more routes; exact proves that none is better."),
    Option("Method", "detector", "settings", "detector", get_args(Detector), "",
           "Distance is exact. Interval and zone may refuse a safe leg."),
    Option("Method", "cell", "settings", "cell_nmi", (1., 2., 2.5, 4., 5., 7.5, 10., 20., 40.), "nmi",
           "The grid's cell size."),
    Option("Method", "weight", "settings", "separation_weight", _TENTHS, "",
           "0 seeks the least delay, 1 the most separation."),
    Option("Method", "buffer", "settings", "buffer_nmi", (0., .25, .5, 1., 1.5, 2., 3., 5.), "nmi",
           "Added to the separation while planning."),
    Option("Method", "order", "settings", "order", get_args(Order), "",
           "For all aircraft: arrival; repair mends its failures; best seeks the least delay."),
    Option("Method", "layers", "settings", "layers", _LAYERS, "",
           "What may change: heading, then level, then speed."),
    Option("Method", "refine", "settings", "refine", _SWITCH, "", "Move waypoints off the grid to cut the cost."),
    Option("Method", "flyable", "settings", "flyable", _SWITCH, "", "Plan for real turns and a speed error."),
    Option("Method", "rejoin", "settings", "rejoin", _SWITCH, "",
           "A reroute rejoins the filed route. Off, it drops the filed waypoints."),
    Option("Rules", "separation", "rules", "separation_nmi", (2.5, 3., 4., 5., 6., 7., 8., 10., 15., 20.), "nmi",
           "The least horizontal separation."),
    Option("Rules", "max-delay", "rules", "max_delay_s", (30., 60., 120., 180., 300., 450., 600., 900., 1800.), "s",
           "The most delay for one aircraft."),
    Option("Rules", "max-turn", "rules", "max_turn_deg", (15., 30., 45., 60., 75., 90., 120., 180.), "deg",
           "The sharpest turn."),
    Option("Rules", "min-leg", "rules", "min_leg_nmi", (0., 5., 10., 15., 20., 30., 50.), "nmi", "The shortest leg."),
    Option("Rules", "max-waypoints", "rules", "max_waypoints", range(11), "", "The most waypoints in a route."),
    Option("Rules", "vertical", "rules", "vertical_ft", (500., 1000., 2000., 3000.), "ft",
           "The least vertical separation. It doubles above FL410."),
    Option("Map", "shading", "display", "shading", get_args(Shading), "",
           "Colour the cells by safety, or those that reach the exit by delay or by separation."),
    Option("Map", "conflict-zones", "display", "conflict_zones", _SWITCH, "",
           "Outline where each aircraft blocks the way, as the zone detector sees it."),
    Option("Map", "rings", "display", "rings", _SWITCH, "", "A ring of the separation around every aircraft."),
    Option("Map", "routes", "display", "routes", _SWITCH, "", "The routes of the other aircraft."),
    Option("Map", "fixes", "display", "fixes", _SWITCH, "", "Fixes and their names."),
    Option("Terminal", "colours", "look", "colours", get_args(Colours), "", "How many colours to use."),
    Option("Terminal", "light", "look", "light", _SWITCH, "", "For a light background."),
    Option("Terminal", "colour-blind", "look", "colour_blind", _SWITCH, "", "Blue and orange for green and red."),
    Option("Terminal", "ascii", "look", "ascii", _SWITCH, "", "For fonts without braille."),
    Option("Fine points", "heading-step", "settings", "heading_step_deg", (.1, .25, .5, 1., 2., 5.), "deg",
           "The zone detector's resolution."),
    Option("Fine points", "bank", "settings", "bank_deg", (10., 15., 20., 25., 30., 35.), "deg",
           "The bank angle of real turns."),
    Option("Fine points", "speed-error", "settings", "speed_error_pct", (0., .1, .35, .5, 1., 2.), "%",
           "The speed error that a flyable plan allows for."),
    Option("Fine points", "level-rate", "settings", "level_rate_fpm", (500., 1000., 1500., 2000., 3000.), "fpm",
           "The rate of a planned climb or descent."),
    Option("Fine points", "speed-range", "settings", "speed_range_pct", (2., 4., 6., 8., 10., 15.), "%",
           "The largest planned change of speed."),
    Option("Fine points", "order-moves", "settings", "order_moves", (30, 100, 300, 1000, 3000), "",
           "How many other orders best tries."),
    Option("Fine points", "seed", "settings", "seed", range(10), "", "Seeds the choice of those orders."),
    Option("Fine points", "max-nodes", "settings", "max_nodes", (20_000, 200_000, 2_000_000, 20_000_000), "",
           "A search gives up after generating this many nodes."),
)
# fmt: on


def find_option(name: str) -> Option:
    """By its name, or by its field's."""
    wanted = name.lower().lstrip("-").replace("_", "-").replace("color", "colour")
    for option in OPTIONS:
        if wanted in (option.name, option.field.replace("_", "-")):
            return option
    raise InputError(f"there is no setting {name}{suggestion(name, (option.name for option in OPTIONS))}")


def value_of(session: Session, option: Option) -> Any:
    display = session.display
    homes = {"settings": session.settings, "rules": session.scenario.rules, "display": display, "look": display.look}
    return getattr(homes[option.home], option.field)


def spelt(value: Any) -> str:
    """As `:set` takes it."""
    if isinstance(value, bool):
        return "on" if value else "off"
    return ",".join(value) if isinstance(value, tuple) else f"{value:g}" if isinstance(value, float) else str(value)


def is_number(option: Option) -> bool:
    return type(option.steps[0]) in (int, float)


def parsed(option: Option, word: str) -> Any:
    word = word.lower()
    if is_number(option):
        value = parse_number(word)
        return int(value) if isinstance(option.steps[0], int) and value.is_integer() else value
    if option.field == "layers":
        return word
    choices = {spelt(step): step for step in option.steps}
    word = {"true": "on", "yes": "on", "false": "off", "no": "off"}.get(word, word) if "on" in choices else word
    require_choice(option.name, word, tuple(choices))
    return choices[word]


def set_option(session: Session, option: Option, value: Any) -> None:
    change = {option.field: value}
    if value == value_of(session, option):
        return
    if option.home == "settings":
        settings = replace(session.settings, **change)
        west, south, east, north = bounds_of(session.scenario.sector)
        if option.field == "cell_nmi" and (east - west) * (north - south) / value**2 > MAX_CELLS:
            raise InputError(f"cells of {value:g} nmi would be more than {MAX_CELLS:,}, which is the limit")
        session.change(f"setting {option.name}", settings=settings)
    elif option.home == "rules":
        scenario = replace(session.scenario, rules=replace(session.scenario.rules, **change))
        session.change(f"setting {option.name}", scenario)
    elif option.home == "look":
        session.display.look = session.display.look._replace(**change)
    else:
        setattr(session.display, option.field, value)


def step_option(session: Session, option: Option, step: int) -> None:
    """Words go round, and numbers stop at the end."""
    value, steps = value_of(session, option), list(option.steps)
    if is_number(option):
        value = next((one for one in steps[::step] if (one - value) * step > 0), value)
    else:
        value = steps[(steps.index(value) + step) % len(steps)] if value in steps else steps[0]
    set_option(session, option, value)
