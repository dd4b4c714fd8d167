"""A solution space, written for people."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from sspp.geometry import Centre, State, course, from_xy, state_at
from sspp.model import Scenario, Settings
from sspp.planning import Cell, SolutionSpace
from sspp.space import Reason
from sspp_tui import text
from sspp_tui.cli.clocks import Clock
from sspp_tui.cli.report import title
from sspp_tui.cli.tables import name, table

_OPENED_BY = {"level": "open at another level", "speed": "open at another speed"}
_MOST_CULPRITS = 10


def surveyed(scenario: Scenario, settings: Settings, space: SolutionSpace, best: int) -> Iterator[RenderableType]:
    state = state_at(scenario.air, scenario.find(space.callsign), space.at_s)
    cells, clock = space.cells, Clock.of(scenario)
    yield title(scenario, space.at_s)
    yield Text.assemble(
        (text.safe(space.callsign, 24), "bold"),
        f" at {clock(state.t)}: {text.level(state.level)}, heading {text.heading(state.heading_deg)}, "
        f"{state.speed_kt:.0f} kt; {text.count(len(cells), 'cell')} of {settings.cell_nmi:g} nmi",
    )
    if not cells:
        yield from ("", "No cell's centre is in the sector and outside its no-fly zones; try a smaller --cell.")
        return
    yield from ("", _verdicts(cells, settings))
    if refused := [cell for cell in cells if cell.culprit is not None]:
        yield from ("", *_culprits(refused, clock))
    through = sorted((cell for cell in cells if cell.safe_to_exit), key=lambda cell: cell.delay_s)
    if through and best:
        yield from ("", _waypoints(scenario.sector.centre, state, through[:best]))
    safe = sum(cell.safe for cell in cells)
    onward = f", {len(through):,} of them with a clear leg on to the exit" if safe else ""
    yield from ("", Text(f"{text.count(safe, 'safe cell')}{onward}", "bold green" if safe else "bold red"))


def _verdicts(cells: Sequence[Cell], settings: Settings) -> Table:
    """Each cell counts once: one that another layer opens is not among the refused."""
    counts = Counter(cell.layer if cell.layer in _OPENED_BY else cell.reason for cell in cells)
    rows: list[tuple[str | None, Text]] = [(None, Text(Reason.SAFE.label, "green"))]
    rows += [(layer, Text(words, "cyan")) for layer, words in _OPENED_BY.items() if layer in settings.layers]
    rows += [(reason.key, Text(reason.label)) for reason in Reason if counts[reason.key]]
    verdicts = table("as the next waypoint", ">cells", ">share")
    for key, label in rows:
        verdicts.add_row(label, f"{counts[key]:,}", f"{counts[key] / len(cells):.0%}")
    return verdicts


def _culprits(cells: Sequence[Cell], clock: Clock) -> Iterator[RenderableType]:
    blocked = defaultdict(list)
    for cell in cells:
        blocked[str(cell.culprit), cell.reason == Reason.CONFLICT.key].append(cell)
    culprits = table("in the way", ">cells", ">closest", f">{clock.header()}")
    for (culprit, is_aircraft), its in sorted(blocked.items(), key=lambda item: -len(item[1]))[:_MOST_CULPRITS]:
        if is_aircraft:
            closest_nmi, t = min((cell.separation_nmi or 0.0, cell.t or 0.0) for cell in its)
            culprits.add_row(name(culprit), f"{len(its):,}", text.distance(closest_nmi), clock(t))
        else:
            culprits.add_row(name(culprit).append(" (zone)", "dim"), f"{len(its):,}")
    yield culprits
    if len(blocked) > _MOST_CULPRITS:
        yield Text(f"and {len(blocked) - _MOST_CULPRITS:,} more; --json names every cell's", "dim")


def _waypoints(centre: Centre, state: State, cells: Sequence[Cell]) -> Table:
    waypoints = table("quickest by one waypoint", ">heading", ">leg", ">delay")
    for cell in cells:
        point = from_xy(centre, cell.x, cell.y)
        heading_deg, length_nmi = course(state.point, point)
        place = f"x {point.x:.1f}, y {point.y:.1f}" if centre is None else f"lat {point.lat:.3f}, lon {point.lon:.3f}"
        waypoints.add_row(place, text.heading(heading_deg), f"{length_nmi:.1f} nmi", text.delay(cell.delay_s))
    return waypoints
