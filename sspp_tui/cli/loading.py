"""Open a scenario as the flags ask."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from msgspec import Struct
from msgspec.structs import replace

from sspp.model import Flights, InputError, Plan, Rules, Scenario
from sspp_tui import text
from sspp_tui.cli import output
from sspp_tui.cli.progress import meter

if TYPE_CHECKING:
    from sspp.formats import Replay


class Loading(Struct, frozen=True, kw_only=True):
    """The rules to override, and what a foreign file lacks."""

    rules: dict[str, Any] = {}
    sector: str | None = None
    sector_name: str | None = None
    fixes: tuple[str, ...] = ()
    no_fly: tuple[str, ...] = ()
    active: tuple[str, ...] | None = None
    at: str | None = None
    encoding: str | None = None
    flights: Flights | None = None
    since: str | None = None
    until: str | None = None
    levels: str | None = None
    wind: str | None = None
    prefers_flown: bool = False
    joins: bool = False
    joined: tuple[str, ...] = ()
    """More files of the one recording."""

    def __post_init__(self) -> None:
        Rules(**self.rules)  # a bad flag is one error, not one for each file

    def among(self, sources: list[str]) -> "tuple[list[str], Loading]":
        """The sources to open one by one, and how. With --join the first stands for them all."""
        return (sources[:1], replace(self, joined=tuple(sources[1:]))) if self.joins else (sources, self)

    def load(self, source: str, *, quiet: bool = False) -> tuple[Scenario, float]:
        """The scenario, and the time to plan from. Its notices go to standard error unless `quiet`."""
        return self.open(source, quiet=quiet)[:2]

    def open(
        self, source: str, *, quiet: bool = False, progress: Callable[[float], None] | None = None
    ) -> "tuple[Scenario, float, Replay | None]":
        """As `load`, with a recording's other moments."""
        from sspp.formats import Request, open_scenario

        request = Request(**{name: getattr(self, name) for name in Request.__struct_fields__})
        with meter("loading") as shown:
            scenario, replay = open_scenario([source, *self.joined], request, progress or shown)
        if self.rules:
            scenario = replace(scenario, rules=replace(scenario.rules, **self.rules))
        if not quiet:
            output.notices(source, scenario)
        try:
            return scenario, self._start_s(scenario, replay), replay
        except InputError as error:
            raise InputError(f"--at: {error}") from None

    def _start_s(self, scenario: Scenario, replay: "Replay | None") -> float:
        """Whole flights are on a UTC clock. A prediction begins at its moment."""
        if self.at is None or (replay and scenario.flights == "predicted"):
            return 0.0
        if scenario.flights not in ("flown", "direct") or (zero_s := scenario.recorded_at_s) is None:
            return text.parse_clock(self.at)
        from sspp.formats import parse_moment

        last_s = zero_s + max((one.start_s for one in scenario.aircraft), default=0)
        return max((replay.recording.moment(self.at) if replay else parse_moment(self.at, zero_s, last_s)) - zero_s, 0)


def reviewed(source: str, plan: Plan, replay: "Replay | None") -> Plan:
    """Check a predicted plan against what was really flown, and say on standard error what that finds."""
    if replay is None or (plan := replay.reviewed(plan)).flown_warnings is None:
        return plan
    from sspp.formats import utc

    zero_s, last_s = plan.scenario.recorded_at_s or 0.0, float(replay.recording.moments[-1])
    for conflict in plan.flown_warnings:
        closest = f"come within {conflict.separation_nmi:.2f} nmi at {utc(zero_s + conflict.t)}"
        output.note(f"warning: {source}: against what was really flown, {' and '.join(conflict.callsigns)} {closest}")
    if not plan.flown_warnings:
        ends_early = last_s < zero_s + max(one.route[-1].t for one in plan.aircraft)
        until = f", up to the recording's end at {utc(last_s)}" * ends_early
        output.note(f"note: {source}: against what was really flown, no pair loses separation{until}")
    return plan
