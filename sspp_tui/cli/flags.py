"""The arguments and flags that subcommands share, each declared once.

A subcommand's parameter of type `Settings`, `Loading` or `Sector` stands for that whole group of flags.
"""

from pathlib import Path
from typing import Annotated

from sspp.model import Detector, Flights, Order, Search, Sector, Settings
from sspp_tui.cli.declaring import GROUPS, Declared, argument, option
from sspp_tui.cli.loading import Loading


def _complete_scenario(incomplete: str) -> list[str]:
    """Bundled examples and files. A shell that is offered any word stops looking for files itself."""
    from sspp.formats import bundled

    folder = incomplete[: incomplete.rfind("/") + 1]
    try:
        files = [folder + path.name + "/" * path.is_dir() for path in Path(folder).expanduser().iterdir()]
    except (OSError, RuntimeError):
        files = []
    return [*bundled.examples(), *sorted(files)]


_SCENARIO_HELP = "A file, a bundled example from `sspp list`, or - for standard input."
ScenarioArgument = Annotated[str, argument("SCENARIO", help=_SCENARIO_HELP, complete=_complete_scenario)]
ScenariosArgument = Annotated[list[str], argument("SCENARIO", help=_SCENARIO_HELP, complete=_complete_scenario)]
CallsignArgument = Annotated[str, argument("CALLSIGN", help="The aircraft, in any letter case.")]
JsonFlag = Annotated[bool, option("--json", help="Print one JSON object a line, and nothing else.")]
MagneticFlag = Annotated[bool, option("--magnetic", help="Give clearances with magnetic headings, not true ones.")]
FullFlag = Annotated[bool, option("--full", help="List all of a busy scenario, and of each of several; not a summary.")]

_METHOD, _BEYOND, _RULES, _FILES = "Method", "Beyond the paper", "Rules (default: the scenario's)", "Foreign files"
_RECORDINGS = "Recordings"
_DEFAULT = Settings()


def flag(name: str, metavar: str | None, panel: str, help_text: str) -> Declared:
    return option(name, metavar=metavar, panel=panel, help=help_text)


def settings_flags(
    search: Annotated[
        Search, flag("--search", "NAME", _METHOD, "A* by vertex or by edge, or exact.")
    ] = _DEFAULT.search,
    detector: Annotated[
        Detector, flag("--detector", "NAME", _METHOD, "Conflicts by distance (exact), interval or zone.")
    ] = _DEFAULT.detector,
    cell_nmi: Annotated[float, flag("--cell", "NMI", _METHOD, "The grid's cell size.")] = _DEFAULT.cell_nmi,
    heading_step_deg: Annotated[
        float, flag("--heading-step", "DEG", _METHOD, "The zone detector's resolution.")
    ] = _DEFAULT.heading_step_deg,
    separation_weight: Annotated[
        float, flag("--separation-weight", "0..1", _METHOD, "0 seeks the least delay, 1 the most separation.")
    ] = _DEFAULT.separation_weight,
    buffer_nmi: Annotated[
        float, flag("--buffer", "NMI", _METHOD, "Added to the separation while planning.")
    ] = _DEFAULT.buffer_nmi,
    max_nodes: Annotated[
        int, flag("--max-nodes", "N", _METHOD, "A search gives up after generating this many nodes.")
    ] = _DEFAULT.max_nodes,
    order: Annotated[
        Order, flag("--order", "NAME", _BEYOND, "arrival; repair, which mends its failures; or best, for least delay.")
    ] = _DEFAULT.order,
    order_moves: Annotated[
        int, flag("--order-moves", "N", _BEYOND, "How many other orders best tries.")
    ] = _DEFAULT.order_moves,
    seed: Annotated[int, flag("--seed", "N", _BEYOND, "Seeds the choice of those orders.")] = _DEFAULT.seed,
    layers: Annotated[
        str, flag("--layers", "LIST", _BEYOND, "What may change: any of heading,level,speed.")
    ] = ",".join(_DEFAULT.layers),
    level_rate_fpm: Annotated[
        float, flag("--level-rate", "FPM", _BEYOND, "The rate of a planned climb or descent.")
    ] = _DEFAULT.level_rate_fpm,
    speed_range_pct: Annotated[
        float, flag("--speed-range", "PCT", _BEYOND, "The largest planned change of speed.")
    ] = _DEFAULT.speed_range_pct,
    refine: Annotated[bool, flag("--refine", None, _BEYOND, "Move waypoints off the grid to cut the cost.")] = False,
    flyable: Annotated[bool, flag("--flyable", None, _BEYOND, "Plan for real turns and a speed error.")] = False,
    bank_deg: Annotated[float, flag("--bank", "DEG", _BEYOND, "The bank angle of real turns.")] = _DEFAULT.bank_deg,
    speed_error_pct: Annotated[
        float, flag("--speed-error", "PCT", _BEYOND, "The speed error that --flyable allows for.")
    ] = _DEFAULT.speed_error_pct,
    drops_waypoints: Annotated[
        bool, flag("--no-rejoin", None, _BEYOND, "Drop the filed waypoints in a reroute, as the paper does.")
    ] = False,
) -> Settings:
    given = dict(locals())
    return Settings(rejoin=not given.pop("drops_waypoints"), **given)


