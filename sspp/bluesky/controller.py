"""Watch a sky, and say what to command and what to report."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from sspp.bluesky import forecast, orders
from sspp.bluesky.sky import Sky, Track
from sspp.formats.flights import DRAWN, MARGIN_NMI
from sspp.formats.opening import load_sector
from sspp.formats.source import Name
from sspp.geometry.projection import from_xy
from sspp.geometry.trajectory import current
from sspp.model import Air, Conflict, InputError, Plan, PlannedAircraft, Rules, Scenario, Sector, Settings
from sspp.model.errors import require_range, require_type
from sspp.planning import check, plan

_DEFAULT = Settings(refine=True, order="best", order_moves=60)
"""These few changes of order halve the extra miles, and more gain little."""
_ALERT_NMI, _BUFFER_NMI = 0.05, 0.15
"""Over the minimum: where it acts, and what it plans for. So a small error in a forecast moves nothing again."""
_ROOM_S = 480.0
"""A conflict this near the end of a forecast is left until there is room to rejoin beyond it."""
_SOONEST_S = 5.0


class Method(NamedTuple):
    settings: Settings
    sector: Sector | None
    rules: Rules
    interval_s: float

    @classmethod
    def of(
        cls,
        settings: Settings | None = None,
        sector: Name | Sector | None = None,
        rules: Rules | None = None,
        interval_s: float = 30.0,
    ) -> "Method":
        settings, rules = _DEFAULT if settings is None else settings, Rules() if rules is None else rules
        require_type("settings", settings, Settings)
        require_type("rules", rules, Rules)
        require_range("interval_s", interval_s, 1, 3600)
        sector = sector if sector is None or isinstance(sector, Sector) else load_sector(sector)
        if sector and not sector.is_geographic:
            raise InputError(f"the sector {sector.name} is planar, and BlueSky flies on the Earth")
        return cls(replace(settings, flyable=True), sector, rules, interval_s)


class Decision(NamedTuple):
    commands: dict[str, list[str]]
    """By callsign."""
    messages: list[str]


class Controller:
    """One for each run of a simulation."""

    def __init__(self, method: Method) -> None:
        self.method = method
        self._looked_s, self._next_s = -math.inf, 0.0
        self._seen: set[str] = set()
        self._detours: dict[str, set[str]] = {}
        self._later: dict[str, list[tuple[float, str]]] = {}
        self._said: set[object] = set()

    def is_due(self, t: float, callsigns: Collection[str], has_changed: bool = False) -> bool:
        """At once for new traffic, soon after any other change, and otherwise at the interval."""
        is_new = not self._seen.issuperset(callsigns)
        self._seen.intersection_update(callsigns)
        return is_new or t >= self._next_s or (has_changed and t >= self._looked_s + _SOONEST_S)

    def scenario(self, sky: Sky) -> Scenario:
        return forecast.scenario_of(sky, self.method.sector, self.method.rules, self._detours, self._later)

    def wait(self, t: float, callsigns: Collection[str]) -> None:
        """Take this moment as looked at."""
        self._detours = {name: detour for name, detour in self._detours.items() if name in self._seen}
        self._later = {name: later for name, later in self._later.items() if later and name in self._seen}
        self._looked_s, self._next_s, self._seen = t, t + self.method.interval_s, set(callsigns)

    def resolve(self, sky: Sky) -> Decision:
        tracks = {track.callsign: track for track in sky.tracks}
        self._seen.intersection_update(tracks)
        self.wait(sky.t, tracks)
        scenario, decision = self.scenario(sky), Decision({}, [])
        for notice in scenario.notices:
            decision.messages.extend(self._once(notice.text, notice.text) if notice.is_warning else [])
        settings = replace(
            self.method.settings, bank_deg=min([self.method.settings.bank_deg, *(t.bank_deg for t in sky.tracks)])
        )
        cleared, reasons, changed = scenario, dict[str, str | None](), dict[str, PlannedAircraft]()
        found = _alerts(cleared, settings)
        for attempt, (rules, effort) in enumerate(_attempts(scenario.rules, settings)):
            if not (free := _to_move(found, tracks)):
                break
            result = plan(self._problem(cleared, free, rules, is_confined=attempt == 0), effort)
            moved = {one.callsign: one for one in result.aircraft if one.status == "rerouted"}
            for name, one in moved.items():
                changed[name] = replace(one, changes=(*one.changes, *changed.get(name, one).changes))
            reasons |= {one.callsign: one.reason for one in result.aircraft if one.status == "failed"}
            cleared = cleared.with_clearances({name: one.trajectory for name, one in moved.items()})
            found = _alerts(cleared, settings) if moved else found
        for name, one in changed.items():
            decision.commands[name] = self._clear(sky, tracks[name], scenario, one)
            decision.messages.append(f"{name} rerouted" + f" to avoid {', '.join(one.avoids)}" * bool(one.avoids))
        if changed:  # a new route moves a top of descent, and the airspeeds with it
            self._next_s = min(self._next_s, sky.t + _SOONEST_S)
        decision.messages.extend(self._report(found, sky, reasons))
        self._add_due(sky.t, decision)
        return decision

    def _problem(self, scenario: Scenario, free: set[str], rules: Rules, is_confined: bool) -> Scenario:
        """Only those in trouble may move. Short of a sector to keep to, one is drawn around them."""
        aircraft = tuple(one if one.callsign in free else replace(one, locked=True) for one in scenario.aircraft)
        sector = scenario.sector
        if self.method.sector is None and (sector.name == DRAWN or not is_confined):
            points = [point for one in aircraft if not one.locked for point in current(scenario.air, one).route]
            west, east = min(p.x for p in points) - 2 * MARGIN_NMI, max(p.x for p in points) + 2 * MARGIN_NMI
            south, north = min(p.y for p in points) - 2 * MARGIN_NMI, max(p.y for p in points) + 2 * MARGIN_NMI
            corners = (west, south), (east, south), (east, north), (west, north)
            sector = Sector(DRAWN, tuple(from_xy(sector.centre, x, y) for x, y in corners), centre=sector.centre)
        return replace(scenario, sector=sector, aircraft=aircraft, rules=rules)

    def _clear(self, sky: Sky, track: Track, scenario: Scenario, planned: PlannedAircraft) -> list[str]:
        name, old = track.callsign, current(scenario.air, scenario.find(track.callsign))
        edit = orders.route_edit(track, old.route, planned.route, Air(None, forecast.wind_of(track, sky)))
        self._detours[name] = (self._detours.get(name, set()) & {fix.name for fix in track.route}) | edit.detour
        for layer, word, new in (
            ("level", "ALT", orders.level_orders(name, planned.trajectory)),
            ("speed", "SPD", orders.speed_orders(name, planned.trajectory, scenario.air)),
        ):
            if layer in planned.changes:
                others = [order for order in self._later.get(name, []) if not order[1].startswith(word)]
                self._later[name] = sorted(others + [(sky.t + t, command) for t, command in new])
        return edit.commands

    def _add_due(self, t: float, decision: Decision) -> None:
        for name, later in self._later.items():
            while later and later[0][0] <= t:
                decision.commands.setdefault(name, []).append(later.pop(0)[1])
            self._next_s = min([self._next_s, *(due_s for due_s, _ in later[:1])])

    def _report(self, found: Plan, sky: Sky, reasons: dict[str, str | None]) -> Iterator[str]:
        """Each trouble that is left, once. It is tried again sooner than the interval."""
        troubles = [
            (one.callsigns, one.t, "{} and {} will pass {:.1f} nmi apart".format(*one.callsigns, one.separation_nmi))
            for one in _pairs(found)
            if one.separation_nmi < sky.separation_nmi
        ]
        entries = [((one.callsign,), one.t, f"{one.callsign} will enter {one.zone}") for one in found.no_fly_entries]
        for callsigns, t, what in [*troubles, *entries]:
            why = next((f"{name}: {reasons[name]}" for name in callsigns if reasons.get(name)), "none may be moved")
            if _is_ripe(found.scenario, callsigns, t):
                yield from self._once(frozenset(callsigns), f"not solved: {what} in {t:.0f} s ({why})")
                self._next_s = min(self._next_s, sky.t + 2 * _SOONEST_S)

    def _once(self, key: object, text: str) -> list[str]:
        is_new = key not in self._said
        self._said.add(key)
        return [text] * is_new


def _attempts(rules: Rules, settings: Settings) -> Iterator[tuple[Rules, Settings]]:
    """As asked; then with sharper turns and shorter legs on a finer grid; then with the least of margins too."""
    yield rules, replace(settings, buffer_nmi=settings.buffer_nmi + _BUFFER_NMI)
    tight = replace(
        rules,
        max_turn_deg=max(rules.max_turn_deg, 90),
        min_leg_nmi=min(rules.min_leg_nmi, 3),
        max_delay_s=max(rules.max_delay_s, 900),
    )
    fine = replace(settings, cell_nmi=min(settings.cell_nmi, 2.5), max_nodes=min(settings.max_nodes, 200_000))
    yield tight, replace(fine, buffer_nmi=settings.buffer_nmi + _BUFFER_NMI)
    yield tight, replace(fine, buffer_nmi=_ALERT_NMI, speed_error_pct=0.0)


def _alerts(scenario: Scenario, settings: Settings) -> Plan:
    separation_nmi = scenario.rules.separation_nmi + settings.buffer_nmi + _ALERT_NMI
    return check(replace(scenario, rules=replace(scenario.rules, separation_nmi=separation_nmi)), settings)


def _pairs(found: Plan) -> tuple[Conflict, ...]:
    return found.conflicts + found.turn_warnings


def _is_ripe(scenario: Scenario, callsigns: Collection[str], t: float) -> bool:
    ends_s = (current(scenario.air, scenario.find(name)).end_s for name in callsigns)
    return t < forecast.HORIZON_S - _ROOM_S or all(end_s < forecast.HORIZON_S - 1 for end_s in ends_s)


def _to_move(found: Plan, tracks: dict[str, Track]) -> set[str]:
    """Those in a conflict or bound for a zone, unless BlueSky is told that they do not resolve."""
    free = {one.callsign for one in found.no_fly_entries if _is_ripe(found.scenario, [one.callsign], one.t)}
    for conflict in _pairs(found):
        if _is_ripe(found.scenario, conflict.callsigns, conflict.t):
            a, b = conflict.callsigns
            free.update(own for own, other in ((a, b), (b, a)) if tracks[other].is_avoided)
    return {name for name in free if tracks[name].resolves}