def loading_flags(
    separation_nmi: Annotated[
        float | None, flag("--separation", "NMI", _RULES, "The least horizontal separation.")
    ] = None,
    max_delay_s: Annotated[float | None, flag("--max-delay", "S", _RULES, "The most delay for one aircraft.")] = None,
    max_turn_deg: Annotated[float | None, flag("--max-turn", "DEG", _RULES, "The sharpest turn.")] = None,
    min_leg_nmi: Annotated[float | None, flag("--min-leg", "NMI", _RULES, "The shortest leg.")] = None,
    max_waypoints: Annotated[int | None, flag("--max-waypoints", "N", _RULES, "The most waypoints in a route.")] = None,
    vertical_ft: Annotated[
        float | None, flag("--vertical", "FT", _RULES, "The least vertical separation. It doubles above FL410.")
    ] = None,
    sector: Annotated[str | None, flag("--sector", "FILE", _FILES, "The sector: a file or a bundled name.")] = None,
    sector_name: Annotated[
        str | None, flag("--sector-name", "NAME", _FILES, "Which of a file's areas is the sector. A,B joins them.")
    ] = None,
    fixes: Annotated[
        list[str] | None, flag("--fixes", "FILE", _FILES, "Fixes, navaids or airports to add. Repeatable.")
    ] = None,
    no_fly: Annotated[
        list[str] | None, flag("--no-fly", "FILE", _FILES, "No-fly zones or weather to add. Repeatable.")
    ] = None,
    active: Annotated[
        list[str] | None, flag("--active", "NAMES", _FILES, "Keep only these no-fly zones: A,B or 'EHD*' or none.")
    ] = None,
    at: Annotated[
        str | None,
        flag("--at", "TIME", _FILES, "The time to plan from, in seconds or h:mm:ss; in a recording, UTC."),
    ] = None,
    encoding: Annotated[
        str | None, flag("--encoding", "NAME", _FILES, "The code page of a file that is not Unicode, such as cp1250.")
    ] = None,
    wind: Annotated[
        str | None, flag("--wind", "DEG/KT", _FILES, "Such as 270/80; or a file: a table by level, or ERA5.")
    ] = None,
    flights: Annotated[
        Flights | None, flag("--flights", "KIND", _RECORDINGS, "predicted from one moment, as flown, or direct.")
    ] = None,
    since: Annotated[str | None, flag("--since", "TIME", _RECORDINGS, "Keep the reports from this time on.")] = None,
    until: Annotated[str | None, flag("--until", "TIME", _RECORDINGS, "Keep the reports up to this time.")] = None,
    levels: Annotated[
        str | None, flag("--levels", "LOW-HIGH", _RECORDINGS, "Keep this band, such as 245-660; else the sector's.")
    ] = None,
    joins: Annotated[bool, flag("--join", None, _RECORDINGS, "Take all the files as one recording.")] = False,
) -> Loading:
    rules = {
        "separation_nmi": separation_nmi,
        "max_delay_s": max_delay_s,
        "max_turn_deg": max_turn_deg,
        "min_leg_nmi": min_leg_nmi,
        "max_waypoints": max_waypoints,
        "vertical_ft": vertical_ft,
    }
    given = {name: value for name, value in rules.items() if value is not None}
    return Loading(
        rules=given,
        sector=sector,
        sector_name=sector_name,
        fixes=tuple(fixes or ()),
        no_fly=tuple(no_fly or ()),
        active=tuple(active) if active else None,
        at=at,
        encoding=encoding,
        flights=flights,
        since=since,
        until=until,
        levels=levels,
        joins=joins,
        wind=wind,
    )


def sector_flags(
    sector: Annotated[str, option("--sector", metavar="FILE", help="The sector: a file or a bundled name.")] = "delta",
    sector_name: Annotated[str | None, option("--sector-name", metavar="NAME", help="Which of a file's areas.")] = None,
) -> Sector:
    from sspp.formats import load_sector

    return load_sector(sector, sector_name)


GROUPS.update({Settings: settings_flags, Loading: loading_flags, Sector: sector_flags})
